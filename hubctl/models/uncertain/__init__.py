"""Uncertain demand and revenue: chapter 5 of Taherkhani (2019), on the capacity decomposition."""

from hubctl.models.base import Model
from hubctl.models.uncertain import problem

_METHODS = {"auto": "methods", "milp": "methods"}

MODELS = {
    "stochastic": Model(__name__, problem.StochasticSettings, problem.pose, methods=_METHODS),
    "maxmin": Model(__name__, problem.MaxminSettings, problem.pose, methods=_METHODS),
    "regret": Model(__name__, problem.RegretSettings, problem.pose, "regret", False, _METHODS),
    "comparison": Model(
        __name__,
        problem.ComparisonSettings,
        problem.pose,
        "best expected profit",
        methods=dict.fromkeys(_METHODS, "comparison"),
    ),
}
