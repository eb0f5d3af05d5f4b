"""What Phase I finds for one set of hubs and one demand scenario."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Matrix, Vector


class Mix(NamedTuple):
    """Flows that are a weighted sum of the best routings at several values of the duals."""

    weights: Vector  # by routing
    duals: Matrix  # by routing and dual


class Priced(NamedTuple):
    """Bounds on a score: `flows` earn the lower one, and weights and prices prove the upper."""

    lower: float
    upper: float
    weights: Vector  # of the revenue scenarios
    prices: Vector  # of the open hubs' capacity
    served: Vector  # by class
    earnings: Vector  # by revenue scenario
    flows: Mix | sparse.csr_array  # `OpenHubs.routed` turns the first kind into the second

    @property
    def duals(self) -> Vector:
        return np.concatenate([self.weights, self.prices])


class Shipments(NamedTuple):
    """A table of flows, by column. Hubs are node positions."""

    demand_class: Indices
    commodity: Indices
    first: Indices
    last: Indices
    amount: Vector
