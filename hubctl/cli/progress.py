"""How a run shows its progress: a live display on a terminal, plain lines elsewhere."""

import time
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from hubctl.core.control import Status
from hubctl.core.text import abridged, tidy
from hubctl.solving.result import Result
from hubctl.study.plan import Entry
from hubctl.study.session import Observer

QUIET_SECONDS = 15  # between plain lines about one running case


class Display(Observer):
    """An observer that shows a run on standard error, and its table on standard output."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._is_live = self._console.is_terminal
        self._noticed: set[str] = set()

    def begin(self, name: str, total: int, stored: int) -> None:
        self._say(f"{name}: {total} cases, {stored} already solved")
        self._done = stored
        self._total = total
        self._tasks: dict[int, TaskID] = {}
        self._last_spoken: dict[int, float] = {}
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=20),
            TimeElapsedColumn(),
            TextColumn("{task.fields[state]}", markup=False),
            console=self._console,
            transient=True,
            disable=not self._is_live,
        )
        self._overall = self._bar.add_task(tidy(name), total=total, completed=stored, state="")
        self._bar.start()

    def notice(self, text: str) -> None:
        if text not in self._noticed:
            self._noticed.add(text)
            self._say(text)

    def progress(self, entry: Entry, line: str) -> None:
        now = time.monotonic()
        if entry.number not in self._tasks:
            self._tasks[entry.number] = self._bar.add_task(tidy(entry.label), total=None, state="")
            self._last_spoken[entry.number] = now
        self._bar.update(self._tasks[entry.number], state=line)
        if not self._is_live and now > self._last_spoken[entry.number] + QUIET_SECONDS:
            self._last_spoken[entry.number] = now
            self._say(f"... {entry.label}: {line}")

    def finish(self, entry: Entry, result: Result) -> None:
        self._done += 1
        count = f"{self._done}/{self._total}"
        self._bar.update(self._overall, advance=1, state=count)
        if entry.number in self._tasks:
            self._bar.remove_task(self._tasks.pop(entry.number))
        is_remarkable = result.status != Status.OPTIMAL or bool(result.message)
        if is_remarkable or not self._is_live:
            self._say(f"[{count}] {entry.label}: {_ending(result)}")

    def end(self) -> None:
        if self._is_live:
            self._bar.stop()

    def tables_written(self, folder: Path) -> None:
        print((folder / "table.txt").read_text(encoding="utf-8"), flush=True)
        self._say(f"Results are in {folder}")

    def _say(self, line: str) -> None:
        self._console.print(tidy(line), soft_wrap=True)


def _ending(result: Result) -> str:
    """How a case ended, as in "optimal 1,234.00 in 0.25 s"."""
    line = result.status
    if result.objective is not None:
        line += f" {result.objective:z,.2f}"
    if result.estimate:
        line += " (estimate)"
    line += f" in {result.seconds:.2f} s"
    if result.message:
        line += f": {abridged(result.message)}"
    return line
