"""Kernels: one round of trial multipliers.

Each pair spreads itself over its options at its present multipliers. Its usage of each resource
then gives its next trial for that resource, which `trial_table` writes. Start reading at `ascend`.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.pairwise.deadlines import Timer, just_above, usage_in_time
from hubctl.methods.lagrangian.design.pairwise.light_pairs import Light
from hubctl.methods.lagrangian.design.pairwise.routes import (
    Graph,
    PairRoutes,
    direct_cost,
    find_routes,
    make_pair_routes,
    set_failures,
    set_price,
    split_levels,
)
from hubctl.methods.lagrangian.design.pairwise.trial_table import (
    Writer,
    enlarged,
    hold,
    keep,
    make_held,
    make_table,
    write_log_usage,
    write_usage,
)
from hubctl.methods.lagrangian.design.pairwise.usage import (
    Usage,
    Window,
    find_usage,
    make_usage,
    weigh,
)
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.design.tree.layout import (
    first_allocation,
    has_allocations,
    level_offset,
    link_resource,
    not_hub_resource,
)
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import AT_DESTINATION, AT_ORIGIN, Multipliers, coupling_of

GROWTH = 1.3  # the room that a new table starts with, as a multiple of the last one's trials
AS_FIRST, ANYWHERE, AS_LAST = range(3)  # the rows of `Loads.hubs`
SERVED, LATE = range(2)  # the entries of `Loads.service`
NO_LINK = -1


class Terms(NamedTuple):
    """The parameters of one round, which all pairs share."""

    shifts: Vector  # by resource; infinite unless it is free
    least_log_usage: Vector  # by resource: the log of the least usage that gets a multiplier
    least_usage: Vector  # by resource: that usage itself
    step: Step
    depth: float  # the width of the window, in temperatures
    counts_hubs: bool  # whether the hubs' loads are wanted
    counts_links: bool  # whether the links' loads are wanted
    light: Light
    turn: int  # the number of the round, by which resting pairs take turns


class Loads(NamedTuple):
    """The flow on hubs and links, if each pair spreads over its routes by their weights."""

    hubs: Matrix  # the flow that has each as its first hub, anywhere on its route, and as its last
    links: Matrix  # empty unless they are wanted
    service: Vector  # the flow that is served, and that which is late

    def by_hub(self, weights: Matrix) -> Matrix:
        """By limit and hub: the load, given each limit's three weights as in a `HubLoad`."""
        first, passing, last = self.hubs
        return np.maximum(weights @ [first, passing - first, passing - last], 0)


class Room(NamedTuple):
    """What all pairs work on in turn."""

    routes: PairRoutes
    usage: Usage
    loads: Loads


class Shares(NamedTuple):
    """How the pair at hand spreads over its options, beside what `Usage` holds."""

    hubs: int  # the number of hubs in the window
    flow: float
    unit: float  # the usage that a weight of one stands for
    direct: float  # the usage of the direct link
    routed: float  # that of all routes together
    is_late: bool  # whether those count as late
    depth: float  # the width of this pair's window, in temperatures
    is_listed: bool  # whether its arcs come from `usage_in_time`


@step
def _share_out(
    graph: Graph,
    terms: Terms,
    routes: PairRoutes,
    usage: Usage,
    pairs: Pairs,
    pair: int,
    timer: Timer,
) -> Shares:
    """Spread a pair over its routes, its direct link and going unserved, and fill in the usage."""
    width = terms.depth * terms.step.temperature
    coldness = 1 / terms.step.temperature
    origin, destination = pairs.origin[pair], pairs.destination[pair]
    flow = pairs.flow[pair]
    direct = direct_cost(routes, graph, pairs, pair)
    unserved = pairs.unserved[pair] + timer.clock.served_bonus
    fallback_cost = min(direct, unserved)
    is_listed = pairs.listed_share[pair] > 0

    exact_within = np.inf if is_listed else width
    best = find_routes(routes, graph, origin, destination, fallback_cost, exact_within)
    hubs = 0
    routed = 0.0  # the weight of all routes
    is_late = False
    if is_listed:
        late_cost = timer.clock.late_cost
        if_late = just_above(best + late_cost)
        hubs, routed, in_time = usage_in_time(
            usage, timer, routes, graph, pairs, pair, min(fallback_cost, if_late), width, coldness
        )
        # The pair is either late or not. If it is, all its costs are counted less that of lateness.
        is_late = if_late <= in_time and if_late < fallback_cost
        if is_late:
            is_listed = False
            direct -= late_cost
            unserved -= late_cost
        else:
            best = in_time
    if best == np.inf:
        return Shares(0, flow, 1.0, 0.0, 0.0, is_late=False, depth=terms.depth, is_listed=False)

    window = Window(best, best + width, coldness)
    if not is_listed:
        hubs, routed = find_usage(usage, routes, window, graph.transit)
    direct_weight = weigh(window, direct)
    unit = 1 / max(routed + direct_weight + weigh(window, unserved), 1.0)
    return Shares(
        hubs=hubs,
        flow=flow,
        unit=unit,
        direct=direct_weight * unit,
        routed=routed * unit,
        is_late=is_late,
        depth=terms.depth * pairs.listed_share[pair] if is_listed else terms.depth,
        is_listed=is_listed,
    )


