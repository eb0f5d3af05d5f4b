"""The parts of a solution's profit or cost, with the signs that a reader expects.

Beside a revenue, costs are negative. Where there are only costs, they are positive.
"""

from typing import NamedTuple

from hubctl.models.common.base import Design

ROUNDING = 1e-12  # a share of a cost that means nothing

# Keys of `Design.money`
REVENUE = "revenue"
TRANSPORT = "transport"
HANDLING = "handling"


class Part(NamedTuple):
    """One line of a split of the profit or the cost."""

    name: str
    value: float
    is_leg: bool = False  # it is a share of the transport cost, which comes before it

    @property
    def label(self) -> str:
        """The part's name in a table, where legs stand indented under the transport cost."""
        return f"– {self.name}" if self.is_leg else self.name.capitalize()


def split(design: Design) -> list[Part]:
    """Every part of a design's money, with the kinds of leg after the transport cost."""
    parts = []
    for name, value in design.money.items():
        parts.append(Part(name, _signed(design, value)))
        if name == TRANSPORT:
            parts += _legs(design)
    return parts


def statement(design: Design, *, by_leg: bool = False) -> list[Part]:
    """The parts of a design's money that are not zero, followed by their sum."""
    parts = []
    for name, value in design.money.items():
        if value == 0:
            continue
        parts.append(Part(name, _signed(design, value)))
        if by_leg and name == TRANSPORT:
            parts += _legs(design)
    if not parts:
        return []
    total_name = "profit" if REVENUE in design.money else "total cost"
    total = _signed(design, sum(design.money.values()))
    return [*parts, Part(total_name, total)]


def _legs(design: Design) -> list[Part]:
    noise = ROUNDING * sum(design.transport.values())  # one leg's cost is what the others leave
    return [
        Part(leg, _signed(design, -cost if cost > noise else 0.0), is_leg=True)
        for leg, cost in design.transport.items()
    ]


def _signed(design: Design, profit: float) -> float:
    """A contribution to the profit as it is shown."""
    shown = profit if REVENUE in design.money else -profit
    return float(shown) + 0.0  # turns -0.0 into 0.0
