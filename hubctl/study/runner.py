"""Run the cases of one config that are not stored yet, and keep its folder up to date."""

import math
import queue
import time
from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from hubctl.core.errors import InputError
from hubctl.solving.result import Result
from hubctl.study.config.document import Config
from hubctl.study.plan import Entry
from hubctl.study.store.archive import Archive, Stored, sound_result
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import Store
from hubctl.study.store.provenance import current_provenance
from hubctl.study.summary import write_summary
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.pool import Event, Pool

SUMMARY_INTERVAL = 1.0  # seconds at least; more where writing would take over a twentieth
COMPILING = "Compiling the kernels. This takes up to a minute, and happens once."
STOPPING = "Stopping with the best found so far. Press Ctrl-C again to end at once."


class Observer:
    """Hears how a run goes. This one says nothing."""

    def begin(self, name: str, total: int, stored: int) -> None: ...

    def notice(self, text: str) -> None: ...

    def progress(self, entry: Entry, line: str) -> None: ...

    def finish(self, entry: Entry, result: Result) -> None: ...

    def end(self) -> None: ...

    def tables_written(self, folder: Path) -> None: ...


@dataclass
class Session:
    """What the configs of one command share."""

    pool: Pool
    observer: Observer
    interrupted: Interrupt
    fresh: bool = False
    fail_fast: bool = False
    budget: float = math.inf  # seconds after which a config starts no more cases
    solved: set[str] = field(default_factory=set)
    has_failed: bool = False

    @property
    def is_ending(self) -> bool:
        is_spoilt = self.pool.failure is not None or (self.fail_fast and self.has_failed)
        return is_spoilt or self.interrupted.is_set()


class Runner:
    """The caller holds the store's lock."""

    def __init__(
        self, config: Config, entries: list[Entry], store: Store, session: Session
    ) -> None:
        self.config = config
        self.entries = entries
        self.store = store
        self.session = session
        self._results: dict[str, Stored] = {}  # by the grid's keys
        self._running: dict[str, Entry] = {}
        self._logs: dict[str, str] = {}
        self._provenance = current_provenance()

    def run(self) -> None:
        session = self.session
        distinct = {entry.case.key: entry for entry in reversed(self.entries)}
        self._recall(list(distinct.values()))
        waiting = [entry for key, entry in distinct.items() if key not in self._results]
        waiting.sort(key=lambda entry: (entry.case.network.size, entry.number))
        if not waiting:
            self._keep_provenance()
        write_atomically(self.store.folder / "config.yaml", self.config.as_yaml(self.store.folder))
        self._summarise()
        session.observer.begin(self.config.name, len(distinct), len(distinct) - len(waiting))
        try:
            self._solve(deque(waiting))
        finally:
            session.observer.end()
        self._summarise()

    def _recall(self, entries: list[Entry]) -> None:
        archive = Archive(self.store)
        asked = Counter(entry.case.question for entry in entries)
        for entry in entries:
            case = entry.case
            if self.session.fresh:
                stored = archive.recall_newest(case) if case.key in self.session.solved else None
            else:
                # A grid that varies a limit is there to measure its effect.
                stored = archive.recall(case, under_any_limits=asked[case.question] == 1)
            if stored:
                self._note(entry, stored)

    def _solve(self, waiting: deque[Entry]) -> None:
        session, pool = self.session, self.session.pool
        started = summary_due = time.monotonic()
        is_stale = False
        while waiting or self._running:
            if session.interrupted.is_set():
                session.observer.notice(STOPPING)
            if session.is_ending:
                pool.interrupt(insist=session.interrupted.insisted.is_set())
                waiting.clear()
            if time.monotonic() > started + session.budget:
                waiting.clear()
            while waiting and len(self._running) < pool.capacity:
                entry = waiting.popleft()
                self._running[entry.case.key] = entry
                saved = None if session.fresh else self.store.checkpoint(entry.case.key)
                pool.submit(entry.case, saved)
            if is_stale and (now := time.monotonic()) >= summary_due:
                self._summarise()
                is_stale = False
                summary_due = now + max(SUMMARY_INTERVAL, 20 * (time.monotonic() - now))
            with suppress(queue.Empty):
                is_stale |= self._handle(pool.events.get(timeout=0.05))

    def _handle(self, event: Event) -> bool:
        """Returns whether a case finished."""
        observer = self.session.observer
        if (entry := self._running.get(event.key)) is None:
            return False
        if event.kind == "compiling":
            observer.notice(COMPILING)
        elif event.kind == "clock":
            observer.progress(entry, "" if event.content else "verifying")
        elif event.kind == "progress":
            observer.progress(entry, event.content)
        elif event.kind == "checkpoint":
            self.store.save_checkpoint(event.key, event.content)
        elif event.kind == "log" and event.content:
            path = self.store.save_log(event.key, event.content)
            self._logs[event.key] = path.relative_to(self.store.folder).as_posix()
        elif event.kind == "result":
            self._finish(self._running.pop(event.key), event.content)
        return event.kind == "result"

    def _finish(self, entry: Entry, result: Result) -> None:
        key = entry.case.key
        if result.status == "failed":
            self.session.has_failed = True
            if key in self._logs:
                result = replace(result, message=f"{result.message}; see {self._logs[key]}")
        self.session.observer.finish(entry, result)
        # An attempt that is cut short must not replace a finished result, nor a better network.
        earlier = None if result.is_final else sound_result(self.store, entry.case)
        if earlier and earlier.is_final:
            result = earlier
        else:
            result = best_known(entry.case, result, earlier)
            self.store.save(entry.case, result)
            self.session.solved.add(key)
        self._note(entry, Stored(key, result))

    def _note(self, entry: Entry, stored: Stored) -> None:
        """Without the solution, which may be large."""
        self._results[entry.case.key] = Stored(stored.key, replace(stored.result, solution=None))

    def _keep_provenance(self) -> None:
        with suppress(InputError):
            self._provenance = self.store.about().provenance

    def _summarise(self) -> None:
        write_summary(self.store, self.config, self.entries, self._results, self._provenance)
