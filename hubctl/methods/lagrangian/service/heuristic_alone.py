"""`method: heuristic` for the models of Alibeyg et al."""

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome, unsought
from hubctl.methods.derived.basis import solve_on_basis
from hubctl.methods.lagrangian.service.primal.neighbourhood import search_hubs
from hubctl.methods.lagrangian.service.primal.routed_design import RoutedDesign
from hubctl.methods.lagrangian.service.solve import solve_as_posed
from hubctl.methods.local_search.hub_search import PATIENCE_ALONE
from hubctl.methods.local_search.work import ALONE
from hubctl.methods.starts.service import profit_bound
from hubctl.models.service.problem import ServiceProblem


def solve(problem: ServiceProblem, control: Control) -> Outcome:
    """Search without a proof. A setting that another problem's optimum defines is still exact."""
    return solve_on_basis(problem, control, _search, solve_basis=solve_as_posed)


def _search(problem: ServiceProblem, control: Control) -> Outcome:
    best = Incumbent(control, RoutedDesign.write)
    best.tighten(profit_bound(problem))
    search_hubs(problem, best, effort=ALONE, patience=PATIENCE_ALONE)
    return unsought(best.outcome(best.give_up()))
