"""Stop in time: while a model is being built, and while a solver's own code is running."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack
from threading import Thread

from hubctl.core.control import Control

GLANCE = 0.05  # seconds between two looks at a running solver
PATIENCE = 2.0  # seconds that a solver has to obey a stop


class Stopped(Exception):
    """The control expired before there was anything to solve."""


def check_clock(control: Control) -> None:
    """Raise Stopped if the time is up, or a stop was asked for."""
    if control.expired:
        raise Stopped


def run_aside(
    solve: Callable[[], object],
    cancel: Callable[[], object],
    control: Control,
    held: ExitStack | None = None,
) -> None:
    """Run a solver on another thread, so that this one hears Ctrl-C at once.

    Solvers have phases in which they do not listen. One that ignores a stop is left to wind down by
    itself and must not be touched again; Stopped is raised then. What is `held` for it is then
    released when it ends, and not by the caller.
    """
    ended: Future[object] = Future()

    def work() -> None:
        try:
            ended.set_result(solve())
        except BaseException as error:
            ended.set_exception(error)

    patience = PATIENCE / 4  # after Ctrl-C nobody waits for the result
    try:
        Thread(target=work).start()  # no daemon: ending Python under a running solver aborts it
        while not ended.done() and not control.stop.is_set():
            wait([ended], GLANCE)
        patience = PATIENCE
    finally:
        last_call = time.monotonic() + patience
        while not ended.done() and time.monotonic() < last_call:
            cancel()  # again and again, as a solver that is only starting forgets it
            wait([ended], GLANCE)
        if held is not None and not ended.done():
            release = held.pop_all().close
            ended.add_done_callback(lambda _: release())
    if not ended.done():
        raise Stopped
    ended.result()
