"""`method: auto` for the models of Alibeyg et al."""

from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.common.compilation import make_ready
from hubctl.methods.common.incumbent import Audited, Incumbent
from hubctl.methods.common.jit import kernels_in
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.derived.basis import UNSERVABLE, solve_on_basis
from hubctl.methods.lagrangian import projection
from hubctl.methods.lagrangian.algorithm import Bounds, BranchAndBound, update_multipliers
from hubctl.methods.lagrangian.cooling import Cooling
from hubctl.methods.lagrangian.service import ascent, dual
from hubctl.methods.lagrangian.service.family import ServiceFamily
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.listing import list_routes
from hubctl.methods.lagrangian.service.primal import access
from hubctl.methods.lagrangian.service.primal.neighbourhood import search_hubs
from hubctl.methods.lagrangian.service.primal.routed_design import RoutedDesign
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.local_search import insertion
from hubctl.methods.milp.solving import lp_gap
from hubctl.methods.starts.service import start
from hubctl.models.common.base import Measures
from hubctl.models.service.milp import formulate
from hubctl.models.service.problem import ServiceProblem
from hubctl.solvers.precision import NOISE, SLACK

# The effort of the local search that comes before the bound.
EFFORT_PER_ROUTE = 20.0
MOST_EFFORT = 3e9

LP_PRECISION = 1e-5  # the bound counts as the LP's at a temperature of this share of the profit


def solve(problem: ServiceProblem, control: Control) -> Outcome:
    return solve_on_basis(problem, control, solve_as_posed)


def solve_as_posed(problem: ServiceProblem, control: Control) -> Outcome:
    """Solve a problem whose beta and capacities are numbers."""
    make_ready(kernels_in(access, ascent, dual, projection, insertion))
    best = start(problem, control)
    groups = Groups(problem)
    best.ignore(NOISE * (best.bound + problem.sites.required_cost))
    _search_first(problem, best)
    try:
        lists = list_routes(groups, control)
    except Stopped:
        return best.outcome(control.status(proven=False))
    search = BranchAndBound(ServiceFamily(groups, best), best)
    root = ServiceRelaxation(groups, lists)
    if root.can_serve:
        search.run(root)
    statistics: Measures = {"branch_nodes": search.nodes}
    status = best.conclude(SLACK)
    if problem.settings.lp_gap and status is Status.OPTIMAL and best.value:
        statistics["lp_gap_pct"] = _lp_gap(ServiceRelaxation(groups, lists), best.value, control)
    return best.outcome(status, statistics, why=UNSERVABLE)


def _search_first(problem: ServiceProblem, best: Audited) -> None:
    """Run the local search, for a small part of what listing and pricing all routes will take."""
    routes = problem.flows.size * problem.sites.allowed.sum() ** 2
    found = Incumbent(best.control.quiet(), RoutedDesign.write)
    search_hubs(problem, found, effort=min(EFFORT_PER_ROUTE * routes, MOST_EFFORT), patience=1.0)
    if found.plan and found.value > best.value:
        best.check(found.plan.write())


def _lp_gap(root: ServiceRelaxation, optimum: float, control: Control) -> float | None:
    """The LP's distance from the optimum in percent, by the root's bound. None if time runs out."""
    if root.groups.problem.capacity is not None:  # there the bound is stronger than the LP
        return lp_gap(optimum, formulate, root.groups.problem, control)
    gap = Bounds.of(root.evaluate(0.0)).profit - optimum
    cooling = Cooling.first(root, gap)
    try:
        while min(cooling.temperature, gap) > LP_PRECISION * abs(optimum):
            update_multipliers(root, cooling.temperature, control)
            fall = cooling.record(Bounds.of(root.evaluate(0.0)).profit)
            gap = min(gap, cooling.least_bound - optimum)
            cooling.adapt(fall, gap, may_warm=True)
    except Stopped:
        return None
    return 100 * max(gap, 0) / abs(optimum)
