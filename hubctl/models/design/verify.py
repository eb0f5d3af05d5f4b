"""Check and re-cost a solution route by route, with none of the methods' code."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.errors import VerificationError
from hubctl.models.common.base import Audit, Design, Solution
from hubctl.models.common.checks import (
    TOLERANCE,
    checked_hubs,
    checked_links,
    fits,
    positions,
    require,
)
from hubctl.models.common.routes import Route, Routes
from hubctl.models.common.sites import scaled
from hubctl.models.design.measures import Flows, measures_of, transport_by_leg, with_usage
from hubctl.models.design.problem import ROUNDING, DesignProblem, Times, Upgrade
from hubctl.models.incomplete.verify import (
    HubNetwork,
    all_routed,
    check_counts,
    check_network,
    checked_allocation,
    shortest_over,
)


class _Network(NamedTuple):
    built: HubNetwork
    types: dict[tuple[int, int], Upgrade]  # of the links that have one
    transfer: Matrix  # with those types, and with the handling at each link's far end


def describe(problem: DesignProblem, solution: Solution) -> Design:
    return _described(problem, solution)[0]


def audit(problem: DesignProblem, solution: Solution) -> Audit:
    design, flows = _described(problem, solution)
    _check_service(problem, design, flows)
    _check_limits(problem, design)
    profit = sum(design.money.values())
    return Audit(
        -profit if problem.serves_all else profit,
        measures_of(problem, design, flows),
        stake=float((problem.flows * problem.income).sum()),
    )


def _described(problem: DesignProblem, solution: Solution) -> tuple[Design, Flows]:
    built, types, _ = network = _network(problem, solution)
    if "routes" in solution:
        routes = Routes.of(_given_routes(problem, network, solution["routes"]))
    else:
        routes = _cheapest_routes(problem, network)
    if problem.times:
        routes = replace(routes, time=_times(problem.times, routes))
    flows = Flows.of(problem, built.hubs, built.links, routes)
    fixed = {
        "hubs": problem.sites.cost[built.hubs].sum(),
        "links": sum(problem.link_cost[link] for link in built.links)
        + sum(kind.cost[link] for link, kind in types.items()),
    }
    if (cost := problem.direct_cost) is not None or not problem.serves_all:
        direct = routes.direct
        fixed["direct links"] = (
            0.0 if cost is None else cost[direct.origin, direct.destination].sum()
        )
    money = {} if problem.serves_all else {"revenue": float(routes.revenue.sum())}
    money["transport"] = flows.handling - float(routes.cost.sum())
    money |= {"handling": -flows.handling} if problem.handling_cost.any() else {}
    design = Design(built.hubs, built.links, routes, money | {k: -v for k, v in fixed.items()})
    design.transport.update(transport_by_leg(problem, routes, -money["transport"]))
    return with_usage(problem, design, flows, types, sum(fixed.values())), flows


def _network(problem: DesignProblem, solution: Solution) -> _Network:
    """With one-way links, listed routes tell the allocation: any hubs, but only so many."""
    counts = problem.hub_count, problem.link_count
    if problem.two_way:
        built = check_network(problem.sites, solution, *counts, problem.allocation)
        built.paths(problem.legs.transfer)  # which must join all hubs
    else:
        hubs = checked_hubs(problem.sites, solution)
        links = checked_links(solution["links"], hubs, problem.size)
        check_counts(hubs, links, *counts)
        built = HubNetwork(hubs, links, [hubs] * problem.size)
        if "routes" not in solution:
            hubs_of = checked_allocation(solution, hubs, problem.size, problem.allocation)
            built = HubNetwork(hubs, links, hubs_of)
    require(len(built.hubs) <= problem.most_hubs, "there are more hubs than max_hubs")
    for node in np.flatnonzero(problem.assigned.any(axis=1) & ("allocation" in solution)):
        given = np.flatnonzero(problem.assigned[node]).tolist()
        require(
            sorted(built.hubs_of[node]) == given, f"node {node + 1} is not allocated as assigned"
        )
    owed = {(k, l) for k, l in np.argwhere(problem.open_links).tolist()}
    require(owed <= _arcs(problem, built), "a link of open_links is missing")
    is_closed = any(problem.link_cost[link] == np.inf for link in built.links)
    require(not is_closed, "it uses a link that is closed or not available")
    types, transfer = {}, problem.legs.transfer.copy()
    for *ends, number in solution.get("link_types", ()):
        k, l = positions(ends, problem.size)
        require((k, l) in built.links, "a link that is not built has a type")
        require((k, l) not in types, "a link has two types")
        require(1 <= number <= len(problem.link_types), f"there is no link type {number}")
        types[k, l] = kind = problem.link_types[number - 1]
        for arc in [(k, l), (l, k)][: 1 + problem.two_way]:
            transfer[arc] = kind.transfer[arc]
    return _Network(built, types, transfer + problem.handling_cost)


def _arcs(problem: DesignProblem, built: HubNetwork) -> set[tuple[int, int]]:
    return {*built.links, *((l, k) for k, l in built.links if problem.two_way)}


def _cheapest_routes(problem: DesignProblem, network: _Network) -> Routes:
    """Over hubs, on a direct link, or not at all."""
    legs, (built, _, transfer), arcs = problem.legs, network, _arcs(problem, network.built)
    paths = shortest_over(built.hubs, arcs if problem.transit else (), transfer)
    if not problem.transit:
        paths |= {arc: (transfer[arc], arc) for arc in arcs}
    routes = built.cheapest(
        problem.flows, legs.collect + problem.handling_cost, paths, legs.deliver
    )
    ends, flow = (routes.origin, routes.destination), routes.flow
    otherwise = flow * problem.otherwise(built.hubs)[ends]
    is_direct = otherwise < routes.cost
    routes = replace(
        routes,
        path=np.where(is_direct, len(routes.paths) - 1, routes.path),
        revenue=flow * problem.income[ends],
        cost=np.where(
            is_direct, flow * scaled(problem.settings.rate, problem.distances[ends]), routes.cost
        ),
    )
    if problem.serves_all:
        return all_routed(routes)
    return routes.only(np.where(is_direct, otherwise, routes.cost) < routes.revenue)


def _times(times: Times, routes: Routes) -> Vector:
    (leg, handling), first, last = times, routes.hub_at(0), routes.hub_at(-1)
    between = [
        sum(leg[arc] for arc in pairwise(path)) + handling[[*path]].sum() for path in routes.paths
    ]
    over_hubs = (
        leg[routes.origin, first] + np.array(between)[routes.path] + leg[last, routes.destination]
    )
    return np.where(first < 0, leg[routes.origin, routes.destination], over_hubs)


def _given_routes(problem: DesignProblem, network: _Network, listed: list) -> list[Route]:
    size, legs, built, routes = problem.size, problem.legs, network.built, []
    arcs = _arcs(problem, built)
    used: dict[int, set[int]] = defaultdict(set, {hub: {hub} for hub in built.hubs})

    @cache  # a million routes share a few paths
    def follow(*numbers: int) -> tuple[tuple[int, ...], float]:
        path = positions(numbers, size)
        require(set(path) <= set(built.hubs), "a route passes a node that is not a hub")
        require(len(set(path)) == len(path), "a route has a loop")
        require(arcs.issuperset(pairwise(path)), "a route uses a missing link")
        require(problem.transit or len(path) <= 2, "a route takes more than one link")
        onward = sum(network.transfer[arc] for arc in pairwise(path))
        return tuple(path), problem.handling_cost[path[:1]].sum() + onward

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
            require(problem.distances[i, j] < np.inf, "a direct link is not available")
            cost = problem.settings.rate * problem.distances[i, j]
        require(cost < np.inf, "a route uses a leg that is not available")
        flow = share * problem.flows[i, j]
        routes.append(Route(i, j, path, flow, flow * problem.income[i, j], flow * cost))
    most = problem.allocation or size
    for node, own in used.items():
        require(len(own) <= most, "a node uses more hubs than the allocation allows")
        is_allocated = own.issubset(built.hubs_of[node])
        require(is_allocated, "a route uses a hub that its end is not allocated to")
    return routes


def _check_service(problem: DesignProblem, design: Design, flows: Flows) -> None:
    demand = problem.flows
    require((flows.served <= demand * (1 + TOLERANCE)).all(), "a pair is served more than once")
    if problem.serves_all:
        require((flows.served >= demand * (1 - TOLERANCE)).all(), "a pair is not served in full")
    if problem.max_time is not None and (routes := design.routes).time is not None:
        latest = problem.max_time[routes.origin, routes.destination] * (1 + 2 * ROUNDING)
        for i, j, *_ in routes.only(routes.time > latest):
            raise VerificationError(f"a route from node {i + 1} to node {j + 1} is late")


def _check_limits(problem: DesignProblem, design: Design) -> None:
    volume = problem.flows.sum()
    for hub, usage in design.hub_loads.items():
        require(fits(*usage, volume), f"hub {hub + 1} is over its capacity")
    for (k, l), usage in design.link_loads.items():
        require(fits(*usage, volume), f"the link {k + 1}-{l + 1} is over its capacity")
    spent, most = design.investment or (0, 0)
    require(spent <= most * (1 + 2 * ROUNDING), "the investment is over max_investment")
