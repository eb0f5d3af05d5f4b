"""Uncertain demand and revenue: chapter 5 of Taherkhani (2019), on the capacity decomposition."""

from hubctl.models.common.base import Model
from hubctl.models.uncertain.problem import pose
from hubctl.models.uncertain.settings import (
    ComparisonSettings,
    MaxminSettings,
    RegretSettings,
    StochasticSettings,
)

MODELS = {
    "stochastic": Model(__name__, StochasticSettings, pose, version=2),
    "maxmin": Model(__name__, MaxminSettings, pose, version=2),
    "regret": Model(__name__, RegretSettings, pose, objective="regret", maximises=False, version=3),
    "comparison": Model(
        __name__, ComparisonSettings, pose, objective="best expected profit", version=2
    ),
}
