"""`method: heuristic` for `profit`, `median` and `fixed-cost`."""

from hubctl.core.control import Control
from hubctl.methods.common.outcome import Outcome, impossible, unsought
from hubctl.methods.lagrangian.design.kernels import prepare_kernels
from hubctl.methods.lagrangian.design.planning.search import PlanningSearch
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.alone import search_alone
from hubctl.methods.lagrangian.design.solve import incumbent_for
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network, single_cause


def solve(problem: DesignProblem, control: Control) -> Outcome:
    if cause := single_cause(problem):
        return impossible(cause)
    if not problem.is_plain:
        return unsought(PlanningSearch(problem, control).explore())
    presolved = Presolved.of(problem)
    prepare_kernels(presolved)
    best = incumbent_for(presolved, control)
    statistics = search_alone(presolved, best)
    return unsought(best.outcome(best.give_up(), statistics, no_network(problem)))