@step
def _add_hub_loads(loads: Matrix, usage: Usage, shares: Shares) -> None:
    flow_per_weight = shares.flow * shares.unit
    for a in range(shares.hubs):
        k = usage.near[a]
        loads[AS_FIRST, k] += flow_per_weight * usage.first[a]
        loads[ANYWHERE, k] += flow_per_weight * usage.hub[a]
        loads[AS_LAST, k] += flow_per_weight * usage.last[a]


@step
def _write_nodes(
    writer: Writer,
    at: int,
    graph: Graph,
    usage: Usage,
    origin: int,
    destination: int,
    shares: Shares,
) -> int:
    """Write the trials for the hubs, and for each end's being no hub and its allocations."""
    hubs = len(graph.transfer)
    for a in range(shares.hubs):
        coupling = coupling_of(usage.near[a], AT_ORIGIN)
        at = write_usage(writer, at, coupling, usage.hub[a] * shares.unit)
    for side, node in enumerate((origin, destination)):
        if graph.position[node] >= 0:  # only a node that is no hub may have a direct link
            coupling = coupling_of(not_hub_resource(graph.position[node], hubs), side)
            at = write_usage(writer, at, coupling, shares.direct)
        if has_allocations(hubs, graph.first_direct):
            weights = usage.last if side == AT_DESTINATION else usage.first
            for a in range(shares.hubs):
                coupling = coupling_of(first_allocation(node, hubs) + usage.near[a], side)
                at = write_usage(writer, at, coupling, weights[a] * shares.unit)
    return at


@step
def _write_links(
    writer: Writer, at: int, graph: Graph, routes: PairRoutes, usage: Usage, shares: Shares
) -> int:
    """Write the trials for the links' lowest level, and replace each arc's slack by its log usage.

    It adds logarithms by hub, which spares taking one for each arc.
    """
    arcs = usage.arcs
    if graph.transit:
        for a in range(shares.hubs):
            usage.before[a] = np.log(usage.before[a])
            usage.after[a] = np.log(usage.after[a])
    log_unit = np.log(shares.unit)
    for a in range(shares.hubs):
        k = usage.near[a]
        log_before = usage.before[a] if graph.transit else 0.0
        lead = log_before + log_unit
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            b = arcs.end[arc]
            log_after = usage.after[b] if graph.transit else 0.0
            log_usage = lead - arcs.slack[arc] + log_after
            arcs.slack[arc] = log_usage
            link = _link_of(graph, routes, shares, k, usage.near[b])
            if link != NO_LINK:
                at = write_log_usage(writer, at, coupling_of(link, AT_ORIGIN), log_usage)
    return at


@step
def _link_of(graph: Graph, routes: PairRoutes, shares: Shares, k: int, l: int) -> int:
    """The resource that the arc from k to l writes a trial for.

    The better direction of a two-way link stands for both, and the other gets `NO_LINK`.
    """
    hubs = len(graph.transfer)
    if not graph.two_way:
        return link_resource(k, l, hubs, graph.first_link)
    head, tail = routes.head, routes.tail
    forth = head.through[k] + head.transfer[k, l] + tail.through[l]
    back = head.through[l] + head.transfer[l, k] + tail.through[k]
    if (back, l) < (forth, k) and not shares.is_listed:  # a list has only one direction
        return NO_LINK
    return link_resource(min(k, l), max(k, l), hubs, graph.first_link)


@step
def _add_link_loads(loads: Matrix, usage: Usage, shares: Shares) -> None:
    """Add the pair's flow on each link, from the logs of usage that `_write_links` has left."""
    arcs = usage.arcs
    for a in range(shares.hubs):
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            k, l = usage.near[a], usage.near[arcs.end[arc]]
            loads[k, l] += shares.flow * np.exp(arcs.slack[arc])


@step
def _write_levels(
    writer: Writer,
    at: int,
    graph: Graph,
    routes: PairRoutes,
    usage: Usage,
    shares: Shares,
    temperature: float,
    depth: float,
) -> int:
    """Write the trials for the links' higher levels, from the logs that `_write_links` has left."""
    arcs = usage.arcs
    hubs = len(graph.transfer)
    for a in range(shares.hubs):
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            k, l = usage.near[a], usage.near[arcs.end[arc]]
            link = _link_of(graph, routes, shares, k, l)
            if link == NO_LINK:
                continue
            for level in range(1, len(graph.by_level)):
                log_share = _log_share(routes.link_price, graph.by_level, level, k, l, temperature)
                log_usage = arcs.slack[arc] + log_share
                if log_usage < -depth:
                    break
                coupling = coupling_of(link + level_offset(level, hubs), AT_ORIGIN)
                at = write_log_usage(writer, at, coupling, log_usage)
    return at


