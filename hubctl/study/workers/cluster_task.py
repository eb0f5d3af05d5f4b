"""The part of a cluster's pool that runs on the Dask workers."""

import pickle
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from hubctl.core.version import __version__
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.workers.background import in_background
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.messages import Event, News
from hubctl.study.workers.process import Worker

CLOSE_SECONDS = 10  # for the last news to be sent
POLL_SECONDS = 0.1

_of_this_thread = threading.local()  # each task thread has a hubctl worker of its own
_interrupts: dict[str, Interrupt] = {}  # of the running tasks, by their keys


def task_key(topic: str, case_key: str) -> str:
    """What Dask calls a case's task. The `topic` is the name of its pool."""
    return f"{topic}-{case_key}"


def packed(event: Event) -> tuple[str, str, Any]:
    """An event in the plain types that a Dask queue carries."""
    content = event.content
    if event.kind is News.INCUMBENT:
        content = zlib.compress(pickle.dumps(content), level=1)
    return event.key, event.kind.value, content


def unpacked(key: str, kind: str, content: Any) -> Event:
    """The event that `packed` gave these parts for."""
    if kind == News.INCUMBENT:
        content = pickle.loads(zlib.decompress(content))
    return Event(key, News(kind), content)


def solve_task(case: Case, saved: Any, topic: str, version: str) -> tuple[Result, str]:
    """A case's result and log, from the same supervised process as in a local run."""
    from distributed import Queue, get_client, get_worker

    if version != __version__:
        raise RuntimeError(f"the worker has hubctl {__version__}, the run {version}")
    key = task_key(topic, case.key)
    news = Queue(topic, get_client())
    sender = ThreadPoolExecutor(1)  # in order, and without holding up the case's deadlines
    logs = []

    def notify(kind: News, content: Any) -> None:
        if kind is News.LOG:
            logs.append(content)
        else:
            sender.submit(news.put, packed(Event(case.key, kind, content)))

    interrupt = Interrupt()
    _interrupts[key] = interrupt
    done = threading.Event()
    in_background(_watch_for_cancellation, get_worker(), key, interrupt, done)
    try:
        result = _own_worker().solve(case, saved, notify, interrupt)
        return result, "".join(logs)
    finally:
        done.set()
        wait([sender.submit(news.close)], CLOSE_SECONDS)
        sender.shutdown(wait=False)
        del _interrupts[key]


def stop_tasks(topic: str, dask_worker: Any) -> list[str]:
    """Ask a pool's tasks to stop, and return the keys of those that are worth waiting for."""
    for key, interrupt in list(_interrupts.items()):
        if key.startswith(topic):
            interrupt.ask()
    tasks = dask_worker.state.tasks
    return [key for key, task in tasks.items() if task.state in ("executing", "memory")]


def _own_worker() -> Worker:
    if not hasattr(_of_this_thread, "worker"):
        _of_this_thread.worker = Worker()
    return _of_this_thread.worker


def _watch_for_cancellation(
    dask_worker: Any, key: str, interrupt: Interrupt, done: threading.Event
) -> None:
    """End a task that Dask has cancelled. Dask only marks it so, also when the client is gone."""
    while not done.wait(POLL_SECONDS):
        with suppress(KeyError):
            if dask_worker.state.tasks[key].state == "cancelled":
                interrupt.ask(insist=True)
