"""`method: milp` for `profit`, `median` and `fixed-cost`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.milp.thrift import economised
from hubctl.methods.starts.design import start
from hubctl.models.design.milp.formulations import formulate
from hubctl.models.design.posing import pose
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network, single_cause
from hubctl.models.design.settings import MedianSettings, ProfitSettings

Method = Callable[[DesignProblem, Control], Outcome]


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, _solve)


def solve_and_measure(problem: DesignProblem, control: Control, method: Method) -> Outcome:
    """The method's outcome, with the measures that take a solve of their own."""
    if cause := single_cause(problem):
        return impossible(cause)
    outcome, settings = method(problem, control), problem.settings
    if isinstance(settings, ProfitSettings):
        return with_lp_gap(outcome, formulate, problem, control)
    if isinstance(settings, MedianSettings) and settings.cost_increase and outcome.solution:
        with_all_links = settings.model_copy(update={"q": math.comb(settings.p, 2)})
        complete = method(pose(problem.network, with_all_links), control.quiet())
        if complete.status is Status.OPTIMAL and complete.objective:
            increase = 100 * ((outcome.objective or 0) / complete.objective - 1)
            outcome.statistics["cost_increase_pct"] = max(increase, 0.0)
    return outcome


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    build = cache(partial(formulate, problem, control))
    outcome = solve_formulation(start(problem, control), build, control, no_network(problem))
    if outcome.objective is None or not problem.ignores_some_costs or control.expired:
        return outcome
    if outcome.solution is control.start:  # else it is the one that the variables hold
        return outcome
    thrifty = economised(problem, build().operated(), outcome.objective, control)
    return replace(outcome, solution=thrifty.write(problem))
