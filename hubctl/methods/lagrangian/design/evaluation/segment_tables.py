"""The tables from which the kernels tell what a network earns."""

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.methods.lagrangian.design.evaluation.costing import SegmentTables
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved


def segment_tables(problem: Presolved, hubs: Indices, fallback_cost: Matrix) -> SegmentTables:
    """Given these open hubs. `fallback_cost` is that of the pairs' whole flows."""
    flows, revenue, unserved = problem.segment_tables
    if len(flows) == 1:
        return SegmentTables(flows, revenue, fallback_cost[None])
    direct = problem.stated.direct_unit_cost.copy()
    direct[hubs] = np.inf
    direct[:, hubs] = np.inf
    return SegmentTables(flows, revenue, np.minimum(unserved, direct))
