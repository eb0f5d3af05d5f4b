"""What the configs of one command share: a pool, an observer and the options of `hubctl run`."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from hubctl.solving.result import Result
from hubctl.study.plan import Entry
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.pool import Pool

COMPILING = "Compiling the kernels that this kind of case needs. That happens once."
STOPPING = "Stopping with the best found so far. Press Ctrl-C again to end at once."


class Observer:
    """A listener to how a run goes. This one says nothing; a subclass may show it."""

    def begin(self, name: str, total: int, stored: int) -> None:
        """A config begins. Of its `total` cases, `stored` need no solving."""

    def notice(self, text: str) -> None:
        """Something concerns the whole run. The same text may come again."""

    def progress(self, entry: Entry, line: str) -> None:
        """A running case says where it stands."""

    def finish(self, entry: Entry, result: Result) -> None:
        """A case has ended."""

    def end(self) -> None:
        """No more cases of this config will end."""

    def tables_written(self, folder: Path) -> None:
        """The config's folder is complete."""


@dataclass
class Session:
    """The state of one command, which may run several configs."""

    pool: Pool
    observer: Observer
    interrupted: Interrupt
    fresh: bool = False
    fail_fast: bool = False
    certify: bool = False
    budget: float = math.inf  # seconds after which a config starts no more cases
    solved: set[str] = field(default_factory=set)  # the keys of the cases that it has stored
    uncertified: list[str] = field(default_factory=list)  # why proven cases have no certificate
    has_failed: bool = False

    @property
    def is_ending(self) -> bool:
        """Whether the running cases should stop, and no others start."""
        if self.interrupted.is_set() or self.pool.failure is not None:
            return True
        return self.fail_fast and self.has_failed

    def stop_if_ending(self) -> bool:
        """Ask the running cases to stop if the session is ending, and return whether it is."""
        if self.interrupted.is_set():
            self.observer.notice(STOPPING)
        if not self.is_ending:
            return False
        self.pool.interrupt(insist=self.interrupted.insisted.is_set())
        return True
