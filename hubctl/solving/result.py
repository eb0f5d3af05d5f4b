"""The record of one case: what `hubctl.solve` returns and what a run stores."""

from dataclasses import dataclass, field, fields
from typing import Any

from hubctl.core.control import Status
from hubctl.core.spelling import text

OUTCOME_COLUMNS = ("status", "objective", "bound", "gap", "hubs", "seconds")
PROVEN = (Status.OPTIMAL, Status.INFEASIBLE)


def column_of(setting: str) -> str:
    """A setting's column is its key, except that the result has a `gap` of its own."""
    return "gap_limit" if setting == "gap" else setting


@dataclass(frozen=True)
class Result:
    """A verified result. Nodes are numbered from 1; what is not known is None."""

    settings: dict[str, Any]
    status: str
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    hubs: list[int] = field(default_factory=list)
    seconds: float = 0.0
    estimate: bool = False  # the objective is a statistical estimate, and there is no bound
    measures: dict[str, Any] = field(default_factory=dict)
    message: str = ""
    solution: dict[str, Any] | None = field(default=None, repr=False)
    history: list[dict[str, float]] = field(default_factory=list, repr=False)
    # The best `objective` and `bound` after so many `seconds`, whenever one of them improved
    timeline: list[dict[str, Any]] = field(default_factory=list, repr=False)
    own_rows: dict[str, Any] = field(default_factory=dict, repr=False)  # that a user has added
    out_of_memory: bool = field(default=False, repr=False)  # it failed for lack of memory

    @property
    def is_final(self) -> bool:
        """Whether a resumed run keeps this result."""
        return self.status not in (Status.INTERRUPTED, Status.FAILED)

    @property
    def seconds_to_best(self) -> float | None:
        """When the method first had its final objective. None without one, or a timeline."""
        if self.objective is None:
            return None
        times = (step["seconds"] for step in self.timeline if step["objective"] == self.objective)
        return next(times, None)

    def columns(self) -> dict[str, str]:
        """The cells of results.csv that tell how the case ended."""
        return {key: text(value) for key, value in self._outcome().items()}

    def to_json(self) -> dict[str, Any]:
        """The fields of results.csv and the solution, as one flat object."""
        settings = {column_of(key): value for key, value in self.settings.items()}
        details = {"solution": self.solution, "history": self.history, "timeline": self.timeline}
        return settings | self._outcome() | details

    def _outcome(self) -> dict[str, Any]:
        outcome = {key: getattr(self, key) for key in OUTCOME_COLUMNS}
        if self.seconds_to_best is not None:
            outcome["seconds_to_best"] = self.seconds_to_best
        outcome |= self.measures
        if self.out_of_memory:
            outcome["out_of_memory"] = True
        outcome["estimate"] = self.estimate
        outcome["message"] = self.message
        return outcome


@dataclass(frozen=True)
class Ranked(Result):
    """The best of several hub sets that were asked for, with the others. It is never stored."""

    runners_up: list[Result] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Explained(Result):
    """An infeasible case whose message names one cause, so that no conflict need be sought."""


@dataclass(frozen=True)
class Certified(Result):
    """A proven result with the text of its certificate, whose search took the `seconds`."""

    certificate: str = field(default="", repr=False)


def to_record(result: Result) -> dict[str, Any]:
    """The fields that every result has, by their names."""
    return {part.name: getattr(result, part.name) for part in fields(Result)}
