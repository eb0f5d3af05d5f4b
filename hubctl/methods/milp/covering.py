"""`method: milp` for `covering`, `three-stop` and `center`."""

import math
from functools import partial

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.derived.beta import solve_at_beta, unreachable
from hubctl.methods.milp.solving import solve_formulation
from hubctl.methods.starts import incomplete as starts
from hubctl.models.covering.milp import CoveringFormulation
from hubctl.models.covering.problem import CoveringProblem
from hubctl.solvers.milp import require_room

LOOSE = 16  # a ceiling this many times the optimum makes the big Ms too large to trust


def formulate(problem: CoveringProblem, control: Control) -> CoveringFormulation:
    return _build(problem, control, math.inf if problem.beta is None else problem.beta)


def solve(problem: CoveringProblem, control: Control) -> Outcome:
    return solve_at_beta(problem, control, _least_beta, _least_cost)


def _least_cost(problem: CoveringProblem, control: Control) -> Outcome:
    assert problem.beta is not None
    return _solve(problem, control, starts.covering(problem, control), problem.beta)


def _least_beta(problem: CoveringProblem, control: Control) -> Outcome:
    best = starts.covering(problem, control)
    first_bound = best.bound
    while True:
        ceiling = problem.longest_possible if best.objective is None else best.objective
        outcome = _solve(problem, control, best, ceiling)
        if best.objective is None or LOOSE * best.objective >= ceiling:
            return outcome
        best.bound = first_bound


def _solve(problem: CoveringProblem, control: Control, best: Audited, ceiling: float) -> Outcome:
    build = partial(_build, problem, control, ceiling)
    return solve_formulation(best, build, control, unreachable(problem))


def _build(problem: CoveringProblem, control: Control, ceiling: float) -> CoveringFormulation:
    require_room(9 * len(problem.sites.candidates) ** 3 + 5 * problem.times.size, control)
    return CoveringFormulation(problem, control, ceiling)
