"""Run the cases of one config that are not stored yet, and keep its folder up to date."""

import math
import queue
import time
from collections import Counter, deque
from contextlib import suppress
from dataclasses import replace

from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import single_cause
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.config.document import Config
from hubctl.study.plan import Entry, Solved
from hubctl.study.session import COMPILING, Session
from hubctl.study.store.archive import Archive, Stored, sound_result
from hubctl.study.store.baselines import StoredBaseline
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import Store
from hubctl.study.store.provenance import current_provenance
from hubctl.study.summary import write_summary
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.messages import Event, News

POLL_SECONDS = 0.05
SUMMARY_INTERVAL = 1.0  # the fewest seconds between two updates of results.csv
SUMMARY_SHARE = 0.05  # of the time, that those updates may take


class Runner:
    """One run of a config into its store, whose lock the caller holds."""

    def __init__(
        self, config: Config, entries: list[Entry], store: Store, session: Session
    ) -> None:
        self.config = config
        self.entries = entries
        self.store = store
        self.session = session
        # Each of these is by the key of the grid's case.
        self._results: dict[str, Stored] = {}
        self._running: dict[str, Entry] = {}
        self._logs: dict[str, str] = {}
        self._baselines: dict[str, StoredBaseline] = {}  # by the key of the case's file

        self._waiting: deque[Entry] = deque()
        self._last_start = math.inf
        self._provenance = current_provenance()
        self._summary_is_stale = False
        self._summary_due = 0.0

    def run(self) -> None:
        """Take over the stored results, solve the other cases, and list them all."""
        distinct = self._distinct_entries()
        self._recall(distinct)
        waiting = [entry for entry in distinct if entry.case.key not in self._results]
        waiting.sort(key=lambda entry: (entry.case.network.size, entry.number))
        if not waiting:
            self._keep_provenance()

        folder = self.store.folder
        write_atomically(folder / "config.yaml", self.config.as_yaml(folder))
        self._summarise()
        observer = self.session.observer
        observer.begin(self.config.name, total=len(distinct), stored=len(self._results))
        try:
            self._solve(waiting)
        finally:
            observer.end()
        self._summarise()

    def solved(self) -> list[Solved]:
        """The distinct cases that have a stored result."""
        entries = [entry for entry in self._distinct_entries() if entry.case.key in self._results]
        return [Solved(entry, self._results[entry.case.key].key) for entry in entries]

    def list_baselines(self, baselines: dict[str, StoredBaseline]) -> None:
        """Add to results.csv what each case saves against its baseline."""
        self._baselines = baselines
        self._summarise()

    def _distinct_entries(self) -> list[Entry]:
        """The first entry of each case, since a grid may hold one several times."""
        by_key: dict[str, Entry] = {}
        for entry in self.entries:
            by_key.setdefault(entry.case.key, entry)
        return list(by_key.values())

    def _recall(self, entries: list[Entry]) -> None:
        archive = Archive(self.store)
        times_asked = Counter(entry.case.question for entry in entries)
        for entry in entries:
            case = entry.case
            stored = None
            if not self.session.fresh:
                # A grid that varies a limit is there to measure its effect.
                varies_limits = times_asked[case.question] > 1
                stored = archive.recall(case, under_any_limits=not varies_limits)
            elif case.key in self.session.solved:
                stored = archive.recall_newest(case)
            if stored is not None and not _has_other_words(case, stored.result):
                self._remember(entry, stored)

    def _solve(self, entries: list[Entry]) -> None:
        self._waiting.extend(entries)
        self._last_start = time.monotonic() + self.session.budget
        while self._waiting or self._running:
            self._fill_pool()
            self._summarise_if_due()
            try:
                event = self.session.pool.events.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            self._handle(event)

    def _fill_pool(self) -> None:
        """Start as many cases as there is room for, unless the run is to end."""
        session = self.session
        if session.stop_if_ending() or time.monotonic() > self._last_start:
            self._waiting.clear()
        while self._waiting and len(self._running) < session.pool.capacity:
            self._submit(self._waiting.popleft())

    def _submit(self, entry: Entry) -> None:
        key = entry.case.key
        self._running[key] = entry
        saved = None if self.session.fresh else self.store.checkpoint(key)
        self.session.pool.submit(entry.case, saved)

    def _handle(self, event: Event) -> None:
        entry = self._running.get(event.key)
        if entry is None:
            return
        observer = self.session.observer
        match event.kind:
            case News.COMPILING:
                observer.notice(COMPILING)
                observer.progress(entry, event.content)
            case News.SOLVING | News.COMPILED:
                observer.progress(entry, "")
            case News.PROGRESS:
                observer.progress(entry, event.content)
            case News.VERIFYING:
                observer.progress(entry, "verifying")
            case News.CHECKPOINT:
                self.store.save_checkpoint(event.key, event.content)
            case News.LOG if event.content:
                path = self.store.save_log(event.key, event.content)
                self._logs[event.key] = path.relative_to(self.store.folder).as_posix()
            case News.RESULT:
                self._finish(entry, event.content)

    def _finish(self, entry: Entry, result: Result) -> None:
        key = entry.case.key
        del self._running[key]
        if result.status == Status.FAILED:
            self.session.has_failed = True
            if key in self._logs:
                result = replace(result, message=f"{result.message}; see {self._logs[key]}")
        self._fill_pool()  # now, so that no worker waits for the disk
        self.session.observer.finish(entry, result)

        # An attempt that is cut short must not replace a finished result, nor a better network.
        earlier = None if result.is_final else sound_result(self.store, entry.case)
        if earlier is not None and earlier.is_final:
            result = earlier
        else:
            result = best_known(entry.case, result, earlier)
            self.store.save(entry.case, result)
            self.session.solved.add(key)
        self._remember(entry, Stored(key, result))
        self._summary_is_stale = True

    def _remember(self, entry: Entry, stored: Stored) -> None:
        """Keep a result for the summary, without its solution, which may be large."""
        self._results[entry.case.key] = Stored(
            stored.key, replace(stored.result, solution=None, own_rows={})
        )

    def _keep_provenance(self) -> None:
        """Leave the credit with the earlier run, since this one solves nothing."""
        with suppress(InputError):
            self._provenance = self.store.about().provenance

    def _summarise_if_due(self) -> None:
        started = time.monotonic()
        if not self._summary_is_stale or started < self._summary_due:
            return
        self._summarise()
        seconds_taken = time.monotonic() - started
        self._summary_due = started + max(SUMMARY_INTERVAL, seconds_taken / SUMMARY_SHARE)

    def _summarise(self) -> None:
        write_summary(
            self.store, self.config, self.entries, self._results, self._provenance, self._baselines
        )
        self._summary_is_stale = False


def _has_other_words(case: Case, result: Result) -> bool:
    """Whether a stored cause of infeasibility is told in other units. It is found again at once."""
    if result.status != Status.INFEASIBLE:
        return False
    problem = case.pose()
    return isinstance(problem, DesignProblem) and single_cause(problem) not in ("", result.message)
