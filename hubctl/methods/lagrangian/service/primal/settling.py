"""The pairs that a design serves, and what it earns without the edges that stay unused."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, MaskMatrix, Vector
from hubctl.methods.lagrangian.service.commitment import Commitment
from hubctl.methods.lagrangian.service.primal.access import Edges, cheapest_routes, fill
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import scaled
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import Shipment, write_solution


class Settled(NamedTuple):
    profit: float
    hubs: Indices
    courses: IndexMatrix  # by route: origin, destination, demand level, first hub and last hub
    shares: Vector
    levels: Indices  # of capacity, by node
    excess: Vector  # by node: the share by which the routes that pay its price overfill it

    def write(self) -> Solution:
        routes = zip(self.courses.tolist(), self.shares.tolist(), strict=True)
        shipments = [Shipment(i, j, share, level, k, l) for (i, j, level, k, l), share in routes]
        return write_solution(self.hubs.tolist(), shipments, dict(enumerate(self.levels.tolist())))


def settle(problem: ServiceProblem, edges: Edges, uses: MaskMatrix) -> Settled | None:
    """None if it cannot serve what it must. The legs of `edges` include any capacity prices."""
    cost, route = cheapest_routes(edges, uses)
    is_served, has_flow, commitment = uses.any(axis=1), problem.flows > 0, Commitment(problem)
    is_wanted = has_flow & np.outer(is_served, is_served)
    if problem.model == "po2" and np.isinf(cost[is_wanted]).any():
        return None
    if problem.beta and not commitment.can_be_kept(np.isfinite(cost[has_flow])):
        return None
    i, j = np.nonzero(is_wanted := is_wanted & np.isfinite(cost))
    loads = np.outer(problem.demand_levels, problem.flows[is_wanted])
    margins = np.outer(problem.price_levels, problem.revenue[is_wanted]) - cost[is_wanted]
    chosen = level, _ = (loads * margins).argmax(axis=0), np.arange(len(i))
    k, l = (edges.hubs[at] for at in np.divmod(route[is_wanted], max(len(edges.hubs), 1)))
    legs, load = problem.legs, loads[chosen]
    margin = problem.price_levels[level] * problem.revenue[i, j]
    margin -= legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
    shares = 1.0 * ((margin > 0) | (problem.model == "po2"))
    if problem.beta:
        profits = np.full(has_flow.sum(), -np.inf)
        profits[is_wanted[has_flow]] = load * margin
        shares = commitment.exactly(profits)[is_wanted[has_flow]]
    courses, levels = np.column_stack([i, j, level, k, l]), np.zeros(problem.size, int)
    excess = np.zeros(problem.size)
    if problem.capacity is not None:
        order = np.flatnonzero(shares)[np.argsort(-margins[chosen][shares > 0], kind="stable")]
        shares[order], levels, excess = _within_capacities(
            problem, edges.hubs, courses[order], load[order], margins[chosen][order] > 0
        )
    courses, earned = courses[shares > 0], shares @ (load * margin)
    profit = float(earned - _fixed_costs(problem, edges.hubs, courses, levels))
    return Settled(profit, edges.hubs, courses, shares[shares > 0], levels, excess)


def _within_capacities(
    problem: ServiceProblem, hubs: Indices, courses: IndexMatrix, loads: Vector, pays: Mask
) -> tuple[Vector, Indices, Vector]:
    """The shares that fit the largest capacities, the cheapest levels for them, and the excess."""
    assert problem.capacity is not None
    (i, j, _, k, l), size = courses.T, problem.size
    is_hub = np.isin(np.arange(size), hubs)
    full = scaled(np.where(is_hub, 1.0, problem.settings.served_capacity), problem.capacity)
    sizes = np.minimum(np.outer(full, problem.capacity_levels), 4 * loads.sum())
    nodes = np.where([is_hub[i], is_hub[j], k < 0, k == l], size, [i, j, k, l]).T.copy()
    most, wanted = sizes.max(axis=1), np.bincount(nodes.ravel(), np.repeat(loads * pays, 4), size)
    shares = fill(nodes, loads, room := np.append(most, np.inf))
    holds = sizes >= (most - room[:-1].clip(0))[:, None]
    excess = (wanted[:size] - most) / (np.maximum(wanted[:size], most) + 1e-300)
    return shares, np.where(holds, problem.cost_levels, np.inf).argmin(axis=1), excess


def _fixed_costs(
    problem: ServiceProblem, hubs: Indices, courses: IndexMatrix, levels: Indices
) -> float:
    (i, j, _, k, l), size = courses.T, problem.size
    access, links = np.zeros((2, size, size), bool)
    access[i, k] = access[j, l] = links[k, l] = True
    cost = np.where(access.any(axis=1), problem.served_cost, 0.0)
    cost[hubs] = problem.sites.cost[hubs]
    edges = (problem.access_cost, access), (problem.link_cost, links)
    paid = sum(each[np.triu(is_used | is_used.T, 1)].sum() for each, is_used in edges)
    return float(cost @ problem.cost_levels[levels] + paid)
