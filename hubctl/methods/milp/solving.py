"""The steps that solving any formulation shares."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pulp

from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.core.errors import TooLargeError
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import Formulation
from hubctl.solvers.milp import solve_milp

NO_NETWORK = "no network meets the constraints"


def solve_formulation(
    best: Audited,
    build: Callable[[], Formulation],
    control: Control,
    if_infeasible: str = NO_NETWORK,
) -> Outcome:
    """Build a MILP, and solve it to improve on `best`.

    A solution counts for what the verifier finds it worth. `if_infeasible` is the message for a
    case without one.
    """
    try:
        formulation = build()
    except Stopped:
        return best.outcome(control.status(proven=False))
    return improve(best, formulation.model, formulation.solution, control, if_infeasible)


def improve(
    best: Audited,
    model: pulp.LpProblem,
    read_solution: Callable[[], Solution | None],
    control: Control,
    if_infeasible: str = NO_NETWORK,
) -> Outcome:
    """Solve a model, and offer `best` each solution that `read_solution` finds in its variables."""
    refusals: list[str] = []  # one for each of the solver's solutions; empty if it passed

    def judge() -> float | None:
        solution = read_solution()
        if solution is None:
            return None
        objective = best.check(solution)
        refusals.append(best.refusal)
        return objective

    solved = solve_milp(
        model,
        control,
        judge=judge,
        known=best.objective,
        on_bound=partial(control.track, None),
    )
    best.take_bound(solved.bound)
    outcome = best.outcome(solved.status, why=if_infeasible)
    if solved.status is Status.UNPROVEN and refusals and refusals[-1]:
        refused = "solutions" if all(refusals) else "best solution"
        return replace(outcome, message=f"the solver's {refused} failed the check: {refusals[-1]}")
    return outcome


def with_lp_gap(
    outcome: Outcome,
    formulate: Callable[[Any, Control], Formulation],
    problem: Any,
    control: Control,
) -> Outcome:
    """The outcome with `lp_gap_pct`, if the settings ask for it and the optimum is proven."""
    if problem.settings.lp_gap and outcome.status is Status.OPTIMAL:
        outcome.statistics["lp_gap_pct"] = lp_gap(outcome.objective, formulate, problem, control)
    return outcome


def lp_gap(
    optimum: float | None,
    formulate: Callable[[Any, Control], Formulation],
    problem: Any,
    control: Control,
) -> float | None:
    """The LP relaxation's distance from a proven optimum, in percent; None if out of reach."""
    if not optimum:
        return None
    try:
        relaxed = solve_milp(formulate(problem, control).model, control, relax=True)
    except (TooLargeError, Stopped):
        return None
    if relaxed.status is not Status.OPTIMAL or relaxed.objective is None:
        return None
    return 100 * abs(relaxed.objective - optimum) / abs(optimum)
