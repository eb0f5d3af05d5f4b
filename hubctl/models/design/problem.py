"""Open hubs, link them, allocate nodes to them, and route the flows.

A route runs from its origin to a first hub, over links, and from a last hub to its destination. A
node may use one hub, r hubs or all, and a hub counts as one of its own. Two nodes that are not hubs
may have a direct link instead. Under capacities a pair may split over several routes.

              objective                 a pair                      links
profit        revenue less all costs    may be turned away          one-way
median        transport cost            is served                   two-way; they join all hubs
fixed-cost    all costs                 is served                   the same
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hubctl.models.common.sites import Legs, Sites
from hubctl.models.design.settings import DesignSettings
from hubctl.network.arrays import Indices, Matrix, Vector


@dataclass(frozen=True)
class DesignProblem:
    """What does not apply is None, and what is not available costs infinity."""

    settings: DesignSettings
    flows: Matrix
    distances: Matrix
    legs: Legs
    sites: Sites
    link_cost: Matrix
    allocation: int | None  # the most hubs that a node may use
    transit: bool  # whether a route may take more than one link
    revenue: Matrix | None = None
    direct_cost: Matrix | None = None
    hub_count: int | None = None
    link_count: int | None = None
    capacity: Vector | None = None  # of the flow that leaves a hub over links
    link_capacity: Matrix | None = None  # of both directions together

    @property
    def size(self) -> int:
        return len(self.flows)

    @property
    def serves_all(self) -> bool:
        """Then the objective is a cost, and links run both ways."""
        return self.revenue is None

    @property
    def two_way(self) -> bool:
        return self.serves_all

    @property
    def has_all_links(self) -> bool:
        return self.hub_count is not None and self.link_count == math.comb(self.hub_count, 2)

    @property
    def splits_flows(self) -> bool:
        """If not, each pair simply takes its cheapest way over a given network."""
        return self.capacity is not None or self.link_capacity is not None

    @cached_property
    def income(self) -> Matrix:
        """By pair and unit served."""
        return np.zeros_like(self.flows) if self.revenue is None else self.revenue

    @cached_property
    def unserved(self) -> Matrix:
        """The unit cost of turning a pair away: the revenue that is lost."""
        return np.full_like(self.flows, np.inf) if self.revenue is None else self.revenue

    @cached_property
    def direct(self) -> Matrix:
        """The unit cost on a direct link, its fixed cost included."""
        if self.direct_cost is None:
            return np.full_like(self.flows, np.inf)
        return self.distances + self.direct_cost / np.where(self.flows > 0, self.flows, 1)

    def otherwise(self, hubs: Indices | list[int]) -> Matrix:
        """Each pair's unit cost without a route over hubs, given the open ones."""
        if self.direct_cost is None:
            return self.unserved
        cost = np.minimum(self.unserved, self.direct)
        cost[hubs], cost[:, hubs] = self.unserved[hubs], self.unserved[:, hubs]
        return cost

    def with_all_links(self) -> Self:
        return replace(self, link_count=self.hub_count and math.comb(self.hub_count, 2))
