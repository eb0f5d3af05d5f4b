"""What the planning options add to a `Design`: vehicles, changes of hubs, and prices."""

from enum import StrEnum
from typing import NamedTuple

from hubctl.core.arrays import IndexMatrix, Matrix


class LegKind(StrEnum):
    """The kinds of leg, as a stored solution calls them."""

    COLLECTION = "collection"
    LINK = "link"
    DISTRIBUTION = "distribution"
    DIRECT = "direct"


class Leg(NamedTuple):
    kind: LegKind
    start: int
    end: int

    @property
    def reverse(self) -> "Leg":
        """The way back. That of a collection is the distribution."""
        turned = {
            LegKind.COLLECTION: LegKind.DISTRIBUTION,
            LegKind.DISTRIBUTION: LegKind.COLLECTION,
        }
        return Leg(turned.get(self.kind, self.kind), self.end, self.start)


class LegVehicles(NamedTuple):
    """The vehicles of one leg. On round trips they serve its reverse too."""

    leg: Leg
    counts: tuple[int, ...]  # of each kind, in the order of the design's fleet
    load: float  # on round trips, that of the heavier direction
    capacity: float
    cost: float


class HubChanges(NamedTuple):
    """How the hubs differ from the current ones."""

    opened: list[int]
    closed: list[int]


class PriceLevel(NamedTuple):
    name: str
    revenue_scale: float
    flow_scale: float


class Prices(NamedTuple):
    """The price that each pair takes."""

    levels: list[PriceLevel]
    level_of: IndexMatrix  # by pair: its place in `levels`; negative if it never has flow
    list_price: Matrix  # by pair: the revenue of a unit before the level scales it

    def level(self, origin: int, destination: int) -> PriceLevel:
        return self.levels[self.level_of[origin, destination]]

    def pairs_at(self, place: int) -> int:
        """The number of pairs that take one of the levels."""
        return int((self.level_of == place).sum())
