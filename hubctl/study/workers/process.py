"""A long-lived worker process, seen from its parent."""

import math
import pickle
import queue
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from hubctl.core.control import Status
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Result
from hubctl.study.workers.background import in_background
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.launching import Launched, launch
from hubctl.study.workers.messages import Command, News, Notify, Order
from hubctl.study.workers.timer import Timer

POLL_SECONDS = 0.05


class _Ending(NamedTuple):
    result: Result
    is_healthy: bool  # the process is fit for another case


class Worker:
    """Solves one case after another in a subprocess, which it replaces when it must."""

    def __init__(self) -> None:
        self._launched: Launched | None = None

    def solve(self, case: Case, saved: Any, notify: Notify, stop: Interrupt) -> Result:
        """The result of a case, whatever becomes of the process. `saved` is its checkpoint."""
        launched = self._launched
        if launched is None or launched.process.poll() is not None:
            self.close()
            launched = self._start()
        launched.solver_log.unlink(missing_ok=True)
        self._commands.put(Order(case, saved, launched.solver_log))
        result, is_healthy = self._await(case, notify, stop)

        log = _text_of(launched.solver_log)
        if not is_healthy:
            log += _text_of(launched.error_log)
            self.close()
        if log:
            notify(News.LOG, log)
        return result

    def close(self) -> None:
        """End the process, with any solver that it started."""
        launched = self._launched
        if launched is None:
            return
        self._launched = None
        launched.end()
        self._commands.put(None)

    def _start(self) -> Launched:
        launched = self._launched = launch()
        # Both pipes block, and the parent must stay free to enforce its deadlines.
        self._news: queue.Queue[tuple[News, Any]] = queue.Queue()
        self._commands: queue.Queue[Order | Command | None] = queue.Queue()
        in_background(_read_news, launched.process.stdout, self._news)
        in_background(_write_commands, launched.process.stdin, self._commands)
        return launched

    def _await(self, case: Case, notify: Notify, stop: Interrupt) -> _Ending:
        """Pass on the worker's news until it has a result, dies, or is given up on."""
        timer = Timer(case.settings.time_limit or math.inf, self._commands.put)
        incumbent = None
        has_died = False
        has_told_of_stop = False
        while timer.keeps_waiting(stop):
            if stop.is_set() and not has_told_of_stop:
                has_told_of_stop = True
                notify(News.STOPPING, None)
            try:
                kind, content = self._news.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if kind is News.RESULT:
                return _Ending(content, is_healthy=not timer.sent)
            if kind is News.WORKER_DIED:
                has_died = True
                break
            if kind is News.INCUMBENT:
                incumbent = content
            timer.hear(kind)
            notify(kind, content)

        status, message = self._why_unfinished(stop, has_died=has_died)
        ended = unsolved(case, status, message, timer.seconds)
        return _Ending(best_known(case, ended, incumbent), is_healthy=False)

    def _why_unfinished(self, stop: Interrupt, *, has_died: bool) -> tuple[Status, str]:
        if stop.is_set():
            return Status.INTERRUPTED, ""
        if has_died:
            assert self._launched is not None
            return Status.FAILED, f"the worker died (exit code {self._launched.process.wait()})"
        return Status.TIME_LIMIT, "the solver overran its time limit and was stopped"


def _text_of(log: Path) -> str:
    return log.read_text("utf-8", "replace") if log.exists() else ""


def _read_news(pipe: BinaryIO, news: queue.Queue) -> None:
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            news.put(pickle.load(pipe))
    news.put((News.WORKER_DIED, None))


def _write_commands(pipe: BinaryIO, commands: queue.Queue) -> None:
    """Send what is put in the queue, until that is None."""
    with suppress(OSError), pipe:
        while (command := commands.get()) is not None:
            pickle.dump(command, pipe)
            pipe.flush()