@step
def _log_share(prices: Cube, costs: Cube, level: int, k: int, l: int, temperature: float) -> float:
    """The log of the share of a link's usage that needs this level.

    That is a logistic choice between the best way below the level and the best at it or above.
    """
    below, above = split_levels(prices, costs, level, k, l)
    slack = (above - below) / temperature
    if slack < -10:
        return 0.0
    if slack > 10:
        return -slack
    return -np.log1p(np.exp(slack))


@step
def _write_pair(
    writer: Writer,
    at: int,
    graph: Graph,
    timer: Timer,
    terms: Terms,
    pairs: Pairs,
    pair: int,
    multipliers: Multipliers,
    room: Room,
) -> int:
    """Write all of one pair's trials, and add its loads."""
    routes, usage, loads = room
    held = writer.held
    flow = pairs.flow[pair]

    # Put the pair's present multipliers on the legs, and spread it over its options.
    origin, destination = pairs.origin[pair], pairs.destination[pair]
    entries = np.uint64(hold(held, multipliers, pair, terms.shifts, terms.step.momentum))
    for entry in range(np.uint64(1), entries):
        coupling = np.int64(held.coupling[entry])
        held.entry[held.coupling[entry]] = entry
        set_price(routes, graph, origin, destination, coupling, held.price[entry])
    set_failures(routes, graph, pairs.segment[pair], np.inf)
    shares = _share_out(graph, terms, routes, usage, pairs, pair, timer)
    loads.service[SERVED] += flow * (shares.routed + shares.direct)
    loads.service[LATE] += flow * shares.routed if shares.is_late else 0.0
    if terms.counts_hubs:
        _add_hub_loads(loads.hubs, usage, shares)

    # Write its trials for what it uses.
    at = _write_nodes(writer, at, graph, usage, origin, destination, shares)
    if len(graph.may_go_direct):
        direct_link = graph.first_direct + pairs.number[pair]
        at = write_usage(writer, at, coupling_of(direct_link, AT_ORIGIN), shares.direct)
    has_links = len(terms.shifts) > graph.first_link
    if has_links and flow >= terms.light.without_links:
        at = _write_links(writer, at, graph, routes, usage, shares)
        if terms.counts_links:
            _add_link_loads(loads.links, usage, shares)
        if len(graph.by_level) > 1:
            temperature = terms.step.temperature
            at = _write_levels(writer, at, graph, routes, usage, shares, temperature, terms.depth)

    # Take the multipliers off the legs. Those with no trial yet are outside the window.
    set_failures(routes, graph, pairs.segment[pair], 0.0)
    for entry in range(np.uint64(1), entries):
        coupling = np.int64(held.coupling[entry])
        set_price(routes, graph, origin, destination, coupling, 0.0)
        if held.entry[coupling]:
            at = write_log_usage(writer, at, coupling, -shares.depth)
    return at


@step
def _write_pairs(
    writer: Writer,
    first: int,
    graph: Graph,
    timer: Timer,
    terms: Terms,
    pairs: Pairs,
    multipliers: Multipliers,
    room: Room,
) -> int:
    """Write the pairs from the `first` on while they are sure to fit, and return the next one."""
    start = writer.table.start
    last_fit = len(writer.table.coupling) - len(writer.held.coupling)
    pair = first
    while pair < len(pairs.flow) and start[pair] <= last_fit:
        at = start[pair]
        is_resting = pairs.flow[pair] < terms.light.resting and (pair + terms.turn) % 2 == 1
        if is_resting:
            at = keep(writer.table, at, multipliers, pair)
        elif pairs.flow[pair] >= terms.light.without_any:
            at = _write_pair(writer, at, graph, timer, terms, pairs, pair, multipliers, room)
        pair += 1
        start[pair] = at
    return pair


@kernel
def ascend(
    graph: Graph, timer: Timer, terms: Terms, pairs: Pairs, multipliers: Multipliers
) -> tuple[Multipliers, Loads]:
    """The pairs' trial multipliers for the next round, and their loads at the present ones."""
    hubs = len(graph.transfer)
    resources = len(terms.shifts)
    links = resources - graph.first_link
    loaded_links = hubs if terms.counts_links else 0
    loads = Loads(np.zeros((3, hubs)), np.zeros((loaded_links, hubs)), service=np.zeros(2))
    room = Room(make_pair_routes(graph), make_usage(hubs), loads)
    # A hub has a coupling of its own and one for each end. Going direct has three; two are spare.
    most_per_pair = 3 * hubs + links + 5
    held = make_held(resources, most_per_pair)
    start = np.zeros(len(multipliers.start), np.int64)
    table = make_table(start, int(GROWTH * multipliers.start[-1]) + 2 * most_per_pair)

    pair = 0
    while True:
        writer = Writer(table, held, terms.least_usage, terms.least_log_usage, terms.step.size)
        pair = _write_pairs(writer, pair, graph, timer, terms, pairs, multipliers, room)
        at = start[pair]
        if pair == len(pairs.flow):
            break
        table = enlarged(table, at, 2 * at + most_per_pair)
    return Multipliers(start, table.coupling[:at], table.trial[:at], table.previous[:at]), loads
