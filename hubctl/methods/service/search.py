"""`method: auto`: branch and bound on the design, under the cost-sharing bound."""

from hubctl.methods.common import cooling
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.service.basis import UNSERVABLE, solve_on_basis
from hubctl.methods.service.bounds import find_bounds
from hubctl.methods.service.branching import ROUNDS, Search
from hubctl.methods.service.menu import Menu
from hubctl.methods.service.routes import list_routes
from hubctl.methods.service.sharing import Split
from hubctl.methods.starts.service import start
from hubctl.models.common.base import Measures
from hubctl.models.service.problem import ServiceProblem
from hubctl.solvers.clock import Stopped
from hubctl.solvers.control import Control, Status
from hubctl.solvers.precision import SLACK

LP_PRECISION = 1e-5  # of the profit: the temperature at which the bound counts as the LP's


def solve(problem: ServiceProblem, control: Control) -> Outcome:
    return solve_on_basis(problem, control, _solve_as_posed)


def _solve_as_posed(problem: ServiceProblem, control: Control) -> Outcome:
    best, menu = start(problem, control), Menu(problem)
    try:
        atlas = list_routes(menu, control)
    except Stopped:
        return best.outcome(control.status(proven=False))
    search = Search(Split(menu, atlas, menu.whole), best, control)
    search.run()
    statistics: Measures = {"branch_nodes": search.nodes}
    status = best.conclude(SLACK)
    if problem.settings.lp_gap and status is Status.OPTIMAL and best.value:
        statistics["lp_gap_pct"] = _lp_gap(Split(menu, atlas, menu.whole), best.value, control)
    return best.outcome(status, statistics, UNSERVABLE)


def _lp_gap(whole: Split, optimum: float, control: Control) -> float | None:
    """In percent, from the bound with no option ruled out. None if time runs out."""
    if whole.menu.problem.capacity is not None:  # there the bound is stronger than the LP
        from hubctl.methods.milp.solving import lp_gap
        from hubctl.models.service.milp import formulate

        return lp_gap(optimum, formulate, whole.menu.problem, control)
    split, precision = whole.within(whole.allowed), LP_PRECISION * abs(optimum)
    bound = find_bounds(split, 0.0).profit
    schedule = cooling.Cooling(cooling.FIRST * (bound - optimum))
    try:
        while min(schedule.temperature, bound - optimum) > precision:
            split.improve(ROUNDS, schedule.temperature, control)
            bound = min(bound, find_bounds(split, 0.0).profit)
            schedule.record(bound, bound - optimum, is_dense=False)
    except Stopped:
        return None
    return 100 * max(bound - optimum, 0) / abs(optimum)
