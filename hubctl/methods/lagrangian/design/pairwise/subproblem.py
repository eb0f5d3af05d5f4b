"""Kernel of the subproblem: what the pairs earn at their prices, and lose by a change of design.

A route's *slack* is its cost with prices, less that of the pair's best option.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.pairwise.deadlines import Timer, cost_in_time
from hubctl.methods.lagrangian.design.pairwise.routes import (
    Graph,
    PairRoutes,
    direct_cost,
    find_routes,
    first_cost,
    hub_cost,
    last_cost,
    make_pair_routes,
    set_failures,
    set_price,
    split_levels,
)
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.design.tree.layout import (
    ALLOCATION,
    HUB,
    LINK,
    block_of,
    first_allocation,
    level_offset,
    link_ends,
    link_level,
)
from hubctl.methods.lagrangian.projection import AT_ORIGIN, Multipliers, resource_of, side_of


class PairSums(NamedTuple):
    """The subproblem's results, in money, summed over the pairs."""

    earnings: Vector  # a single number: revenue less the best option's cost with prices
    paid: Vector  # by resource: its multipliers
    idle: Vector  # by resource: each multiplier, up to the slack of the best route that needs it
    avoiding: Vector  # by hub: a lower bound on the slack of the best option without it
    forced: Matrix  # by node and hub: the slack if the node could use no other hub


class Room(NamedTuple):
    """What all pairs work on in turn."""

    routes: PairRoutes
    by_first: Vector  # the pair's least cost with each hub as its first
    by_last: Vector


@step
def _cost_with(
    routes: PairRoutes, graph: Graph, origin: int, destination: int, coupling: int
) -> float:
    """A lower bound on the cost of the pair's cheapest option that pays for this coupling."""
    hubs = len(graph.transfer)
    resource = resource_of(coupling)
    block = block_of(resource, hubs, graph.first_direct, graph.first_link)
    if block == HUB:
        return hub_cost(routes, resource, graph.transit)
    if block == LINK:
        level = link_level(resource, hubs, graph.first_link)
        k, l = link_ends(resource - level_offset(level, hubs), hubs, graph.first_link)
        least = np.inf
        directions = 2 if graph.two_way else 1
        for _ in range(directions):
            leg = routes.head.transfer[k, l]
            if level > 0:
                _, leg = split_levels(routes.link_price, graph.by_level, level, k, l)
            least = min(least, routes.head.through[k] + leg + routes.tail.through[l])
            k, l = l, k
        return least
    if block != ALLOCATION:
        return 0.0
    if side_of(coupling) == AT_ORIGIN:
        return first_cost(routes, resource - first_allocation(origin, hubs))
    if origin == destination:  # the same allocation has counted at the origin
        return 0.0
    return last_cost(routes, resource - first_allocation(destination, hubs))


@step
def _two_cheapest(costs: Vector, fallback_cost: float) -> tuple[int, float]:
    """The cheapest hub, or -1 if none beats `fallback_cost`; and the least cost without it."""
    hub = -1
    best = second = fallback_cost
    for k, cost in enumerate(costs):
        second = min(second, max(best, cost))
        if cost < best:
            hub = k
            best = cost
    return hub, second


@step
def _add_avoiding(
    avoiding: Vector,
    by_first: Vector,
    by_last: Vector,
    fallback_cost: float,
    best: float,
    flow: float,
) -> None:
    """Add what a pair would lose if its best route's first hub closed, and if its last did."""
    first, without_first = _two_cheapest(by_first, fallback_cost)
    last, without_last = _two_cheapest(by_last, fallback_cost)
    if first == last:
        without_first = max(without_first, without_last)
    elif last >= 0:
        avoiding[last] += flow * (without_last - best)
    if first >= 0:
        avoiding[first] += flow * (without_first - best)


@step
def _add_forced(
    forced: Vector, by_hub: Vector, fallback_cost: float, best: float, flow: float
) -> None:
    """Add, by hub, what a pair would lose if one of its ends could use only that hub."""
    for k in range(len(by_hub)):
        forced[k] += flow * (min(by_hub[k], fallback_cost) - best)


@step
def _add_pairs(
    sums: PairSums,
    graph: Graph,
    timer: Timer,
    shifts: Vector,
    pairs: Pairs,
    multipliers: Multipliers,
    light: float,
    room: Room,
) -> None:
    """Add pair after pair to the sums of `solve_pairs`."""
    routes, by_first, by_last = room
    bonus = timer.clock.served_bonus
    for pair in range(len(pairs.flow)):
        flow = pairs.flow[pair]
        origin, destination = pairs.origin[pair], pairs.destination[pair]
        start, stop = multipliers.start[pair], multipliers.start[pair + 1]
        for at in range(start, stop):
            coupling = np.int64(multipliers.coupling[at])
            price = multipliers.trial[at] - shifts[resource_of(coupling)]
            if price > 0:
                set_price(routes, graph, origin, destination, coupling, price)
        set_failures(routes, graph, pairs.segment[pair], np.inf)

        # The best option, overall and by first and last hub.
        fallback_cost = min(direct_cost(routes, graph, pairs, pair), pairs.unserved[pair] + bonus)
        has_deadline = pairs.deadline[pair] < np.inf
        is_light = flow < light and not has_deadline
        window = 0.0 if is_light else np.inf
        best = find_routes(routes, graph, origin, destination, fallback_cost, window)
        for k in range(len(by_first)):
            by_first[k] = best if is_light else first_cost(routes, k)
            by_last[k] = best if is_light else last_cost(routes, k)
        if has_deadline and best < np.inf:
            best = cost_in_time(
                timer, routes, pairs, pair, fallback_cost, best, by_first, by_last, graph.transit
            )
        sums.earnings[0] += flow * (pairs.revenue[pair] + bonus - best)
        if best == np.inf:  # no network of this node serves the pair
            break

        # What it pays, and what it would lose if resources were fixed.
        for at in range(start, stop):
            coupling = np.int64(multipliers.coupling[at])
            resource = resource_of(coupling)
            price = multipliers.trial[at] - shifts[resource]
            if price <= 0:
                continue
            sums.paid[resource] += flow * price
            if not is_light:
                slack = max(_cost_with(routes, graph, origin, destination, coupling) - best, 0.0)
                sums.idle[resource] += flow * min(price, slack)
        _add_forced(sums.forced[origin], by_first, fallback_cost, best, flow)
        if destination != origin:
            _add_forced(sums.forced[destination], by_last, fallback_cost, best, flow)
        _add_avoiding(sums.avoiding, by_first, by_last, fallback_cost, best, flow)

        for at in range(start, stop):
            set_price(routes, graph, origin, destination, np.int64(multipliers.coupling[at]), 0.0)
        set_failures(routes, graph, pairs.segment[pair], 0.0)


@kernel
def solve_pairs(
    graph: Graph,
    timer: Timer,
    shifts: Vector,
    pairs: Pairs,
    multipliers: Multipliers,
    light: float,
) -> PairSums:
    """Find each pair's best option at its multipliers, and sum up what the bounds need.

    Of a pair whose flow is below `light`, only the best route is sought: its slacks count as zero.
    """
    nodes, hubs = graph.collect.shape
    room = Room(make_pair_routes(graph), by_first=np.zeros(hubs), by_last=np.zeros(hubs))
    sums = PairSums(
        earnings=np.zeros(1),
        paid=np.zeros(len(shifts)),
        idle=np.zeros(len(shifts)),
        avoiding=np.zeros(hubs),
        forced=np.zeros((nodes, hubs)),
    )
    _add_pairs(sums, graph, timer, shifts, pairs, multipliers, light, room)
    return sums
