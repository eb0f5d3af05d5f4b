"""Kernels: one round of trial multipliers.

Each is the pair's present multiplier, plus momentum, plus the step times the log of its usage.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.presolve import Pairs
from hubctl.methods.lagrangian.design.routes import (
    Graph,
    Routes,
    direct_cost,
    find_routes,
    link_cost,
    make_routes,
    set_price,
)
from hubctl.methods.lagrangian.design.usage import Usage, Window, find_usage, make_usage, weigh
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers
from hubctl.network.arrays import ShortIndices, Vector


class Terms(NamedTuple):
    shifts: Vector  # by resource, like the next two; infinite unless it is free
    rarest: Vector  # the log of the least usage that gets a multiplier
    least: Vector  # that usage itself
    step: Step
    depth: float  # of the window, in temperatures


class Held(NamedTuple):
    """What the pair at hand pays now. Entry 0 stands for any coupling that it pays nothing for."""

    entry: ShortIndices  # by coupling; 0 again once its next trial is written
    coupling: ShortIndices  # by entry, like the next two
    price: Vector
    carried: Vector  # the price with momentum


class Shares(NamedTuple):
    hubs: int  # in the window
    unit: float  # the usage that a weight of one stands for
    direct: float  # the usage of the direct link


class Workspace(NamedTuple):
    """All that a trial is written from, and to."""

    graph: Graph
    terms: Terms
    routes: Routes
    usage: Usage
    held: Held
    new: Multipliers


@step
def _load(space: Workspace, multipliers: Multipliers, pair: int, origin: int, end: int) -> int:
    """Put the pair's prices on its routes, and return one past its last entry."""
    held, terms, entries = space.held, space.terms, np.uint64(1)
    for at in range(np.uint64(multipliers.start[pair]), np.uint64(multipliers.start[pair + 1])):
        price = max(
            multipliers.trial[at] - terms.shifts[np.uint64(multipliers.coupling[at] >> 1)], 0.0
        )
        held.coupling[entries], held.price[entries] = multipliers.coupling[at], price
        held.carried[entries] = price + terms.step.momentum * (price - multipliers.previous[at])
        entries += np.uint64(price > 0)
    for entry in range(np.uint64(1), entries):
        coupling, held.entry[held.coupling[entry]] = np.int64(held.coupling[entry]), entry
        set_price(space.routes, space.graph, origin, end, coupling, held.price[entry])
    return int(entries)


@step
def _unload(space: Workspace, at: int, entries: int, origin: int, end: int) -> int:
    """Take the prices off again. Those that have no trial yet are outside the window, and fall."""
    for entry in range(np.uint64(1), entries):
        coupling = np.int64(space.held.coupling[entry])
        set_price(space.routes, space.graph, origin, end, coupling, 0.0)
        if space.held.entry[coupling]:
            at = _place(space, at, coupling, -space.terms.depth)
    return at


@step
def _place(space: Workspace, at: int, coupling: int, log_usage: float) -> int:
    """Write a trial, and return where the next one goes. That overwrites one not worth keeping."""
    held, new, at, coupling = space.held, space.new, np.uint64(at), np.uint64(coupling)
    entry, held.entry[coupling] = held.entry[coupling], 0
    new.coupling[at], new.previous[at] = coupling, held.price[entry]
    new.trial[at] = held.carried[entry] + space.terms.step.size * log_usage
    return np.int64(at) + ((entry > 0) | (log_usage > space.terms.rarest[coupling >> np.uint64(1)]))


@step
def _offer(space: Workspace, at: int, coupling: int, usage: float) -> int:
    if usage > space.terms.least[coupling >> 1] or (usage > 0 and space.held.entry[coupling]):
        return _place(space, at, coupling, np.log(usage))
    return at


@step
def _for_end(space: Workspace, at: int, node: int, side: int, shares: Shares) -> int:
    """Trials for the origin (side 0) or the destination: its being a spoke, and its allocations."""
    graph, usage, count = space.graph, space.usage, len(space.graph.transfer)
    if graph.position[node] >= 0:
        at = _offer(space, at, 2 * (count + graph.position[node]) + side, shares.direct)
    weights = usage.last if side else usage.first
    for a in range(shares.hubs if graph.first_link > 2 * count else 0):
        coupling = 2 * ((2 + node) * count + usage.near[a]) + side
        at = _offer(space, at, coupling, weights[a] * shares.unit)
    return at


