"""Where cases run. A pool takes cases while it has room, and reports on them through a queue."""

import queue
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from hubctl.core.control import Status
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.study.workers.interrupts import Interrupt
from hubctl.study.workers.messages import Event, News
from hubctl.study.workers.process import Worker


class Pool(Protocol):
    """A place where cases run. Each submitted case ends with one event of the kind RESULT."""

    events: queue.Queue[Event]
    failure: OSError | None  # why it can take no more cases

    @property
    def capacity(self) -> int:
        """The number of cases that should be in the pool at once."""

    def submit(self, case: Case, saved: Any) -> None:
        """Start a case, from the checkpoint `saved` if that is not None."""

    def interrupt(self, *, insist: bool) -> None:
        """Make every submitted case report its best: soon, or if insisted on, at once."""

    def close(self) -> None:
        """End all work, and free the workers."""


class LocalPool:
    """A pool on this machine, in which each of `jobs` threads looks after one worker process."""

    def __init__(self, jobs: int) -> None:
        self.capacity = jobs
        self.events: queue.Queue[Event] = queue.Queue()
        self.failure: OSError | None = None
        self._stop = Interrupt()
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for _ in range(jobs):
            self._idle.put(Worker())

    def submit(self, case: Case, saved: Any) -> None:
        self._threads.submit(self._solve, case, saved)

    def interrupt(self, *, insist: bool) -> None:
        self._stop.ask(insist=insist)

    def close(self) -> None:
        self._stop.ask(insist=True)
        self._threads.shutdown()
        while not self._idle.empty():
            self._idle.get().close()

    def _solve(self, case: Case, saved: Any) -> None:
        def notify(kind: News, content: Any) -> None:
            self.events.put(Event(case.key, kind, content))

        worker = self._idle.get()
        try:
            result = worker.solve(case, saved, notify, self._stop)
        except Exception as error:  # no process or no disk: the run must still hear of this case
            worker.close()
            result = unsolved(case, Status.FAILED, f"could not run a worker: {error}")
        self._idle.put(worker)
        notify(News.RESULT, result)
