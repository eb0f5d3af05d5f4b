"""Parts of SciPy that are imported at their first use, while the cases' clock stands still.

Each takes longer to import than a small case takes to solve, and most such cases need none.
Annotations that name their types must be quoted, or they would count as a use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hubctl.core import case_clock


class _LateModule:
    """Stands for a module, and imports it when one of its names is asked for."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        with case_clock.paused():
            member = getattr(import_module(self._module), name)
        setattr(self, name, member)
        return member


if TYPE_CHECKING:
    from scipy import sparse, special
    from scipy.cluster import hierarchy
    from scipy.sparse import csgraph
else:
    sparse = _LateModule("scipy.sparse")
    special = _LateModule("scipy.special")
    hierarchy = _LateModule("scipy.cluster.hierarchy")
    csgraph = _LateModule("scipy.sparse.csgraph")

__all__ = ["csgraph", "hierarchy", "sparse", "special"]
