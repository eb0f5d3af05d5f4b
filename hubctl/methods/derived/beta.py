"""What both methods do about the service bound: derive it, and explain why it cannot be met."""

import math
from collections.abc import Callable
from dataclasses import replace

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.derived.solving import solve_derived
from hubctl.methods.starts.covering import least_times
from hubctl.models.common.base import Solution
from hubctl.models.common.notation import Notation, Quantity
from hubctl.models.covering.problem import CoveringProblem, CoveringSettings
from hubctl.models.covering.verify import longest_journey
from hubctl.models.incomplete.problem import over_available, why_no_network

Solve = Callable[[CoveringProblem, Control], Outcome]


def solve_at_beta(
    problem: CoveringProblem, control: Control, *, least_beta: Solve, least_cost: Solve
) -> Outcome:
    """Solve `center` by `least_beta`, and the other two models by `least_cost`.

    `beta: center` takes both in turn, and the network that gave beta is stored with the solution.
    """
    if reason := why_no_network(problem.sites, problem.hub_count, problem.link_count):
        return impossible(reason)
    if problem.is_center:
        return least_beta(problem, control)
    if problem.beta is not None:
        return least_cost(problem, control)

    def solve_center(inner: Control) -> Outcome:
        exact = replace(inner, gap=0)
        center = center_problem(problem)
        return solve_at_beta(center, exact, least_beta=least_beta, least_cost=least_cost)

    def solve_given(center: Outcome, inner: Control) -> Outcome:
        return least_cost(_derived(problem, center), inner)

    return solve_derived(
        first=solve_center,
        second=solve_given,
        control=control,
        key="center",
        what="the center problem that gives beta",
    )


def _derived(problem: CoveringProblem, center: Outcome) -> CoveringProblem:
    """The problem at the beta that `center` gives; at its bound, if that is not proven."""
    assert isinstance(problem.settings, CoveringSettings)
    if center.status is Status.OPTIMAL:
        return at_beta_of(problem, center.solution or {})
    return replace(problem, beta=problem.settings.beta_scale * (center.bound or 0.0))


def center_problem(problem: CoveringProblem) -> CoveringProblem:
    """The problem whose optimum is the value of `beta: center`, before its scale."""
    assert isinstance(problem.settings, CoveringSettings) and problem.settings.beta_hubs
    return problem.as_center(problem.settings.beta_hubs)


def at_beta_of(problem: CoveringProblem, center: Solution) -> CoveringProblem:
    """The problem with the beta that a solution of its center problem gives."""
    assert isinstance(problem.settings, CoveringSettings)
    longest = longest_journey(center_problem(problem), center)
    return replace(problem, beta=problem.settings.beta_scale * longest)


def unreachable(problem: CoveringProblem) -> str:
    """The message for a case in which a search has found that no network is in time."""
    times = least_times(problem)
    origin, destination = divmod(int(times.argmax()), len(times))
    journey = f"{problem.sites.called(origin)} to {problem.sites.called(destination)}"
    time = times.max()
    if time == math.inf:
        return f"no route over the candidate hubs is available from {journey}"
    if problem.beta is None:
        return "no network with these hubs and links joins all nodes over the available legs"
    notation = Notation.of(problem.settings)
    beta, least = (notation.precisely(each, Quantity.TIME) for each in (problem.beta, time))
    reason = f"no network keeps all journeys within beta = {beta}"
    if time > problem.beta:
        return f"{reason}: {journey} takes at least {least}"
    reason += over_available(problem.link_cost, problem.times)
    return f"{reason} with one hub for each node; `model: center` finds the least beta"
