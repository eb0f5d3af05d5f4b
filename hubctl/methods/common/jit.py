"""Numba compilation, driven by a function's annotations."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numba
from numba.core import cpu, event
from numba.core.compiler_lock import global_compiler_lock

from hubctl.methods.common import kernel_cache
from hubctl.methods.common.compilation import compilation_listeners

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {None: numba.none, float: numba.float64, int: numba.int64, bool: numba.boolean}
_OPTIONS = {
    "nogil": True,
    "fastmath": {"reassoc", "nsz", "nnan"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# A private option. In a Numba without it, steps count references and are only slower.
_UNCOUNTED = {"_nrt": False} if hasattr(getattr(cpu, "CPUTargetOptions", None), "_nrt") else {}


_waiting: list[Callable[[], None]] = []  # compilations that few problems need


def kernel(function: Function) -> Function:
    """Compile at import, once per machine, so that no case's clock ever includes compilation.

    Arguments are scalars, the arrays of `core.arrays`, and tuples or named tuples of those.
    Sums and maxima may be reordered, which lets them vectorise. Infinities keep their meaning, but
    a kernel must never make a NaN.

    If arguments may be None, it is compiled for None. With them it is a `rare_kernel`.
    """
    compiled, hints = _dispatcher(function), _hints(function)
    is_optional = [type(None) in get_args(hint) for hint in hints]
    _compile(
        compiled, [None if skip else hint for hint, skip in zip(hints, is_optional, strict=True)]
    )
    if any(is_optional):
        given = [
            get_args(hint)[0] if own else hint for hint, own in zip(hints, is_optional, strict=True)
        ]
        _waiting.append(partial(_compile, compiled, given))
    return compiled


def rare_kernel(function: Function) -> Function:
    """One that waits for `compile_rare_kernels`, as most users never need it."""
    compiled = _dispatcher(function)
    _waiting.append(partial(_compile, compiled, _hints(function)))
    return compiled


def compile_rare_kernels() -> None:
    with global_compiler_lock:
        while _waiting:
            _waiting[0]()
            del _waiting[0]


def _hints(function: Callable) -> list[Any]:
    return [
        hint
        for name, hint in get_type_hints(function, include_extras=True).items()
        if name != "return"
    ]


def _dispatcher(function: Callable) -> Any:
    if not (folder := kernel_cache.cache_folder(function.__module__)):
        return numba.njit(**_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except (OSError, RuntimeError):  # Numba has found no place to write after all
        return numba.njit(**_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


def _compile(compiled: Any, hints: list[Any]) -> None:
    if numba.config.DISABLE_JIT:  # then it is the plain function, for a debugger
        return
    signature, name = tuple(map(_numba_type, hints)), compiled.__name__
    folder = kernel_cache.cache_folder(compiled.__module__)
    compiled.disable_compile(False)
    with suppress(OSError):
        if folder:
            kernel_cache.drop_damaged(folder, name)
    with suppress(OSError):  # a full disk, say: the kernel is compiled by then, but not saved
        compiled.compile(signature)
        if folder and compiled.stats.cache_misses:
            kernel_cache.seal(folder, name)
    compiled.disable_compile()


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
