"""Values for pairs of named nodes, and how the names of two tables are matched."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum, auto
from itertools import compress

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.text import fold, without_padding
from hubctl.data.readers.errors import FileError, NameMismatch
from hubctl.data.transform.entries import Entries

_MOST_SLIPS = 200  # missing names among which a near one is looked for


class Shape(Enum):
    """How a table lays out its pairs."""

    LIST = auto()  # which may leave nodes out
    MATRIX = auto()
    BARE = auto()  # a matrix that names no nodes


@dataclass(frozen=True)
class Pairs:
    """At most one value for each ordered pair. A road network has too many names for a matrix."""

    source: str
    names: list[str]
    origins: Indices
    destinations: Indices
    values: Vector
    shape: Shape

    @property
    def is_bare(self) -> bool:
        """Whether the names are only the numbers of a matrix's rows."""
        return self.shape is Shape.BARE

    @property
    def entries(self) -> Entries:
        """All pairs, by the positions of their ends among the names."""
        return Entries(self.origins, self.destinations, self.values)

    def between(self, at: Indices) -> Entries:
        """The pairs of the names `at` some positions, which are numbered anew in that order."""
        renumbered = np.full(len(self.names), -1)
        renumbered[at[at >= 0]] = np.flatnonzero(at >= 0)
        origins = renumbered[self.origins]
        destinations = renumbered[self.destinations]
        is_kept = (origins >= 0) & (destinations >= 0)
        return Entries(origins[is_kept], destinations[is_kept], self.values[is_kept])

    def among(self, at: Indices) -> Matrix:
        """The matrix of the names `at` some positions, with NaN where there is no value."""
        entries = self.between(at)
        matrix = np.full((len(at), len(at)), np.nan)
        matrix[entries.origins, entries.destinations] = entries.values
        return matrix

    def only(self, is_kept: Mask) -> "Pairs":
        """The pairs between some of the names."""
        at = np.flatnonzero(is_kept)
        names = [self.names[node] for node in at]
        return Pairs(self.source, names, *self.between(at), self.shape)

    @property
    def is_complete(self) -> bool:
        """Whether each two nodes have a value, one way at least."""
        size = len(self.names)
        lower = np.minimum(self.origins, self.destinations)
        upper = np.maximum(self.origins, self.destinations)
        joined = np.unique((lower * size + upper)[lower != upper])
        return len(joined) == size * (size - 1) // 2

    def is_complete_among(self, at: Indices) -> bool:
        """Whether each two of the names `at` some positions have a value, one way at least."""
        return self.only(np.isin(np.arange(len(self.names)), at)).is_complete

    @property
    def are_one_way(self) -> Mask:
        """By pair: whether the way back has no value."""
        size = len(self.names)
        there = self.origins * size + self.destinations
        back = self.destinations * size + self.origins
        return ~np.isin(back, there)


def summed(parts: Sequence[Pairs]) -> Pairs:
    """The flows of several tables together, joined by name."""
    first = parts[0]
    if len(parts) == 1:
        return first
    names = list(first.names)
    renamed = []
    for part in parts:
        if (first.is_bare or part.is_bare) and part.names != first.names:
            raise FileError(part.source, f"it cannot be added to {first.source} without names")
        names += compress(part.names, ~are_among(part.names, names))
        at = locate(part.names, names)
        renamed.append(Entries(at[part.origins], at[part.destinations], part.values))
    origins, destinations, values = map(np.concatenate, zip(*renamed, strict=True))
    pairs, rows = np.unique(origins * len(names) + destinations, return_inverse=True)
    origins, destinations = np.divmod(pairs, len(names))
    source = " + ".join(part.source for part in parts)
    shape = first.shape if names == first.names else Shape.LIST
    sums = np.bincount(rows, values).astype(float)
    return Pairs(source, names, origins, destinations, sums, shape)


def locate(names: Sequence[str], among: Sequence[str]) -> Indices:
    """Where each name stands among others, or -1. Failing an exact match, 007 and 7.0 are 7."""
    exact = {fold(name): at for at, name in enumerate(among)}
    wanted = [fold(name) for name in names]
    spare = {without_padding(name): exact[name] for name in exact.keys() - set(wanted)}
    at = [exact[name] if name in exact else spare.pop(without_padding(name), -1) for name in wanted]
    return np.array(at, dtype=np.int64)


def are_among(names: Sequence[str], others: Sequence[str]) -> Mask:
    """By name: whether it is one of the others."""
    return locate(names, others) >= 0


def count_among(names: Sequence[str], others: Sequence[str]) -> int:
    """How many of the names are among the others."""
    return int(np.count_nonzero(are_among(names, others)))


def unmatched(names: Sequence[str], at: Indices) -> list[str]:
    """The names that `locate` found no use for."""
    return [names[position] for position in np.setdiff1d(np.arange(len(names)), at)]


def mismatch(source: str, found: Sequence[str], owner: str, names: Sequence[str]) -> NameMismatch:
    """The error of a table whose nodes, `found`, lack some `names` that `owner` has."""
    at = locate(names, found)
    absent = [name for name, position in zip(names, at, strict=True) if position < 0]
    strangers = unmatched(found, at)
    if len(absent) == len(names) and strangers:
        return NameMismatch(
            source,
            f"its nodes, such as '{strangers[0]}', are not those of {owner}, such as "
            f"'{absent[0]}'; a nodes table with a column for each kind of name would join them",
        )
    cause = f"node '{absent[0]}' of {owner} is missing"
    slip = _likely_slip(strangers, absent)
    if slip:
        written, meant = slip
        cause += f", and '{written}' is not in {owner}; did you mean '{meant}'?"
    return NameMismatch(source, cause)


def _likely_slip(strangers: list[str], absent: list[str]) -> tuple[str, str] | None:
    """A stranger's name, with the absent name that it nearly is."""
    # A gazetteer has a near name for anything, and codes that differ in a letter are no slips.
    if not len(strangers) <= len(absent) <= _MOST_SLIPS:
        return None
    for name in strangers:
        near = get_close_matches(name, absent, n=1, cutoff=0.8)
        if near and len(name) > 3:
            return name, near[0]
    return None


def in_natural_order(names: list[str]) -> list[str]:
    """Numbered nodes by their number, and others as they come."""
    return sorted(names, key=int) if all(map(str.isdecimal, names)) else names


def numbered(count: int, first: int = 1) -> list[str]:
    """The names of nodes that go by their numbers."""
    return [str(first + node) for node in range(count)]
