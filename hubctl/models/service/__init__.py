"""Hub network design with profits and service commitments: Alibeyg, Contreras, Fernández (2015)."""

from hubctl.models.common.base import Model
from hubctl.models.service import problem

MODELS = {
    "po1": Model(__name__, problem.ServiceSettings, problem.pose, version=2),
    "po2": Model(__name__, problem.ServiceSettings, problem.pose, version=2),
    "so1": Model(__name__, problem.CommitmentSettings, problem.pose, version=2),
    "so2": Model(__name__, problem.CommitmentSettings, problem.pose, version=2),
    "pom1": Model(__name__, problem.LevelSettings, problem.pose, version=2),
    "pom2": Model(__name__, problem.CapacityLevelSettings, problem.pose, version=2),
}
