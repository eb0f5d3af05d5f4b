"""Kernels: one pair's cheapest routes at its own prices.

All money is per unit of the pair's flow. Hubs are positions among a domain's hubs. The *head* of a
route is its part from the origin to some hub, and the *tail* its part from there on.
"""

# mypy: disable-error-code="arg-type"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Mask, Matrix, Vector
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.design.tree.layout import (
    DIRECT,
    HUB,
    LINK,
    NOT_HUB,
    block_of,
    first_allocation,
    level_offset,
    link_ends,
    link_level,
)
from hubctl.methods.lagrangian.projection import AT_DESTINATION, AT_ORIGIN, resource_of, side_of

OF_DIRECT_LINK = 2  # the entry of `direct_price` after those of the two sides


class Graph(NamedTuple):
    """A domain's legs before any price. What it rules out is infinite."""

    collect: Matrix  # by node and hub
    deliver: Matrix  # by node and hub
    beyond: Matrix  # by node and hub: a lower bound from the hub to the node, over a link or more
    transfer: Matrix  # by link, at its cheapest level
    by_level: Cube  # the cost of transfer by level and link
    position: Indices  # by node: its place among the hubs, or -1
    is_hub: Mask  # by node: whether it is one for certain
    failures: Matrix  # by segment and hub: infinity if it has failed, or 0; empty if none fails
    may_go_direct: Mask  # by pair; empty unless direct links are resources
    first_direct: int  # where the direct links start among the resources
    first_link: int  # where the links start among the resources
    transit: bool  # whether a route may take more than one link
    two_way: bool  # whether one link serves both directions


class Side(NamedTuple):
    """The costs between one end of the pair and each hub."""

    price: Vector  # of the end's allocation to the hub
    access: Vector  # on the access leg, with that price
    linked: Vector  # over one link or more, without the hub's own price
    through: Vector  # the least with which a route can go on over a link, with the hub's price
    spread: Vector  # the value of `through` that has last been passed on over the hub's links
    transfer: Matrix  # by link, leading away from this end, with the link's price


class PairRoutes(NamedTuple):
    """The prices and the shortest paths of the pair at hand. One is reused for pair after pair."""

    hub_price: Vector
    direct_price: Vector  # of the origin's being no hub, the destination's, and the direct link
    link_price: Cube  # by level and link; empty unless there are several levels
    head: Side
    tail: Side


@routine
def _make_side(transfer: Matrix) -> Side:
    hubs = len(transfer)
    return Side(
        price=np.zeros(hubs),
        access=np.zeros(hubs),
        linked=np.zeros(hubs),
        through=np.zeros(hubs),
        spread=np.zeros(hubs),
        transfer=transfer,
    )


@routine
def make_pair_routes(graph: Graph) -> PairRoutes:
    """Room for one pair's routes, with every price at zero."""
    hubs = len(graph.transfer)
    levels = len(graph.by_level) if len(graph.by_level) > 1 else 0
    return PairRoutes(
        hub_price=np.zeros(hubs),
        direct_price=np.zeros(3),
        link_price=np.zeros((levels, hubs, hubs)),
        head=_make_side(graph.transfer.copy()),
        tail=_make_side(graph.transfer.T.copy()),
    )


@step
def set_price(
    routes: PairRoutes, graph: Graph, origin: int, destination: int, coupling: int, price: float
) -> None:
    """Put one of the pair's multipliers on the hub or the leg that needs its resource."""
    head, tail = routes.head, routes.tail
    hubs = len(graph.transfer)
    resource = resource_of(coupling)
    block = block_of(resource, hubs, graph.first_direct, graph.first_link)
    if block == HUB:
        routes.hub_price[resource] = price
    elif block == NOT_HUB:
        routes.direct_price[side_of(coupling)] = price
    elif block == LINK and len(routes.link_price):
        level = link_level(resource, hubs, graph.first_link)
        k, l = link_ends(resource - level_offset(level, hubs), hubs, graph.first_link)
        directions = 2 if graph.two_way else 1
        for _ in range(directions):
            routes.link_price[level, k, l] = price
            _, cost = split_levels(routes.link_price, graph.by_level, 0, k, l)
            head.transfer[k, l] = tail.transfer[l, k] = cost
            k, l = l, k
    elif block == LINK:
        k, l = link_ends(resource, hubs, graph.first_link)
        head.transfer[k, l] = tail.transfer[l, k] = graph.transfer[k, l] + price
        if graph.two_way:
            head.transfer[l, k] = tail.transfer[k, l] = graph.transfer[l, k] + price
    elif block == DIRECT:
        routes.direct_price[OF_DIRECT_LINK] = price
    elif side_of(coupling) == AT_DESTINATION:
        tail.price[resource - first_allocation(destination, hubs)] = price
    else:
        head.price[resource - first_allocation(origin, hubs)] = price


