"""Kernels: one round of trial multipliers.

Each is the pair's present multiplier, plus momentum, plus the step times the log of its usage.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Matrix, ShortIndices, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.pairwise.deadlines import Timer, usage_in_time
from hubctl.methods.lagrangian.design.pairwise.light_pairs import Light
from hubctl.methods.lagrangian.design.pairwise.routes import (
    Graph,
    PairRoutes,
    direct_cost,
    find_routes,
    make_pair_routes,
    set_price,
    split_levels,
)
from hubctl.methods.lagrangian.design.pairwise.usage import (
    Usage,
    Window,
    find_usage,
    make_usage,
    weigh,
)
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers


class Terms(NamedTuple):
    shifts: Vector  # by resource, like the next two; infinite unless it is free
    rarest: Vector  # the log of the least usage that gets a multiplier
    least: Vector  # that usage itself
    step: Step
    depth: float  # of the window, in temperatures
    counts_hubs: bool  # whether their loads are wanted, like the next
    counts_links: bool
    light: Light


class Loads(NamedTuple):
    hubs: Matrix  # the flow that has each as its first hub, anywhere on its route, and as its last
    links: Matrix


class Held(NamedTuple):
    """What the pair at hand pays now. Entry 0 stands for any coupling that it pays nothing for."""

    entry: ShortIndices  # by coupling; 0 again once its next trial is written
    coupling: ShortIndices  # by entry, like the next two
    price: Vector
    carried: Vector  # the price with momentum


class Shares(NamedTuple):
    hubs: int  # in the window
    flow: float
    unit: float  # the usage that a weight of one stands for
    direct: float  # the usage of the direct link
    depth: float  # of this pair's window
    is_listed: bool  # whether its arcs come from `usage_in_time`


class Output(NamedTuple):
    """Steps take no more than they need, since the time to compile grows with their arguments."""

    terms: Terms
    held: Held
    new: Multipliers


@step
def _load(held: Held, terms: Terms, multipliers: Multipliers, pair: int) -> int:
    """Take up the pair's multipliers, and return one past its last entry."""
    start, couplings, trial, previous = multipliers
    entries = np.uint64(1)
    for at in range(np.uint64(start[pair]), np.uint64(start[pair + 1])):
        price = max(trial[at] - terms.shifts[np.uint64(couplings[at] >> 1)], 0.0)
        held.coupling[entries], held.price[entries] = couplings[at], price
        held.carried[entries] = price + terms.step.momentum * (price - previous[at])
        entries += np.uint64(price > 0)
    return int(entries)


@step
def _place(out: Output, at: int, coupling: int, log_usage: float) -> int:
    """Write a trial, and return where the next one goes. That overwrites one not worth keeping."""
    (terms, held, new), at, coupling = out, np.uint64(at), np.uint64(coupling)
    entry, held.entry[coupling] = held.entry[coupling], 0
    new.coupling[at], new.previous[at] = coupling, held.price[entry]
    new.trial[at] = held.carried[entry] + terms.step.size * log_usage
    return np.int64(at) + ((entry > 0) | (log_usage > terms.rarest[coupling >> np.uint64(1)]))


@step
def _offer(out: Output, at: int, coupling: int, usage: float) -> int:
    if usage > out.terms.least[coupling >> 1] or (usage > 0 and out.held.entry[coupling]):
        return _place(out, at, coupling, np.log(usage))
    return at


@step
def _for_nodes(
    out: Output, at: int, graph: Graph, usage: Usage, ends: tuple[int, int], shares: Shares
) -> int:
    """DesignTrials for the hubs, and for each end's being a spoke and its allocations."""
    count = len(graph.transfer)
    for a in range(shares.hubs):
        at = _offer(out, at, 2 * usage.near[a], usage.hub[a] * shares.unit)
    for side, node in enumerate(ends):
        if graph.position[node] >= 0:
            at = _offer(out, at, 2 * (count + graph.position[node]) + side, shares.direct)
        weights = usage.last if side else usage.first
        for a in range(shares.hubs if graph.first_direct > 2 * count else 0):
            coupling = 2 * ((2 + node) * count + usage.near[a]) + side
            at = _offer(out, at, coupling, weights[a] * shares.unit)
    return at


