"""Incomplete hub networks under a service bound: chapters 3 and 5 of Alumur (2009)."""

from hubctl.models.common.base import Model
from hubctl.models.covering.problem import CenterSettings, CoveringSettings, pose

MODELS = {
    "covering": Model(
        __name__, CoveringSettings, pose, objective="cost", maximises=False, version=2
    ),
    "three-stop": Model(
        __name__, CoveringSettings, pose, objective="cost", maximises=False, version=2
    ),
    "center": Model(
        __name__,
        CenterSettings,
        pose,
        objective="beta",
        maximises=False,
        objective_is_time=True,
        version=2,
    ),
}
