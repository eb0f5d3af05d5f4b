"""`min` and `max` for kernels that update floats in place, as in `x[i] = lesser(x[i], y[i])`.

With the built-in ones, LLVM stores only the entries that change. On AMD's processors such a loop
takes three times as long as one that stores all.
"""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

Choice = Callable[[Any, Any], Any]


def _instruction(name: str, in_python: Choice) -> Choice:
    """LLVM's function of this name, for two floats. The second takes the type of the first."""
    if numba.config.DISABLE_JIT:
        return in_python

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        function_type = ir.FunctionType(kind, [kind, kind])
        return builder.call(builder.module.declare_intrinsic(name, [kind], function_type), values)

    return intrinsic(lambda _, one, other: (one(one, one), generate))


lesser = _instruction("llvm.minnum", min)
greater = _instruction("llvm.maxnum", max)
