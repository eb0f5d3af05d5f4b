"""`method: milp` for `covering`, `three-stop` and `center`."""

import math
from functools import partial

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.derived.beta import solve_at_beta, unreachable
from hubctl.methods.milp.solving import solve_formulation
from hubctl.methods.starts.covering import start
from hubctl.models.covering.milp import CoveringFormulation
from hubctl.models.covering.problem import CoveringProblem
from hubctl.solvers.milp import require_room

TOO_LOOSE = 16  # a journey limit this many times the optimum makes the big Ms too large to trust


def formulate(problem: CoveringProblem, control: Control) -> CoveringFormulation:
    """The MILP of a problem. Raises TooLargeError if it would not fit in memory."""
    journey_limit = math.inf if problem.beta is None else problem.beta
    return _build(problem, control, journey_limit)


def solve(problem: CoveringProblem, control: Control) -> Outcome:
    return solve_at_beta(problem, control, least_beta=_least_beta, least_cost=_least_cost)


def _least_cost(problem: CoveringProblem, control: Control) -> Outcome:
    assert problem.beta is not None
    return _solve(problem, control, start(problem, control), journey_limit=problem.beta)


def _least_beta(problem: CoveringProblem, control: Control) -> Outcome:
    """Solve `center`, and again with smaller big Ms if they turn out far above the optimum."""
    best = start(problem, control)
    first_bound = best.bound
    while True:
        journey_limit = problem.longest_possible if best.objective is None else best.objective
        outcome = _solve(problem, control, best, journey_limit)
        if best.objective is None or journey_limit <= TOO_LOOSE * best.objective:
            return outcome
        best.bound = first_bound  # the solver's bound is not to be trusted


def _solve(
    problem: CoveringProblem, control: Control, best: Audited, journey_limit: float
) -> Outcome:
    build = partial(_build, problem, control, journey_limit)
    return solve_formulation(best, build, control, if_infeasible=unreachable(problem))


def _build(problem: CoveringProblem, control: Control, journey_limit: float) -> CoveringFormulation:
    nonzeros = 9 * len(problem.sites.candidates) ** 3 + 5 * problem.times.size
    require_room(nonzeros, control)
    return CoveringFormulation(problem, control, journey_limit)
