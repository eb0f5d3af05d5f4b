"""Solve single cases in a worker process, and show on standard error how they go."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from hubctl.core.text import tidy
from hubctl.report.amounts import amount
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.runner import COMPILING, STOPPING
from hubctl.study.workers.interrupts import catching_interrupts
from hubctl.study.workers.process import Worker

PAUSES = (3.0, 60.0)  # seconds between lines off a terminal: they double from one to the other
LOG_LINES = 20  # shown of a failed case


@contextmanager
def supervised() -> Iterator[Callable[[str, Case], Result]]:
    """In a worker, Ctrl-C and the time limit hold as they do in a run."""
    with catching_interrupts() as stop, closing(Worker()) as worker:

        def solve(task: str, case: Case) -> Result:
            watch = _Watch(case, task)
            with watch.shown():
                result = worker.solve(case, None, watch.hear, stop)
            for line in watch.log.splitlines()[-LOG_LINES:] if result.status == "failed" else ():
                watch.say(line)
            return result

        yield solve


class _Watch:
    """Live on a terminal; elsewhere a plain line now and then."""

    def __init__(self, case: Case, task: str) -> None:
        self.log = ""
        self._objective = case.model.objective
        self._task = task
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._spinner = Spinner("dots")
        self._started = time.monotonic()
        self._step, self._best = "starting", ""

    def shown(self) -> AbstractContextManager[Any]:
        if self._console.is_terminal:
            return Live(get_renderable=self._draw, console=self._console, transient=True)
        return self._logged()

    def hear(self, kind: str, content: Any) -> None:
        if kind == "compiling":
            self.say(COMPILING)
        elif kind == "clock" and content:
            self._step, self._started = "", time.monotonic()
        elif kind == "clock":
            self._step = "verifying"
        elif kind == "progress":
            self._step = content
        elif kind == "incumbent":
            self._best = self._describe(content)
        elif kind == "stopping":
            self.say(STOPPING)
        elif kind == "log":
            self.log = content

    def say(self, line: str) -> None:
        self._console.print(tidy(line), soft_wrap=True)

    @contextmanager
    def _logged(self) -> Iterator[None]:
        def speak() -> None:
            pause, longest = PAUSES
            while not done.wait(pause):
                self.say(". ".join(self._lines()))
                pause = min(2 * pause, longest)

        done = threading.Event()
        threading.Thread(target=speak, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _lines(self) -> list[str]:
        """The method's own line, and the verified values unless it has fresher ones."""
        step = f": {tidy(self._step)}" if self._step else ""
        first = f"{self._task}, {time.monotonic() - self._started:.0f} s{step}"
        return [first, self._best] if self._best and "bound" not in step else [first]

    def _draw(self) -> Group:
        first, *rest = self._lines()
        self._spinner.update(text=Text(first))
        return Group(self._spinner, *(Text(f"  {line}") for line in rest))

    def _describe(self, best: Result) -> str:
        parts = [
            f"{name} {amount(value)}"
            for name, value in ((self._objective, best.objective), ("bound", best.bound))
            if value is not None
        ]
        parts += [] if best.gap is None else [f"gap {100 * best.gap:.2f}%"]
        return f"Verified so far: {', '.join(parts)}" if parts else ""
