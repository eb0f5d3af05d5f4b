"""The flows that want to travel, with what each leg of their routes costs and takes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.sites import Legs, scaled

ROUNDING = 1e-9  # the share by which a route may seem late, or a row or a load too high


class Deadlines(NamedTuple):
    """The longest that each pair's routes may take. At least one of them is finite."""

    max_time: Matrix
    leg_time: Matrix  # of access legs and direct links
    link_time: Matrix
    handling_time: Vector
    late_cost: float = np.inf  # for each unit that takes longer

    @property
    def are_hard(self) -> bool:
        return self.late_cost == np.inf

    def time_of(self, origin: int, hubs: list[int], destination: int) -> float:
        if not hubs:
            return float(self.leg_time[origin, destination])
        access = self.leg_time[origin, hubs[0]] + self.leg_time[hubs[-1], destination]
        on_links = self.link_time[hubs[:-1], hubs[1:]].sum()
        return float(access + on_links + self.handling_time[hubs].sum())


@dataclass(frozen=True)
class Commodities:
    """One for each pair. Money is per unit, and what is not available costs infinity."""

    flows: Matrix
    revenue: Matrix
    unserved_cost: float  # beyond the revenue that is lost
    haulage: Matrix  # the cost of going straight from node to node, at no discount
    legs: Legs
    handling_cost: Vector  # at each hub of a route
    transit: bool  # whether a route may take more than one link
    deadlines: Deadlines | None = None

    @cached_property
    def unserved(self) -> Matrix:
        """By pair: all that is lost on a unit that is turned away."""
        return self.revenue + self.unserved_cost

    def with_transport_scaled(self, factor: float) -> "Commodities":
        legs = (
            scaled(factor, leg)
            for leg in (self.legs.collect, self.legs.transfer, self.legs.deliver)
        )
        return replace(self, haulage=scaled(factor, self.haulage), legs=Legs(*legs))

    @cached_property
    def route_legs(self) -> Legs:
        """The legs with half of a hub's handling cost on each side, which keeps any symmetry."""
        if not self.handling_cost.any():
            return self.legs
        return _with_stops(self.legs, self.handling_cost)

    def with_handling(self, transfer: Matrix) -> Matrix:
        """Unit costs of links in the manner of `route_legs`."""
        return _with_stops_at_both_ends(transfer, self.handling_cost)

    @cached_property
    def time_legs(self) -> Legs:
        """The legs' times in the manner of `route_legs`. Without deadlines they are all zero.

        They are finite. A leg of infinite time is late under any deadline, and usable without one.
        """
        if self.deadlines is None:
            zero = np.zeros_like(self.flows)
            return Legs(zero, zero, zero)
        max_time, leg_time, link_time, handling_time, _ = self.deadlines
        too_late = 2 * max_time[np.isfinite(max_time)].max() + 1
        access, transfer = np.minimum(leg_time, too_late), np.minimum(link_time, too_late)
        return _with_stops(Legs(access, transfer, access), handling_time)

    @cached_property
    def deadline(self) -> Matrix:
        """By pair: the longest time that passes, with room for rounding."""
        if self.deadlines is None:
            return np.full_like(self.flows, np.inf)
        return self.deadlines.max_time * (1 + ROUNDING)


def _with_stops(legs: Legs, at_hub: Vector) -> Legs:
    return Legs(
        collect=legs.collect + at_hub / 2,
        transfer=_with_stops_at_both_ends(legs.transfer, at_hub),
        deliver=legs.deliver + at_hub[:, None] / 2,
    )


def _with_stops_at_both_ends(transfer: Matrix, at_hub: Vector) -> Matrix:
    transfer = transfer + at_hub / 2 + at_hub[:, None] / 2
    np.fill_diagonal(transfer, 0.0)
    return transfer
