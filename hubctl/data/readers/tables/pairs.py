"""Values for pairs of named nodes, and how the names of two tables are matched."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.text import fold, without_padding
from hubctl.data.transform.merging import Entries


@dataclass(frozen=True)
class Pairs:
    """At most one value for each ordered pair. A road network has too many names for a matrix."""

    source: str
    names: list[str]
    origins: Indices
    destinations: Indices
    values: Vector
    shape: Literal["list", "matrix", "bare"]  # a list may leave nodes out; a bare matrix names none

    def between(self, at: Indices) -> Entries:
        """Those of the nodes at these positions, which they then count by."""
        place = np.full(len(self.names), -1)
        place[at[at >= 0]] = np.flatnonzero(at >= 0)
        origins, destinations = place[self.origins], place[self.destinations]
        kept = (origins >= 0) & (destinations >= 0)
        return Entries(origins[kept], destinations[kept], self.values[kept])

    def among(self, at: Indices) -> Matrix:
        """The same as a matrix, with NaN where it has no value or node."""
        matrix, (origins, destinations, values) = np.full((len(at),) * 2, np.nan), self.between(at)
        matrix[origins, destinations] = values
        return matrix

    def only(self, kept: Mask) -> "Pairs":
        at = np.flatnonzero(kept)
        return Pairs(self.source, [self.names[node] for node in at], *self.between(at), self.shape)

    @property
    def is_complete(self) -> bool:
        """Whether each two nodes have a value, one way at least."""
        size = len(self.names)
        ends = np.sort([self.origins, self.destinations], axis=0)
        ends = ends[:, ends[0] != ends[1]]
        return len(np.unique(ends[0] * size + ends[1])) == size * (size - 1) // 2


def locate(names: Sequence[str], among: Sequence[str]) -> Indices:
    """Where each name stands among others, or -1. Failing an exact match, 007 and 7.0 are 7."""
    exact = {fold(name): at for at, name in enumerate(among)}
    wanted = [fold(name) for name in names]
    spare = {without_padding(name): exact[name] for name in exact.keys() - set(wanted)}
    at = [exact[name] if name in exact else spare.pop(without_padding(name), -1) for name in wanted]
    return np.array(at, dtype=np.int64)


def unmatched(names: Sequence[str], at: Indices) -> list[str]:
    """The names that `locate` found no use for."""
    return [names[position] for position in np.setdiff1d(np.arange(len(names)), at)]


def mismatch(source: str, found: Sequence[str], owner: str, names: Sequence[str]) -> str:
    """What is wrong with a table whose nodes, `found`, lack some `names` that `owner` has."""
    at = locate(names, found)
    absent = [name for name, position in zip(names, at, strict=True) if position < 0]
    strangers = unmatched(found, at)
    if len(absent) == len(names) and strangers:
        return (
            f"{source}: its nodes, such as '{strangers[0]}', are not those of {owner}, such as "
            f"'{absent[0]}'; a nodes table with a column for each kind of name would join them"
        )
    cause = f"{source}: node '{absent[0]}' of {owner} is missing"
    # Codes that differ in a letter are no slips, and a gazetteer has a near name for anything.
    for name in strangers if len(strangers) <= len(absent) <= 200 else ():
        for near in get_close_matches(name, absent, n=1, cutoff=0.8) if len(name) > 3 else ():
            return f"{cause}, and '{name}' is not in {owner}; did you mean '{near}'?"
    return cause


def in_natural_order(names: list[str]) -> list[str]:
    """Numbered nodes by number, and others as they come."""
    return sorted(names, key=int) if all(map(str.isdecimal, names)) else names
