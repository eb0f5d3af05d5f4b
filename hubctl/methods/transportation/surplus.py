"""What the demand earns above its thresholds: the constant of a cut or a bound.

Thresholds are by class and commodity, and `weights` blend the revenue scenarios.
"""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import demand_of
from hubctl.models.capacity.sample import Sample


def surplus(sample: Sample, scenario: int, threshold: Matrix, weights: Vector) -> float:
    """What one demand scenario earns above the thresholds, less its targets."""
    revenue = transport.blend(sample.revenues, weights)
    served = np.empty_like(threshold)
    earned = transport.serve(demand_of(sample, scenario), revenue, threshold, served)
    return earned - weights @ sample.targets[scenario]


def mean_surplus(sample: Sample, threshold: Matrix, weights: Vector) -> float:
    """The mean of the surplus over all demand scenarios."""
    if not sample.budget:  # without an adversary, the surplus is linear in the demand
        return surplus(sample.mean, 0, threshold, weights)
    each = [surplus(sample, scenario, threshold, weights) for scenario in range(len(sample))]
    return float(np.mean(each))
