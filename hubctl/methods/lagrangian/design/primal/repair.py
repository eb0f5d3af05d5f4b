"""Change an allocation, one node at a time, until it keeps the side rows."""

import numpy as np

from hubctl.core.arrays import IndexMatrix, LevelMatrix, MaskMatrix, Vector
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.slacks import NONE

LEAST_GAIN = 1e-9  # in violation


def repaired(hub_set: HubSet, links: LevelMatrix, uses: MaskMatrix) -> Plan:
    """Each step is the one that adds least access cost for the violation that it removes."""
    rows, uses = hub_set.rows, uses.copy()
    assert rows
    while violation := rows.violation(slack := rows.slack(links, uses)):
        changes = _changes(hub_set, uses)
        hub_set.work.spend(1, *uses.shape)
        gains = violation - rows.after_reallocations(slack, changes)
        if not (helps := gains > LEAST_GAIN).any():
            break
        changes, gains = changes[helps], gains[helps]
        node, old, new = changes[(_added_access_cost(hub_set, changes) / gains).argmin()]
        if old != NONE:
            uses[node, old] = False
        if new != NONE:
            uses[node, new] = True
    return hub_set.plan(links, uses)


def _changes(hub_set: HubSet, uses: MaskMatrix) -> IndexMatrix:
    """Each is a node, the hub that it gives up and the one that it takes. Either may be NONE."""
    problem, count = hub_set.problem, len(hub_set.hubs)
    used = uses.sum(axis=1)
    may_have_more = used < (problem.hubs_per_node or count)
    may_have_fewer = used > (1 if problem.minimises else 0)
    may_give_up = np.column_stack([uses, may_have_more])
    may_give_up[hub_set.hubs, np.arange(count)] = False
    may_take = np.column_stack([~uses, may_have_fewer])
    is_in_rows = np.any(problem.allocations_in_rows[:, hub_set.hubs], axis=1)
    changes = np.argwhere(may_give_up[:, :, None] & may_take[:, None] & is_in_rows[:, None, None])
    changes[:, 1:][changes[:, 1:] == count] = NONE
    return changes


def _added_access_cost(hub_set: HubSet, changes: IndexMatrix) -> Vector:
    """An estimate, as if the node used that hub alone. Without a hub it is far from all."""
    problem = hub_set.problem
    far = 10 * problem.scales.unit_cost
    access = np.minimum(np.add(*hub_set.network.access) / 2, far)
    access = np.column_stack([access, np.full(problem.size, far)])
    node, old, new = changes.T
    return (problem.outflow + problem.inflow)[node] * (access[node, new] - access[node, old])
