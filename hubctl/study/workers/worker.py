"""What a worker process does: cases in on stdin, news out on stdout, both pickled."""

import os
import pickle
import queue
import shutil
import threading
import traceback
from collections import deque
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from hubctl.core.control import Control, Status
from hubctl.core.machine import kill_children
from hubctl.core.text import counted
from hubctl.methods.common import compilation
from hubctl.solving.execute import execute
from hubctl.solving.proof import unsolved
from hubctl.study.workers.background import in_background
from hubctl.study.workers.incumbents import Relay
from hubctl.study.workers.messages import Command, News, Order

REPORT_INTERVAL = 0.25  # seconds
STDIN, STDOUT, STDERR = range(3)


class Job:
    """The solving of one case. The method runs on the main thread, and others speak for it."""

    def __init__(self, order: Order, news: BinaryIO) -> None:
        self._case = order.case
        self._log = order.log
        self._news = news
        self._relay = Relay(order.case, partial(self._send, News.INCUMBENT))
        self._latest_line: deque[str] = deque(maxlen=1)
        self._done = threading.Event()
        self._sending = threading.Lock()
        self.control = Control(
            log=order.log,
            report=self._latest_line.append,
            publish=self._relay.publish,
            save=partial(self._send, News.CHECKPOINT),
            saved=order.saved,
        )

    def run(self) -> None:
        """Solve the case and send its result, even if the method raises."""
        compilation.listeners[:] = [self._on_compiling]
        in_background(self._relay.run_until, self._done)
        in_background(self._report_progress)
        try:
            result = execute(self._case, self.control, self._on_clock)
        except Exception as error:
            with self._log.open("a", encoding="utf-8") as file:
                traceback.print_exc(file=file)
            result = unsolved(self._case, Status.FAILED, f"{type(error).__name__}: {error}")
        self._send(News.RESULT, self._relay.complete(result))

    def hand_in(self) -> None:
        """Verify and send the last published answer, since the method is about to be killed."""
        self._send(News.HANDING_IN)
        self._relay.flush()
        self._send(News.HANDED_IN)

    def _on_compiling(self, progress: compilation.Progress) -> None:
        done, total = progress
        if done < total:
            self._send(News.COMPILING, f"compiling, {done} of {counted(total, 'kernel')} done")
        else:
            self._send(News.COMPILED)

    def _on_clock(self, is_running: bool) -> None:
        self._latest_line.clear()
        self._send(News.SOLVING if is_running else News.VERIFYING)

    def _report_progress(self) -> None:
        while not self._done.wait(REPORT_INTERVAL):
            with suppress(IndexError):  # there is no new line
                self._send(News.PROGRESS, self._latest_line.pop())

    def _send(self, kind: News, content: Any = None) -> None:
        message = pickle.dumps((kind, content))
        with self._sending:
            # Nothing follows the result, or the parent would take it for news of the next case.
            if self._done.is_set():
                return
            self._news.write(message)
            self._news.flush()
            if kind is News.RESULT:
                self._done.set()


def serve(scratch: Path) -> None:
    """Solve the parent's cases until it is gone, and then remove the folder that it made."""
    commands = os.fdopen(os.dup(STDIN), "rb")
    news = os.fdopen(os.dup(STDOUT), "wb")
    os.dup2(STDERR, STDOUT)  # what solvers print must not land among the news

    # On Windows, loading SciPy's libraries hangs while a thread reads standard input (numpy#24290).
    # So the commands leave standard input, and the libraries load before they are read.
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), STDIN)
    if os.name == "nt":
        import_module("scipy.linalg")

    jobs: queue.Queue[Job] = queue.Queue()
    in_background(_listen, commands, news, jobs, scratch)
    while True:
        jobs.get().run()


def _listen(commands: BinaryIO, news: BinaryIO, jobs: queue.Queue[Job], scratch: Path) -> None:
    try:
        while True:
            message = pickle.load(commands)
            if isinstance(message, Order):
                job = Job(message, news)
                jobs.put(job)
            elif message is Command.STOP:
                job.control.stop.set()
            elif message is Command.HAND_IN:
                in_background(job.hand_in)
    except (EOFError, pickle.UnpicklingError):
        pass  # the parent is gone, perhaps by kill -9
    except Exception:
        traceback.print_exc()
    _clean_up_and_exit(scratch)


def _clean_up_and_exit(scratch: Path) -> None:
    kill_children(os.getpid())
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)
