"""`method: milp` for the models of Alibeyg et al."""

from functools import partial

from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.service.basis import UNSERVABLE, solve_on_basis
from hubctl.methods.starts.service import start
from hubctl.models.service import milp
from hubctl.models.service.problem import ServiceProblem
from hubctl.solvers.control import Control


def formulate(problem: ServiceProblem, control: Control) -> milp.ServiceFormulation:
    if problem.basis is not None:
        from hubctl.methods.service import search

        problem = problem.based_on(search.solve(problem.basis, control).solution or {})
    return milp.formulate(problem, control)


def solve(problem: ServiceProblem, control: Control) -> Outcome:
    return solve_on_basis(problem, control, _solve_as_posed)


def _solve_as_posed(problem: ServiceProblem, control: Control) -> Outcome:
    build = partial(milp.formulate, problem, control)
    outcome = solve_formulation(start(problem, control), build, control, UNSERVABLE)
    return with_lp_gap(outcome, milp.formulate, problem, control)
