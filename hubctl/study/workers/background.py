"""Threads that do not keep their process alive."""

import threading
from collections.abc import Callable
from typing import Any


def in_background(work: Callable[..., None], *arguments: Any) -> None:
    """Call a function on a daemon thread of its own."""
    threading.Thread(target=work, args=arguments, daemon=True).start()
