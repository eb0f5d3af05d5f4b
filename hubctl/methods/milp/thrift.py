"""Operations that waste nothing, where the objective would not mind if they did.

A scenario that is not the worst, or has no probability, may come from a solver with any routes and
vehicles that keep the limits. So may a network that seeks revenue alone.
"""

from contextlib import suppress
from dataclasses import replace

from hubctl.core.clock import Stopped
from hubctl.core.control import Control
from hubctl.core.errors import TooLargeError, VerificationError
from hubctl.models.design.milp.formulations import compact
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution
from hubctl.models.design.verify import audit
from hubctl.solvers.milp import solve_milp

SECONDS = 30.0
SAME = 1e-8  # the share by which the objective may seem to change


def economised(
    problem: DesignProblem, solution: DesignSolution, objective: float, control: Control
) -> DesignSolution:
    """The same network, with the same objective and the most profit in every scenario."""
    control = replace(control.quiet().within(SECONDS), log=None)
    with suppress(Stopped, TooLargeError, VerificationError):
        milp = compact(problem.with_hubs(solution.hubs, solution.hubs), control)
        milp.economise(solution, objective)
        if solve_milp(milp.model, control).objective is not None:
            thrifty = milp.operated()
            change = audit(problem, thrifty.write(problem)).objective - objective
            if abs(change) <= SAME * abs(objective):
                return thrifty
    return solution
