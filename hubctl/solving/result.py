"""The record of one case: what `hubctl.solve` returns and what a run stores."""

from dataclasses import dataclass, field, fields
from typing import Any

from hubctl.core.spelling import text

FORMAT = 1
OUTCOME_COLUMNS = ("status", "objective", "bound", "gap", "hubs", "seconds")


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

    @property
    def is_final(self) -> bool:
        """Whether a resumed run keeps it."""
        return self.status not in ("interrupted", "failed")

    def columns(self) -> dict[str, str]:
        """Its part of a row of results.csv."""
        return {key: text(value) for key, value in self._outcome().items()}

    def to_json(self) -> dict[str, Any]:
        """The fields of results.csv and the solution, as one flat object."""
        settings = {column_of(key): value for key, value in self.settings.items()}
        return settings | self._outcome() | {"solution": self.solution, "history": self.history}

    def _outcome(self) -> dict[str, Any]:
        main = {key: getattr(self, key) for key in OUTCOME_COLUMNS}
        return main | self.measures | {"estimate": self.estimate, "message": self.message}


@dataclass(frozen=True)
class Ranked(Result):
    """Of a case that asks for several hub sets. It is never stored."""

    runners_up: list[Result] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Explained(Result):
    """An infeasible case whose message names one cause, so that no conflict need be sought."""


def to_record(result: Result) -> dict[str, Any]:
    return {part.name: getattr(result, part.name) for part in fields(Result)}