@step
def _for_links(
    out: Output, at: int, graph: Graph, routes: PairRoutes, usage: Usage, shares: Shares
) -> int:
    """In logarithms, which spares one for each link. Each arc's log of usage replaces its slack."""
    arcs = usage.arcs
    for a in range(shares.hubs if graph.transit else 0):
        usage.before[a], usage.after[a] = np.log(usage.before[a]), np.log(usage.after[a])
    log_unit = np.log(shares.unit)
    for a in range(shares.hubs):
        k, lead = usage.near[a], usage.before[a] * graph.transit + log_unit
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            b = arcs.end[arc]
            arcs.slack[arc] = log_usage = lead - arcs.slack[arc] + usage.after[b] * graph.transit
            link = _link(graph, routes, shares, k, usage.near[b])
            if link >= 0:
                at = _place(out, at, 2 * (graph.first_link + link), log_usage)
    return at


@step
def _link(graph: Graph, routes: PairRoutes, shares: Shares, k: int, l: int) -> int:
    """Its place among the links, or -1: of a two-way link, the better direction stands for both."""
    count, head, tail = len(graph.transfer), routes.head, routes.tail
    if not graph.two_way:
        return k * count + l
    forth = head.through[k] + head.transfer[k, l] + tail.through[l]
    back = head.through[l] + head.transfer[l, k] + tail.through[k]
    if (back, l) < (forth, k) and not shares.is_listed:
        return -1
    return min(k, l) * count + max(k, l)


@step
def _for_options(
    out: Output,
    at: int,
    graph: Graph,
    routes: PairRoutes,
    usage: Usage,
    shares: Shares,
    loads: Matrix,
) -> int:
    """After `_for_links`: the links' loads, and trials for their types."""
    arcs, count = usage.arcs, len(graph.transfer)
    for a in range(shares.hubs):
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            k, l = usage.near[a], usage.near[arcs.end[arc]]
            if len(loads):
                loads[k, l] += shares.flow * np.exp(arcs.slack[arc])
            link = _link(graph, routes, shares, k, l)
            for level in range(1, len(graph.by_level) if link >= 0 else 0):
                share = _log_share(routes.link_price, graph.by_level, level, k, l, out.terms.step)
                if arcs.slack[arc] + share < -out.terms.depth:
                    break
                coupling = 2 * (graph.first_link + link + level * count * count)
                at = _place(out, at, coupling, arcs.slack[arc] + share)
    return at


@step
def _log_share(prices: Cube, costs: Cube, level: int, k: int, l: int, step: Step) -> float:
    """A level is used as far as the best way at it, or above it, comes near the best below."""
    lower, upper = split_levels(prices, costs, level, k, l)
    slack = (upper - lower) / step.temperature
    return 0.0 if slack < -10 else -slack if slack > 10 else -np.log1p(np.exp(slack))


@step
def _share_out(
    graph: Graph,
    terms: Terms,
    routes: PairRoutes,
    usage: Usage,
    pairs: Pairs,
    pair: int,
    timer: Timer | None,
) -> Shares:
    """Spread the pair over its options, and fill in the usage."""
    width, coldness = terms.depth * terms.step.temperature, 1 / terms.step.temperature
    direct, unserved = direct_cost(routes, graph, pairs, pair), pairs.unserved[pair]
    origin, end, is_timed = pairs.origin[pair], pairs.destination[pair], pairs.lateness[pair] > 0
    fallback_cost, hubs, routed = min(direct, unserved), 0, 0.0
    best = find_routes(routes, graph, origin, end, fallback_cost, np.inf if is_timed else width)
    if timer is not None and is_timed:
        hubs, routed, best = usage_in_time(
            usage, timer, routes, graph, pairs, pair, (fallback_cost, width, coldness)
        )
    if best == np.inf:
        return Shares(0, pairs.flow[pair], 1.0, 0.0, terms.depth, False)
    window, depth = (
        Window(best, best + width, coldness),
        terms.depth * (pairs.lateness[pair] or 1.0),
    )
    if not is_timed:
        hubs, routed = find_usage(usage, routes, window, graph.transit)
    unit = 1 / max(routed + weigh(window, direct) + weigh(window, unserved), 1.0)
    return Shares(hubs, pairs.flow[pair], unit, weigh(window, direct) * unit, depth, is_timed)


