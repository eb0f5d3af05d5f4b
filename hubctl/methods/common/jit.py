"""Numba compilation, driven by a function's annotations.

kernel       Python calls it. It is compiled at import
rare_kernel  the same, but compiled only for the problems that need it
routine      a part of a kernel
step         a part of a kernel's inner loop, which is inlined
"""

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
    compiled = _dispatcher(function)
    hints = _hints(function)
    with_none = [None if _is_optional(hint) else hint for hint in hints]
    _compile(compiled, with_none)
    if any(map(_is_optional, hints)):
        with_values = [get_args(hint)[0] if _is_optional(hint) else hint for hint in hints]
        _waiting.append(partial(_compile, compiled, with_values))
    return compiled


def rare_kernel(function: Function) -> Function:
    """A kernel that is not compiled until `compile_rare_kernels`, as most users never need it."""
    compiled = _dispatcher(function)
    _waiting.append(partial(_compile, compiled, _hints(function)))
    return compiled


def compile_rare_kernels() -> None:
    """Compile the rare kernels that have been imported and still wait."""
    with global_compiler_lock:
        while _waiting:
            _waiting[0]()
            del _waiting[0]  # only now, so that an interrupted compilation is tried again


def routine(function: Function) -> Function:
    """A part of a kernel, compiled with it. Python cannot call it, which saves compiling time."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def step(function: Function) -> Function:
    """A routine for inner loops. It is inlined and counts no references, so it makes no arrays."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **_UNCOUNTED, **_OPTIONS)(function)


def _hints(function: Callable) -> list[Any]:
    """The annotations of a function's parameters, in order."""
    hints = get_type_hints(function, include_extras=True)
    return [hint for name, hint in hints.items() if name != "return"]


def _is_optional(hint: Any) -> bool:
    return type(None) in get_args(hint)


def _dispatcher(function: Callable) -> Any:
    """Numba's wrapper around a function, with a cache if there is a folder for one."""
    folder = kernel_cache.cache_folder(function.__module__)
    if folder is None:
        return numba.njit(**_OPTIONS)(function)
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except (OSError, RuntimeError):  # Numba has found no place to write after all
        return numba.njit(**_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual_folder


def _compile(compiled: Any, hints: list[Any]) -> None:
    """Compile a dispatcher for arguments of these types, or load that from the cache."""
    if numba.config.DISABLE_JIT:  # then it is the plain function, for a debugger
        return
    signature = tuple(map(_numba_type, hints))
    name = compiled.__name__
    folder = kernel_cache.cache_folder(compiled.__module__)
    compiled.disable_compile(False)
    with suppress(OSError):
        if folder:
            kernel_cache.drop_damaged(folder, name)
    with suppress(OSError):  # a full disk, say: the kernel is compiled by then, but not saved
        compiled.compile(signature)
        if folder and compiled.stats.cache_misses:
            kernel_cache.seal(folder, name)
    compiled.disable_compile()  # a call with other types is then an error, not a long wait


def _numba_type(hint: Any) -> Any:
    """Numba's type for an annotation: a tuple, a named tuple, a scalar or an array."""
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
    """Calls the `compilation_listeners` when Numba starts to compile."""

    def on_start(self, _: object) -> None:
        while compilation_listeners:
            compilation_listeners.pop()()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
