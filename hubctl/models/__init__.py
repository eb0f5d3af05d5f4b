"""What is solved: one package for each family of models. `hubctl.methods` says how."""

from enum import StrEnum
from functools import cache
from importlib import import_module

from hubctl.core.errors import SettingError, suggest
from hubctl.models.common.base import Model


class ModelFamily(StrEnum):
    """Models that share their type of problem. The value is the name of their package."""

    DESIGN = "design"
    CAPACITY = "capacity"
    UNCERTAIN = "uncertain"
    SERVICE = "service"
    COVERING = "covering"
    MULTIMODAL = "multimodal"


FAMILIES = {
    "profit": ModelFamily.DESIGN,
    "capacity": ModelFamily.CAPACITY,
    "stochastic": ModelFamily.UNCERTAIN,
    "maxmin": ModelFamily.UNCERTAIN,
    "regret": ModelFamily.UNCERTAIN,
    "comparison": ModelFamily.UNCERTAIN,
    "po1": ModelFamily.SERVICE,
    "po2": ModelFamily.SERVICE,
    "so1": ModelFamily.SERVICE,
    "so2": ModelFamily.SERVICE,
    "pom1": ModelFamily.SERVICE,
    "pom2": ModelFamily.SERVICE,
    "median": ModelFamily.DESIGN,
    "fixed-cost": ModelFamily.DESIGN,
    "covering": ModelFamily.COVERING,
    "center": ModelFamily.COVERING,
    "three-stop": ModelFamily.COVERING,
    "multimodal": ModelFamily.MULTIMODAL,
}
NAMES = tuple(FAMILIES)


def find_model(name: object) -> Model:
    """The model of this name. Its package is imported, and its settings built, on first use."""
    if not isinstance(name, str) or name not in FAMILIES:
        raise SettingError("model", f"unknown model '{name}'{suggest(name, FAMILIES)}")
    model = _unbuilt(name)
    model.settings.model_rebuild()  # here, as two threads must not both be the first to use them
    return model


@cache
def setting_keys() -> frozenset[str]:
    """The keys of the settings of all models."""
    return frozenset(key for name in NAMES for key in _unbuilt(name).settings.model_fields)


def _unbuilt(name: str) -> Model:
    return import_module(f"{__name__}.{FAMILIES[name]}").MODELS[name]
