"""What a running method may spend, and how it tells the outside what it is doing."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from threading import Event
from typing import Any

from hubctl.core import case_clock
from hubctl.core.errors import TooLargeError
from hubctl.core.machine import free_memory


class Status(StrEnum):
    """How a solve ended."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    UNPROVEN = "unproven"  # the method ended, but the solver's precision cannot carry a proof
    INTERRUPTED = "interrupted"
    INFEASIBLE = "infeasible"
    FAILED = "failed"
    FEASIBLE = "feasible"  # of a given network, which keeps all limits
    VIOLATED = "violated"  # of a given network, which does not


def _ignore(*_: Any) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """The limits of one solve, and the functions through which it reports."""

    solver: str = "highs"
    gap: float = 1e-6
    threads: int = 1
    ranks: int = 1  # the best hub sets to find, if the method can
    deadline: float = math.inf  # on the clock of `case_clock.now`
    memory_limit: float | None = None  # GB; None is what is free to this process
    log: Path | None = None
    stop: Event = field(default_factory=Event)
    report: Callable[[str], None] = _ignore  # a line of progress
    # The best objective and bound so far, for the timeline. None stands for no news.
    track: Callable[[float | None, float | None], None] = _ignore
    # The best answer so far, as a function that makes its Outcome. That may be called later, from
    # another thread or never, so it must only use what will not change.
    publish: Callable[[Callable[[], Any]], None] = _ignore
    save: Callable[[Any], None] = _ignore  # a checkpoint, made of JSON types
    saved: Any = None  # the last checkpoint of an earlier attempt
    start: dict[str, Any] | None = None  # a verified solution, as it is stored, to begin with

    @property
    def remaining(self) -> float:
        """The seconds until the deadline."""
        return max(self.deadline - case_clock.now(), 0.0)

    @property
    def expired(self) -> bool:
        """Whether the time is up, or a stop was asked for."""
        return self.stop.is_set() or case_clock.now() >= self.deadline

    def status(self, *, proven: bool) -> Status:
        """How a method ended, given that only this control can stop it short of a proof."""
        if proven:
            return Status.OPTIMAL
        return Status.INTERRUPTED if self.stop.is_set() else Status.TIME_LIMIT

    def quiet(self) -> "Control":
        """The same limits, for an inner solve whose progress is of no interest."""
        return replace(
            self,
            ranks=1,
            report=_ignore,
            track=_ignore,
            publish=_ignore,
            save=_ignore,
            saved=None,
            start=None,
        )

    def within(self, seconds: float) -> "Control":
        """The same, for a step that may take only so long."""
        return replace(self, deadline=min(self.deadline, case_clock.now() + seconds))

    def require_memory(self, gigabytes: float, what: str) -> None:
        """Raise TooLargeError, which names `what`, unless this much memory may be used."""
        limit = self.memory_limit or free_memory()
        if gigabytes > limit:
            raise TooLargeError(
                f"{what} would need about {gigabytes:,.1f} GB, and {limit:,.1f} GB may be used"
            )
