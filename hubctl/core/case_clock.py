"""The clock on which solves are timed and limited. It stands still while kernels compile."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class _State(NamedTuple):
    """All that a reading depends on, so that any thread sees it change at once."""

    lag: float  # the seconds that it has stood still before
    stopped_at: float | None  # what it shows, if it stands still now


_state = _State(lag=0.0, stopped_at=None)
_pausing = threading.RLock()


def now() -> float:
    """The seconds since some fixed moment, without the pauses."""
    lag, stopped_at = _state
    return time.monotonic() - lag if stopped_at is None else stopped_at


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock for all threads. One that wants to pause it too waits for its turn."""
    global _state
    with _pausing:
        before = _state
        stopped_at = now()
        try:
            _state = before._replace(stopped_at=stopped_at)
            yield
        finally:
            _state = before._replace(lag=time.monotonic() - stopped_at)
