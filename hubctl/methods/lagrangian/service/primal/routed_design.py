"""The pairs that a design serves, and what it earns without the edges that stay unused.

A route's *course* is its origin, its destination, its demand level, its first hub and its last.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, MaskMatrix, Matrix, Vector
from hubctl.methods.lagrangian.service.commitment import Commitment
from hubctl.methods.lagrangian.service.primal.access import Edges, cheapest_routes
from hubctl.methods.lagrangian.service.primal.capacities import fit_into_capacities
from hubctl.models.common.base import Solution
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import Shipment, write_solution


class RoutedDesign(NamedTuple):
    """A design with the routes that it serves, one for each pair at most."""

    profit: float
    hubs: Indices
    courses: IndexMatrix  # by route, like the next
    shares: Vector
    levels: Indices  # of capacity, by node
    excess: Vector  # by node: the share by which the routes that pay its price would overfill it

    def write(self) -> Solution:
        routes = zip(self.courses.tolist(), self.shares.tolist(), strict=True)
        shipments = [Shipment(i, j, share, level, k, l) for (i, j, level, k, l), share in routes]
        return write_solution(self.hubs.tolist(), shipments, dict(enumerate(self.levels.tolist())))


class _BestRoutes(NamedTuple):
    """Each routable pair's cheapest route, at its best demand level."""

    courses: IndexMatrix
    loads: Vector
    margins: Vector  # for each unit
    priced_margins: Vector  # less the capacity prices


def route_design(problem: ServiceProblem, edges: Edges, uses: MaskMatrix) -> RoutedDesign | None:
    """Route the pairs over a design; None if it cannot serve what it must.

    The legs of `edges` include any capacity prices.
    """
    unit_cost, way = cheapest_routes(edges, uses)
    has_route = np.isfinite(unit_cost)
    has_flow = problem.flows > 0
    is_active = uses.any(axis=1)
    among_active = has_flow & np.outer(is_active, is_active)
    commitment = Commitment(problem)
    if problem.serves_active_pairs and not has_route[among_active].all():
        return None
    if problem.beta and not commitment.can_be_kept(has_route[has_flow]):
        return None

    is_routable = among_active & has_route
    routes = _best_routes(problem, edges.hubs, is_routable, unit_cost, way)
    profits = routes.loads * routes.margins
    shares = _wanted_shares(problem, commitment, routes, is_listed=is_routable[has_flow])

    levels = np.zeros(problem.size, int)
    excess = np.zeros(problem.size)
    if problem.capacity is not None:
        wanted = np.flatnonzero(shares)
        best_first = wanted[np.argsort(-routes.priced_margins[wanted], kind="stable")]
        shares[best_first], levels, excess = fit_into_capacities(
            problem,
            edges.hubs,
            courses=routes.courses[best_first],
            loads=routes.loads[best_first],
            pays=routes.priced_margins[best_first] > 0,
        )
    courses = routes.courses[shares > 0]
    return RoutedDesign(
        profit=float(shares @ profits - _fixed_costs(problem, edges.hubs, courses, levels)),
        hubs=edges.hubs,
        courses=courses,
        shares=shares[shares > 0],
        levels=levels,
        excess=excess,
    )


def _best_routes(
    problem: ServiceProblem,
    hubs: Indices,
    is_routable: MaskMatrix,
    unit_cost: Matrix,
    way: IndexMatrix,
) -> _BestRoutes:
    """The routable pairs on the ways of `cheapest_routes`, at the levels that then earn most."""
    i, j = np.nonzero(is_routable)
    first, last = np.divmod(way[is_routable], max(len(hubs), 1))
    k = hubs[first]
    l = hubs[last]
    # By demand level and pair.
    loads = np.outer(problem.demand_levels, problem.flows[is_routable])
    prices = np.outer(problem.price_levels, problem.revenue[is_routable])
    priced_margins = prices - unit_cost[is_routable]
    level = (loads * priced_margins).argmax(axis=0)
    at_level = level, np.arange(len(level))
    legs = problem.legs
    return _BestRoutes(
        courses=np.column_stack([i, j, level, k, l]),
        loads=loads[at_level],
        margins=prices[at_level] - (legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]),
        priced_margins=priced_margins[at_level],
    )


def _wanted_shares(
    problem: ServiceProblem, commitment: Commitment, routes: _BestRoutes, is_listed: Mask
) -> Vector:
    """By route: the share to serve, capacities aside. `is_listed` marks the pairs that have one."""
    if problem.serves_active_pairs:
        return np.ones(len(routes.margins))
    if not problem.beta:
        return np.where(routes.margins > 0, 1.0, 0.0)
    profits = np.full(len(is_listed), -np.inf)
    profits[is_listed] = routes.loads * routes.margins
    return commitment.best_shares(profits)[is_listed]


def _fixed_costs(
    problem: ServiceProblem, hubs: Indices, courses: IndexMatrix, levels: Indices
) -> float:
    """The cost of the hubs, and of the served nodes and the edges that these routes use."""
    origin, destination, _, first_hub, last_hub = courses.T
    uses_access = np.zeros((problem.size, problem.size), bool)
    uses_access[origin, first_hub] = True
    uses_access[destination, last_hub] = True
    uses_link = np.zeros((problem.size, problem.size), bool)
    uses_link[first_hub, last_hub] = True
    node_costs = np.where(uses_access.any(axis=1), problem.served_cost, 0.0)
    node_costs[hubs] = problem.sites.cost[hubs]
    access_costs = _edge_costs(problem.access_cost, uses_access)
    link_costs = _edge_costs(problem.link_cost, uses_link)
    return float(node_costs @ problem.cost_levels[levels] + (access_costs + link_costs))


def _edge_costs(cost: Matrix, is_used: MaskMatrix) -> float:
    """The cost of the edges that are used in either direction."""
    return cost[np.triu(is_used | is_used.T, 1)].sum()
