"""A pool on a Dask cluster. Cases carry their data, so workers need no shared disk."""

import errno
import logging
import pickle
import queue
import threading
import uuid
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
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
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.pool import Event
from hubctl.study.workers.process import Worker

CONNECT_SECONDS = 10
DASK_LOGGERS = "distributed.client", "distributed.batched"  # either may notice a lost connection
POLL_SECONDS = 0.25

# On a Dask worker: each task thread's own hubctl worker, and the running tasks by their keys.
_local = threading.local()
_interrupts: dict[str, Interrupt] = {}


@dataclass
class _Task:
    case: Case
    future: Any = None
    incumbent: Result | None = None  # kept here, since a Dask worker or the scheduler may be lost


class ClusterPool:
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
        self._stopping, self._closed = threading.Event(), threading.Event()
        for name in DASK_LOGGERS:
            logging.getLogger(name).addFilter(_has_no_traceback)
        # A queue forgets what it has delivered. The scheduler would keep logged events for ever.
        self._news, self._hearing = Queue(self._topic, self._client), threading.Lock()
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def capacity(self) -> int:
        """A few more than there are threads, so that an adaptive cluster sees a queue and grows."""
        return self._jobs or 2 * self._threads + 2

    def submit(self, case: Case, saved: Any) -> None:
        task = self._running[case.key] = _Task(case)
        try:
            task.future = self._client.submit(
                partial(_solve, case, saved, self._topic, __version__),
                key=_task_key(self._topic, case.key),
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
            self._client.close(timeout=2)
        for name in DASK_LOGGERS:
            logging.getLogger(name).removeFilter(_has_no_traceback)

    def _watch(self) -> None:
        """All calls that wait for the cluster are made here, so that Ctrl-C is always heard."""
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
        """Cases that no worker has begun have nothing to hand in."""
        answers = self._client.run(_stop_tasks, self._topic, on_error="ignore")
        begun = {key for keys in answers.values() for key in keys}
        self._abandon([k for k in list(self._running) if _task_key(self._topic, k) not in begun])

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
            for news in self._news.get(batch=True):
                self._hear(Event(*news))

    def _hear(self, event: Event) -> None:
        if event.kind != "incumbent":
            self.events.put(event)
        elif task := self._running.get(event.key):
            latest = pickle.loads(zlib.decompress(event.content))
            task.incumbent = best_known(task.case, latest, task.incumbent)

    def _collect(self, case: Case, future: Any) -> None:
        if case.key not in self._running:
            return
        try:
            result, log = future.result()
            with suppress(Exception):  # the result is in hand, whatever became of the scheduler
                self._hear_news()
            self.events.put(Event(case.key, "log", log))
        except BaseException as error:  # a cancellation is not an Exception
            if self._client.status != "running":
                self._lose_scheduler()
            result = unsolved(case, Status.FAILED, f"on the cluster: {error!r}")
        self._finish(case, result)

    def _finish(self, case: Case, result: Result) -> None:
        if task := self._running.pop(case.key, None):
            self.events.put(Event(case.key, "result", best_known(case, result, task.incumbent)))


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """Dask logs a lost connection at length; the pool's `failure` says it in a line."""
    return not record.exc_info


def _task_key(topic: str, case_key: str) -> str:
    return f"{topic}-{case_key}"


def _stop_tasks(topic: str, dask_worker: Any) -> list[str]:
    """Runs on a Dask worker. Returns the tasks whose results are worth waiting for."""
    running = [key for key in list(_interrupts) if key.startswith(topic)]
    for key in running:
        with suppress(KeyError):
            _interrupts[key].ask()
    states = {key: task.state for key, task in dask_worker.state.tasks.items()}
    return [key for key, state in states.items() if state in ("executing", "memory")]


def _solve(case: Case, saved: Any, topic: str, version: str) -> tuple[Result, str]:
    """Runs on a Dask worker, through the same supervised process as a local run."""
    from distributed import Queue, get_client, get_worker

    if version != __version__:
        raise RuntimeError(f"the worker has hubctl {__version__}, the run {version}")
    host, logs, key = get_worker(), [], _task_key(topic, case.key)
    interrupt = _interrupts[key] = Interrupt()
    done, news = threading.Event(), Queue(topic, get_client())
    sender = ThreadPoolExecutor(1)  # in order, and without holding up the case's deadlines

    def notify(kind: str, content: Any) -> None:
        if kind == "log":
            logs.append(content)
        elif kind == "incumbent":
            sender.submit(news.put, (case.key, kind, zlib.compress(pickle.dumps(content), 1)))
        else:
            sender.submit(news.put, (case.key, kind, content))

    def watch_for_cancellation() -> None:
        # Dask only marks a running task as cancelled, also when the client is gone.
        while not done.wait(0.1):
            with suppress(KeyError):
                if host.state.tasks[key].state == "cancelled":
                    interrupt.ask(insist=True)

    if not hasattr(_local, "worker"):
        _local.worker = Worker()
    threading.Thread(target=watch_for_cancellation, daemon=True).start()
    try:
        return _local.worker.solve(case, saved, notify, interrupt), "".join(logs)
    finally:
        done.set()
        wait([sender.submit(news.close)], CONNECT_SECONDS)
        sender.shutdown(wait=False)
        del _interrupts[key]
