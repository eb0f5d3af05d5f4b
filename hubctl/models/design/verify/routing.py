"""The routes of a solution: those that it lists, or else the cheapest over its network."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix, Vector
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import position_columns, positions, require
from hubctl.models.common.routes import Path, Routes
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.terms import ROUNDING, Terms
from hubctl.models.incomplete.verify import HubNetwork, all_routed, shortest_over


def routes_of(terms: Terms, built: Built, solution: Solution) -> Routes:
    if "routes" in solution:
        routes = _listed_routes(terms, built, solution["routes"])
        check_allocation(terms, built, hubs_used(terms, built, routes))
    else:
        require(not terms.settings.scenarios, "a scenario lists no routes")
        routes = _cheapest_routes(terms, built)
    if terms.leg_time is None:
        return routes
    routes = replace(routes, time=_times(terms, routes))
    return replace(routes, is_late=are_late(terms, routes)) if terms.may_be_late else routes


def are_late(terms: Terms, routes: Routes) -> np.ndarray:
    """By route: whether it takes longer than `max_time`."""
    assert routes.time is not None
    return routes.time > terms.max_time[routes.origin, routes.destination] * (1 + ROUNDING)


def hubs_used(terms: Terms, built: Built, routes: Routes) -> MaskMatrix:
    """By node and hub: whether the node's flow enters or leaves there. A hub uses itself."""
    used = np.zeros((terms.size, terms.size), bool)
    own_hubs = [hub for hub in built.hubs if hub not in terms.displaced_hubs]
    used[own_hubs, own_hubs] = True
    first, last = routes.hub_at(0), routes.hub_at(-1)
    is_over_hubs = first >= 0
    used[routes.origin[is_over_hubs], first[is_over_hubs]] = True
    used[routes.destination[is_over_hubs], last[is_over_hubs]] = True
    return used


def check_allocation(terms: Terms, built: Built, used: MaskMatrix) -> None:
    most = terms.hubs_per_node or terms.size
    require(used.sum(axis=1).max() <= most, "a node uses more hubs than the allocation allows")
    for node, own in enumerate(built.hubs_of or ()):
        is_allocated = set(np.flatnonzero(used[node]).tolist()).issubset(own)
        require(is_allocated, "a route uses a hub that its end is not allocated to")


def _listed_routes(terms: Terms, built: Built, listed: list) -> Routes:
    origins, destinations, shares, hubs = zip(*listed, strict=True) if listed else ((), (), (), ())
    origin, destination = position_columns([origins, destinations], terms.size)
    places: dict[tuple, int] = {}  # a million routes share a few paths
    path = np.array([places.setdefault(tuple(each), len(places)) for each in hubs], int)
    paths = [_checked_path(terms, built, numbers) for numbers in places]

    share = np.array(shares)
    demand = terms.flows[origin, destination]
    require((share > 0).all() and (demand > 0).all(), "a route carries no flow")
    flow = share * demand
    revenue = flow * terms.revenue[origin, destination]
    routes = Routes(paths, path, origin, destination, flow, revenue, cost=np.zeros_like(flow))

    is_direct = routes.hub_at(0) < 0
    if is_direct.any():
        ends = origin[is_direct], destination[is_direct]
        require(terms.settings.direct, "direct links are not allowed")
        require(not np.isin(ends, built.hubs).any(), "a direct link ends at a hub")
        require((share[is_direct] == 1).all(), "a direct link carries only part of its pair")
    unit_cost = _unit_costs(terms, built, routes)
    require((unit_cost < np.inf).all(), "a route uses a leg that is not available")
    return replace(routes, cost=flow * unit_cost)


def _checked_path(terms: Terms, built: Built, numbers: tuple) -> Path:
    path = positions(numbers, terms.size)
    require(set(path) <= set(built.hubs), "a route passes a node that is not a hub")
    require(len(set(path)) == len(path), "a route has a loop")
    require(built.arcs.issuperset(pairwise(path)), "a route uses a missing link")
    may_transit = terms.settings.route_hubs == "any"
    require(may_transit or len(path) <= 2, "a route takes more than one link")
    return tuple(path)


def _unit_costs(terms: Terms, built: Built, routes: Routes) -> Vector:
    between = [
        terms.handling_cost[[*path[:1]]].sum() + sum(built.transfer[arc] for arc in pairwise(path))
        for path in routes.paths
    ]
    return _along(routes, terms.collection, between, terms.distribution, terms.haulage)


def _times(terms: Terms, routes: Routes) -> Vector:
    leg, link = terms.leg_time, terms.link_time
    assert leg is not None and link is not None
    between = [
        sum(link[arc] for arc in pairwise(path)) + terms.handling_time[[*path]].sum()
        for path in routes.paths
    ]
    return _along(routes, leg, between, leg, leg)


def _along(
    routes: Routes, collection: Matrix, between: list, distribution: Matrix, direct: Matrix
) -> Vector:
    """By route: the sum over its legs. `between` is by path, from its first hub to its last."""
    first, last = routes.hub_at(0), routes.hub_at(-1)
    over_hubs = (
        collection[routes.origin, first]
        + np.array(between, float)[routes.path]
        + distribution[last, routes.destination]
    )
    return np.where(first < 0, direct[routes.origin, routes.destination], over_hubs)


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
    if not terms.may_leave_unserved:
        return all_routed(routes)
    return routes.only(least_cost < routes.revenue + flow * terms.unserved_cost[ends])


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
