"""`method: milp` for the models of Alibeyg et al."""

from functools import partial

from hubctl.core.control import Control
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.derived.basis import UNSERVABLE, solve_on_basis
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.starts.service import start
from hubctl.models.service.milp import formulate
from hubctl.models.service.problem import ServiceProblem


def solve(problem: ServiceProblem, control: Control) -> Outcome:
    return solve_on_basis(problem, control, _solve_as_posed)


def _solve_as_posed(problem: ServiceProblem, control: Control) -> Outcome:
    """Solve a problem whose beta and capacities are numbers."""
    best = start(problem, control)
    build = partial(formulate, problem, control)
    outcome = solve_formulation(best, build, control, if_infeasible=UNSERVABLE)
    return with_lp_gap(outcome, formulate, problem, control)
