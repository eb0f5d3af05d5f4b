"""A pool on a Dask cluster. Cases carry their data, so workers need no shared disk."""

import errno
import logging
import queue
import threading
import uuid
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.core.version import __version__
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Result
from hubctl.study.workers.background import in_background
from hubctl.study.workers.cluster_task import solve_task, stop_tasks, task_key, unpacked
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.messages import Event, News

CONNECT_SECONDS = 10
CLOSE_SECONDS = 2
DASK_LOGGERS = ("distributed.client", "distributed.batched")  # either may log a lost connection
POLL_SECONDS = 0.25


@dataclass
class _Task:
    """A case that was sent to the cluster."""

    case: Case
    future: Any = None
    incumbent: Result | None = None  # kept here, since a Dask worker or the scheduler may be lost


class ClusterPool:
    """A pool whose cases run on the workers of a Dask scheduler."""

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client, Queue
        except ImportError:
            raise InputError("--scheduler needs Dask; install hubctl's `cluster` extra") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self.events: queue.Queue[Event] = queue.Queue()
        self.failure: OSError | None = None
        self._address = address
        self._jobs = jobs
        self._threads = 0
        self._topic = f"hubctl-{uuid.uuid4().hex}"
        self._running: dict[str, _Task] = {}
        self._stopping = threading.Event()
        self._closed = threading.Event()
        for name in DASK_LOGGERS:
            logging.getLogger(name).addFilter(_has_no_traceback)
        # A queue forgets what it has delivered. The scheduler would keep logged events for ever.
        self._news = Queue(self._topic, self._client)
        self._hearing = threading.Lock()
        in_background(self._watch)

    @property
    def capacity(self) -> int:
        # More than there are threads, so that an adaptive cluster sees a queue and grows.
        return self._jobs or 2 * self._threads + 2

    def submit(self, case: Case, saved: Any) -> None:
        task = _Task(case)
        self._running[case.key] = task
        try:
            task.future = self._client.submit(
                partial(solve_task, case, saved, self._topic, __version__),
                key=task_key(self._topic, case.key),
            )
        except Exception:  # Dask has no one type for a closed connection
            self._lose_scheduler()
        else:
            task.future.add_done_callback(partial(self._collect, case))

    def interrupt(self, *, insist: bool) -> None:
        self._stopping.set()
        if insist:
            self._abandon(list(self._running))

    def close(self) -> None:
        self._closed.set()
        with suppress(Exception):  # the scheduler may be lost
            self._news.close()
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=CLOSE_SECONDS)
        for name in DASK_LOGGERS:
            logging.getLogger(name).removeFilter(_has_no_traceback)

    def _watch(self) -> None:
        """Make the calls that wait for the cluster, so that the main thread always hears Ctrl-C."""
        while not self._closed.wait(POLL_SECONDS):
            try:
                self._threads = sum(self._client.nthreads().values())
                self._hear_news()
                if self._stopping.is_set():
                    self._ask_workers_to_stop()
            except Exception:
                self._lose_scheduler()
                return

    def _ask_workers_to_stop(self) -> None:
        """Stop the cases that have begun, and abandon the others, which have nothing to hand in."""
        answers = self._client.run(stop_tasks, self._topic, on_error="ignore")
        begun = {key for keys in answers.values() for key in keys}
        running = list(self._running)
        self._abandon([key for key in running if task_key(self._topic, key) not in begun])

    def _lose_scheduler(self) -> None:
        if not self._closed.is_set():
            cause = "the Dask scheduler was lost; run the same command to go on"
            self.failure = ConnectionError(errno.ECONNRESET, cause, self._address)
            self._abandon(list(self._running))

    def _abandon(self, keys: list[str]) -> None:
        for key in keys:
            if task := self._running.get(key):
                self._finish(task.case, unsolved(task.case, Status.INTERRUPTED, ""))
                if task.future is not None:
                    task.future.release()  # which cancels it

    def _hear_news(self) -> None:
        with self._hearing:  # so that no result overtakes its own checkpoint
            for parts in self._news.get(batch=True):
                self._hear(unpacked(*parts))

    def _hear(self, event: Event) -> None:
        if event.kind is not News.INCUMBENT:
            self.events.put(event)
        elif task := self._running.get(event.key):
            task.incumbent = best_known(task.case, event.content, task.incumbent)

    def _collect(self, case: Case, future: Any) -> None:
        if case.key not in self._running:
            return
        try:
            result, log = future.result()
            with suppress(Exception):  # the result is in hand, whatever became of the scheduler
                self._hear_news()
            self.events.put(Event(case.key, News.LOG, log))
        except BaseException as error:  # a cancellation is not an Exception
            if self._client.status != "running":
                self._lose_scheduler()
            result = unsolved(case, Status.FAILED, f"on the cluster: {error!r}")
        self._finish(case, result)

    def _finish(self, case: Case, result: Result) -> None:
        if task := self._running.pop(case.key, None):
            best = best_known(case, result, task.incumbent)
            self.events.put(Event(case.key, News.RESULT, best))


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """A filter for Dask's long report of a lost connection, which `failure` gives in a line."""
    return not record.exc_info
