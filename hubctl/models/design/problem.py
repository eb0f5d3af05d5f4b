"""Open hubs, link them, allocate nodes to them, and route the flows.

A route runs from its origin to a first hub, over links, and from a last hub to its destination. A
node may use one hub, r hubs or all, and a hub counts as one of its own. Two nodes that are not hubs
may have a direct link instead. Under capacities a pair may split over several routes.

              objective                 a pair                      links
profit        revenue less all costs    may be turned away          one-way
median        all costs but the hubs'   is served                   two-way; they join all hubs
fixed-cost    all costs                 is served                   the same
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Matrix, Vector
from hubctl.models.common.sites import Legs, Sites, scaled
from hubctl.models.design.settings import CapacityCounts, DesignSettings

ROUNDING = 1e-9  # by this share a route may seem late, or an investment too high


class Upgrade(NamedTuple):
    """A link type, by link."""

    name: str
    transfer: Matrix  # in place of that of `legs`
    cost: Matrix  # on top of `link_cost`


class Times(NamedTuple):
    leg: Matrix
    handling: Vector

    def of(self, origin: int, hubs: tuple[int, ...] | list[int], destination: int) -> float:
        stops = [origin, *hubs, destination]
        return float(self.leg[stops[:-1], stops[1:]].sum() + self.handling[stops[1:-1]].sum())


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
    handling_cost: Vector
    open_links: MaskMatrix
    assigned: MaskMatrix  # by node and hub. A node that has any has no leg to another
    revenue: Matrix | None = None
    direct_cost: Matrix | None = None
    link_types: tuple[Upgrade, ...] = ()
    times: Times | None = None
    max_time: Matrix | None = None
    hub_count: int | None = None
    max_hubs: int | None = None
    link_count: int | None = None
    max_investment: float | None = None
    capacity: Vector | None = None
    capacity_counts: CapacityCounts = "leaving"
    link_capacity: Matrix | None = None  # of a two-way link, for both directions together
    keeps_all_routes: bool = False  # in a MILP, as a user's rows may call for those that lose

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
        return (
            self.two_way
            and self.link_count == math.comb(self.hub_count or 0, 2)
            and bool(self.hub_count)
        )

    @property
    def most_hubs(self) -> int:
        limits = self.hub_count, self.max_hubs, int(self.sites.allowed.sum())
        return min(limit for limit in limits if limit is not None)

    @property
    def has_capacities(self) -> bool:
        return self.capacity is not None or self.link_capacity is not None

    @cached_property
    def route_legs(self) -> Legs:
        """With half of a hub's handling cost on each side of it, which keeps any symmetry."""
        legs, half = self.legs, self.handling_cost / 2
        if not half.any():
            return legs
        return Legs(
            legs.collect + half, self.with_handling(legs.transfer), legs.deliver + half[:, None]
        )

    def with_handling(self, transfer: Matrix) -> Matrix:
        half = self.handling_cost / 2
        return np.where(np.eye(self.size, dtype=bool), 0.0, transfer + half + half[:, None])

    @cached_property
    def cheapest_legs(self) -> Legs:
        """`route_legs`, if every link had the best type."""
        legs = self.route_legs
        for kind in self.link_types:
            legs = replace(
                legs, transfer=np.minimum(legs.transfer, self.with_handling(kind.transfer))
            )
        return legs

    @cached_property
    def time_legs(self) -> Legs:
        """Times in the manner of `route_legs`. Without a deadline they are all zero.

        They are finite. A leg of infinite time is late under any deadline, and usable without one.
        """
        if self.times is None or self.max_time is None:
            return Legs(*[np.zeros_like(self.flows)] * 3)
        leg, half = self.times.leg, self.times.handling / 2
        transfer = np.where(np.eye(self.size, dtype=bool), 0.0, leg + half + half[:, None])
        too_late = 2 * self.max_time[np.isfinite(self.max_time)].max() + 1
        legs = leg + half, transfer, leg + half[:, None]
        return Legs(*(np.minimum(times, too_late) for times in legs))

    @cached_property
    def deadline(self) -> Matrix:
        """By pair, with room for rounding."""
        if self.max_time is None:
            return np.full_like(self.flows, np.inf)
        return self.max_time * (1 + ROUNDING)

    @cached_property
    def income(self) -> Matrix:
        """By pair and unit served."""
        return np.zeros_like(self.flows) if self.revenue is None else self.revenue

    @cached_property
    def unserved(self) -> Matrix:
        """The unit cost of turning a pair away: the revenue that is lost."""
        return np.full_like(self.flows, np.inf) if self.revenue is None else self.revenue

    @cached_property
    def worth_below(self) -> Matrix:
        """By pair: the unit cost from which a MILP needs no variable for a route."""
        return np.full_like(self.flows, np.inf) if self.keeps_all_routes else self.unserved

    @cached_property
    def direct(self) -> Matrix:
        """The unit cost on a direct link, its fixed cost included. A late one is not available."""
        if self.direct_cost is None:
            return np.full_like(self.flows, np.inf)
        cost = scaled(self.settings.rate, self.distances)
        cost += self.direct_cost / np.where(self.flows > 0, self.flows, 1)
        return (
            cost if self.times is None else np.where(self.times.leg <= self.deadline, cost, np.inf)
        )

    def otherwise(self, hubs: Indices | list[int]) -> Matrix:
        """Each pair's unit cost without a route over hubs, given the open ones."""
        if self.direct_cost is None:
            return self.unserved
        cost = np.minimum(self.unserved, self.direct)
        cost[hubs], cost[:, hubs] = self.unserved[hubs], self.unserved[:, hubs]
        return cost

    def with_all_links(self) -> Self:
        return replace(self, link_count=self.hub_count and math.comb(self.hub_count, 2))
