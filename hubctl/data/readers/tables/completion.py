"""From the pairs that a table gives to a value for every pair of the network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubctl.core.arrays import Indices, Mask, MaskMatrix, Matrix
from hubctl.core.text import counted, examples
from hubctl.data.readers.description.schema import Amounts
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.pairs import Pairs, unmatched
from hubctl.data.readers.tables.quantities import Gap, Quantity
from hubctl.data.transform.entries import Entries
from hubctl.data.transform.roads import road_distances

_SHOWN_PAIRS = 8


@dataclass(frozen=True)
class Completion:
    """The matrix that a table gives for some nodes, which it has `at` these positions."""

    pairs: Pairs
    table: Amounts
    quantity: Quantity
    at: Indices
    names: Sequence[str]
    reading: Reading

    def listed(self) -> Matrix:
        """What the table itself says of the nodes, and NaN elsewhere."""
        values = self.pairs.among(self.at)
        own = values.diagonal()
        np.fill_diagonal(values, np.where(np.isfinite(own), own, self.quantity.within_node))
        if self.table.is_directed:
            return values
        return np.where(np.isnan(values), values.T, values)

    def matrix(self, is_needed: MaskMatrix | bool = True) -> Matrix:
        """A value for every pair. One that the table lacks is 0 unless it is needed."""
        if self.table.roads:
            self._note_roads()
            paths = self._paths()
            np.fill_diagonal(paths, self.quantity.within_node)
            return paths
        values = self.listed()
        self._note_stand_ins(values)
        is_gap = np.isnan(values)
        if not is_gap.any():
            return values
        return np.where(is_gap, self._for_gaps(is_gap, is_needed), values)

    def _for_gaps(self, is_gap: MaskMatrix, is_needed: MaskMatrix | bool) -> Matrix | float:
        quantity = self.quantity
        count = counted(int(is_gap.sum()), "pair")
        if quantity.gap is Gap.SHORTEST_PATH:
            self._note(f"{count} without a {quantity.name} take the shortest path over others")
            return self._paths()
        if quantity.gap is Gap.INFINITE:
            self._note(f"for {count} that it does not list {quantity.infinity}")
            return np.inf
        lacking = np.argwhere(is_gap & is_needed)
        if len(lacking):
            origin, destination = lacking[0]
            subject = f"the {quantity.name} from {self.names[origin]} to {self.names[destination]}"
            raise FileError(self.pairs.source, f"{subject} is missing{quantity.advice}")
        return 0.0

    def _paths(self) -> Matrix:
        """The shortest paths over all that the table lists."""
        paths = road_distances(self._links(), self.at, self._may_be_passed())
        cut_off = np.argwhere(np.isinf(paths))
        if len(cut_off):
            shown = [f"{self.names[i]} to {self.names[j]}" for i, j in cut_off[:_SHOWN_PAIRS]]
            if len(cut_off) > _SHOWN_PAIRS:
                shown.append("...")
            self.reading.warn(
                f"{self.pairs.source}: no path joins {counted(len(cut_off), 'pair')}, which are "
                f"unreachable and have the distance inf: {', '.join(shown)}"
            )
        return paths

    def _links(self) -> Entries:
        """The one-way links: each pair, and its way back where that stands in."""
        pairs = self.pairs
        if self.table.is_directed:
            return pairs.entries
        single = pairs.are_one_way
        return Entries(
            origins=np.append(pairs.origins, pairs.destinations[single]),
            destinations=np.append(pairs.destinations, pairs.origins[single]),
            values=np.append(pairs.values, pairs.values[single]),
        )

    def _may_be_passed(self) -> Mask:
        """By name of the table: whether a path may lead through it."""
        first = self.table.first_through or 0
        return np.array([not name.isdecimal() or int(name) >= first for name in self.pairs.names])

    def _note(self, text: str) -> None:
        self.reading.note(f"{self.pairs.source}: {text}")

    def _note_stand_ins(self, values: Matrix) -> None:
        given = self.pairs.among(self.at)
        if np.isinf(given.diagonal()).any() and self.quantity.within_node == 0:
            self._note("inf from a node to itself was read as 0")
        is_mirrored = np.isnan(given) & ~np.isnan(values)
        np.fill_diagonal(is_mirrored, False)
        if is_mirrored.any():
            self._note("pairs listed one way count for both ways")

    def _note_roads(self) -> None:
        pairs = self.pairs
        table = self.table
        links = counted(len(pairs.values), "one-way link" if table.is_directed else "link")
        text = (
            f"{pairs.source} was read as a road network: "
            f"{self.quantity.name}s are shortest paths over its {links}"
        )
        junctions = unmatched(pairs.names, self.at)
        if junctions:
            text += f" and {counted(len(junctions), 'junction')} ({examples(junctions)})"
        if table.value:
            text += f", by '{table.value}'"
        if (table.first_through or 0) > 1:
            text += f", through no node below {table.first_through}"
        if not table.is_directed and pairs.are_one_way.any():
            text += "; links listed one way count for both ways"
        self.reading.note(text)
