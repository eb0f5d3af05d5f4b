"""Who wants to know that a kernel is not in the cache. Importing this costs nothing."""

from collections.abc import Callable

compilation_listeners: list[Callable[[], None]] = []
