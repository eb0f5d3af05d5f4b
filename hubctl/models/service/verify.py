"""Check and re-cost a solution route by route, with none of the methods' code."""

from math import comb
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import (
    TOLERANCE,
    checked_hubs,
    checked_links,
    cost_parts,
    fits,
    percent,
    positions,
    require,
)
from hubctl.models.common.routes import Route, Routes
from hubctl.models.service.problem import ServiceProblem


class _Built(NamedTuple):
    """The nodes and edges that a solution pays for."""

    hubs: list[int]
    served: list[int]
    links: set[frozenset[int]]
    access: set[frozenset[int]]


def describe(problem: ServiceProblem, solution: Solution) -> Design:
    """A solution's network, routes and money. Each route is checked against what is built."""
    built = _checked_network(problem, solution)
    routes = [_checked_route(problem, built, stored) for stored in solution["routes"]]
    levels = positions(solution["capacity_levels"], len(problem.cost_levels))
    hub_factors = problem.cost_levels[levels[: len(built.hubs)]]
    served_factors = problem.cost_levels[levels[len(built.hubs) :]]
    money = {
        "revenue": sum(route.revenue for route in routes),
        "transport": -sum(route.cost for route in routes),
        "hubs": -float(problem.sites.cost[built.hubs] @ hub_factors),
        "served nodes": -float(problem.served_cost[built.served] @ served_factors),
        "hub edges": -sum(problem.link_cost[tuple(link)] for link in built.links),
        "access edges": -sum(problem.access_cost[tuple(link)] for link in built.access),
    }
    links = sorted((min(link), max(link)) for link in built.links)
    return Design(hubs=built.hubs, links=links, routes=Routes.of(routes), money=money)


def audit(problem: ServiceProblem, solution: Solution) -> Audit:
    """What a solution is worth. Raises VerificationError if it breaks a rule."""
    if problem.basis is not None:
        audit(problem.basis, solution["basis"])
        problem = problem.based_on(solution["basis"])
    design = describe(problem, solution)
    active = design.hubs + positions(solution["served"], problem.size)
    shares = np.zeros_like(problem.flows)
    for i, j, share, *_ in solution["routes"]:
        shares[i - 1, j - 1] += share
    _check_shares(problem, shares, active)
    if problem.capacity is not None:
        _check_capacities(problem, design, active, solution["capacity_levels"])
    measures = _measures(problem, solution, design, shares)
    return Audit(sum(design.money.values()), measures, stake=problem.stake)


def _checked_network(problem: ServiceProblem, solution: Solution) -> _Built:
    hubs = checked_hubs(problem.sites, solution)
    served = positions(solution["served"], problem.size)
    require(len({*hubs, *served}) == len(hubs + served), "a node is both a hub and served")
    return _Built(
        hubs=hubs,
        served=served,
        links={frozenset(link) for link in checked_links(solution["links"], hubs, problem.size)},
        access={frozenset(positions(ends, problem.size)) for ends in solution["access"]},
    )


def _checked_route(problem: ServiceProblem, built: _Built, stored: list) -> Route:
    """A stored route with its flow, revenue and cost, if it uses only what is built."""
    origin, destination, share, level_number, hub_numbers = stored
    i, j = positions([origin, destination], problem.size)
    path = positions(hub_numbers, problem.size)
    [level] = positions([level_number], len(problem.demand_levels))
    k, l = path[0], path[-1]
    require(share > 0 and problem.flows[i, j] > 0, "a route carries no flow")
    require({i, j} <= {*built.hubs, *built.served}, "a route ends at a node that is not served")
    require(set(path) <= set(built.hubs) and len(path) <= 2, "a route needs one or two open hubs")
    require(k == l or {k, l} in built.links, "a route uses a missing hub edge")
    for end, hub in ((i, k), (j, l)):
        require(end == hub or {end, hub} in built.access, "a route uses a missing access edge")

    legs = problem.legs
    unit_cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
    require(unit_cost < np.inf, "a route uses a leg that is not available")
    flow = share * problem.flows[i, j] * problem.demand_levels[level]
    price = problem.revenue[i, j] * problem.price_levels[level]
    return Route(
        origin=i,
        destination=j,
        hubs=tuple(path),
        flow=flow,
        revenue=flow * price,
        cost=flow * unit_cost,
        kind=str(level_number),
    )


def _check_shares(problem: ServiceProblem, shares: Matrix, active: list[int]) -> None:
    """Check that no pair is served beyond its demand, and that all that is owed is served."""
    require((shares <= 1 + TOLERANCE).all(), "a pair is served more than once")
    if problem.serves_active_pairs:
        among_active = np.ix_(active, active)
        is_owed = problem.flows[among_active] > 0
        is_served = shares[among_active] >= 1 - 10 * TOLERANCE
        require(is_served[is_owed].all(), "a pair of served nodes is not served")
    elif problem.beta and problem.flows.any():
        served = (shares * problem.commitment).sum()
        require(served >= problem.beta * (1 - TOLERANCE), "the commitment is not met")


def _check_capacities(
    problem: ServiceProblem, design: Design, active: list[int], levels: list[int]
) -> None:
    """Check the flow through each hub, and the flow from and to each served node."""
    assert problem.capacity is not None
    by_pair = design.routes.by_pair(problem.size)
    by_path = design.routes.by_path()
    for node, level in zip(active, levels, strict=True):
        limit = problem.capacity[node] * problem.capacity_levels[level - 1]
        if node in design.hubs:
            load = sum(flow for path, flow in by_path.items() if node in path)
        else:
            load = by_pair[node].sum() + by_pair[:, node].sum()
            limit *= problem.settings.served_capacity
        require(fits(load, limit, problem.flows.sum()), f"node {node + 1} is over its capacity")


def _measures(
    problem: ServiceProblem, solution: Solution, design: Design, shares: Matrix
) -> Measures:
    """The figures that the report's tables give of a solution."""
    hub_count = len(design.hubs)
    served_count = len(solution["served"])
    bridges = [ends for ends in solution["access"] if set(ends) <= set(solution["hubs"])]
    measures: Measures = {
        "hub_count": hub_count,
        "served_nodes": served_count,
        "hub_edges": len(design.links),
        "access_edges": len(solution["access"]) - len(bridges),
        "bridge_edges": len(bridges),
        "hub_edges_max": comb(hub_count, 2),
        "access_edges_max": hub_count * served_count,
        "served_pairs_pct": percent(shares.sum(), np.count_nonzero(problem.flows)),
        "served_flow_pct": percent(design.routes.flow.sum(), problem.flows.sum()),
        **cost_parts(design),
    }
    if problem.beta:
        measures["beta_used"] = problem.beta
    return measures
