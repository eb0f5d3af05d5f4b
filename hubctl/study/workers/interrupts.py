"""Ctrl-C as a flag, so that it cannot cut a write short."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from signal import SIGINT, SIGTERM, signal

ECHO = 0.2  # seconds. Programs such as `timeout` and `make` deliver one Ctrl-C twice


class Interrupt(threading.Event):
    """Set when the work should stop and hand in its best. Once `insisted`, nobody waits for it."""

    def __init__(self) -> None:
        super().__init__()
        self.insisted = threading.Event()

    def ask(self, *, insist: bool = False) -> None:
        self.set()
        if insist:
            self.insisted.set()


@contextmanager
def catching_interrupts() -> Iterator[Interrupt]:
    """The first Ctrl-C or plain kill asks; a second insists."""
    interrupt, times = Interrupt(), []

    def handle(*_: object) -> None:
        times.append(time.monotonic())
        if len(times) == 1 or times[-1] > times[0] + ECHO:
            interrupt.ask(insist=len(times) > 1)

    numbers = (SIGINT, SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal(number, handle) for number in numbers}
    try:
        yield interrupt
    finally:
        for number, handler in before.items():
            signal(number, handler)
