"""Ctrl-C as a flag, so that it cannot cut a write short."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from signal import SIGINT, SIGTERM, signal

ECHO = 0.2  # seconds. Programs such as `timeout` and `make` deliver one Ctrl-C twice


class Interrupt(threading.Event):
    """A flag that work should stop and hand in its best. Once `insisted`, nobody waits for that."""

    def __init__(self) -> None:
        super().__init__()
        self.insisted = threading.Event()

    def ask(self, *, insist: bool = False) -> None:
        self.set()
        if insist:
            self.insisted.set()


@contextmanager
def catching_interrupts() -> Iterator[Interrupt]:
    """Yield a flag that the first Ctrl-C or plain kill sets, and on which a second insists."""
    interrupt = Interrupt()
    first_heard: float | None = None

    def handle(*_: object) -> None:
        nonlocal first_heard
        if first_heard is None:
            first_heard = time.monotonic()
            interrupt.ask()
        elif time.monotonic() > first_heard + ECHO:
            interrupt.ask(insist=True)

    earlier_handlers = {}
    if threading.current_thread() is threading.main_thread():  # no other may set a handler
        for number in (SIGINT, SIGTERM):
            earlier_handlers[number] = signal(number, handle)
    try:
        yield interrupt
    finally:
        for number, handler in earlier_handlers.items():
            signal(number, handler)
