"""Local search with no bounds to guide it."""

import math

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.simple_bound import bound_without_multipliers
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.local_search.hub_search import PATIENCE_ALONE
from hubctl.methods.local_search.work import ALONE, WorkLimit
from hubctl.models.common.base import Measures

MOST_BOUND_STEPS = 2e9  # beyond them, even the simplest bound takes seconds


def search_alone(problem: Presolved, best: Incumbent[Plan]) -> Measures:
    """Leave a network and the simplest bound in the incumbent, and return the statistics."""
    if problem.fewest_hubs > problem.most_hubs:
        best.tighten(-math.inf)
        return {}
    candidates = problem.sites.candidates
    heuristic = Heuristic(problem, best, WorkLimit(best.control, ALONE))
    heuristic.start()
    if problem.flows.size * len(candidates) < MOST_BOUND_STEPS:
        best.tighten(bound_without_multipliers(problem, candidates, problem.least_hub_cost))
    heuristic.search.improve(PATIENCE_ALONE)
    return {"hub_sets": len(heuristic.trials.visited)}
