"""The routes of a solution: those that it lists, or else the cheapest over its network."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import positions, require
from hubctl.models.common.routes import Route, Routes
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.terms import Terms
from hubctl.models.incomplete.verify import HubNetwork, all_routed, shortest_over


def routes_of(terms: Terms, built: Built, solution: Solution) -> Routes:
    if "routes" in solution:
        listed = _listed_routes(terms, built, solution["routes"])
        _check_allocation(terms, built, listed)
        routes = Routes.of(listed)
    else:
        routes = _cheapest_routes(terms, built)
    if terms.leg_time is None:
        return routes
    return replace(routes, time=_times(routes, terms.leg_time, terms.handling_time))


def _listed_routes(terms: Terms, built: Built, listed: list) -> list[Route]:
    @cache  # a million routes share a few paths
    def follow(*numbers: int) -> tuple[tuple[int, ...], float]:
        """The hubs of a route, and its unit cost from the first to the last."""
        path = positions(numbers, terms.size)
        require(set(path) <= set(built.hubs), "a route passes a node that is not a hub")
        require(len(set(path)) == len(path), "a route has a loop")
        require(built.arcs.issuperset(pairwise(path)), "a route uses a missing link")
        may_transit = terms.settings.route_hubs == "any"
        require(may_transit or len(path) <= 2, "a route takes more than one link")
        onward = sum(built.transfer[arc] for arc in pairwise(path))
        return tuple(path), terms.handling_cost[path[:1]].sum() + onward

    routes = []
    for *ends, share, numbers in listed:
        i, j = positions(ends, terms.size)
        path, transfer = follow(*numbers)
        require(share > 0 and terms.flows[i, j] > 0, "a route carries no flow")
        if path:
            cost = terms.collection[i, path[0]] + transfer + terms.distribution[path[-1], j]
        else:
            require(terms.settings.direct, "direct links are not allowed")
            require(i not in built.hubs and j not in built.hubs, "a direct link ends at a hub")
            require(share == 1, "a direct link carries only part of its pair")
            cost = terms.haulage[i, j]
        require(cost < np.inf, "a route uses a leg that is not available")
        flow = share * terms.flows[i, j]
        routes.append(Route(i, j, path, flow, flow * terms.revenue[i, j], flow * cost))
    return routes


def _check_allocation(terms: Terms, built: Built, routes: list[Route]) -> None:
    used: dict[int, set[int]] = defaultdict(set, {hub: {hub} for hub in built.hubs})
    for route in routes:
        if route.hubs:
            used[route.origin].add(route.hubs[0])
            used[route.destination].add(route.hubs[-1])
    most = terms.hubs_per_node or terms.size
    for node, hubs in used.items():
        require(len(hubs) <= most, "a node uses more hubs than the allocation allows")
        is_allocated = built.hubs_of is None or hubs.issubset(built.hubs_of[node])
        require(is_allocated, "a route uses a hub that its end is not allocated to")


def _cheapest_routes(terms: Terms, built: Built) -> Routes:
    """Each pair goes over hubs, on a direct link, or not at all."""
    routes = _cheapest_over_hubs(terms, built)
    ends, flow = (routes.origin, routes.destination), routes.flow
    with_direct_link = flow * terms.haulage[ends] + _direct_cost(terms, built)[ends]
    is_direct = with_direct_link < routes.cost
    least_cost = np.minimum(with_direct_link, routes.cost)
    routes = replace(
        routes,
        path=np.where(is_direct, routes.paths.index(()), routes.path),
        revenue=flow * terms.revenue[ends],
        cost=np.where(is_direct, flow * terms.haulage[ends], routes.cost),
    )
    return routes.only(least_cost < routes.revenue) if terms.is_profit else all_routed(routes)


def _cheapest_over_hubs(terms: Terms, built: Built) -> Routes:
    if terms.settings.route_hubs == "any":
        paths = shortest_over(built.hubs, built.arcs, built.transfer)
    else:
        paths = shortest_over(built.hubs, (), built.transfer)
        paths |= {arc: (built.transfer[arc], arc) for arc in built.arcs}
    collection, distribution = terms.collection + terms.handling_cost, terms.distribution
    if terms.settings.max_access is not None:
        is_too_far = terms.network.distances > float(terms.settings.max_access)
        np.fill_diagonal(is_too_far, False)
        collection = np.where(is_too_far, np.inf, collection)
        distribution = np.where(is_too_far, np.inf, distribution)
    network = HubNetwork(built.hubs, built.links, built.hubs_of or [])
    return network.cheapest(terms.flows, collection, paths, distribution)


def _direct_cost(terms: Terms, built: Built) -> Matrix:
    """By pair: the fixed cost of a direct link, which is infinite if there can be none."""
    if terms.direct_cost is None:
        return np.broadcast_to(np.inf, terms.flows.shape)
    is_hub = np.isin(np.arange(terms.size), built.hubs)
    return np.where(is_hub | is_hub[:, None], np.inf, terms.direct_cost)


def _times(routes: Routes, leg: Matrix, handling: Vector) -> Vector:
    first, last = routes.hub_at(0), routes.hub_at(-1)
    by_path = [
        sum(leg[arc] for arc in pairwise(path)) + handling[[*path]].sum() for path in routes.paths
    ]
    between = np.array(by_path)[routes.path]
    over_hubs = leg[routes.origin, first] + between + leg[last, routes.destination]
    return np.where(first < 0, leg[routes.origin, routes.destination], over_hubs)
