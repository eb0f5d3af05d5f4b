"""Profit maximisation with hub capacities and demand classes: chapter 4 of Taherkhani (2019)."""

from hubctl.models.capacity.problem import pose
from hubctl.models.capacity.settings import CapacitySettings
from hubctl.models.common.base import Model

MODELS = {"capacity": Model(__name__, CapacitySettings, pose, version=2)}