@step
def set_failures(routes: PairRoutes, graph: Graph, segment: int, price: float) -> None:
    """Put a price on the hubs that have failed for a segment: infinity, and afterwards zero."""
    for k in range(graph.failures.shape[1]):
        if graph.failures[segment, k] > 0:
            routes.hub_price[k] = price


@step
def split_levels(prices: Cube, costs: Cube, split: int, k: int, l: int) -> tuple[float, float]:
    """The least cost with prices of a link below the level `split`, and at that level or above.

    To use a level, a pair pays for it and for all the levels below it.
    """
    paid = 0.0
    below = above = np.inf
    for level in range(len(prices)):
        paid += prices[level, k, l]
        if level < split:
            below = min(below, paid + costs[level, k, l])
        else:
            above = min(above, paid + costs[level, k, l])
    return below, above


@step
def direct_cost(routes: PairRoutes, graph: Graph, pairs: Pairs, pair: int) -> float:
    """The pair's cost on its direct link, with prices; infinite if it cannot have one."""
    if graph.is_hub[pairs.origin[pair]] or graph.is_hub[pairs.destination[pair]]:
        return np.inf
    if len(graph.may_go_direct) and not graph.may_go_direct[pairs.number[pair]]:
        return np.inf
    price = routes.direct_price
    return pairs.direct[pair] + price[AT_ORIGIN] + price[AT_DESTINATION] + price[OF_DIRECT_LINK]


@step
def find_routes(
    routes: PairRoutes,
    graph: Graph,
    origin: int,
    destination: int,
    fallback_cost: float,
    window: float,
) -> float:
    """Fill in head and tail, and return the least cost of a route, or `fallback_cost` if less.

    Both sides are exact for the routes that cost at most `window` more than that.
    """
    head, tail = routes.head, routes.tail
    hub_price = routes.hub_price
    beyond = graph.beyond[destination]
    _start(head, graph.collect[origin], hub_price)
    _start(tail, graph.deliver[destination], hub_price)

    # One good route first, to rule out most hubs.
    likeliest = -1
    least_bound = fallback_cost
    for k in range(len(hub_price)):
        if head.through[k] + beyond[k] < least_bound:
            likeliest = k
            least_bound = head.through[k] + beyond[k]
    if likeliest >= 0:
        _spread_from(head, likeliest)

    good = _cheapest(head, tail, fallback_cost)
    _spread(head, hub_price, beyond, good + window, graph.transit)
    best = _cheapest(head, tail, fallback_cost)
    _spread(tail, hub_price, head.linked, best + window, graph.transit)
    return best


@step
def first_cost(routes: PairRoutes, k: int) -> float:
    """The cost of the cheapest route whose first hub is k."""
    onward = min(routes.tail.access[k], routes.tail.linked[k])
    return routes.head.access[k] + routes.hub_price[k] + onward


@step
def last_cost(routes: PairRoutes, l: int) -> float:
    """The cost of the cheapest route whose last hub is l."""
    reached = min(routes.head.access[l], routes.head.linked[l])
    return reached + routes.hub_price[l] + routes.tail.access[l]


@step
def hub_cost(routes: PairRoutes, k: int, transit: bool) -> float:
    """The cost of the cheapest route that passes hub k."""
    head, tail = routes.head, routes.tail
    cost = head.through[k] + min(tail.access[k], tail.linked[k])
    if transit:
        return cost
    as_second_hub = head.linked[k] + tail.through[k]
    return min(cost, as_second_hub)


@step
def _start(side: Side, access_legs: Vector, hub_price: Vector) -> None:
    """Reset a side to the ways that take no link."""
    for k in range(len(hub_price)):
        side.access[k] = access_legs[k] + side.price[k]
        side.through[k] = side.access[k] + hub_price[k]
        side.linked[k] = side.spread[k] = np.inf


@step
def _cheapest(head: Side, tail: Side, fallback_cost: float) -> float:
    """The least cost of the routes found so far, or `fallback_cost` if that is less."""
    best = fallback_cost
    for l in range(len(head.access)):
        reached = min(head.access[l], head.linked[l])
        best = min(best, reached + tail.through[l])
    return best


@step
def _spread(side: Side, hub_price: Vector, rest: Vector, limit: float, transit: bool) -> None:
    """Bellman and Ford's shortest paths over the links, for the routes that cost at most `limit`.

    `rest` is a lower bound, by hub, on the part of a route that is still to come.
    """
    is_changing = True
    while is_changing:
        is_changing = False
        for k in range(len(hub_price)):
            if transit:
                side.through[k] = min(side.through[k], side.linked[k] + hub_price[k])
            if side.through[k] + rest[k] <= limit and side.through[k] < side.spread[k]:
                _spread_from(side, k)
                is_changing = transit  # without transit, one pass is all


@step
def _spread_from(side: Side, k: int) -> None:
    """Extend the cheapest way to hub k over each of its links."""
    cost = side.through[k]
    side.spread[k] = cost
    transfer = side.transfer[k]
    linked = side.linked
    for l in range(len(linked)):
        linked[l] = lesser(linked[l], cost + transfer[l])
