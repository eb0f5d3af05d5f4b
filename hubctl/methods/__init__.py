"""How each model is solved.

A method is a module with `solve(problem, control)`. It is imported on first use, which spares
other commands the time that Numba and the solvers take to load.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any

from hubctl.core.control import Control
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.settings import Settings


@dataclass(frozen=True)
class Method:
    """Where a method's code is, and what it can do. Both are known without importing it."""

    module: str  # within this package
    can_rank: bool = False  # whether it heeds `Control.ranks`

    def load(self) -> ModuleType:
        return import_module(f"{__name__}.{self.module}")


_DESIGN = {
    "auto": Method("lagrangian.design.solve", can_rank=True),
    "heuristic": Method("lagrangian.design.heuristic_alone"),
    "milp": Method("milp.design"),
}
_CAPACITY = {
    "auto": Method("capacity.auto"),
    "heuristic": Method("lagrangian.capacity.heuristic_alone"),
    "milp": Method("milp.capacity"),
    "bd1": Method("benders.solve"),
    "bd2": Method("benders.solve"),
    "po": Method("benders.solve"),
}
_UNCERTAIN = {
    "auto": Method("sampling.uncertain"),
    "milp": Method("sampling.uncertain"),
}
_COMPARISON = {
    "auto": Method("sampling.comparison"),
    "milp": Method("sampling.comparison"),
}
_SERVICE = {
    "auto": Method("lagrangian.service.solve"),
    "heuristic": Method("lagrangian.service.heuristic_alone"),
    "milp": Method("milp.service"),
}
_COVERING = {
    "auto": Method("covering.search"),
    "milp": Method("milp.covering"),
}
_MULTIMODAL = {
    "auto": Method("multimodal.search"),
    "milp": Method("milp.multimodal"),
}

# By model, and then by the value of the `method` setting.
METHODS: dict[str, dict[str, Method]] = {
    **dict.fromkeys(("profit", "median", "fixed-cost"), _DESIGN),
    "capacity": _CAPACITY,
    **dict.fromkeys(("stochastic", "maxmin", "regret"), _UNCERTAIN),
    "comparison": _COMPARISON,
    **dict.fromkeys(("po1", "po2", "so1", "so2", "pom1", "pom2"), _SERVICE),
    **dict.fromkeys(("covering", "center", "three-stop"), _COVERING),
    "multimodal": _MULTIMODAL,
}


def can_rank(settings: Settings) -> bool:
    """Whether the method of these settings can find several best hub sets in one search."""
    return METHODS[settings.model][settings.method].can_rank


def find_method(model: str, method: str) -> Callable[[Any, Control], Outcome]:
    """The function that solves this model's problems by this method."""
    return METHODS[model][method].load().solve
