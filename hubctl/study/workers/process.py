"""A long-lived worker process, seen from its parent.

The standard pools cannot end one task, nor the solver that it started, so each worker is a plain
subprocess with a process group of its own.
"""

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import psutil

from hubctl.core.control import Status
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Result
from hubctl.study.workers.incumbents import best_known
from hubctl.study.workers.interrupts import Interrupt

# Its kinds: compiling, clock, progress, incumbent, checkpoint, stopping and log.
Notify = Callable[[str, Any], None]

STOP = "stop"  # the method should return its best
HAND_IN = "hand in"  # it has not, so verify and send the last answer that it published

STOP_GRACE = 5.0  # seconds for a method to return after Ctrl-C
OVERRUN_GRACE = 5.0  # seconds past the time limit, plus a tenth of it
ANSWER_GRACE = 2.0  # seconds to confirm HAND_IN. Verifying then takes as long as it needs
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def solve(self, case: Case, saved: Any, notify: Notify, stop: Interrupt) -> Result:
        """Always returns a result, whatever becomes of the process."""
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        log = Path(self._scratch.name, "solver.log")
        log.unlink(missing_ok=True)
        self._commands.put((case, saved, log))
        result, is_healthy = self._await(case, notify, stop)
        logs = [log] if is_healthy else [log, log.with_name("stderr.log")]
        if text := "".join(path.read_text("utf-8", "replace") for path in logs if path.exists()):
            notify("log", text)
        if not is_healthy:
            self.close()
        return result

    def close(self) -> None:
        if (process := self._process) is None:
            return
        self._process = None
        with contextlib.suppress(ProcessLookupError, PermissionError, psutil.Error):
            if os.name == "posix":
                os.killpg(process.pid, signal.SIGKILL)
            else:
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
        process.kill()
        process.wait()
        self._commands.put(_CLOSE)
        self._scratch.cleanup()

    def _start(self) -> None:
        self._scratch = TemporaryDirectory(prefix="hubctl-", ignore_cleanup_errors=True)
        paths = os.pathsep.join(path or str(Path.cwd()) for path in sys.path)
        with Path(self._scratch.name, "stderr.log").open("wb") as errors:
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-m", "hubctl.study.workers.worker", self._scratch.name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=_ONE_THREAD | os.environ | {"TMPDIR": self._scratch.name, "PYTHONPATH": paths},
                start_new_session=True,
            )
        # Both pipes block, and the parent must stay free to enforce its deadlines.
        self._events: queue.Queue[tuple[str, Any]] = queue.Queue()
        self._commands: queue.Queue[Any] = queue.Queue()
        threading.Thread(target=_read, args=(process.stdout, self._events), daemon=True).start()
        threading.Thread(target=_write, args=(process.stdin, self._commands), daemon=True).start()

    def _await(self, case: Case, notify: Notify, stop: Interrupt) -> tuple[Result, bool]:
        """The result, and whether the process is fit for another case."""
        timer = _Timer(case.settings.time_limit or math.inf, self._commands.put)
        incumbent, is_stopping = None, False
        status, message = Status.TIME_LIMIT, "the solver overran its time limit and was stopped"
        while timer.keeps_waiting(stop):
            if stop.is_set() and not is_stopping:
                is_stopping = True
                notify("stopping", None)
            try:
                kind, content = self._events.get(timeout=0.05)
            except queue.Empty:
                continue
            if kind == "result":
                return content, not timer.sent
            if kind == "closed":
                assert self._process is not None
                status = Status.FAILED
                message = f"the worker died (exit code {self._process.wait()})"
                break
            if kind == "incumbent":
                incumbent = content
            timer.hear(kind, content)
            notify(kind, content)
        if stop.is_set():
            status, message = Status.INTERRUPTED, ""
        ended = unsolved(case, status, message, time.monotonic() - timer.started)
        return best_known(case, ended, incumbent), False


class _Timer:
    """Decides how long a worker is waited for. One that is verifying is never hurried."""

    def __init__(self, time_limit: float, send: Callable[[str], None]) -> None:
        self.started = time.monotonic()
        self.sent: list[str] = []
        self._time_limit = time_limit
        self._send = send
        self._phase: Literal["starting", "solving", "verifying"] = "starting"
        self._due = math.inf

    def hear(self, kind: str, content: Any) -> None:
        if kind == "clock" and content:
            self._phase, self.started = "solving", time.monotonic()
            self._due = self.started + 1.1 * self._time_limit + OVERRUN_GRACE
        elif kind == "clock":
            self._phase = "verifying"
        elif kind == "handing_in":
            self._due = math.inf
        elif kind == "handed_in":
            self._due = -math.inf

    def keeps_waiting(self, stop: Interrupt) -> bool:
        now = time.monotonic()
        if stop.insisted.is_set() or (stop.is_set() and self._phase == "starting"):
            return False
        if stop.is_set() and not self.sent:
            self._command(STOP, min(self._due, now + STOP_GRACE))
        if self._phase == "solving" and now >= self._due:
            if HAND_IN in self.sent:
                return False
            self._command(HAND_IN, now + ANSWER_GRACE)
        return True

    def _command(self, command: str, due: float) -> None:
        self._send(command)
        self.sent.append(command)
        self._due = due


_CLOSE = object()


def _read(pipe: Any, events: queue.Queue) -> None:
    with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            events.put(pickle.load(pipe))
    events.put(("closed", None))


def _write(pipe: Any, commands: queue.Queue) -> None:
    with contextlib.suppress(OSError), pipe:
        while (command := commands.get()) is not _CLOSE:
            pickle.dump(command, pipe)
            pipe.flush()
