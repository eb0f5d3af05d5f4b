"""`method: milp` for `profit`, `median` and `fixed-cost`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.starts.design import start, why_impossible
from hubctl.models.design.formulations import formulate
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import MedianSettings, ProfitSettings
from hubctl.solvers.control import Control, Status

Method = Callable[[DesignProblem, Control], Outcome]


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, by_milp)


def solve_and_measure(problem: DesignProblem, control: Control, method: Method) -> Outcome:
    """With the measures that take a solve of their own."""
    if reason := why_impossible(problem):
        return Outcome(Status.INFEASIBLE, message=reason)
    outcome, settings = method(problem, control), problem.settings
    if isinstance(settings, ProfitSettings):
        return with_lp_gap(outcome, formulate, problem, control)
    if isinstance(settings, MedianSettings) and settings.cost_increase and outcome.solution:
        complete = method(problem.with_all_links(), control.quiet())
        if complete.status is Status.OPTIMAL and complete.objective:
            increase = 100 * ((outcome.objective or 0) / complete.objective - 1)
            outcome.statistics["cost_increase_pct"] = max(increase, 0.0)
    return outcome


def by_milp(problem: DesignProblem, control: Control, unlimited: Outcome | None = None) -> Outcome:
    """`unlimited` is that of the problem without its link capacities."""
    best = start(problem, control)
    if unlimited:
        best.take_bound(unlimited.bound)
        fits = unlimited.solution and best.check(unlimited.solution) is not None
        if fits and unlimited.status is Status.OPTIMAL:
            return best.outcome(Status.OPTIMAL)
    reason = "no network with these hubs and links gives every pair a route"
    reason += " within the links' capacities" * (problem.link_capacity is not None)
    outcome = solve_formulation(best, partial(formulate, problem, control), control, reason)
    if unlimited and not outcome.message:
        return replace(outcome, message="link capacities bind, so the MILP is used")
    return outcome
