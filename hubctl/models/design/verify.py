"""Check and re-cost a solution route by route, with none of the methods' code."""

from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np

from hubctl.models.common.base import Audit, Design, Route, Solution
from hubctl.models.common.checks import (
    TOLERANCE,
    checked_hubs,
    checked_links,
    fits,
    positions,
    require,
)
from hubctl.models.design.measures import Flows, measures_of
from hubctl.models.design.problem import DesignProblem
from hubctl.models.incomplete.verify import HubNetwork, check_network


def describe(problem: DesignProblem, solution: Solution) -> Design:
    built = _network(problem, solution)
    if "routes" in solution or not problem.serves_all:
        routes = _given_routes(problem, built, solution["routes"])
    else:
        routes = _cheapest_routes(problem, built)
    money = {
        "transport": -sum(route.cost for route in routes),
        "hubs": -problem.sites.cost[built.hubs].sum(),
        "links": -sum(problem.link_cost[link] for link in built.links),
    }
    if not problem.serves_all:
        money = {"revenue": sum(route.revenue for route in routes), **money, "direct links": 0.0}
    if (cost := problem.direct_cost) is not None:
        money["direct links"] = -sum(cost[route[:2]] for route in routes if not route.hubs)
    return Design(built.hubs, built.links, routes, money)


def audit(problem: DesignProblem, solution: Solution) -> Audit:
    design = describe(problem, solution)
    flows = Flows.of(problem, design)
    _check_service(problem, flows)
    _check_capacities(problem, flows)
    profit = sum(design.money.values())
    return Audit(
        -profit if problem.serves_all else profit,
        measures_of(problem, design, flows),
        stake=float((problem.flows * problem.income).sum()),
    )


def _network(problem: DesignProblem, solution: Solution) -> HubNetwork:
    """With one-way links no allocation is stored: a node may use any hubs, but only so many."""
    if problem.two_way:
        counts = problem.hub_count, problem.link_count, problem.allocation
        built = check_network(problem.sites, solution, *counts)
        built.paths(problem.legs.transfer)  # which must join all hubs
        return built
    hubs = checked_hubs(problem.sites, solution)
    links = checked_links(solution["links"], hubs, problem.size)
    return HubNetwork(hubs, links, [hubs] * problem.size)


def _arcs(problem: DesignProblem, built: HubNetwork) -> set[tuple[int, int]]:
    return {*built.links, *((l, k) for k, l in built.links if problem.two_way)}


def _cheapest_routes(problem: DesignProblem, built: HubNetwork) -> list[Route]:
    legs = problem.legs
    paths = built.paths(legs.transfer)
    if not problem.transit:
        paths = {(k, k): paths[k, k] for k in built.hubs}
        paths |= {arc: (legs.transfer[arc], arc) for arc in _arcs(problem, built)}
    return built.routes(problem.flows, legs.collect, paths, legs.deliver)


def _given_routes(problem: DesignProblem, built: HubNetwork, listed: list) -> list[Route]:
    size, legs, arcs, routes = problem.size, problem.legs, _arcs(problem, built), []
    used: dict[int, set[int]] = defaultdict(set, {hub: {hub} for hub in built.hubs})

    @cache  # a million routes share a few paths
    def follow(*numbers: int) -> tuple[tuple[int, ...], float]:
        path = positions(numbers, size)
        require(set(path) <= set(built.hubs), "a route passes a node that is not a hub")
        require(len(set(path)) == len(path), "a route has a loop")
        require(arcs.issuperset(pairwise(path)), "a route uses a missing link")
        require(problem.transit or len(path) <= 2, "a route takes more than one link")
        return tuple(path), sum(legs.transfer[arc] for arc in pairwise(path))

    for *ends, share, numbers in listed:
        (i, j), (path, transfer) = positions(ends, size), follow(*numbers)
        require(share > 0 and problem.flows[i, j] > 0, "a route carries no flow")
        if path:
            used[i].add(path[0])
            used[j].add(path[-1])
            cost = legs.collect[i, path[0]] + transfer + legs.deliver[path[-1], j]
        else:
            require(problem.direct_cost is not None, "direct links are not allowed")
            require(i not in built.hubs and j not in built.hubs, "a direct link ends at a hub")
            require(share == 1, "a direct link carries only part of its pair")
            cost = problem.distances[i, j]
        require(cost < np.inf, "a route uses a leg that is not available")
        flow = share * problem.flows[i, j]
        routes.append(Route(i, j, path, flow, flow * problem.income[i, j], flow * cost))
    most = problem.allocation or size
    for node, own in used.items():
        require(len(own) <= most, "a node uses more hubs than the allocation allows")
        is_allocated = own.issubset(built.hubs_of[node])
        require(is_allocated, "a route uses a hub that its end is not allocated to")
    return routes


def _check_service(problem: DesignProblem, flows: Flows) -> None:
    demand = problem.flows
    require((flows.served <= demand * (1 + TOLERANCE)).all(), "a pair is served more than once")
    if problem.serves_all:
        require((flows.served >= demand * (1 - TOLERANCE)).all(), "a pair is not served in full")


def _check_capacities(problem: DesignProblem, flows: Flows) -> None:
    volume = problem.flows.sum()
    if problem.capacity is not None:
        for hub, load in flows.at_hub.items():
            require(
                fits(load, problem.capacity[hub], volume), f"hub {hub + 1} is over its capacity"
            )
    if problem.link_capacity is not None:
        for (k, l), load in flows.on_link.items():
            is_kept = fits(load, problem.link_capacity[k, l], volume)
            require(is_kept, f"the link {k + 1}-{l + 1} is over its capacity")
