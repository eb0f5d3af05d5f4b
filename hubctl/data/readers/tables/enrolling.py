"""Which places a network has and in what order, when its tables list different ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.core.text import counted, every, fold
from hubctl.data.readers.description.schema import Description
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import (
    Pairs,
    Shape,
    are_among,
    in_natural_order,
    locate,
    mismatch,
    unmatched,
)
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.readers.vocabulary import is_total
from hubctl.data.transform.naming import are_named


def lists_all_pairs(description: Description, distances: Pairs | None) -> bool:
    """Whether the distances are a table of their own, whose names are all places."""
    if distances is None or distances.is_bare:
        return False
    table = description.tables["distances"]
    is_beside_flows = table.shares_cells_with(description.flows)
    return not table.roads and not is_beside_flows and distances.is_complete


@dataclass(frozen=True)
class Enrolment:
    """The tables that name places, from which the roster is made."""

    description: Description
    flows: Pairs
    distances: Pairs | None
    nodes: NodeTable | None
    further: Sequence[NodeTable]
    reading: Reading

    def roster(self) -> Roster:
        """The places of the owning table, then the other candidates, then those that are named."""
        nodes = self.nodes
        if nodes and nodes.table.id:
            wanted = None if self.flows.is_bare else self.flows.names
            nodes = nodes.distinct(self._key, wanted, self.reading)
            roster = self._with_rows(self._of_owner(nodes), nodes)
        elif nodes:
            roster = self._with_rows_in_order(self._of_owner(None), nodes)
        else:
            roster = self._of_owner(None)
        for table in self.further:
            roster = self._with_places_of(table, roster)
        if nodes and nodes.table.id:
            self._note_unused(nodes, roster)
        elif not nodes:
            roster = self._with_named_ends(roster)
        return replace(roster, further=[self._aligned(table, roster) for table in self.further])

    @property
    def _key(self) -> str | None:
        return self.description.flows.key

    def _of_owner(self, nodes: NodeTable | None) -> Roster:
        """The places of the table that numbers them, as the flows call them."""
        owner = self.description.nodes_from or self._usual_owner(has_nodes=nodes is not None)
        flows = self.flows
        if owner == "nodes" and nodes:
            listed = nodes.only(self._rows_in_use(nodes)).distinct(self._key, None, self.reading)
            names = listed.names(self._key)
            if not flows.is_bare:
                names += compress(flows.names, ~are_among(flows.names, names))
            return Roster(nodes.source, names)
        if owner == "distances" and self.distances:
            return Roster(self.distances.source, self.distances.names)
        if owner == "flows":
            is_matrix = flows.shape is Shape.MATRIX
            return Roster(flows.source, flows.names if is_matrix else in_natural_order(flows.names))
        raise InputError(f"`nodes_from` is {owner}, but no such table names the nodes")

    def _usual_owner(self, *, has_nodes: bool) -> str:
        """A matrix of flows names the places. A list may leave some out, so another table does."""
        if self.flows.shape is Shape.MATRIX:
            return "flows"
        if has_nodes:
            return "nodes"
        if not self.flows.names or lists_all_pairs(self.description, self.distances):
            return "distances"
        return "flows"

    def _rows_in_use(self, nodes: NodeTable) -> Indices:
        """All rows, or those with flow if the table is a gazetteer or has a road's junctions."""
        names = nodes.names(self._key)
        has_flow = np.isin(np.arange(len(names)), locate(self.flows.names, names))
        is_kept = has_flow | [name != "" and not is_total(name) for name in names]
        if self.flows.is_bare or not self.flows.names:
            return np.flatnonzero(is_kept)
        if self.distances and not self.distances.is_bare:
            as_in_distances = nodes.names(self.description.tables["distances"].key)
            is_kept &= has_flow | are_among(as_in_distances, self.distances.names)
        return np.flatnonzero(is_kept if is_kept.sum() <= MAX_NODES else has_flow)

    def _with_rows_in_order(self, roster: Roster, nodes: NodeTable) -> Roster:
        """The roster with a table of nodes without names, which must have its places in order."""
        if len(nodes.rows) != len(roster.names):
            raise nodes.no_id()
        self.reading.note(f"{nodes.source} names no nodes, and was taken in their order")
        return replace(roster, nodes=nodes)

    def _with_rows(self, roster: Roster, nodes: NodeTable) -> Roster:
        """The roster with each place's row of the nodes, and with the other places to keep."""
        nodes = nodes.distinct(self._key, roster.names, self.reading)
        found = nodes.names(self._key)
        own = nodes.only(locate(roster.names, found))
        elsewhere = [name for table in self.further for name in table.names()]
        if not (own.has_row | are_among(roster.names, elsewhere)).all():
            raise mismatch(nodes.source, found + elsewhere, roster.owner, roster.names)
        roster = replace(roster, nodes=own)
        if self._key:
            roster = replace(
                roster, names=np.where(own.has_row, own.names(), roster.names).tolist()
            )
        others = self._wanted_beside(nodes, own.names())
        return roster.with_flowless(others.names(), others)

    def _wanted_beside(self, nodes: NodeTable, taken: list[str]) -> NodeTable:
        """A table's other places that are nodes without flow: the candidates, then the named."""
        if not (nodes.lists_sites or nodes.table.candidate or self.reading.named_places):
            return nodes.only(np.zeros(0, np.int64))
        names = nodes.names()
        spellings = {"", *map(fold, taken)}
        is_spare = np.array([fold(name) not in spellings for name in names], bool)
        if nodes.lists_sites and is_total(names[-1]):
            is_spare[-1] = False
        is_spare &= ~np.isin(np.arange(len(names)), locate(taken, names))
        spare = nodes.only(np.flatnonzero(is_spare))
        labels = spare.names(nodes.table.name)
        is_named = are_named(self.reading.named_places, spare.names(), labels)
        wanted = spare.only(np.flatnonzero(spare.are_candidates() | is_named))
        wanted = wanted.distinct(None, None, self.reading)
        return wanted.only(np.argsort(~wanted.are_candidates(), kind="stable"))

    def _with_places_of(self, table: NodeTable, roster: Roster) -> Roster:
        """The roster followed by the places to keep that only a further table has so far."""
        key = table.table.key
        names = self._wanted_beside(table, roster.names_by(key)).names()
        if not names:
            return roster
        count = counted(len(names), "further node")
        self.reading.note(f"{table.source}: {count} without flow: {every(names)}")
        if not self.nodes or not self.nodes.table.id:
            return roster.with_flowless(names)
        gazetteer = self.nodes.distinct(key, names, self.reading)
        rows = gazetteer.only(locate(names, gazetteer.names(key)))
        return roster.with_flowless(np.where(rows.has_row, rows.names(), names).tolist(), rows)

    def _aligned(self, table: NodeTable, roster: Roster) -> NodeTable:
        """A further table with a row, or none, for each place of the roster."""
        names = roster.names_by(table.table.key)
        table = table.distinct(None, names, self.reading)
        aligned = table.only(locate(names, table.names()))
        self._note_unused(table, replace(roster, nodes=aligned))
        return aligned

    def _with_named_ends(self, roster: Roster) -> Roster:
        """The roster followed by the places that a setting names and only the distances have."""
        distances = self.distances
        if not distances or distances.is_bare or not self.reading.named_places:
            return roster
        spare = unmatched(distances.names, locate(roster.names, distances.names))
        is_named = are_named(self.reading.named_places, spare, None)
        return roster.with_flowless(list(compress(spare, is_named)))

    def _note_unused(self, nodes: NodeTable, roster: Roster) -> None:
        assert roster.nodes
        spare = nodes.only(np.flatnonzero(~np.isin(nodes.rows, roster.nodes.rows)))
        lines = nodes.records.body.lines[spare.rows]
        names = spare.names(self._key if nodes.name == "nodes" else None)
        unused = [name or f"row {line}" for name, line in zip(names, lines, strict=True)]
        if unused:
            self.reading.note(f"{nodes.source}: places without flow are not used: {every(unused)}")
