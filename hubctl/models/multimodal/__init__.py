"""Ground and air hub networks with two service levels: chapter 6 of Alumur (2009)."""

from hubctl.models.common.base import Model
from hubctl.models.multimodal.problem import MultimodalSettings, pose

MODELS = {
    "multimodal": Model(
        __name__, MultimodalSettings, pose, objective="cost", maximises=False, version=2
    )
}
