"""What a CSV file says of its numbers in last columns, since it can have no line of title."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hubctl.report.wording import and_list
from hubctl.study.store.columns import UNIT


class Caption(NamedTuple):
    """The user's words for some cases, and the parts of their networks that were fixed."""

    title: str
    fixed_parts: Sequence[str]
    units: Mapping[str, str]  # by quantity

    def columns(self) -> dict[str, str]:
        """A cell for each thing that there is to say, by the name of its column."""
        cells = {quantity + UNIT: unit for quantity, unit in self.units.items()}
        cells["title"] = self.title
        cells["best_only_with_fixed"] = and_list(self.fixed_parts)
        return {name: cell for name, cell in cells.items() if cell}
