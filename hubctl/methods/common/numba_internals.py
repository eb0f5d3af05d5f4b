"""All that reaches below Numba's public interface, to compile and to load kernels sooner.

`pyproject.toml` admits no Numba older or newer than those on which this has been tested.
"""

import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
from numba import _dynfunc, types
from numba.core import codegen, compiler, datamodel, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys


class _WholeTuple(datamodel.models.TupleModel):
    """A named tuple that is passed as one value.

    Numba would pass each word of each array in it, which takes a fifth of the time to compile.
    """

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


_OWN_MODELS = datamodel.DataModelManager()
_OWN_MODELS.register(types.NamedTuple, _WholeTuple)
_MODELS = _OWN_MODELS.chain(datamodel.default_manager)


class _PartLibrary(codegen.JITCodeLibrary):
    """The LLVM code of a function that is only ever linked into its callers.

    Numba would optimise it and make machine code of it, and do both again within each caller.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _KernelCompiler(compiler.Compiler):
    """The pipeline for kernels."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.targetctx = self.state.targetctx.subtarget(data_model_manager=_MODELS)


class _PartCompiler(_KernelCompiler):
    """The pipeline for the parts of kernels."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        context = self.state.targetctx
        context.get_executable = _handle_of_part
        self.state.library = _PartLibrary(context.codegen(), "part")


def _handle_of_part(library: _PartLibrary, descriptor: Any, environment: Any) -> Any:
    """The object by which Numba knows a part. It has no address, as Python cannot call it."""
    library.finalize()
    module = descriptor.lookup_module()
    return _dynfunc.make_function(module, descriptor.qualname, "", 0, environment, (library,))


class _PartDispatcher(CPUDispatcher):
    """Numba's wrapper around a part. Its own would compile one again for each constant argument."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        args = tuple(map(types.unliteral, args))
        kws = {name: types.unliteral(value) for name, value in kws.items()}
        return super().get_call_template(args, kws)


def whole(function: Callable, **options: Any) -> Any:
    """Numba's wrapper around a kernel, with these options of `numba.njit`."""
    return numba.njit(pipeline_class=_KernelCompiler, **options)(function)


def part(function: Callable, **options: Any) -> Any:
    """The same for a function that only compiled code can call."""
    if numba.config.DISABLE_JIT:
        return function
    options |= {"nopython": True, "no_cpython_wrapper": True}
    return _PartDispatcher(function, targetoptions=options, pipeline_class=_PartCompiler)


def target() -> str:
    """All that machine code depends on besides its source: Python, Numba and the processor."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return repr((sys.implementation.cache_tag, numba.__version__, processor))


def dump_code(dispatcher: Any) -> bytes:
    """The machine code of a function that has been compiled for one signature."""
    (compiled,) = dispatcher.overloads.values()
    return serialize.dumps(compiled._reduce())


def load_code(dispatcher: Any, code: bytes) -> None:
    """Give a function the code from `dump_code`.

    Numba's own cache would first import its whole compiler, which takes longer than a small case.
    """
    context = dispatcher.targetctx
    with global_compiler_lock:
        rtsys.initialize(context)
        compiled = compiler.CompileResult._rebuild(context, *pickle.loads(code))
        context.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        dispatcher.add_overload(compiled)
