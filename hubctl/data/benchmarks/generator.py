"""Seeded networks in the manner of Sets I to III of Contreras, Cordeau and Laporte.

The originals are not public with their capacities, so these are different instances.
"""

import numpy as np

from hubctl.core.geometry import planar_distances
from hubctl.core.network import Network, check_size

SIDE = 50.0  # about the extent of the AP networks
OUTFLOW_RANGES = np.array([[100, 1000], [10, 100], [1, 10]])
LEVEL_SHARES = {1: (0.02, 0.38, 0.60), 2: (0.30, 0.35, 0.35), 3: (0.01, 0.01, 0.98)}


def generate(family: int, size: int, *, tight: bool, seed: int = 0) -> Network:
    """A network of Set 1, 2 or 3. The loose and the tight one differ only in their capacities."""
    check_size(size, "the generated network")
    random = np.random.default_rng([family, size, seed])
    points = random.uniform(0, SIDE, (size, 2))
    high, medium, _ = np.ceil(np.array(LEVEL_SHARES[family]) * size)
    level = random.permutation(np.searchsorted([high, high + medium], np.arange(size), "right"))
    outflow = random.uniform(*OUTFLOW_RANGES[level].T)
    attraction = outflow * random.uniform(0.5, 1.5, (size, size))
    np.fill_diagonal(attraction, 0)
    total = outflow.sum()
    site_size = outflow / outflow.mean() * random.uniform(0.5, 1.5, size)
    return Network(
        flows=outflow[:, None] * attraction / attraction.sum(axis=1, keepdims=True),
        distances=planar_distances(points),
        hub_cost=total * 40 / np.sqrt(size) * random.uniform(0.5, 1.5, size),
        capacity=total * site_size * (0.04 if tight else 0.08),
        coordinates=points,
        factors={"collection": 2.0, "alpha": 0.75, "distribution": 3.0},
    )
