"""What the tables of a description hold, each part read when it is first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.core.errors import InputError, suggest
from hubctl.core.text import some
from hubctl.data.readers.description.schema import Description, quantity
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.lists import PairList
from hubctl.data.readers.tables.matrix import read_matrix
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import Pairs, locate, mismatch, unmatched
from hubctl.data.readers.tables.quantities import QUANTITIES, Gap
from hubctl.data.readers.tables.records import records_of
from hubctl.data.readers.tables.roster import Roster, make_roster, placed
from hubctl.data.transform.merging import Entries

# Keys that do not change a table's pairs
_APPLIED_LATER = {
    "key",
    "roads",
    "first_through",
    "unknown_nodes",
    "zones",
    "name",
    "lat",
    "lon",
    "x",
    "y",
}


@dataclass
class Contents:
    description: Description
    shelf: FileCache
    reading: Reading
    known: Roster | None = None  # the places, if they are those of a network that is read already

    def pair_list(self, name: str) -> PairList:
        return PairList(self.shelf, name, self.description.tables[name], self.reading)

    def pairs(self, name: str) -> Pairs:
        table = self.description.tables[name]
        sheet = self.shelf.sheet(table)

        def read(reading: Reading) -> Pairs:
            if table.origin:
                return PairList(self.shelf, name, table, reading).pairs()
            return read_matrix(sheet, table, quantity(name), reading)

        key = quantity(name), sheet.decimal, table.model_dump_json(exclude=_APPLIED_LATER)
        return self.shelf.remember(key, read, self.reading)

    @cached_property
    def nodes(self) -> NodeTable | None:
        table = self.description.tables.get("nodes")
        return table and NodeTable.of(records_of(self.shelf, table, self.reading), table)

    @cached_property
    def flows(self) -> Pairs:
        """With the places that the nodes and the distances know."""
        tables, flows = self.description.tables, self.pairs("flows")
        table, nodes, distances = tables["flows"], self.nodes, self._distances
        if table.zones:
            zones = [str(zone + 1) for zone in range(table.zones)]
            flows = replace(flows, names=flows.names + unmatched(zones, locate(flows.names, zones)))
        if nodes and nodes.table.id:
            flows = placed(
                flows, nodes.source, nodes.names(table.key), table.unknown_nodes, self.reading
            )
        if (
            distances
            and distances.shape != "bare"
            and not (table.zones or table.key or tables["distances"].key)
        ):
            flows = placed(
                flows, distances.source, distances.names, table.unknown_nodes, self.reading
            )
        return flows

    @cached_property
    def places(self) -> Roster:
        return self.known or make_roster(
            self.description, self.flows, self._distances, self.nodes, self.reading
        )

    def positions(self, name: str) -> Indices:
        """Of each place among a table's names. It is -1 where the table may lack the place."""
        table, places = self.description.tables[name], self.places
        pairs = self.flows if name == "flows" else self.pairs(name)
        if pairs.shape == "bare" and places.sites and not self.known:
            raise self._missing_sites(pairs, places.are_sites)  # no order says where they stand
        at = places.positions(pairs, table.key, self.reading)
        names = places.names_by(table.key)
        if name == "flows":
            at[places.are_sites] = -1  # a site may lie in a zone, whose flow is another node's
        if quantity(name) == "flow" and unmatched(pairs.names, at):  # demand must never be dropped
            raise InputError(mismatch(places.owner, names, pairs.source, pairs.names))
        if pairs.shape == "list" and QUANTITIES[quantity(name)].gap is Gap.INFINITE:
            self._check_spelling(pairs, at, names)
        is_absent = at < 0
        if not is_absent.any() or self._may_lack_places(name, pairs):
            return at
        if (is_absent & ~places.are_sites).any():
            raise InputError(mismatch(pairs.source, pairs.names, places.owner, names))
        if not QUANTITIES[quantity(name)].is_of_flow:
            raise self._missing_sites(pairs, is_absent)
        return at

    def _missing_sites(self, pairs: Pairs, are_missing: Mask) -> InputError:
        missing = some(list(compress(self.places.names, are_missing)))
        return InputError(
            f"{pairs.source}: it does not name {missing}; a place without flow needs its values "
            "too, if it is a candidate or a setting names it"
        )

    def _may_lack_places(self, name: str, pairs: Pairs) -> bool:
        flows = self.description.tables.get("flows")
        has_zones = bool(flows and flows.zones)
        return pairs.shape == "list" and (has_zones or QUANTITIES[quantity(name)].is_of_flow)

    def _check_spelling(self, pairs: Pairs, at: Indices, names: list[str]) -> None:
        """Refuse unknown names in a list that leaves out pairs, where a slip would lose a value."""
        strangers = unmatched(pairs.names, at)
        if not strangers:
            return
        needed = at[~self.places.are_sites]
        among = pairs.only(np.isin(np.arange(len(pairs.names)), needed))
        if (needed < 0).any() or not among.is_complete:
            raise InputError(
                f"{pairs.source}: '{strangers[0]}' is not in {self.places.owner}, and a list that "
                f"leaves out pairs may name only its nodes{suggest(strangers[0], names)}"
            )

    def entries(self, name: str) -> Entries:
        """Between the places."""
        return (self.flows if name == "flows" else self.pairs(name)).between(self.positions(name))

    @property
    def is_geographic(self) -> bool:
        return bool(self._table_with_points and self._table_with_points.lat)

    def points(self, roster: Roster) -> Matrix | None:
        """Longitude and latitude, or x and y."""
        if (table := self._table_with_points) is None:
            return None
        axes = ("lon", "lat") if table.lat else ("x", "y")
        if roster.nodes and table is roster.nodes.table:
            return np.array(
                [roster.nodes.values(axis, roster.names, self.reading) for axis in axes]
            ).T
        trips = self.pair_list("flows")
        columns = [getattr(table, axis) for axis in axes]
        key = "points", trips.records.body.decimal, table.model_dump_json(exclude={"name"})
        listed = self.shelf.remember(key, lambda _: trips.points(*columns), self.reading)
        points = np.vstack([listed, [np.nan] * 2])
        points = points[locate(roster.names_by(table.key), trips.ends.names)]
        limits = (360, 90) if table.lat else np.inf
        for node in np.flatnonzero(~(np.abs(points) <= limits).all(axis=1))[:1]:
            where = " on the globe" * bool(table.lat)
            raise trips.records.body.refusal(f"{roster.names[node]} has no coordinates{where}")
        return points

    def labels(self, roster: Roster) -> tuple[str, ...] | None:
        flows = self.description.tables["flows"]
        if roster.nodes and roster.nodes.table.name:
            labels = roster.nodes.names(roster.nodes.table.name)
        elif flows.name:
            trips = self.pair_list("flows")
            given = [*trips.labels(flows.name), ""]
            labels = [given[at] for at in locate(roster.names_by(flows.key), trips.ends.names)]
        else:
            return None
        return tuple(label or name for label, name in zip(labels, roster.names, strict=True))

    @property
    def _distances(self) -> Pairs | None:
        return self.pairs("distances") if "distances" in self.description.tables else None

    @property
    def _table_with_points(self) -> Any:
        tables = map(self.description.tables.get, ("nodes", "flows"))
        return next((table for table in tables if table and (table.lat or table.x)), None)
