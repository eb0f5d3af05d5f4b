"""`method: milp` for `profit`, `median` and `fixed-cost`."""

from collections.abc import Callable
from functools import partial

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.starts.design import start, why_impossible
from hubctl.models.design.milp.formulations import formulate
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import LIMITS, MedianSettings, ProfitSettings

Method = Callable[[DesignProblem, Control], Outcome]


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, _solve)


def solve_and_measure(problem: DesignProblem, control: Control, method: Method) -> Outcome:
    """With the measures that take a solve of their own."""
    if reason := why_impossible(problem):
        return impossible(reason)
    outcome, settings = method(problem, control), problem.settings
    if isinstance(settings, ProfitSettings):
        return with_lp_gap(outcome, formulate, problem, control)
    if isinstance(settings, MedianSettings) and settings.cost_increase and outcome.solution:
        complete = method(problem.with_all_links(), control.quiet())
        if complete.status is Status.OPTIMAL and complete.objective:
            increase = 100 * ((outcome.objective or 0) / complete.objective - 1)
            outcome.statistics["cost_increase_pct"] = max(increase, 0.0)
    return outcome


def no_network(problem: DesignProblem) -> str:
    given = [key for key in LIMITS if getattr(problem.settings, key) not in (None, ())]
    aim = "gives every pair a route" if problem.serves_all else "is possible"
    return f"no network {aim}" + f" under these settings: {', '.join(given)}" * bool(given)


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    best, build = start(problem, control), partial(formulate, problem, control)
    return solve_formulation(best, build, control, no_network(problem))
