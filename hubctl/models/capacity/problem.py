"""The capacity model: open hubs, and share their capacity among classes of demand.

A route passes one or two hubs and uses the capacity of each. Any part of a class's demand may be
served. `milp.py` has the formulation. Pair (i, j) of n nodes is commodity i * n + j.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.network import Network
from hubctl.models.capacity.classes import read_revenue, read_shares
from hubctl.models.capacity.settings import ClassSettings
from hubctl.models.capacity.streams import Stream, random_stream
from hubctl.models.common.assignment import (
    only_assigned,
    read_assignment,
    with_assigned_hubs,
)
from hubctl.models.common.sites import Legs, Sites, read_capacity, read_flows, read_legs, read_sites


@dataclass(frozen=True)
class CapacityProblem:
    """The data of one case of the capacity model."""

    settings: Any
    flows: Vector  # by commodity
    shares: Vector  # by class
    revenue: Matrix  # per unit, by class and commodity
    legs: Legs
    sites: Sites
    capacity: Vector  # by node

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.capacity)

    @cached_property
    def distances(self) -> Matrix:
        """How far apart the nodes are, in a measure that holds whichever cost factors are zero."""
        return self.legs.collect + self.legs.transfer + self.legs.deliver

    @cached_property
    def tour(self) -> Indices:
        """The nodes in an order that keeps neighbours together."""
        from scipy.cluster.hierarchy import leaves_list, linkage

        deliver = self.legs.deliver
        round_trips = (deliver + deliver.T)[np.triu_indices(self.size, 1)]
        longest = round_trips.max(where=round_trips < 1e100, initial=0)
        finite = np.minimum(round_trips, 2 * longest)
        return leaves_list(linkage(finite, "ward")).astype(np.int64)

    def random(self, stream: Stream, *index: int) -> np.random.Generator:
        return random_stream(self.settings, stream, *index)


def pose(network: Network, settings: ClassSettings) -> CapacityProblem:
    flows = read_flows(network, settings).ravel()
    shares = read_shares(settings)
    capacity = _read_capacity(network, settings)
    assigned = read_assignment(network, settings)
    sites = with_assigned_hubs(network, settings, read_sites(network, settings), assigned)
    return CapacityProblem(
        settings=settings,
        flows=flows,
        shares=shares,
        revenue=read_revenue(network, settings, "revenue", settings.revenue, shares),
        legs=only_assigned(read_legs(network, settings), assigned),
        sites=sites,
        capacity=capacity,
    )


def _read_capacity(network: Network, settings: ClassSettings) -> Vector:
    capacity = read_capacity(network, settings, settings.capacity)
    if settings.capacity_scale == 0:
        return np.zeros(network.size)  # an unlimited capacity times zero would be NaN
    return capacity * settings.capacity_scale
