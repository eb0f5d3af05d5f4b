"""Solve single cases in a worker process, and show on standard error how they go."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from hubctl.core import case_clock
from hubctl.core.control import Status
from hubctl.core.text import tidy
from hubctl.report.amounts import amount
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.session import COMPILING, STOPPING
from hubctl.study.workers.background import in_background
from hubctl.study.workers.interrupts import catching_interrupts
from hubctl.study.workers.messages import News
from hubctl.study.workers.process import Worker

# Seconds between plain lines. Each pause is twice the last.
FIRST_PAUSE = 3.0
LONGEST_PAUSE = 60.0
LOG_LINES = 20  # shown of a failed case


@contextmanager
def supervised() -> Iterator[Callable[[str, Case], Result]]:
    """Yield a function that solves a case in a worker, where Ctrl-C and the time limit hold."""
    noticed: set[str] = set()
    with catching_interrupts() as stop, closing(Worker()) as worker:

        def solve(task: str, case: Case) -> Result:
            watch = _Watch(case, task, noticed)
            with watch.shown():
                result = worker.solve(case, None, watch.hear, stop)
            if result.status == Status.FAILED:
                for line in watch.log.splitlines()[-LOG_LINES:]:
                    watch.say(line)
            return result

        yield solve


class _Watch:
    """The progress of one case: live on a terminal, and elsewhere a plain line now and then."""

    def __init__(self, case: Case, task: str, noticed: set[str]) -> None:
        """`noticed` holds what the command has said already, and says only once."""
        self.log = ""
        self._noticed = noticed
        self._objective = case.objective_name
        self._task = task
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._spinner = Spinner("dots")
        self._started = time.monotonic()
        self._step = "starting"
        self._best = ""
        self._pause = ExitStack()

    @contextmanager
    def shown(self) -> Iterator[None]:
        display = self._live() if self._console.is_terminal else self._logged()
        with self._pause, display:
            yield

    def hear(self, kind: News, content: Any) -> None:
        match kind:
            case News.COMPILING:
                self._on_compiling(content)
            case News.COMPILED:
                self._step = ""
                self._pause.close()
            case News.SOLVING:
                self._step = ""
                self._started = time.monotonic()
            case News.PROGRESS:
                self._step = content
            case News.INCUMBENT:
                self._best = self._describe(content)
            case News.STOPPING:
                self.say(STOPPING)
            case News.VERIFYING:
                self._step = "verifying"
            case News.LOG:
                self.log = content

    def say(self, line: str) -> None:
        self._console.print(tidy(line), soft_wrap=True)

    def _on_compiling(self, line: str) -> None:
        # A time limit that spans several solves is kept in this process, and must wait too.
        self._pause.enter_context(case_clock.paused())
        self._step = line
        if COMPILING not in self._noticed:
            self._noticed.add(COMPILING)
            self.say(COMPILING)

    def _live(self) -> Live:
        return Live(get_renderable=self._draw, console=self._console, transient=True)

    @contextmanager
    def _logged(self) -> Iterator[None]:
        done = threading.Event()
        in_background(self._speak_until, done)
        try:
            yield
        finally:
            done.set()

    def _speak_until(self, done: threading.Event) -> None:
        pause = FIRST_PAUSE
        while not done.wait(pause):
            self.say(". ".join(self._lines()))
            pause = min(2 * pause, LONGEST_PAUSE)

    def _lines(self) -> list[str]:
        """The task with the method's own line, and then the verified values if there are any."""
        first = f"{self._task}, {time.monotonic() - self._started:.0f} s"
        if self._step:
            first += f": {tidy(self._step)}"
        return [first, self._best] if self._best else [first]

    def _draw(self) -> Group:
        first, *rest = self._lines()
        self._spinner.update(text=Text(first))
        return Group(self._spinner, *(Text(f"  {line}") for line in rest))

    def _describe(self, best: Result) -> str:
        parts = []
        if best.objective is not None:
            parts.append(f"{self._objective} {amount(best.objective)}")
        if best.bound is not None:
            parts.append(f"bound {amount(best.bound)}")
        if best.gap is not None:
            parts.append(f"gap {best.gap:.2%}")
        return f"Verified so far: {', '.join(parts)}" if parts else ""
