"""Least-cost incomplete hub networks: chapter 4 of Alumur (2009)."""

from hubctl.models.common.base import Model
from hubctl.models.median.problem import FixedCostSettings, MedianSettings, pose

MODELS = {
    "median": Model(__name__, MedianSettings, pose, "cost", maximises=False, version=2),
    "fixed-cost": Model(__name__, FixedCostSettings, pose, "cost", maximises=False, version=2),
}
