"""The flows that want to travel, with what each leg of their routes costs and takes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.sites import Legs

ROUNDING = 1e-9  # the share by which a route may seem late, or a row or a load too high


class Deadlines(NamedTuple):
    """The longest that each pair's routes may take. At least one of them is finite."""

    max_time: Matrix
    leg_time: Matrix
    handling_time: Vector

    def time_of(self, origin: int, hubs: list[int], destination: int) -> float:
        stops = [origin, *hubs, destination]
        return float(self.leg_time[stops[:-1], stops[1:]].sum() + self.handling_time[hubs].sum())


@dataclass(frozen=True)
class Commodities:
    """One for each pair. Money is per unit, and what is not available costs infinity."""

    flows: Matrix
    revenue: Matrix
    unserved: Matrix  # the cost of turning the flow away, such as the revenue that is lost
    haulage: Matrix  # the cost of going straight from node to node, at no discount
    legs: Legs
    handling_cost: Vector  # at each hub of a route
    transit: bool  # whether a route may take more than one link
    deadlines: Deadlines | None = None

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
        max_time, leg_time, handling_time = self.deadlines
        too_late = 2 * max_time[np.isfinite(max_time)].max() + 1
        leg_time = np.minimum(leg_time, too_late)
        return _with_stops(Legs(leg_time, leg_time, leg_time), handling_time)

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
