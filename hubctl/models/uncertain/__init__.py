"""Uncertain demand and revenue: chapter 5 of Taherkhani (2019), on the capacity decomposition."""

from hubctl.models.common.base import Model
from hubctl.models.uncertain import problem

MODELS = {
    "stochastic": Model(__name__, problem.StochasticSettings, problem.pose, version=2),
    "maxmin": Model(__name__, problem.MaxminSettings, problem.pose, version=2),
    "regret": Model(__name__, problem.RegretSettings, problem.pose, "regret", False, version=3),
    "comparison": Model(
        __name__, problem.ComparisonSettings, problem.pose, "best expected profit", version=2
    ),
}
