"""What an empty cell, a missing pair and `inf` mean in each table of values for pairs.

This is the one place that decides it, for every shape and format. docs/data.md has the same table.
"""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf

from hubctl.data.readers.description.schema import role_of


class Gap(Enum):
    """What becomes of two nodes for which a table has no value."""

    ZERO = auto()
    INFINITE = auto()
    SHORTEST_PATH = auto()  # over the pairs of a list; a matrix must have the value
    REFUSED = auto()


@dataclass(frozen=True)
class Quantity:
    """The rules for reading one kind of value."""

    name: str  # in messages
    gap: Gap
    infinity: str | None  # what `inf` between two nodes means; None where it is an error
    within_node: float  # the value from a node to itself, where that is empty or `inf`
    is_of_flow: bool = False  # whether a pair without flow can do without a value

    @property
    def is_finite(self) -> bool:
        """Whether `inf` is an error."""
        return self.infinity is None

    @property
    def adds_along_paths(self) -> bool:
        """Whether the value of a path is the sum over its legs."""
        return self.gap is Gap.SHORTEST_PATH

    @property
    def advice(self) -> str:
        """The end of a message about a missing value."""
        return f"; write inf if {self.infinity}" if self.infinity else ""


_UNAVAILABLE = "it is not available"

FLOW = Quantity("flow", Gap.ZERO, infinity=None, within_node=0, is_of_flow=True)
DISTANCE = Quantity("distance", Gap.SHORTEST_PATH, _UNAVAILABLE, within_node=0)
TIME = Quantity("time", Gap.SHORTEST_PATH, _UNAVAILABLE, within_node=0)

# By the name of the table, or of the setting that names a file
QUANTITIES = {
    "flows": FLOW,
    "scenario": FLOW,
    "distances": DISTANCE,
    "times": TIME,
    "revenue": Quantity("revenue", Gap.REFUSED, infinity=None, within_node=0, is_of_flow=True),
    "air_times": Quantity("air time", Gap.REFUSED, _UNAVAILABLE, within_node=0),
    "access_cost": Quantity("access cost", Gap.REFUSED, _UNAVAILABLE, within_node=0),
    "link_cost": Quantity("link cost", Gap.REFUSED, _UNAVAILABLE, within_node=inf),
    "link_capacity": Quantity("link capacity", Gap.REFUSED, "there is no limit", within_node=0),
    "direct_cost": Quantity(
        "direct cost", Gap.INFINITE, "there is no direct link", within_node=inf, is_of_flow=True
    ),
    "max_time": Quantity(
        "max time", Gap.INFINITE, "there is no deadline", within_node=inf, is_of_flow=True
    ),
}


def quantity_of(name: str) -> Quantity:
    """The kind of value in the table of this name."""
    return QUANTITIES[role_of(name)]
