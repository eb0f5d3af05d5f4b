"""Allocations for a given network, and local search on them."""

import numpy as np

from hubctl.core.arrays import LevelMatrix, MaskMatrix, Matrix
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation import costing
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, score_of
from hubctl.methods.lagrangian.design.primal.assignment import Assignment, reassign
from hubctl.methods.lagrangian.design.primal.rebalancing import Allocated, rebalance
from hubctl.methods.lagrangian.design.primal.repair import repaired
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind

FAR = 1e5  # typical legs, in place of one that is not available


def allocate(hub_set: HubSet, preference: Matrix | MaskMatrix | float = 0.0) -> MaskMatrix:
    """As many hubs for each node as it may use: those that it prefers, and then the nearest."""
    collect, deliver = hub_set.network.access
    count = len(hub_set.hubs)
    most = hub_set.problem.hubs_per_node or count
    if most >= count:
        return np.ones(collect.shape, bool)
    rank = np.broadcast_to(preference, collect.shape).astype(float)
    rank[hub_set.hubs, np.arange(count)] = np.inf  # a hub always uses itself
    distance = np.minimum(collect, 1e300) + np.minimum(deliver, 1e300)
    uses = np.zeros(collect.shape, bool)
    np.put_along_axis(uses, np.lexsort((distance, -rank))[:, :most], True, axis=1)
    return uses


def completed_allocation(hub_set: HubSet, is_allocated: MaskMatrix) -> MaskMatrix:
    """These allocations, and as many more as there is room for among those that no row mentions."""
    is_left_out = hub_set.problem.allocations_in_rows[:, hub_set.hubs] & ~is_allocated
    return allocate(hub_set, np.where(is_left_out, -1.0, is_allocated)) & ~is_left_out


def reallocated(hub_set: HubSet, links: LevelMatrix, uses: MaskMatrix) -> Plan:
    """The plan with these links, after local search from this allocation."""
    if not hub_set.problem.side_rows.mentions(Kind.ALLOCATION):
        return hub_set.plan(links, _improved(hub_set, links, uses))
    # The search does not see the rows, so it may spoil a start that keeps them.
    starts = uses, _improved(hub_set, links, allocate(hub_set, uses))
    return max((repaired(hub_set, links, start) for start in starts), key=score_of)


def _improved(hub_set: HubSet, links: LevelMatrix, uses: MaskMatrix) -> MaskMatrix:
    problem, network = hub_set.problem, hub_set.network
    if uses.all():
        return uses
    if hub_set.rules:
        return _rebalanced(hub_set, hub_set.rules, links, uses)
    transfer = costing.at_levels(network.links.transfer, links)
    paths = link_paths(transfer, links > 0, network.links.transit)
    if problem.is_assignment:
        return _reassigned(hub_set, paths, uses)
    hub_set.work.spend(30, *uses.shape)
    uses = uses.copy()
    costing.reallocate(network.demand, network.access, paths, hub_set.hubs, uses)
    return uses


def _rebalanced(
    hub_set: HubSet, rules: costing.Rules, links: LevelMatrix, uses: MaskMatrix
) -> MaskMatrix:
    scales = hub_set.problem.scales
    if hub_set.problem.knapsack_room is not None:
        rules = costing.Rules(rules.timing, hub_set.limits(links), scales.overload_cost)
    hubs_of = np.nonzero(uses)[1].reshape(len(uses), -1).copy()
    given = Allocated(hub_set.network, rules, hub_set.paths(links), hubs_of, scales.penalty)
    sweeps = rebalance(given, hub_set.hubs, scales.unit_cost)
    hub_set.work.spend(50 * sweeps * hubs_of.shape[1] ** 3, *uses.shape)
    return (hubs_of[:, :, None] == np.arange(len(hub_set.hubs))).any(axis=1)


def _reassigned(hub_set: HubSet, paths: Matrix, uses: MaskMatrix) -> MaskMatrix:
    problem, hubs = hub_set.problem, hub_set.hubs
    far = FAR * problem.scales.unit_cost
    collect, deliver = (np.minimum(legs, far) for legs in hub_set.network.access)
    capacity, effort = np.full(len(hubs), np.inf), 10
    if problem.knapsack_room is not None:
        capacity = problem.knapsack_room[hubs] * (1 + ROUNDING / 2)
        effort += 40 * len(hubs)
    is_hub = np.zeros(problem.size, bool)
    is_hub[hubs] = True
    assignment = Assignment(
        flows=problem.flows,
        flows_back=problem.flows_back,
        access=problem.outflow[:, None] * collect + problem.inflow[:, None] * deliver,
        paths=np.minimum(paths, far),
        is_hub=is_hub,
        load=problem.outflow,
        capacity=capacity,
    )
    hub_of = uses.argmax(axis=1)
    hub_set.work.spend(effort, problem.size, 1)
    reassign(assignment, hub_of, problem.scales.unit_cost)
    return hub_of[:, None] == np.arange(len(hubs))
