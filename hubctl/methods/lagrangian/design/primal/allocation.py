"""Allocations for a given network, and local search on them."""

import numpy as np

from hubctl.core.arrays import LevelMatrix, MaskMatrix, Matrix
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation import costing
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan
from hubctl.methods.lagrangian.design.primal.assignment import Assignment, reassign
from hubctl.methods.lagrangian.design.primal.rebalancing import Allocated, rebalance
from hubctl.models.design.problem import ROUNDING


def allocate(hub_set: HubSet, preference: Matrix | MaskMatrix | float = 0.0) -> MaskMatrix:
    """Each node's favourite hubs, or else the nearest. A hub always uses itself."""
    (collect, deliver), count = hub_set.network.access, len(hub_set.hubs)
    most = hub_set.problem.allocation or count
    uses = np.full(collect.shape, most >= count)
    if not uses.all():
        rank = np.broadcast_to(preference, collect.shape).astype(float)
        rank[hub_set.hubs, np.arange(count)] = np.inf
        distance = np.minimum(collect, 1e300) + np.minimum(deliver, 1e300)
        uses[np.arange(len(uses))[:, None], np.lexsort((distance, -rank))[:, :most]] = True
    return uses


def reallocated(hub_set: HubSet, links: LevelMatrix, uses: MaskMatrix) -> Plan:
    problem, network = hub_set.problem, hub_set.network
    if uses.all():
        return hub_set.plan(links, uses)
    if hub_set.rules:
        return hub_set.plan(links, _rebalanced(hub_set, hub_set.rules, links, uses))
    transfer = costing.at_levels(network.links.transfer, links)
    paths, uses = link_paths(transfer, links > 0, network.links.transit), uses.copy()
    if problem.is_assignment:
        hub_set.work.spend(10 + 40 * len(uses.T) * problem.has_knapsack_rows, len(uses), 1)
        uses = _reassigned(hub_set, paths, uses)
    else:
        hub_set.work.spend(30, *uses.shape)
        costing.reallocate(network.demand, network.access, paths, hub_set.hubs, uses)
    return hub_set.plan(links, uses)


def _rebalanced(
    hub_set: HubSet, rules: costing.Rules, links: LevelMatrix, uses: MaskMatrix
) -> MaskMatrix:
    problem = hub_set.problem
    if problem.has_knapsack_rows:
        rules = costing.Rules(rules.timing, hub_set.limits(links), problem.overload_cost)
    hubs_of = np.nonzero(uses)[1].reshape(len(uses), -1).copy()
    given = Allocated(hub_set.network, rules, hub_set.paths(links), hubs_of, problem.penalty)
    sweeps = rebalance(given, hub_set.hubs, problem.unit_cost)
    hub_set.work.spend(50 * sweeps * hubs_of.shape[1] ** 3, *uses.shape)
    return (hubs_of[:, :, None] == np.arange(len(hub_set.hubs))).any(axis=1)


def _reassigned(hub_set: HubSet, paths: Matrix, uses: MaskMatrix) -> MaskMatrix:
    problem, hubs, (collect, deliver) = hub_set.problem, hub_set.hubs, hub_set.network.access
    far, hub_of, capacity = 1e5 * problem.unit_cost, uses.argmax(axis=1), np.full(len(hubs), np.inf)
    if problem.capacity is not None and problem.has_knapsack_rows:
        capacity = problem.capacity[hubs] * (1 + ROUNDING / 2)
    access = problem.outflow[:, None] * np.minimum(collect, far) + problem.inflow[
        :, None
    ] * np.minimum(deliver, far)
    is_hub = np.zeros(problem.size, bool)
    is_hub[hubs] = True
    reassign(
        Assignment(
            problem.flows,
            problem.flows_back,
            access,
            np.minimum(paths, far),
            is_hub,
            problem.outflow,
            capacity,
        ),
        hub_of,
        problem.unit_cost,
    )
    return hub_of[:, None] == np.arange(len(hubs))
