"""The program that a worker process runs: cases in on stdin, events out on stdout, both pickled."""

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from hubctl.core.control import Control, Status
from hubctl.methods.common.compilation import compilation_listeners
from hubctl.solving.cases import Case
from hubctl.solving.execute import execute
from hubctl.solving.proof import unsolved
from hubctl.study.workers.incumbents import Relay
from hubctl.study.workers.process import HAND_IN, STOP

REPORT_INTERVAL = 0.25  # seconds


class Job:
    """One case. The method runs on the main thread, and others speak for it meanwhile."""

    def __init__(self, events: BinaryIO, case: Case, saved: Any, log: Path) -> None:
        self._events = events
        self._case = case
        self._log = log
        self._relay = Relay(case, partial(self._send, "incumbent"))
        self._lines: deque[str] = deque(maxlen=1)
        self._done = threading.Event()
        self._sending = threading.Lock()
        self.control = Control(
            log=log,
            report=self._lines.append,
            publish=self._relay.publish,
            save=partial(self._send, "checkpoint"),
            saved=saved,
        )

    def run(self) -> None:
        compilation_listeners[:] = [partial(self._send, "compiling")]
        _in_background(self._relay.run_until, self._done)
        _in_background(self._report)
        try:
            result = execute(self._case, self.control, self._on_clock)
        except Exception as error:
            with self._log.open("a", encoding="utf-8") as file:
                traceback.print_exc(file=file)
            result = unsolved(self._case, Status.FAILED, f"{type(error).__name__}: {error}")
        self._send("result", self._relay.complete(result))

    def hand_in(self) -> None:
        """The method is about to be killed."""
        self._send("handing_in")
        self._relay.flush()
        self._send("handed_in")

    def _on_clock(self, is_running: bool) -> None:
        self._lines.clear()
        self._send("clock", is_running)

    def _report(self) -> None:
        while not self._done.wait(REPORT_INTERVAL):
            with suppress(IndexError):
                self._send("progress", self._lines.pop())

    def _send(self, kind: str, content: Any = None) -> None:
        """Nothing follows the result, or the parent would take it for news of the next case."""
        message = pickle.dumps((kind, content))
        with self._sending:
            if not self._done.is_set():
                self._events.write(message)
                self._events.flush()
            if kind == "result":
                self._done.set()


def serve() -> None:
    commands, events = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what solvers print must not land among the events
    # On Windows, loading SciPy's libraries hangs while a thread reads standard input (numpy#24290).
    # So the commands leave standard input, and the libraries load before they are read.
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    import_module("scipy.linalg")
    jobs: queue.Queue[Job] = queue.Queue()
    _in_background(_listen, commands, events, jobs)
    while True:
        jobs.get().run()


def _listen(commands: BinaryIO, events: BinaryIO, jobs: queue.Queue[Job]) -> None:
    try:
        while True:
            command = pickle.load(commands)
            if command not in (STOP, HAND_IN):
                jobs.put(job := Job(events, *command))
            elif command == STOP:
                job.control.stop.set()
            else:
                _in_background(job.hand_in)
    except (EOFError, pickle.UnpicklingError):
        pass  # the parent is gone, perhaps by kill -9
    except Exception:
        traceback.print_exc()
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    shutil.rmtree(sys.argv[1], ignore_errors=True)  # the scratch folder that the parent made
    os._exit(1)


def _in_background(work: Callable[..., None], *arguments: Any) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    serve()
