"""The bound that all multipliers at zero give."""

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.methods.lagrangian.design.evaluation import costing
from hubctl.methods.lagrangian.design.evaluation.paths import Access
from hubctl.methods.lagrangian.design.evaluation.segment_tables import segment_tables
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved


def bound_without_multipliers(problem: Presolved, hubs: Indices, paid: float) -> float:
    """The profit with all these hubs, every link and every direct link, if those cost `paid`."""
    pairs = segment_tables(problem, np.zeros(0, int), problem.stated.fallback_cost([]))
    access = Access(*(legs.take(hubs, axis=1) for legs in problem.access))
    paths = problem.paths(hubs, transit=problem.needs_transit)
    earned, stranded = costing.earnings(pairs, access, paths, np.ones(access.collect.shape, bool))
    return -np.inf if stranded else earned - paid
