"""`method: heuristic` for `profit`, `median` and `fixed-cost`."""

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible, unsought
from hubctl.methods.lagrangian.design.evaluation.hub_set import bound_without_multipliers
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.lagrangian.design.solve import compile_for_limits as prepare
from hubctl.methods.lagrangian.design.solve import incumbent_for
from hubctl.methods.local_search.hub_search import PATIENCE_ALONE
from hubctl.methods.local_search.work import ALONE, WorkLimit
from hubctl.methods.milp.design import no_network
from hubctl.methods.starts.design import why_impossible
from hubctl.models.common.base import Measures
from hubctl.models.design.problem import DesignProblem

CEILING_STEPS = 2e9  # beyond them, even the simplest bound takes seconds


def solve(problem: DesignProblem, control: Control) -> Outcome:
    prepare(problem.settings)
    if reason := why_impossible(problem):
        return impossible(reason)
    presolved = Presolved.of(problem)
    if presolved.fewest_hubs > presolved.most_hubs:
        return Outcome(Status.INFEASIBLE, message=no_network(problem))
    best = incumbent_for(presolved, control)
    heuristic = Heuristic(presolved, best, WorkLimit(control, ALONE))
    heuristic.start()
    if problem.flows.size * problem.sites.allowed.sum() < CEILING_STEPS:
        best.tighten(
            bound_without_multipliers(
                presolved, presolved.sites.candidates, presolved.sites.required_cost
            )
        )
    heuristic.search.improve(PATIENCE_ALONE)
    statistics: Measures = {"hub_sets": len(heuristic.trials.visited)}
    return unsought(best.outcome(best.give_up(), statistics, no_network(problem)))
