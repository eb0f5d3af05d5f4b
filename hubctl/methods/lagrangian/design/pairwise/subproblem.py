"""Kernel of the subproblem: what the pairs earn at their prices, and lose by a change of design.

A route's slack is its cost with prices, less that of the pair's best option.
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
    set_price,
    split_levels,
)
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.projection import Multipliers


class PairSums(NamedTuple):
    """Sums over pairs, in money."""

    earnings: Vector  # a single number: revenue less the best option's cost with prices
    paid: Vector  # by resource
    idle: Vector  # by resource: each price, up to the slack of the best route that needs it
    avoiding: Vector  # by hub: at most the slack of the best option without it
    forced: Matrix  # by node and hub: the slack if the node could use no other hub


@step
def _cost_with(routes: PairRoutes, graph: Graph, origin: int, end: int, coupling: int) -> float:
    """At most the cost of the cheapest route with this coupling."""
    count, resource = len(graph.transfer), coupling >> 1
    if resource < count:
        return hub_cost(routes, resource, graph.transit)
    if resource >= graph.first_link:
        level, ends = divmod(resource - graph.first_link, count * count)
        (k, l), least = divmod(ends, count), np.inf
        for _ in range(1 + graph.two_way):
            leg = routes.head.transfer[k, l]
            if level:
                leg = split_levels(routes.link_price, graph.by_level, level, k, l)[1]
            least = min(least, routes.head.through[k] + leg + routes.tail.through[l])
            k, l = l, k
        return least
    if resource < 2 * count or resource >= graph.first_direct:
        return 0.0
    if coupling & 1 and origin == end:  # its other end has counted
        return 0.0
    if coupling & 1:
        return last_cost(routes, resource - (2 + end) * count)
    return first_cost(routes, resource - (2 + origin) * count)


@step
def _two_cheapest(costs: Vector, fallback_cost: float) -> tuple[int, float]:
    """Where the least cost is, and the next one."""
    hub, best, second = -1, fallback_cost, fallback_cost
    for k, cost in enumerate(costs):
        second = min(second, max(best, cost))
        if cost < best:
            hub, best = k, cost
    return hub, second


@kernel
def solve_pairs(
    graph: Graph,
    timer: Timer | None,
    shifts: Vector,
    pairs: Pairs,
    multipliers: Multipliers,
    light: float,
) -> PairSums:
    """Of a pair whose flow is `light`, only the best route is sought: its slacks count as zero."""
    nodes, count = graph.collect.shape
    routes, by_hub = make_pair_routes(graph), np.empty((2, count))
    firsts, lasts = by_hub[0], by_hub[1]
    paid, idle = np.zeros(len(shifts)), np.zeros(len(shifts))
    found = PairSums(np.zeros(1), paid, idle, np.zeros(count), np.zeros((nodes, count)))
    for pair, flow in enumerate(pairs.flow):
        origin, end = pairs.origin[pair], pairs.destination[pair]
        for at in range(multipliers.start[pair], multipliers.start[pair + 1]):
            coupling = np.int64(multipliers.coupling[at])
            price = multipliers.trial[at] - shifts[coupling >> 1]
            if price > 0:
                set_price(routes, graph, origin, end, coupling, price)
        fallback_cost = min(direct_cost(routes, graph, pairs, pair), pairs.unserved[pair])
        is_light = flow < light and pairs.deadline[pair] == np.inf
        best = find_routes(routes, graph, origin, end, fallback_cost, 0.0 if is_light else np.inf)
        for k in range(count):
            firsts[k] = best if is_light else first_cost(routes, k)
            lasts[k] = best if is_light else last_cost(routes, k)
        if timer is not None and best < np.inf and pairs.deadline[pair] < np.inf:
            best = cost_in_time(
                timer, routes, pairs, pair, (fallback_cost, best), by_hub, graph.transit
            )
        found.earnings[0] += flow * (pairs.revenue[pair] - best)
        if best == np.inf:
            break
        for at in range(multipliers.start[pair], multipliers.start[pair + 1]):
            coupling = np.int64(multipliers.coupling[at])
            price = multipliers.trial[at] - shifts[coupling >> 1]
            if price > 0:
                cost = best if is_light else _cost_with(routes, graph, origin, end, coupling)
                slack = max(cost - best, 0.0)
                paid[coupling >> 1] += flow * price
                idle[coupling >> 1] += flow * min(price, slack)
        for k in range(count):
            found.forced[origin, k] += flow * (min(firsts[k], fallback_cost) - best)
        for k in range(count if end != origin else 0):
            found.forced[end, k] += flow * (min(lasts[k], fallback_cost) - best)
        first, other_first = _two_cheapest(firsts, fallback_cost)
        last, other_last = _two_cheapest(lasts, fallback_cost)
        if first >= 0:
            detour = max(other_first, other_last) if last == first else other_first
            found.avoiding[first] += flow * (detour - best)
        if last >= 0 and last != first:
            found.avoiding[last] += flow * (other_last - best)
        for at in range(multipliers.start[pair], multipliers.start[pair + 1]):
            set_price(routes, graph, origin, end, np.int64(multipliers.coupling[at]), 0.0)
    return found
