"""A problem on a few hubs, solved as a MILP for a network that beats the incumbent."""

import math
from collections.abc import Callable
from dataclasses import replace

from hubctl.core.control import Control, Status
from hubctl.methods.common.incumbent import Incumbent
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.solvers.milp import solve_milp

MARGIN = 1e-3  # below the cutoff: it is easier to prove a tie optimal than to rule it out


def solve_above(
    formulation: DesignFormulation,
    incumbent: Incumbent,
    control: Control,
    judge: Callable[[], float | None] | None = None,
) -> tuple[float, bool]:
    """A bound on the profit, and whether the variables hold a solution.

    Only networks near the incumbent's cutoff or above it are sought.
    """
    cutoff = incumbent.cutoff
    if incumbent.plan is not None:
        least = cutoff - MARGIN * abs(cutoff)
        profit = incumbent.sign * formulation.model.objective
        formulation.require("is_of_interest", (), profit >= least)
    exacting = replace(control.quiet(), solver="highs", log=None, gap=control.gap / 4)
    scale = abs(incumbent.objective or 0.0)
    solved = solve_milp(formulation.model, exacting, judge=judge, scale=scale)
    if solved.status is Status.INFEASIBLE:
        return cutoff, False
    bound = math.inf if solved.bound is None else max(incumbent.sign * solved.bound, cutoff)
    return bound, solved.objective is not None
