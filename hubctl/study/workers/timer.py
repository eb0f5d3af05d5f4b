"""How long a parent waits for its worker."""

import math
import time
from collections.abc import Callable
from enum import Enum, auto

from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.messages import Command, News

STOP_GRACE = 5.0  # seconds for a method to return after Ctrl-C
OVERRUN_GRACE = 5.0  # seconds past the time limit, on top of OVERRUN_SHARE
OVERRUN_SHARE = 0.1  # of the time limit
ANSWER_GRACE = 2.0  # seconds to confirm HAND_IN. Verifying then takes as long as it needs


class _Phase(Enum):
    STARTING = auto()
    SOLVING = auto()
    VERIFYING = auto()


class Timer:
    """Hurries a worker that is late, and then gives up on it. One that is verifying is left be."""

    def __init__(self, time_limit: float, send: Callable[[Command], None]) -> None:
        self.sent: list[Command] = []
        self._time_limit = time_limit
        self._send = send
        self._phase = _Phase.STARTING
        self._started = time.monotonic()
        self._due = math.inf
        self._compiling_since: float | None = None

    @property
    def seconds(self) -> float:
        """The time on the case's clock, which stands still while the worker compiles."""
        return (self._compiling_since or time.monotonic()) - self._started

    def hear(self, news: News) -> None:
        """Move the deadline according to what the worker is doing."""
        if news is News.SOLVING:
            self._phase = _Phase.SOLVING
            self._started = time.monotonic()
            self._due = self._started + (1 + OVERRUN_SHARE) * self._time_limit + OVERRUN_GRACE
        elif news is News.COMPILING and self._compiling_since is None:
            self._compiling_since = time.monotonic()
        elif news is News.COMPILED and self._compiling_since is not None:
            pause = time.monotonic() - self._compiling_since
            self._compiling_since = None
            self._started += pause
            self._due += pause
        elif news is News.VERIFYING:
            self._phase = _Phase.VERIFYING
        elif news is News.HANDING_IN:
            self._due = math.inf
        elif news is News.HANDED_IN:
            self._due = -math.inf

    def keeps_waiting(self, stop: Interrupt) -> bool:
        """Send the command that is due, if any, and say whether the worker gets more time."""
        now = time.monotonic()
        if stop.insisted.is_set():
            return False
        if stop.is_set() and self._phase is _Phase.STARTING:
            return False
        is_compiling = self._compiling_since is not None
        if stop.is_set() and not self.sent:
            grace = 0.0 if is_compiling else STOP_GRACE  # the compiler hears no stop
            self._command(Command.STOP, due=min(self._due, now + grace))
        if is_compiling and not stop.is_set():
            return True
        if self._phase is _Phase.SOLVING and now >= self._due:
            if Command.HAND_IN in self.sent:
                return False
            self._command(Command.HAND_IN, due=now + ANSWER_GRACE)
        return True

    def _command(self, command: Command, due: float) -> None:
        self._send(command)
        self.sent.append(command)
        self._due = due
