"""A long-lived worker process, seen from its parent.

The standard pools cannot end one task, nor the solver that it started, so each worker is a plain
subprocess with a process group of its own.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, NamedTuple

import psutil

from hubctl.core.control import Status
from hubctl.core.machine import import_paths, kill_children
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Result
from hubctl.study.workers.background import in_background
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.messages import Command, News, Notify, Order
from hubctl.study.workers.timer import Timer

POLL_SECONDS = 0.05
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Ending(NamedTuple):
    result: Result
    is_healthy: bool  # the process is fit for another case


class Worker:
    """Solves one case after another in a subprocess, which it replaces when it must."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def solve(self, case: Case, saved: Any, notify: Notify, stop: Interrupt) -> Result:
        """The result of a case, whatever becomes of the process. `saved` is its checkpoint."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        solver_log = Path(self._scratch.name, "solver.log")
        solver_log.unlink(missing_ok=True)
        self._commands.put(Order(case, saved, solver_log))
        result, is_healthy = self._await(case, notify, stop)

        log = _text_of(solver_log)
        if not is_healthy:
            log += _text_of(self._error_log)
            self.close()
        if log:
            notify(News.LOG, log)
        return result

    def close(self) -> None:
        """End the process, with any solver that it started."""
        process = self._process
        if process is None:
            return
        self._process = None
        _kill_descendants(process.pid)
        process.kill()
        process.wait()
        self._commands.put(None)
        self._scratch.cleanup()

    def _start(self) -> None:
        self._scratch = TemporaryDirectory(prefix="hubctl-", ignore_cleanup_errors=True)
        scratch = self._scratch.name
        self._error_log = Path(scratch, "stderr.log")
        with self._error_log.open("wb") as errors:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "hubctl.study.workers.worker", scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=_ONE_THREAD | os.environ | {"TMPDIR": scratch, "PYTHONPATH": import_paths()},
                start_new_session=True,
            )
        # Both pipes block, and the parent must stay free to enforce its deadlines.
        self._news: queue.Queue[tuple[News, Any]] = queue.Queue()
        self._commands: queue.Queue[Order | Command | None] = queue.Queue()
        in_background(_read_news, self._process.stdout, self._news)
        in_background(_write_commands, self._process.stdin, self._commands)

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
            assert self._process is not None
            return Status.FAILED, f"the worker died (exit code {self._process.wait()})"
        return Status.TIME_LIMIT, "the solver overran its time limit and was stopped"


def _text_of(log: Path) -> str:
    return log.read_text("utf-8", "replace") if log.exists() else ""


def _kill_descendants(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError, psutil.Error):
        if os.name == "posix":
            os.killpg(pid, signal.SIGKILL)
        else:
            kill_children(pid)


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
