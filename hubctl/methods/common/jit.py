"""Numba compilation, driven by a function's annotations."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numba
from numba.core import cpu, event

from hubctl.methods.common import kernel_cache
from hubctl.methods.common.compilation import compilation_listeners

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {float: numba.float64, int: numba.int64, bool: numba.boolean}
_OPTIONS = {
    "nogil": True,
    "fastmath": {"reassoc", "nsz", "nnan"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# A private option. In a Numba without it, steps count references and are only slower.
_UNCOUNTED = {"_nrt": False} if hasattr(getattr(cpu, "CPUTargetOptions", None), "_nrt") else {}


def kernel(function: Function) -> Function:
    """Compile at import, once per machine, so that no case's clock ever includes compilation.

    Arguments are scalars, the arrays of `network.arrays`, and tuples or named tuples of those.
    Sums and maxima may be reordered, which lets them vectorise. Infinities keep their meaning, but
    a kernel must never make a NaN.
    """
    hints = get_type_hints(function, include_extras=True)
    hints.pop("return")
    signature = tuple(map(_numba_type, hints.values()))
    if folder := kernel_cache.cache_folder(function.__module__):
        with suppress(OSError):  # a full disk, say
            return _cached(function, signature, folder)
    return numba.njit([signature], **_OPTIONS)(function)


def _cached(function: Function, signature: tuple, folder: Path) -> Function:
    kernel_cache.drop_damaged(folder, function.__name__)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit([signature], cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    if compiled.stats.cache_misses:
        kernel_cache.seal(folder, function.__name__)
    return compiled


def routine(function: Function) -> Function:
    """A part of a kernel, compiled with it. Python cannot call it, which saves compiling time."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def step(function: Function) -> Function:
    """A routine for inner loops. It is inlined and counts no references, so it makes no arrays."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_UNCOUNTED, **_OPTIONS)(function)


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is tuple:
        return numba.types.BaseTuple.from_types([_numba_type(part) for part in get_args(hint)])
    if isinstance(hint, type) and issubclass(hint, tuple):
        parts = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(part) for part in parts], hint)
    if hint in _SCALARS:
        return _SCALARS[hint]
    element, dimensions = hint.__metadata__
    return numba.types.Array(getattr(numba, element), dimensions, "C")


class _Announcer(event.Listener):
    def on_start(self, _: object) -> None:
        while compilation_listeners:
            compilation_listeners.pop()()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
