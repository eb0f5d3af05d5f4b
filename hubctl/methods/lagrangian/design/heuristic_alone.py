"""`method: heuristic` for `profit`, `median` and `fixed-cost`."""

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible, unsought
from hubctl.methods.lagrangian.design.evaluation.simple_bound import bound_without_multipliers
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.lagrangian.design.solve import compile_for_limits as prepare
from hubctl.methods.lagrangian.design.solve import incumbent_for
from hubctl.methods.local_search.hub_search import PATIENCE_ALONE
from hubctl.methods.local_search.work import ALONE, WorkLimit
from hubctl.models.common.base import Measures
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network, single_cause

MOST_BOUND_STEPS = 2e9  # beyond them, even the simplest bound takes seconds


def solve(problem: DesignProblem, control: Control) -> Outcome:
    prepare(problem)
    if cause := single_cause(problem):
        return impossible(cause)
    presolved, sites = Presolved.of(problem), problem.sites
    if presolved.fewest_hubs > presolved.most_hubs:
        return Outcome(Status.INFEASIBLE, message=no_network(problem))
    best = incumbent_for(presolved, control)
    heuristic = Heuristic(presolved, best, WorkLimit(control, ALONE))
    heuristic.start()
    if problem.flows.size * len(sites.candidates) < MOST_BOUND_STEPS:
        best.tighten(
            bound_without_multipliers(presolved, sites.candidates, presolved.least_hub_cost)
        )
    heuristic.search.improve(PATIENCE_ALONE)
    statistics: Measures = {"hub_sets": len(heuristic.trials.visited)}
    return unsought(best.outcome(best.give_up(), statistics, no_network(problem)))
