"""What an empty cell, a missing pair and `inf` mean in each table of values for pairs.

This is the one place that decides it, for every shape and format. docs/data.md has the same table.
"""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf


class Gap(Enum):
    """What becomes of two nodes for which a table has no value."""

    ZERO = auto()
    INFINITE = auto()
    SHORTEST_PATH = auto()  # over the pairs of a list; a matrix must have the value
    REFUSED = auto()


@dataclass(frozen=True)
class Quantity:
    """The rules for reading one kind of value."""

    gap: Gap
    infinity: str | None  # what `inf` between two nodes means; None where it is an error
    within_node: float  # the value from a node to itself, where that is empty or `inf`
    is_of_flow: bool = False  # whether a pair without flow can do without a value

    @property
    def is_finite(self) -> bool:
        return self.infinity is None

    @property
    def adds_along_paths(self) -> bool:
        return self.gap is Gap.SHORTEST_PATH

    @property
    def advice(self) -> str:
        """The end of a message about a missing value."""
        return f"; write inf if {self.infinity}" if self.infinity else ""


_UNAVAILABLE = "it is not available"

QUANTITIES = {
    "flow": Quantity(Gap.ZERO, infinity=None, within_node=0, is_of_flow=True),
    "revenue": Quantity(Gap.REFUSED, infinity=None, within_node=0, is_of_flow=True),
    "distance": Quantity(Gap.SHORTEST_PATH, _UNAVAILABLE, within_node=0),
    "time": Quantity(Gap.SHORTEST_PATH, _UNAVAILABLE, within_node=0),
    "air time": Quantity(Gap.REFUSED, _UNAVAILABLE, within_node=0),
    "access cost": Quantity(Gap.REFUSED, _UNAVAILABLE, within_node=0),
    "link cost": Quantity(Gap.REFUSED, _UNAVAILABLE, within_node=inf),
    "link capacity": Quantity(Gap.REFUSED, "there is no limit", within_node=0),
    "direct cost": Quantity(Gap.INFINITE, "there is no direct link", inf, is_of_flow=True),
    "max time": Quantity(Gap.INFINITE, "there is no deadline", inf, is_of_flow=True),
}
