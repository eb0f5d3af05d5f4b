"""Which nodes a network has and in what order, when its tables list different ones."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from hubctl.network.arrays import Vector
from hubctl.network.network import MAX_NODES, check_size
from hubctl.network.tables.nodes import NodeTable
from hubctl.network.tables.pairs import Pairs, in_natural_order, locate, mismatch
from hubctl.network.text import Reading, fold, some


class Roster:
    """A matrix of flows names the nodes. A list may leave some out, so another table then does."""

    def __init__(
        self,
        tables: Mapping[str, Pairs],
        nodes: NodeTable | None,
        reading: Reading,
        *,
        roads: bool,
        nodes_first: bool,
    ) -> None:
        self._reading, self._nodes = reading, nodes
        flows, distances = tables["flows"], tables.get("distances")
        self._key = self._distance_key = None
        if nodes and nodes.keys:
            self._key = nodes.key_for([] if flows.shape == "bare" else flows.names)
            # Links name junctions too, and so may show their column where the nodes alone do not.
            self._distance_key = nodes.key_for(distances.names) if distances else None
        self._distances, self._used_keys = distances, {self._key}
        is_table = bool(distances and distances.shape != "bare" and not roads)
        listing = distances if distances and is_table and distances.is_complete else None
        if flows.shape == "matrix":
            self.owner, names = flows.source, flows.names
        elif nodes and self._key is not None and (nodes_first or not self._fits(listing, flows)):
            self.owner, names = nodes.source, self._listed_nodes(nodes, self._key, flows, distances)
        elif listing:
            self.owner, names = listing.source, listing.names
        else:
            self.owner, names = flows.source, in_natural_order(flows.names)
        check_size(len(names), self.owner)
        self.names = tuple(names)
        self.nodes_source = nodes.source if nodes else ""
        if nodes:
            self._nodes = self._in_order(nodes)

    def names_in(self, table: Pairs) -> Sequence[str]:
        """The nodes as a table calls them, which may be by another column of the nodes table."""
        if not self._nodes or table.shape == "bare":
            return self.names

        spellings = {key: self._nodes.body.column(key) for key in self._nodes.keys}
        usable = [key for key, names in spellings.items() if len(set(names)) == len(names)]

        def merit(key: int) -> tuple[int, bool, bool]:
            found = int((locate(spellings[key], table.names) >= 0).sum())
            return found, key == self._distance_key and table is self._distances, key == self._key

        key = max(usable, key=merit, default=None)
        if key is None or key == self._key:
            return self.names
        self._used_keys.add(key)
        self._reading.note(f"{table.source} names the nodes by their '{self._nodes.titles[key]}'")
        return spellings[key]

    def values(self) -> dict[str, Vector]:
        if not self._nodes:
            return {}
        return self._nodes.values(self.names) | self._nodes.handling(self.names, self._reading)

    def labels(self) -> tuple[str, ...] | None:
        """The display names. As the last use of the nodes table, this notes what is left of it."""
        if not self._nodes:
            return None
        column = None if self._key is None else self._nodes.label_column(self._key)
        self._nodes.note_unused(self._used_keys | {column}, self._reading)
        if column is None:
            return None
        labels = self._nodes.body.column(column)
        return tuple(label or name for label, name in zip(labels, self.names, strict=True))

    @staticmethod
    def _fits(listing: Pairs | None, flows: Pairs) -> bool:
        return listing is not None and bool((locate(flows.names, listing.names) >= 0).all())

    def _listed_nodes(
        self, nodes: NodeTable, key: int, flows: Pairs, distances: Pairs | None
    ) -> list[str]:
        """All rows, or those with flow if the table is a gazetteer or has a road's junctions."""
        names = nodes.body.column(key)
        if flows.shape == "bare":
            return nodes.names(key)
        if ((at := locate(flows.names, names)) < 0).any():
            raise mismatch(nodes.source, names, flows.source, flows.names)
        has_flow, kept = np.isin(np.arange(len(names)), at), np.array(names) != ""
        if distances and distances.shape != "bare" and self._distance_key is not None:
            kept &= has_flow | (locate(nodes.body.column(self._distance_key), distances.names) >= 0)
        kept = kept if kept.sum() <= MAX_NODES else has_flow
        return nodes.only(np.flatnonzero(kept)).names(key)

    def _in_order(self, nodes: NodeTable) -> NodeTable:
        found = [] if self._key is None else nodes.body.column(self._key)
        rows = locate(self.names, found)
        if self._key is None and len(nodes.body) == len(self.names):
            self._reading.note(f"{nodes.source} names no nodes, and was taken in their order")
            return nodes
        if self._key is None:
            raise nodes.body.refusal("no column such as 'name' or 'id' names the nodes")
        uses = Counter(map(fold, found))
        repeated = {fold(found[row]) for row in rows if row >= 0 and uses[fold(found[row])] > 1}
        # Only nodes of the network must be listed once. This names the row of one that is not.
        nodes.only(np.flatnonzero([fold(name) in repeated for name in found])).names(self._key)
        if (rows < 0).any():
            raise mismatch(nodes.source, found, self.owner, self.names)
        if len(spare := np.setdiff1d(np.arange(len(found)), rows)):
            names = [found[row] or f"row {nodes.body.lines[row]}" for row in spare]
            self._reading.note(f"{nodes.source}: places without flow are not used: {some(names)}")
        return nodes.only(rows)