@routine
def _with_room(multipliers: Multipliers, used: int, size: int) -> Multipliers:
    coupling, trial, previous = (
        np.empty(size, np.uint32),
        np.empty(size),
        np.empty(size, np.float32),
    )
    for at in range(used):
        coupling[at], trial[at] = multipliers.coupling[at], multipliers.trial[at]
        previous[at] = multipliers.previous[at]
    return Multipliers(multipliers.start, coupling, trial, previous)


@kernel
def ascend(
    graph: Graph, timer: Timer | None, terms: Terms, pairs: Pairs, multipliers: Multipliers
) -> tuple[Multipliers, Loads]:
    count = len(graph.transfer)
    routes, usage = make_pair_routes(graph), make_usage(count)
    loads = Loads(np.zeros((3, count)), np.zeros((count * terms.counts_links, count)))
    most = 3 * count + 5 + len(terms.shifts) - graph.first_link
    held = Held(
        np.zeros(2 * len(terms.shifts), np.uint32),
        np.zeros(most, np.uint32),
        np.zeros(most),
        np.zeros(most),
    )
    new = Multipliers(
        np.zeros_like(multipliers.start),
        multipliers.coupling,
        multipliers.trial,
        multipliers.previous,
    )
    out, at = (
        Output(terms, held, _with_room(new, 0, int(1.3 * multipliers.start[-1]) + 2 * most)),
        0,
    )
    for pair, flow in enumerate(pairs.flow):
        if flow < terms.light.any:
            new.start[pair + 1] = at
            continue
        has_links = graph.first_link < len(terms.shifts) and flow >= terms.light.links
        if at + most > len(out.new.coupling):
            out = Output(terms, held, _with_room(out.new, at, 2 * at + most))
        origin, end = pairs.origin[pair], pairs.destination[pair]
        entries = np.uint64(_load(held, terms, multipliers, pair))
        for entry in range(np.uint64(1), entries):
            held.entry[held.coupling[entry]] = entry
            set_price(routes, graph, origin, end, np.int64(held.coupling[entry]), held.price[entry])
        shares = _share_out(graph, terms, routes, usage, pairs, pair, timer)
        for a in range(shares.hubs if terms.counts_hubs else 0):
            for role, weight in enumerate((usage.first[a], usage.hub[a], usage.last[a])):
                loads.hubs[role, usage.near[a]] += shares.flow * shares.unit * weight
        at = _for_nodes(out, at, graph, usage, (origin, end), shares)
        if len(graph.may_go_direct):
            at = _offer(out, at, 2 * (graph.first_direct + pairs.number[pair]), shares.direct)
        if has_links:
            at = _for_links(out, at, graph, routes, usage, shares)
        if has_links and (terms.counts_links or len(graph.by_level) > 1):
            at = _for_options(out, at, graph, routes, usage, shares, loads.links)
        for entry in range(np.uint64(1), entries):  # those with no trial yet are outside the window
            coupling = np.int64(held.coupling[entry])
            set_price(routes, graph, origin, end, coupling, 0.0)
            at = _place(out, at, coupling, -shares.depth) if held.entry[coupling] else at
        new.start[pair + 1] = at
    start, couplings, trial, previous = out.new
    return Multipliers(start, couplings[:at], trial[:at], previous[:at]), loads