@step
def _for_links(space: Workspace, at: int, shares: Shares) -> int:
    """In logarithms, which spares one for each link."""
    graph, usage, arcs, count = (
        space.graph,
        space.usage,
        space.usage.arcs,
        len(space.graph.transfer),
    )
    for a in range(shares.hubs if graph.transit else 0):
        usage.before[a], usage.after[a] = np.log(usage.before[a]), np.log(usage.after[a])
    log_unit = np.log(shares.unit)
    for a in range(shares.hubs):
        k, lead = usage.near[a], usage.before[a] * graph.transit + log_unit
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            b = arcs.end[arc]
            l, log_usage = usage.near[b], lead - arcs.slack[arc] + usage.after[b] * graph.transit
            link = k * count + l
            if graph.two_way:  # the better direction stands for both
                if (link_cost(space.routes, l, k), l) < (link_cost(space.routes, k, l), k):
                    continue
                link = min(k, l) * count + max(k, l)
            at = _place(space, at, 2 * (graph.first_link + link), log_usage)
    return at


@step
def _share_out(space: Workspace, pairs: Pairs, pair: int) -> Shares:
    """Spread the pair over its options, and fill in the usage."""
    graph, terms, unserved = space.graph, space.terms, pairs.unserved[pair]
    width, direct = (
        terms.depth * terms.step.temperature,
        direct_cost(space.routes, graph, pairs, pair),
    )
    origin, end = pairs.origin[pair], pairs.destination[pair]
    best = find_routes(space.routes, graph, origin, end, min(direct, unserved), width)
    if best == np.inf:
        return Shares(0, 1.0, 0.0)
    window = Window(best, best + width, 1 / terms.step.temperature)
    hubs, routed = find_usage(space.usage, space.routes, window, graph.transit)
    unit = 1 / max(routed + weigh(window, direct) + weigh(window, unserved), 1.0)
    return Shares(hubs, unit, weigh(window, direct) * unit)


@step
def _move_pair(
    space: Workspace, at: int, pairs: Pairs, multipliers: Multipliers, pair: int, loads: Vector
) -> int:
    usage, origin, end = space.usage, pairs.origin[pair], pairs.destination[pair]
    entries = _load(space, multipliers, pair, origin, end)
    shares = _share_out(space, pairs, pair)
    for a in range(shares.hubs):
        loads[usage.near[a]] += pairs.flow[pair] * (usage.hub[a] - usage.last[a]) * shares.unit
        at = _offer(space, at, 2 * usage.near[a], usage.hub[a] * shares.unit)
    for side, node in enumerate((origin, end)):
        at = _for_end(space, at, node, side, shares)
    if space.graph.first_link < len(space.terms.shifts):
        at = _for_links(space, at, shares)
    return _unload(space, at, entries, origin, end)


@routine
def _with_room(multipliers: Multipliers, used: int, size: int) -> Multipliers:
    coupling, trial, paid = np.empty(size, np.uint32), np.empty(size), np.empty(size, np.float32)
    for at in range(used):
        coupling[at], trial[at], paid[at] = (
            multipliers.coupling[at],
            multipliers.trial[at],
            multipliers.previous[at],
        )
    return Multipliers(multipliers.start, coupling, trial, paid)


@kernel
def ascend(
    graph: Graph, terms: Terms, pairs: Pairs, multipliers: Multipliers
) -> tuple[Multipliers, Vector]:
    """The trial multipliers, and the flow that leaves each hub over links."""
    count = len(graph.transfer)
    routes, usage, loads = make_routes(graph), make_usage(count), np.zeros(count)
    most = 3 * count + 4 + len(terms.shifts) - graph.first_link
    entries, couplings = np.zeros(2 * len(terms.shifts), np.uint32), np.zeros(most, np.uint32)
    held = Held(entries, couplings, np.zeros(most), np.zeros(most))
    new = Multipliers(
        np.zeros_like(multipliers.start),
        multipliers.coupling,
        multipliers.trial,
        multipliers.previous,
    )
    new, used = _with_room(new, 0, int(1.3 * multipliers.start[-1]) + 2 * most), 0
    for pair in range(len(pairs.flow)):
        if used + most > len(new.coupling):
            new = _with_room(new, used, 2 * used + most)
        space = Workspace(graph, terms, routes, usage, held, new)
        used = new.start[pair + 1] = _move_pair(space, used, pairs, multipliers, pair, loads)
    return Multipliers(new.start, new.coupling[:used], new.trial[:used], new.previous[:used]), loads
