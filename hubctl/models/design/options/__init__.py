"""The options of the design problem. Each module here is one, and names its `OPTION`."""

from importlib import import_module
from pkgutil import iter_modules

from hubctl.models.design.option import Option

_MODULES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]

OPTIONS: list[Option] = sorted((module.OPTION for module in _MODULES), key=lambda one: one.stage)
