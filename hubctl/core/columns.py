"""Picking places by the columns of their table, as in `{region: East}`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.core.text import fold, without_padding

Columns = Mapping[str, Sequence[str]]  # by title: the text of each place's cell

_TRUTH_WORDS = {"yes": "true", "no": "false"}  # YAML may have turned one into the other


@dataclass(frozen=True)
class ByColumns:
    """The places that have one of the wanted values in each of some columns."""

    wanted: tuple[tuple[str, tuple[str, ...]], ...]  # each column's title, with its values

    def among(self, columns: Columns, size: int) -> Mask:
        """Whether each of `size` places is picked. None is, if a column is not there."""
        is_picked = np.ones(size, bool)
        for title, values in self.wanted:
            found = find_title(title, columns)
            if found is None:
                return np.zeros(size, bool)
            is_picked &= are_any_of(columns[found], values)
        return is_picked


def find_title(title: str, titles: Iterable[str]) -> str | None:
    """The title that is spelt so, or else the first that differs only in case and spaces."""
    alike = [other for other in titles if fold(other) == fold(title)]
    if title in alike:
        return title
    return alike[0] if alike else None


def are_any_of(cells: Sequence[str], values: Iterable[str]) -> Mask:
    """Whether each cell holds one of the values, whatever its case, spaces or padding zeros."""
    wanted = set(map(_meaning, values))
    return np.array([_meaning(cell) in wanted for cell in cells], bool)


def _meaning(text: str) -> str:
    folded = without_padding(fold(text))
    return _TRUTH_WORDS.get(folded, folded)
