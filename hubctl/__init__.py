"""Hub location with profits: load a network, solve a case, run a config.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hubctl.core.errors import InputError
from hubctl.core.version import __version__ as __version__

if TYPE_CHECKING:
    from hubctl.api import (
        Network,
        Result,
        evaluate,
        export,
        formulate,
        load_network,
        results,
        run,
        solve,
        table,
        verify,
    )

__all__ = [
    "InputError",
    "Network",
    "Result",
    "evaluate",
    "export",
    "formulate",
    "load_network",
    "results",
    "run",
    "solve",
    "table",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `hubctl --help` does not wait for NumPy.
    if name in __all__:
        return getattr(import_module("hubctl.api"), name)
    raise AttributeError(f"module 'hubctl' has no attribute {name!r}")
