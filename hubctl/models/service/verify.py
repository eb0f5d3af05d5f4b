"""Check and re-cost a solution route by route, with none of the methods' code."""

from math import comb

import numpy as np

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


def describe(problem: ServiceProblem, solution: Solution) -> Design:
    size, legs = problem.size, problem.legs
    hubs, served = checked_hubs(problem.sites, solution), positions(solution["served"], size)
    require(len({*hubs, *served}) == len(hubs + served), "a node is both a hub and served")
    links = {frozenset(link) for link in checked_links(solution["links"], hubs, size)}
    access = {frozenset(positions(ends, size)) for ends in solution["access"]}
    routes = []
    for *ends, share, level, numbers in solution["routes"]:
        (i, j), path = positions(ends, size), positions(numbers, size)
        (v,), k, l = positions([level], len(problem.demand_levels)), path[0], path[-1]
        require(share > 0 and problem.flows[i, j] > 0, "a route carries no flow")
        require({i, j} <= {*hubs, *served}, "a route ends at a node that is not served")
        require(set(path) <= set(hubs) and len(path) <= 2, "a route needs one or two open hubs")
        require(k == l or {k, l} in links, "a route uses a missing hub edge")
        require(
            all(len(leg) == 1 or leg in access for leg in ({i, k}, {l, j})),
            "a route uses a missing access edge",
        )
        flow = share * problem.flows[i, j] * problem.demand_levels[v]
        cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
        require(cost < np.inf, "a route uses a leg that is not available")
        price = problem.revenue[i, j] * problem.price_levels[v]
        routes.append(Route(i, j, tuple(path), flow, flow * price, flow * cost, str(level)))
    discount = problem.cost_levels[positions(solution["capacity_levels"], len(problem.cost_levels))]
    money = {
        "revenue": sum(route.revenue for route in routes),
        "transport": -sum(route.cost for route in routes),
        "hubs": -float(problem.sites.cost[hubs] @ discount[: len(hubs)]),
        "served nodes": -float(problem.served_cost[served] @ discount[len(hubs) :]),
        "hub edges": -sum(problem.link_cost[tuple(link)] for link in links),
        "access edges": -sum(problem.access_cost[tuple(link)] for link in access),
    }
    return Design(hubs, sorted((min(link), max(link)) for link in links), Routes.of(routes), money)


def audit(problem: ServiceProblem, solution: Solution) -> Audit:
    if problem.basis is not None:
        audit(problem.basis, solution["basis"])
        problem = problem.based_on(solution["basis"])
    design, shares = describe(problem, solution), np.zeros_like(problem.flows)
    for i, j, share, *_ in solution["routes"]:
        shares[i - 1, j - 1] += share
    require((shares <= 1 + TOLERANCE).all(), "a pair is served more than once")
    active = design.hubs + positions(solution["served"], problem.size)
    if problem.model == "po2":
        owed = np.ix_(active, active)
        require(
            (shares >= 1 - 10 * TOLERANCE)[owed][problem.flows[owed] > 0].all(),
            "a pair of served nodes is not served",
        )
    elif problem.beta and problem.flows.any():
        require(
            (shares * problem.commitment).sum() >= problem.beta * (1 - TOLERANCE),
            "the commitment is not met",
        )
    if problem.capacity is not None:
        _check_capacities(problem, design, active, solution["capacity_levels"])

    hubs, served = len(design.hubs), len(active) - len(design.hubs)
    bridges = sum(set(ends) <= set(solution["hubs"]) for ends in solution["access"])
    measures: Measures = {
        "hub_count": hubs,
        "served_nodes": served,
        "hub_edges": len(design.links),
        "access_edges": len(solution["access"]) - bridges,
        "bridge_edges": bridges,
        "hub_edges_max": comb(hubs, 2),
        "access_edges_max": hubs * served,
        "served_pairs_pct": percent(shares.sum(), np.count_nonzero(problem.flows)),
        "served_flow_pct": percent(design.routes.flow.sum(), problem.flows.sum()),
        **cost_parts(design),
    }
    if problem.beta:
        measures["beta_used"] = problem.beta
    return Audit(sum(design.money.values()), measures, stake=problem.stake)


def _check_capacities(
    problem: ServiceProblem, design: Design, active: list[int], levels: list[int]
) -> None:
    assert problem.capacity is not None
    served, by_path = design.routes.by_pair(problem.size), design.routes.by_path()
    for node, level in zip(active, levels, strict=True):
        limit = problem.capacity[node] * problem.capacity_levels[level - 1]
        if node in design.hubs:
            load = sum(flow for path, flow in by_path.items() if node in path)
        else:
            load = served[node].sum() + served[:, node].sum()
            limit *= problem.settings.served_capacity
        require(fits(load, limit, problem.flows.sum()), f"node {node + 1} is over its capacity")
