"""Profit-maximising hub location: chapter 3 of Taherkhani (2019)."""

from hubctl.models.common.base import Model
from hubctl.models.profit.problem import ProfitSettings, pose

MODELS = {"profit": Model(__name__, ProfitSettings, pose, version=2)}
