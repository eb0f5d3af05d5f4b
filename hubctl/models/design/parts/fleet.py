"""Whole vehicles, whose capacities must cover the flow on each leg that they serve."""

from typing import NamedTuple

from hubctl.core.arrays import Matrix
from hubctl.models.common.planning import LegKind


class Leg(NamedTuple):
    kind: LegKind
    start: int
    end: int


class VehicleKind(NamedTuple):
    name: str
    capacity: float
    cost: Matrix  # of one vehicle, by the ends of its leg; of both trips if it comes back
    legs: frozenset[LegKind]
    available: int | None  # on all legs together


class Fleet(NamedTuple):
    kinds: tuple[VehicleKind, ...]
    round_trips: bool

    def serves(self, leg: Leg) -> bool:
        """Whether flow on this leg needs vehicles."""
        if leg.start == leg.end and leg.kind is not LegKind.DIRECT:
            return False
        return any(leg.kind in kind.legs for kind in self.kinds)

    def run_of(self, leg: Leg) -> Leg:
        """The leg under which its vehicles are counted. A round trip has one for both ways."""
        if not self.round_trips or leg.kind is LegKind.COLLECTION:
            return leg
        if leg.kind is LegKind.DISTRIBUTION:
            return Leg(LegKind.COLLECTION, leg.end, leg.start)
        return Leg(leg.kind, min(leg.start, leg.end), max(leg.start, leg.end))
