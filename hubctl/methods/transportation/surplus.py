"""What the demand earns above its thresholds: the constant of a cut or a bound."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import demand_of
from hubctl.models.capacity.sample import Sample


def surplus(
    sample: Sample, threshold: Matrix, weights: Vector, scenario: int | None = None
) -> float:
    """Of one demand scenario, or the mean of all."""
    if scenario is None and sample.budget:
        return float(np.mean([surplus(sample, threshold, weights, n) for n in range(len(sample))]))
    if scenario is None:
        sample, scenario = sample.mean, 0  # without an adversary, the surplus is linear in demand
    revenue = transport.blend(sample.revenues, weights)
    demand = demand_of(sample, scenario)
    earned = transport.serve(demand, revenue, threshold, np.empty_like(threshold))
    return earned - weights @ sample.targets[scenario]
