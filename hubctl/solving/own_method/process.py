"""Run a user's function in a process of its own, and end that at the time limit."""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import IO

from hubctl.core.clock import GLANCE
from hubctl.core.control import Control, Status
from hubctl.core.machine import import_paths, kill_children
from hubctl.core.text import counted, plain
from hubctl.core.user_code import UserFunction
from hubctl.data.readers.reading import Reading
from hubctl.solving.cases import Case
from hubctl.solving.own_method.program import Ended, Started
from hubctl.solving.own_method.search import Find, Search, Task

GRACE = 1.0  # seconds past the limit, for a function that watches the time and then returns
LEAST_TO_LOAD = 60.0  # seconds for the file's imports, or the time limit if that is longer

_PROGRAM = "from hubctl.solving.own_method.program import main; main()"
# Settings that have done their work by the time that a function gets the network
_SPENT = {"method", "start", "files_digest", "distance_scale"}.union(
    part.name for part in fields(Reading)
)

News = Started | Find | Ended | None  # None once the process is gone


def run_function(
    case: Case, function: UserFunction, control: Control, on_start: Callable[[], None]
) -> Search:
    """What the function finds in its time. `on_start` is called when its clock starts."""
    limit = case.settings.time_limit or math.inf
    with _running(function, _task(case), control.log) as process:
        to_load = max(limit, LEAST_TO_LOAD)
        first = next(process.news_until(time.monotonic() + to_load, control), None)
        if isinstance(first, Started):
            on_start()
            return _listen(process, limit, 0.0 if first.is_generator else GRACE, control)
        if isinstance(first, Ended):
            return _failed((), first._replace(seconds=0.0), control)
        if control.stop.is_set():
            return Search((), 0.0, Status.INTERRUPTED)
        message = f"{function.path.name} did not load within {plain(to_load)} s"
        return Search((), 0.0, Status.FAILED, message)


class _Process:
    """The news from a running program. A thread reads them, since the pipe blocks."""

    def __init__(self, popen: subprocess.Popen[bytes]) -> None:
        self._popen = popen
        self._started = time.monotonic()
        self._news: queue.Queue[News] = queue.Queue()
        threading.Thread(target=self._read, args=(popen.stdout,), daemon=True).start()

    def news_until(self, deadline: float, control: Control) -> Iterator[Started | Find | Ended]:
        """The news as it comes, and after the deadline or a stop that which has come by then."""
        while time.monotonic() < deadline and not control.stop.is_set():
            with suppress(queue.Empty):
                yield self._news.get(timeout=GLANCE) or self._death()
        for _ in range(self._news.qsize()):
            yield self._news.get() or self._death()

    def _death(self) -> Ended:
        message = f"the function's process died (exit code {self._popen.wait()})"
        return Ended(time.monotonic() - self._started, message)

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._news.put(pickle.load(pipe))
        self._news.put(None)


def _listen(process: _Process, limit: float, grace: float, control: Control) -> Search:
    started = time.monotonic()
    finds: list[Find] = []
    for news in process.news_until(started + limit + grace + GLANCE, control):
        assert not isinstance(news, Started)
        if news.seconds > limit + grace:
            break
        if isinstance(news, Find):
            finds.append(news)
            control.report(f"{counted(len(finds), 'network')} so far")
        elif news.error:
            return _failed(tuple(finds), news, control)
        else:
            status = Status.TIME_LIMIT if news.seconds >= limit else Status.UNPROVEN
            return Search(tuple(finds), news.seconds, status)
    seconds = min(time.monotonic() - started, limit + grace)
    return Search(tuple(finds), seconds, control.status(proven=False))


def _failed(finds: tuple[Find, ...], ended: Ended, control: Control) -> Search:
    """The traceback goes to the case's log, or without one into the message."""
    message = ended.error
    if control.log is None:
        message = f"{message}\n{ended.traceback}".strip()
    else:
        with control.log.open("a", encoding="utf-8") as log:
            log.write(ended.traceback)
    return Search(finds, ended.seconds, Status.FAILED, message)


def _task(case: Case) -> Task:
    settings = case.settings.model_dump(mode="json", exclude=_SPENT)
    for key, usual in ("alpha", None), ("collection", 1.0), ("distribution", 1.0):
        if settings[key] is None:
            settings[key] = case.network.factors.get(key, usual)
    return Task(
        network=case.network,
        settings=settings,
        seed=case.settings.seed,
        time_limit=case.settings.time_limit,
        start=case.start.to_dict() if case.start else None,
    )


@contextmanager
def _running(function: UserFunction, task: Task, log: Path | None) -> Iterator[_Process]:
    with ExitStack() as files:
        popen = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=files.enter_context(log.open("ab")) if log else None,
            env=os.environ | {"PYTHONPATH": import_paths(), "PYTHONIOENCODING": "utf-8"},
        )
    assert popen.stdin is not None
    try:
        with suppress(BrokenPipeError):  # then its death is the first news
            pickle.dump((function, task), popen.stdin)
            popen.stdin.flush()
        yield _Process(popen)
    finally:
        kill_children(popen.pid)
        popen.kill()
        popen.wait()
        with suppress(OSError):
            popen.stdin.close()
