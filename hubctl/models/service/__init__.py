"""Hub network design with profits and service commitments: Alibeyg, Contreras, Fernández (2015)."""

from hubctl.models.common.base import Model
from hubctl.models.service.posing import pose
from hubctl.models.service.problem import (
    CapacityLevelSettings,
    CommitmentSettings,
    LevelSettings,
    ServiceSettings,
)

MODELS = {
    "po1": Model(__name__, ServiceSettings, pose, version=2),
    "po2": Model(__name__, ServiceSettings, pose, version=2),
    "so1": Model(__name__, CommitmentSettings, pose, version=2),
    "so2": Model(__name__, CommitmentSettings, pose, version=2),
    "pom1": Model(__name__, LevelSettings, pose, version=2),
    "pom2": Model(__name__, CapacityLevelSettings, pose, version=2),
}
