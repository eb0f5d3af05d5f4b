"""Profit maximisation with hub capacities and demand classes: chapter 4 of Taherkhani (2019)."""

from hubctl.models.base import Model
from hubctl.models.capacity.problem import CapacitySettings, pose

_METHODS = {"milp": "milp"} | dict.fromkeys(("auto", "bd1", "bd2", "po"), "methods")

MODELS = {"capacity": Model(__name__, CapacitySettings, pose, methods=_METHODS)}
