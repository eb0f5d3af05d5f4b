"""The steps that solving any formulation shares."""

from collections.abc import Callable
from functools import partial
from typing import Any

from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.core.errors import TooLargeError
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome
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

    def judge() -> float | None:
        return best.check(formulation.solution())

    solved = solve_milp(
        formulation.model,
        control,
        judge=judge,
        known=best.objective,
        on_bound=partial(control.track, None),
    )
    best.take_bound(solved.bound)
    return best.outcome(solved.status, why=if_infeasible)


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
