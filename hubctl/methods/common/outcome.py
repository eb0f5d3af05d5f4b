"""What a method hands back."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from hubctl.core.control import Control, Status
from hubctl.core.timeline import Moment
from hubctl.models.common.base import Measures, Solution

IMPRECISE = "the numbers span too wide a range for the solver's precision to carry a proof"
NO_PROOF_SOUGHT = "method: heuristic seeks no proof; method: auto does"


@dataclass(frozen=True)
class Outcome:
    """What a method claims. Nothing in it is trusted until the verifier has seen it."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    solution: Solution | None = None
    statistics: Measures = field(default_factory=dict)  # about the method: nodes, iterations
    history: list[dict[str, float]] = field(default_factory=list)  # bounds by iteration
    # Only of a method that keeps its own clock. Otherwise it comes from `Control.track`.
    timeline: list[Moment] = field(default_factory=list)
    own_rows: dict[str, Any] = field(default_factory=dict)  # a user's, as they are stored
    message: str = ""
    has_single_cause: bool = False  # if infeasible: the message names it, so no conflict is sought
    scale: float = 0.0  # what the gap is a share of, where the objective is a small difference
    runners_up: list["Outcome"] = field(default_factory=list)  # if `Control.ranks` asks for them


def impossible(cause: str) -> Outcome:
    """The outcome of a case that one plain fact leaves without a network."""
    return Outcome(Status.INFEASIBLE, message=cause, has_single_cause=True)


def explain(status: Status) -> str:
    return IMPRECISE if status is Status.UNPROVEN else ""


def unsought(outcome: Outcome) -> Outcome:
    """Of a method that does not try for a proof."""
    is_open = outcome.status is Status.UNPROVEN
    return replace(outcome, message=NO_PROOF_SOUGHT) if is_open else outcome


def tell_progress(control: Control, objective: float | None, bound: float) -> None:
    """Report the best objective and bound so far, and put them on the timeline."""
    control.track(objective, bound)
    control.report(progress_line(objective, bound))


def progress_line(objective: float | None, bound: float) -> str:
    best = "none" if objective is None else f"{objective:,.10g}"
    if not math.isfinite(bound):
        return f"best {best}"
    return f"best {best}, bound {bound:,.10g}"
