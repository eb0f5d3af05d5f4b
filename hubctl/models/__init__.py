"""What is solved: one package for each family of models. `hubctl.methods` says how."""

from importlib import import_module

from hubctl.errors import SettingError, suggest
from hubctl.models.common.base import Model

_PACKAGES = {
    "profit": "design",
    "capacity": "capacity",
    **dict.fromkeys(("stochastic", "maxmin", "regret", "comparison"), "uncertain"),
    **dict.fromkeys(("po1", "po2", "so1", "so2", "pom1", "pom2"), "service"),
    **dict.fromkeys(("median", "fixed-cost"), "design"),
    **dict.fromkeys(("covering", "center", "three-stop"), "covering"),
    "multimodal": "multimodal",
}
NAMES = tuple(_PACKAGES)


def find_model(name: object) -> Model:
    if not isinstance(name, str) or name not in _PACKAGES:
        raise SettingError("model", f"unknown model '{name}'{suggest(name, _PACKAGES)}")
    return import_module(f"{__name__}.{_PACKAGES[name]}").MODELS[name]
