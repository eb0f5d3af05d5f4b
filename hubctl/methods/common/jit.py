"""Numba compilation, driven by a function's annotations.

kernel   Python calls it. It is compiled when it is first needed, and then kept on disk
routine  a part of a kernel
step     a part of a kernel's inner loop, which is inlined
"""

from collections.abc import Callable
from functools import cached_property
from types import ModuleType
from typing import Any, Generic, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

import numba

from hubctl.methods.common import kernel_cache, numba_internals
from hubctl.methods.common.compilation import make_ready

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_SCALARS = {float: numba.float64, int: numba.int64, bool: numba.boolean}
_OPTIONS = {
    "nogil": True,
    "fastmath": {"reassoc", "nsz", "nnan"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


class Kernel(Generic[Arguments, Returned]):
    """A function that runs as machine code. No case's clock counts the time to compile it."""

    def __init__(self, function: Callable[Arguments, Returned]) -> None:
        self.function = function
        # Taken now, since the files may have changed by the time that it is compiled.
        self._sources = kernel_cache.fingerprint(function.__module__)
        self._code = function if numba.config.DISABLE_JIT else None

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        if self._code is None:
            make_ready([self])
        assert self._code is not None
        return self._code(*args, **kwargs)

    @property
    def is_ready(self) -> bool:
        return self._code is not None

    @cached_property
    def entry(self) -> kernel_cache.Entry:
        """Its place in the cache."""
        function = self.function
        identity = (function.__module__, self._sources, numba_internals.target())
        return kernel_cache.Entry(function.__name__, repr(identity))

    def load(self) -> bool:
        """Take the code from the cache if it is there, and return whether the kernel is ready."""
        if not self.is_ready and (code := self.entry.read()):
            dispatcher = self._new_dispatcher()
            numba_internals.load_code(dispatcher, code)
            self._adopt(dispatcher)
        return self.is_ready

    def compile(self) -> None:
        """Make the code, and put it in the cache."""
        types = tuple(map(_numba_type, _hints(self.function)))
        dispatcher = self._new_dispatcher()
        dispatcher.compile(types)
        self.entry.write(numba_internals.dump_code(dispatcher))
        self._adopt(dispatcher)

    def _new_dispatcher(self) -> Any:
        # Left open, the first two options would be inherited from a step that calls the kernel.
        return numba_internals.whole(self.function, _nrt=True, forceinline=False, **_OPTIONS)

    def _adopt(self, dispatcher: Any) -> None:
        dispatcher.disable_compile()  # a call with other types is then an error, not a long wait
        self._code = dispatcher

    @property
    def _numba_type_(self) -> Any:
        """What Numba takes it for where another kernel calls it: the code, which it links in."""
        if not self.load():
            self.compile()
        return numba.typeof(self._code)


def kernel(function: Callable[Arguments, Returned]) -> Kernel[Arguments, Returned]:
    """Compile a function for the types of its annotations, once per machine.

    Arguments are scalars, the arrays of `core.arrays`, and tuples or named tuples of those.
    Sums and maxima may be reordered, which lets them vectorise. Infinities keep their meaning, but
    a kernel must never make a NaN.
    """
    return Kernel(function)


def routine(function: Function) -> Function:
    """A part of a kernel, compiled with it. Python cannot call it, which saves compiling time."""
    return numba_internals.part(function, forceinline=False, **_OPTIONS)


def step(function: Function) -> Function:
    """A routine for inner loops. It is inlined and counts no references, so it makes no arrays."""
    return numba_internals.part(function, forceinline=True, _nrt=False, **_OPTIONS)


def kernels_in(*modules: ModuleType) -> list[Kernel]:
    """The kernels that these modules define."""
    return [
        member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, Kernel) and member.function.__module__ == module.__name__
    ]


def _hints(function: Callable) -> list[Any]:
    """The annotations of a function's parameters, in order."""
    hints = get_type_hints(function, include_extras=True)
    return [hint for name, hint in hints.items() if name != "return"]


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
