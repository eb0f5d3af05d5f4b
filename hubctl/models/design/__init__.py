"""One network design problem under three objectives.

`profit` is chapter 3 of Taherkhani (2019), and the other two are chapter 4 of Alumur (2009).
"""

from hubctl.models.common.base import Model
from hubctl.models.design.posing import pose
from hubctl.models.design.settings import FixedCostSettings, MedianSettings, ProfitSettings

MODELS = {
    "profit": Model(__name__, ProfitSettings, pose, version=3),
    "median": Model(__name__, MedianSettings, pose, "cost", maximises=False, version=3),
    "fixed-cost": Model(__name__, FixedCostSettings, pose, "cost", maximises=False, version=3),
}
