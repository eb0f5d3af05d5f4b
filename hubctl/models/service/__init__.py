"""Hub network design with profits and service commitments: Alibeyg, Contreras, Fernández (2015)."""

from hubctl.models.base import Model
from hubctl.models.service import problem

MODELS = {
    name: Model(__name__, settings, problem.pose)
    for name, settings in {
        "po1": problem.ServiceSettings,
        "po2": problem.ServiceSettings,
        "so1": problem.CommitmentSettings,
        "so2": problem.CommitmentSettings,
        "pom1": problem.LevelSettings,
        "pom2": problem.CapacityLevelSettings,
    }.items()
}
