"""Run the cases of one config that are not stored yet, and keep its folder up to date."""

import math
import queue
import threading
import time
from collections import deque
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hubctl.errors import InputError
from hubctl.experiment.cases import Entry
from hubctl.experiment.config import Config
from hubctl.experiment.documents import dump
from hubctl.experiment.pool import Event, Pool
from hubctl.experiment.provenance import provenance
from hubctl.experiment.result import OUTCOME_COLUMNS, Result
from hubctl.experiment.store import Store, write_atomically

SUMMARY_INTERVAL = 3.0  # seconds
COMPILING = "Compiling the kernels. This takes up to half a minute, and happens once."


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
    interrupted: threading.Event
    fresh: bool = False
    fail_fast: bool = False
    budget: float = math.inf  # seconds after which a config starts no more cases
    solved: set[str] = field(default_factory=set)
    has_failed: bool = False


class Runner:
    """The caller holds the store's lock."""

    def __init__(
        self, config: Config, entries: list[Entry], store: Store, session: Session
    ) -> None:
        self.config = config
        self.entries = entries
        self.store = store
        self.session = session
        self.results: dict[str, Result] = {}  # without their solutions, which may be large
        self._running: dict[str, Entry] = {}
        self._logs: dict[str, str] = {}
        self._provenance = provenance()

    def run(self) -> None:
        session = self.session
        distinct = {entry.case.key: entry for entry in reversed(self.entries)}
        waiting = [entry for entry in distinct.values() if not self._recall(entry)]
        waiting.sort(key=lambda entry: (entry.case.network.size, entry.number))
        if not waiting:
            self._keep_provenance()
        resolved = dump(self.config.resolved(self.store.folder))
        write_atomically(self.store.folder / "config.yaml", resolved.encode())
        self._summarise()
        session.observer.begin(self.config.name, len(distinct), len(distinct) - len(waiting))
        try:
            self._solve(deque(waiting))
        finally:
            session.observer.end()
        self._summarise()

    def _recall(self, entry: Entry) -> bool:
        """Use a finished result from this folder, or from another config's beside it."""
        key = entry.case.key
        if self.session.fresh and key not in self.session.solved:
            return False
        copies = sorted(
            self.store.folder.parent.glob(f"*/cases/{key}.json"),
            key=lambda path: path.stat().st_mtime,
            reverse=True,
        )
        stores = [Store(path.parents[1]) for path in copies]
        for store in stores if self.session.fresh else [self.store, *stores]:
            if (result := store.find(key)) and result.is_final:
                if store != self.store:
                    self.store.save(entry.case, result)
                self.results[key] = replace(result, solution=None)
                return True
        return False

    def _solve(self, waiting: deque[Entry]) -> None:
        session, pool = self.session, self.session.pool
        started = summarised = time.monotonic()
        is_stale = False
        while waiting or self._running:
            if session.interrupted.is_set() or (session.fail_fast and session.has_failed):
                pool.interrupt()
                waiting.clear()
            if time.monotonic() > started + session.budget:
                waiting.clear()
            while waiting and len(self._running) < pool.capacity:
                entry = waiting.popleft()
                self._running[entry.case.key] = entry
                saved = None if session.fresh else self.store.checkpoint(entry.case.key)
                pool.submit(entry.case, saved)
            try:
                is_stale |= self._handle(pool.events.get(timeout=0.05))
            except queue.Empty:
                if is_stale and time.monotonic() > summarised + SUMMARY_INTERVAL:
                    self._summarise()
                    is_stale, summarised = False, time.monotonic()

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
        # A fresh attempt that comes to nothing must not replace a finished result.
        if not result.is_final and (earlier := self.store.find(key)) and earlier.is_final:
            result = earlier
        else:
            self.store.save(entry.case, result)
            self.session.solved.add(key)
        self.results[key] = replace(result, solution=None)

    def _keep_provenance(self) -> None:
        try:
            self._provenance = self.store.summary()[1]["provenance"]
        except (InputError, KeyError):
            return

    def _summarise(self) -> None:
        rows: list[dict[str, Any]] = []
        not_run = []
        for entry in self.entries:
            identity = {"number": str(entry.number), "case": entry.case.key}
            if result := self.results.get(entry.case.key):
                rows.append(entry.columns | result.columns() | identity)
            else:
                not_run.append({k: v for k, v in (entry.columns | identity).items() if v})
        settings = dict.fromkeys(column for entry in self.entries for column in entry.columns)
        last = dict.fromkeys(("estimate", "message", "number", "case"))
        measures = dict.fromkeys(column for row in rows for column in row if column not in last)
        run = {
            "name": self.config.name,
            "provenance": self._provenance,
            "axes": list(dict.fromkeys(step for entry in self.entries for step in entry.axes)),
            **self.config.presentation,
            "not_run": not_run,
        }
        columns = settings | dict.fromkeys(OUTCOME_COLUMNS) | measures | last
        self.store.save_summary(rows, list(columns), run)
