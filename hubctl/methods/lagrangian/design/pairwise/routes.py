"""Kernels: one pair's cheapest routes at its own prices.

All money is per unit of the pair's flow. Hubs are positions among a domain's hubs.
"""

# mypy: disable-error-code="arg-type"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Mask, Matrix, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs


class Graph(NamedTuple):
    """A domain's legs before any price. What it rules out is infinite."""

    collect: Matrix  # by node and hub, like the next two
    deliver: Matrix
    beyond: Matrix  # at most the cost from the hub to the node, over one link or more
    transfer: Matrix  # at the best level
    by_level: Cube
    position: Indices  # by node: its place among the hubs, or -1
    is_hub: Mask  # by node: whether it is one for certain
    may_go_direct: Mask  # by pair; empty unless direct links are resources
    first_direct: int  # among the resources
    first_link: int
    transit: bool
    two_way: bool


class Side(NamedTuple):
    """The costs between one end of the pair and each hub, without that hub's own price."""

    price: Vector  # of the end's allocation to the hub
    access: Vector  # on the access leg, with that price
    linked: Vector  # over one link or more
    through: Vector  # to go on over a link, now with the hub's price
    spread: Vector  # the value of `through` that the links have seen
    transfer: Matrix  # away from this end, with prices


class PairRoutes(NamedTuple):
    hub_price: Vector
    direct_price: Vector  # at the origin, at the destination, and of the direct link itself
    link_price: Cube  # by level and link, where there are several levels
    head: Side
    tail: Side


@routine
def make_pair_routes(graph: Graph) -> PairRoutes:
    count = len(graph.transfer)
    a, b = np.zeros((5, count)), np.zeros((5, count))
    head = Side(a[0], a[1], a[2], a[3], a[4], graph.transfer.copy())
    tail = Side(b[0], b[1], b[2], b[3], b[4], graph.transfer.T.copy())
    levels = len(graph.by_level) * (len(graph.by_level) > 1)
    return PairRoutes(np.zeros(count), np.zeros(3), np.zeros((levels, count, count)), head, tail)


@step
def set_price(
    routes: PairRoutes, graph: Graph, origin: int, end: int, coupling: int, price: float
) -> None:
    count, resource = len(graph.transfer), coupling >> 1
    if resource < count:
        routes.hub_price[resource] = price
    elif resource < 2 * count:
        routes.direct_price[coupling & 1] = price
    elif resource >= graph.first_link and len(routes.link_price):
        level, ends = divmod(np.uint32(resource - graph.first_link), np.uint32(count * count))
        k, l = divmod(np.uint32(ends), np.uint32(count))
        for _ in range(1 + graph.two_way):
            routes.link_price[level, k, l] = price
            cost = split_levels(routes.link_price, graph.by_level, 0, k, l)[1]
            routes.head.transfer[k, l] = routes.tail.transfer[l, k] = cost
            k, l = l, k
    elif resource >= graph.first_link:
        k, l = divmod(np.uint32(resource - graph.first_link), np.uint32(count))
        routes.head.transfer[k, l] = routes.tail.transfer[l, k] = graph.transfer[k, l] + price
        if graph.two_way:
            routes.head.transfer[l, k] = routes.tail.transfer[k, l] = graph.transfer[l, k] + price
    elif resource >= graph.first_direct:
        routes.direct_price[2] = price
    elif coupling & 1:
        routes.tail.price[resource - (2 + end) * count] = price
    else:
        routes.head.price[resource - (2 + origin) * count] = price


@step
def split_levels(prices: Cube, costs: Cube, lowest: int, k: int, l: int) -> tuple[float, float]:
    """The least cost with prices of a link: below a level, and at it or above."""
    paid, below, above = 0.0, np.inf, np.inf
    for level in range(len(prices)):
        paid += prices[level, k, l]
        if level < lowest:
            below = min(below, paid + costs[level, k, l])
        else:
            above = min(above, paid + costs[level, k, l])
    return below, above


@step
def direct_cost(routes: PairRoutes, graph: Graph, pairs: Pairs, pair: int) -> float:
    if graph.is_hub[pairs.origin[pair]] or graph.is_hub[pairs.destination[pair]]:
        return np.inf
    if len(graph.may_go_direct) and not graph.may_go_direct[pairs.number[pair]]:
        return np.inf
    return (
        pairs.direct[pair]
        + routes.direct_price[0]
        + routes.direct_price[1]
        + routes.direct_price[2]
    )


@step
def find_routes(
    routes: PairRoutes, graph: Graph, origin: int, end: int, fallback_cost: float, window: float
) -> float:
    """The least cost, or `fallback_cost`. Both sides are exact for routes within `window` of it."""
    head, tail, hub_price = routes.head, routes.tail, routes.hub_price
    collect, deliver, beyond = graph.collect[origin], graph.deliver[end], graph.beyond[end]
    for k in range(len(hub_price)):
        head.access[k] = collect[k] + head.price[k]
        head.through[k] = head.access[k] + hub_price[k]
        head.linked[k] = head.spread[k] = np.inf
    for k in range(len(hub_price)):
        tail.access[k] = deliver[k] + tail.price[k]
        tail.through[k] = tail.access[k] + hub_price[k]
        tail.linked[k] = tail.spread[k] = np.inf
    likeliest, promise = -1, fallback_cost
    for k in range(len(hub_price)):
        if head.through[k] + beyond[k] < promise:
            likeliest, promise = k, head.through[k] + beyond[k]
    if likeliest >= 0:  # one good route first, to rule out most hubs
        _spread_from(head, likeliest)
    _spread(head, hub_price, beyond, _cheapest(head, tail, fallback_cost) + window, graph.transit)
    best = _cheapest(head, tail, fallback_cost)
    _spread(tail, hub_price, head.linked, best + window, graph.transit)
    return best


@step
def first_cost(routes: PairRoutes, k: int) -> float:
    """Of the cheapest route whose first hub is k."""
    onward = min(routes.tail.access[k], routes.tail.linked[k])
    return routes.head.access[k] + routes.hub_price[k] + onward


@step
def last_cost(routes: PairRoutes, l: int) -> float:
    reached = min(routes.head.access[l], routes.head.linked[l])
    return reached + routes.hub_price[l] + routes.tail.access[l]


@step
def hub_cost(routes: PairRoutes, k: int, transit: bool) -> float:
    """Of the cheapest route that passes k."""
    head, tail = routes.head, routes.tail
    onward = head.through[k] + min(tail.access[k], tail.linked[k])
    return onward if transit else min(onward, head.linked[k] + tail.through[k])


@step
def _cheapest(head: Side, tail: Side, best: float) -> float:
    for l in range(len(head.access)):
        best = min(best, min(head.access[l], head.linked[l]) + tail.through[l])
    return best


@step
def _spread(side: Side, hub_price: Vector, rest: Vector, limit: float, transit: bool) -> None:
    """Bellman and Ford, from the hubs that can stay under the limit with at least `rest` to go."""
    is_changing = True
    while is_changing:
        is_changing = False
        for k in range(len(hub_price)):
            if transit:
                side.through[k] = min(side.through[k], side.linked[k] + hub_price[k])
            if side.through[k] + rest[k] <= limit and side.through[k] < side.spread[k]:
                _spread_from(side, k)
                is_changing = transit


@step
def _spread_from(side: Side, k: int) -> None:
    cost = side.spread[k] = side.through[k]
    row, linked = side.transfer[k], side.linked
    for l in range(len(linked)):
        linked[l] = min(linked[l], cost + row[l])
