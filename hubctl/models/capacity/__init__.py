"""Profit maximisation with hub capacities and demand classes: chapter 4 of Taherkhani (2019)."""

from hubctl.models.base import Model
from hubctl.models.capacity.problem import CapacitySettings, pose

_METHODS = {
    "auto": "methods",
    "milp": "milp",
    "bd1": "rare_methods",
    "bd2": "methods",
    "po": "rare_methods",
}

MODELS = {"capacity": Model(__name__, CapacitySettings, pose, methods=_METHODS)}
