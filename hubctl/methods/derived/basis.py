"""Problems whose beta or capacities come from the solution of a simpler one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.derived.solving import solve_derived
from hubctl.models.service.problem import ServiceProblem

Solve = Callable[[ServiceProblem, Control], Outcome]

UNSERVABLE = "no network over the available sites and legs keeps the commitment"


def solve_on_basis(
    problem: ServiceProblem, control: Control, solve: Solve, solve_basis: Solve | None = None
) -> Outcome:
    """Solve first the problem that this one's settings derive from, and store that solution too.

    `solve` takes a problem whose settings are numbers. By default it solves the basis as well.
    """
    if problem.beta and problem.flows.any() and not problem.sites.allowed.any():
        return impossible("no pair can be served without a candidate hub")
    if problem.basis is None:
        return solve(problem, control)

    def solve_given(basis: Outcome, inner: Control) -> Outcome:
        return solve(_derived(problem, basis), inner)

    return solve_derived(
        first=partial(solve_basis or solve, problem.basis),
        second=solve_given,
        control=control,
        key="basis",
        what=f"the {problem.basis.model} problem that this one derives from",
    )


def _derived(problem: ServiceProblem, basis: Outcome) -> ServiceProblem:
    """The problem with the settings that its basis gives; the strictest, if that is not proven."""
    if basis.status is Status.OPTIMAL:
        return problem.based_on(basis.solution or {})
    if problem.beta is None:
        return replace(problem, beta=min(problem.settings.beta_scale, 1.0))
    return replace(problem, capacity=np.zeros(problem.size))
