"""What the tables of a description hold, each part read when it is first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import compress

import numpy as np

from hubctl.core.arrays import Indices, Mask
from hubctl.core.errors import suggest
from hubctl.core.text import abridged, counted, every, some
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import AXES, Description, Flows
from hubctl.data.readers.errors import FileError, NameMismatch, PossibleMark
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.completion import Completion
from hubctl.data.readers.tables.enrolling import Enrolment
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.lists import PairList
from hubctl.data.readers.tables.matrix import read_matrix
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import (
    Pairs,
    Shape,
    are_among,
    mismatch,
    numbered,
    summed,
    unmatched,
)
from hubctl.data.readers.tables.quantities import FLOW, Gap, quantity_of
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.transform.entries import Entries

# Keys that do not change a table's pairs
_APPLIED_LATER = {"key", "roads", "first_through", "unknown_nodes", "zones", "name", *AXES}
_NO_PAIRS = Pairs("the flows", [], *Entries.of(np.zeros((0, 0))), Shape.LIST)


@dataclass
class Contents:
    """The pairs and the places in the tables of a description."""

    description: Description
    files: FileCache
    reading: Reading
    known: Roster | None = None  # the places, if they are those of a network that is read already

    def pair_list(self, name: str) -> PairList:
        """The rows of a table that is a list."""
        return PairList(self.files, name, self.description.tables[name], self.reading)

    def pairs(self, name: str) -> Pairs:
        """The pairs of one table, as it is written."""
        table = self.description.tables[name]
        decimal = self.files.sheet(table).decimal
        key = (quantity_of(name), decimal, table.model_dump_json(exclude=_APPLIED_LATER))
        try:
            return self.files.remember(key, lambda own: self._read(name, own), self.reading)
        except PossibleMark as error:
            marks = (*(table.missing or ()), error.mark)
            raise OpenChoice(error, line_for(name, missing=marks)) from None

    @cached_property
    def written_flows(self) -> Pairs:
        """The sum of all tables of flows."""
        parts = [self.pairs(name) for name in self.description.names_of("flows")]
        return summed(parts) if parts else _NO_PAIRS

    @cached_property
    def flows(self) -> Pairs:
        """The flows between those places that `where` keeps and the other tables know."""
        table = self.description.flows
        flows = self._without_excluded(self.written_flows)
        if table.zones:
            zones = numbered(table.zones)
            idle = compress(zones, ~are_among(zones, flows.names))
            flows = replace(flows, names=[*flows.names, *idle])
        if self.nodes and self.nodes.table.id:
            further = [name for nodes in self.further for name in nodes.names()]
            flows = self._among(flows, self.nodes.source, self.nodes.names(table.key) + further)
        distances = self._distances
        if distances and not distances.is_bare:
            is_named_alike = not table.key and not self.description.tables["distances"].key
            if is_named_alike and not table.zones:
                flows = self._among(flows, distances.source, distances.names)
        return flows

    @cached_property
    def nodes(self) -> NodeTable | None:
        """The first table of nodes, without the places that the `where` of another leaves out."""
        if "nodes" not in self.description.tables:
            return None
        nodes = self._node_table("nodes")
        for name in self.description.names_of("nodes")[1:]:
            table = self.description.tables[name]
            if table.where and table.id and nodes.table.id:
                whole = NodeTable.of(self.files, name, table.but(where={})).names()
                own = nodes.names(table.key)
                is_kept = are_among(own, self._node_table(name).names()) | ~are_among(own, whole)
                nodes = nodes.only(np.flatnonzero(is_kept))
        return nodes

    @cached_property
    def further(self) -> list[NodeTable]:
        """The other tables of nodes, and the sites."""
        names = self.description.names_of("nodes", "sites")
        tables = [self._node_table(name) for name in names if name != "nodes"]
        for table in tables:
            table.check_named()
        return tables

    @cached_property
    def places(self) -> Roster:
        """The places of the network, before any are merged."""
        if self.known:
            return self.known
        return Enrolment(
            self.description, self.flows, self._distances, self.nodes, self.further, self.reading
        ).roster()

    def positions(self, name: str) -> Indices:
        """Where each place stands among a table's names, or -1 if the table may lack it."""
        key = self.description.tables[name].key if name != "flows" else self.description.flows.key
        places = self.places
        pairs = self._in_use(name)
        quantity = quantity_of(name)
        if pairs.is_bare and places.flowless and not self.known:
            raise self._unnamed(pairs, places.are_flowless)  # no order says where they stand
        at = places.positions(pairs, key, self.reading)
        names = places.names_by(key)
        if name == "flows":
            at[places.are_flowless] = -1  # a site may lie in a zone, whose flow is another node's
        if quantity is FLOW and unmatched(pairs.names, at):  # demand must never be dropped
            raise mismatch(places.owner, names, pairs.source, pairs.names)
        is_list = pairs.shape is Shape.LIST
        if is_list and quantity.gap is Gap.INFINITE:
            self._check_spelling(pairs, at, names)
        is_absent = at < 0
        may_lack_places = is_list and (self.description.flows.zones or quantity.is_of_flow)
        if may_lack_places or not is_absent.any():
            return at
        if (is_absent & ~places.are_flowless).any():
            raise mismatch(pairs.source, pairs.names, places.owner, names)
        if not quantity.is_of_flow:
            raise self._unnamed(pairs, is_absent)
        return at

    def entries(self, name: str) -> Entries:
        """A table's values between the places."""
        return self._in_use(name).between(self.positions(name))

    def completion(self, name: str, at: Indices, names: Sequence[str]) -> Completion:
        """The matrix of a table for the places `names`, which it has `at` these positions."""
        table = self.description.tables[name]
        return Completion(self.pairs(name), table, quantity_of(name), at, names, self.reading)

    @property
    def _distances(self) -> Pairs | None:
        return self.pairs("distances") if "distances" in self.description.tables else None

    def _node_table(self, name: str) -> NodeTable:
        return NodeTable.of(self.files, name, self.description.tables[name], self.reading)

    def _read(self, name: str, reading: Reading) -> Pairs:
        table = self.description.tables[name]
        if table.origin:
            pairs = PairList(self.files, name, table, reading).pairs()
        else:
            pairs = read_matrix(self.files.sheet(table), table, quantity_of(name), reading)
        if isinstance(table, Flows) and table.factor:
            return replace(pairs, values=table.factor * pairs.values)
        return pairs

    def _in_use(self, name: str) -> Pairs:
        """A table's pairs. A scenario loses the same places as the flows do."""
        if name == "flows":
            return self.flows
        pairs = self.pairs(name)
        if quantity_of(name) is not FLOW:
            return pairs
        pairs = self._without_excluded(pairs)
        table = self.description.tables[name]
        if "skip" not in (table.unknown_nodes, self.description.flows.unknown_nodes):
            return pairs
        is_known = are_among(pairs.names, self.places.names_by(table.key))
        return self._left_out(pairs, is_known, f"{self.places.owner} lacks them")

    def _without_excluded(self, flows: Pairs) -> Pairs:
        """The flows without those of the places that a `where` of the nodes leaves out."""
        tables = [self.description.tables[name] for name in self.description.names_of("nodes")]
        nodes = self.nodes
        is_refused = self.description.flows.unknown_nodes == "refuse"
        if not nodes or not nodes.table.id or is_refused or not any(one.where for one in tables):
            return flows
        key = self.description.flows.key
        whole = NodeTable.of(self.files, "nodes", nodes.table.but(where={})).names(key)
        is_kept = are_among(flows.names, nodes.names(key)) | ~are_among(flows.names, whole)
        return self._left_out(flows, is_kept, "`where` of the nodes excludes them")

    def _among(self, flows: Pairs, source: str, known: Sequence[str]) -> Pairs:
        """The flows, all of whose places `source` must know. Demand is dropped only on request."""
        is_known = are_among(flows.names, known)
        if flows.is_bare or is_known.all():
            return flows
        fault = mismatch(source, known, flows.source, flows.names)
        other_names = line_for("nodes", file="FILE", id="COLUMN")
        if not is_known.any():
            raise OpenChoice(fault, other_names)
        if self.description.flows.unknown_nodes == "skip":
            return self._left_out(flows, is_known, f"{source} lacks them")
        fault = NameMismatch(source, f"{fault.cause} (in all {abridged(_lost(flows, is_known))})")
        if is_known.mean() < 0.5:  # to skip most places would only hide the cause
            raise OpenChoice(fault, other_names)
        raise OpenChoice(fault, line_for("flows", unknown_nodes="skip"))

    def _left_out(self, flows: Pairs, is_kept: Mask, why: str) -> Pairs:
        if flows.is_bare or is_kept.all():
            return flows
        self.reading.warn(f"{flows.source}: left out, as {why}: {_lost(flows, is_kept)}")
        return flows.only(is_kept)

    def _unnamed(self, pairs: Pairs, is_missing: Mask) -> FileError:
        missing = list(compress(self.places.names, is_missing))
        near = [] if pairs.is_bare else get_close_matches(missing[0], pairs.names, n=1)
        hint = suggest(missing[0], near)
        return NameMismatch(
            pairs.source,
            f"it does not name {some(missing)}; a place without flow needs its values too, "
            f"if it is a candidate or a setting names it{hint}",
        )

    def _check_spelling(self, pairs: Pairs, at: Indices, names: list[str]) -> None:
        """Refuse unknown names in a list that leaves out pairs, where a slip would lose a value."""
        strangers = unmatched(pairs.names, at)
        needed = at[~self.places.are_flowless]
        if strangers and ((needed < 0).any() or not pairs.is_complete_among(needed)):
            raise FileError(
                pairs.source,
                f"'{strangers[0]}' is not in {self.places.owner}, and a list that leaves out "
                f"pairs may name only its nodes{suggest(strangers[0], names)}",
            )


def _lost(flows: Pairs, is_kept: Mask) -> str:
    """The places that are not kept, with their share of the flow."""
    total = flows.values.sum()
    share = 1 - flows.only(is_kept).values.sum() / total if total else 0
    absent = list(compress(flows.names, ~is_kept))
    return f"{counted(len(absent), 'place')} with {share:.1%} of the flow: {every(absent)}"
