"""Callbacks that run once, when the first kernel that is not in the cache starts to compile.

They stand apart from `jit`, so that registering one does not import Numba.
"""

from collections.abc import Callable

compilation_listeners: list[Callable[[], None]] = []
