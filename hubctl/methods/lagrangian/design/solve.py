"""`method: auto` for `profit`, `median` and `fixed-cost`."""

from functools import partial
from operator import attrgetter

from hubctl.core.control import Control
from hubctl.methods.common.best_hub_sets import BestHubSets
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.solutions import stored
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.planning.search import PlanningSearch
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.ranking import Ranking
from hubctl.methods.milp.design import solve_and_measure
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, _solve)


def incumbent_for(problem: Presolved, control: Control) -> Incumbent[Plan]:
    return Incumbent(control, partial(stored, problem), maximise=not problem.minimises)


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    if not problem.is_plain:
        return PlanningSearch(problem, control).prove()
    presolved = Presolved.of(problem)
    if control.ranks > 1:
        write = partial(stored, presolved)
        hubs_of = attrgetter("hub_set")
        best_sets = BestHubSets(control, write, hubs_of, maximise=not problem.minimises)
        ranking = Ranking(presolved, best_sets)
        return best_sets.ranking(ranking.family.search(ranking), no_network(problem))
    best = incumbent_for(presolved, control)
    statistics = DesignFamily(presolved, best).search()
    return best.outcome(best.conclude(), statistics, no_network(problem))
