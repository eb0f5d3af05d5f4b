"""How each model is solved.

A method is a module with `solve(problem, control)`. It is imported on first use, since importing it
compiles its kernels. Its `prepare(settings)`, if it has one, compiles those that few cases need.
"""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.settings import Settings
from hubctl.solvers.control import Control


def _each(*models: str, **modules: str) -> dict[str, dict[str, str]]:
    return dict.fromkeys(models, modules)


METHODS = {
    **_each(
        "profit",
        "median",
        "fixed-cost",
        auto="lagrangian.design.solve",
        heuristic="lagrangian.design.heuristic_alone",
        milp="milp.design",
    ),
    **_each(
        "capacity",
        auto="capacity.auto",
        heuristic="lagrangian.capacity.heuristic_alone",
        milp="milp.capacity",
        bd1="benders.bd1_and_po",
        bd2="benders.solve",
        po="benders.bd1_and_po",
    ),
    **_each("stochastic", "maxmin", "regret", auto="sampling.uncertain", milp="sampling.uncertain"),
    **_each("comparison", auto="sampling.comparison", milp="sampling.comparison"),
    **_each(
        "po1",
        "po2",
        "so1",
        "so2",
        "pom1",
        "pom2",
        auto="lagrangian.service.solve",
        heuristic="lagrangian.service.heuristic_alone",
        milp="milp.service",
    ),
    **_each("covering", "center", "three-stop", auto="covering.search", milp="milp.covering"),
    **_each("multimodal", auto="multimodal.search", milp="milp.multimodal"),
}


def can_rank(settings: Settings) -> bool:
    """Whether the method heeds `Control.ranks`."""
    return METHODS[settings.model][settings.method] == "lagrangian.design.solve"


def find_method(model: str, method: str) -> Callable[[Any, Control], Outcome]:
    return _module(model, method).solve


def prepare(settings: Settings) -> None:
    """Compile all that these settings need."""
    if further := getattr(_module(settings.model, settings.method), "prepare", None):
        further(settings)


def _module(model: str, method: str) -> ModuleType:
    return import_module(f"{__name__}.{METHODS[model][method]}")
