"""The answer of a sampling run that is stopped, before its evaluation or during it."""

from dataclasses import replace
from typing import Any

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.sampling.evaluation import Evaluation, FindBestProfits, evaluation_scenarios
from hubctl.methods.sampling.hindsight import best_profit_bounds
from hubctl.methods.sampling.solution import OVERSTATED
from hubctl.models.uncertain.problem import BestProfitKind, UncertainProblem

HURRIED = 200  # the most scenarios that evaluate the hubs of a stopped run
HURRIED_SECONDS = 0.5  # the time for them, after the first

Replication = dict[str, Any]  # as it is stored in a checkpoint and in the solution


def outcome_so_far(evaluation: Evaluation, replications: list[Replication]) -> Outcome:
    """The outcome of a run that is stopped with this much of its evaluation done."""
    iterations = [each["iterations"] for each in replications if "iterations" in each]
    evaluations = len(evaluation.values)
    return Outcome(
        status=Status.TIME_LIMIT,
        objective=evaluation.objective,
        solution=evaluation.write() | {"replications": replications},
        statistics={"avg_iterations": float(np.mean(iterations))} if iterations else {},
        message=f"stopped after {len(iterations)} replications and {evaluations} evaluations",
    )


def hurried_outcome(
    problem: UncertainProblem,
    hubs: Indices,
    replications: list[Replication],
    foreseen: list[Vector],
) -> Outcome:
    """The outcome of a run that is stopped before its evaluation, which gets only a moment.

    A regret is taken against the `foreseen` best profits of the first evaluation scenarios. While
    there are none, it is taken against upper bounds.
    """
    count = len(foreseen) or min(HURRIED, problem.settings.evaluation)
    if not problem.is_regret:
        return outcome_so_far(_evaluate_briefly(problem, hubs, count), replications)

    waiting = iter(foreseen)

    def best_profits(flows: Matrix) -> Matrix:
        return next(waiting)[None] if foreseen else best_profit_bounds(problem, flows)

    outcome = outcome_so_far(_evaluate_briefly(problem, hubs, count, best_profits), replications)
    if foreseen:
        kind = BestProfitKind.EXACT
        message = outcome.message
    else:
        kind = BestProfitKind.UPPER_BOUNDS
        message = f"{outcome.message}; {OVERSTATED}"
    # Replications had other best profits than these scenarios, so the two cannot be compared.
    solution = {**(outcome.solution or {}), "replications": [], "best_profits": kind.value}
    return replace(outcome, solution=solution, message=message)


def _evaluate_briefly(
    problem: UncertainProblem,
    hubs: Indices,
    count: int,
    find_best_profits: FindBestProfits | None = None,
) -> Evaluation:
    """Evaluate the hubs on one scenario at a time, until there are `count` or time is up."""
    deadline = case_clock.now() + HURRIED_SECONDS
    evaluation = Evaluation(problem, hubs)
    for flows in evaluation_scenarios(problem, count, rows=1):
        evaluation = evaluation.extended(flows, Control(), find_best_profits)
        if case_clock.now() > deadline:
            break
    return evaluation
