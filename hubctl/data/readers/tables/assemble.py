"""A network from the tables that a description names, with nodes matched by name."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.arrays import Indices, MaskMatrix, Matrix, Vector
from hubctl.core.errors import InputError
from hubctl.core.geometry import point_distances
from hubctl.core.network import HANDLING, MAX_NODES, Network, check_size
from hubctl.core.text import some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import is_scenario, quantity
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.tables.completion import complete
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.nodes import read_vector
from hubctl.data.readers.tables.pairs import unmatched
from hubctl.data.readers.tables.quantities import QUANTITIES
from hubctl.data.readers.tables.records import records_of
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.transform.merging import (
    Entries,
    Merger,
    Nearest,
    nearest_by_path,
    nearest_listed,
    nearest_point,
    places_to_keep,
)
from hubctl.data.transform.naming import are_named, are_picked

SUGGESTED = 200  # places to keep of too many: a size that is still proven in seconds


class Assembly:
    def __init__(self, contents: Contents) -> None:
        self._contents, self._reading = contents, contents.reading
        self._description, self._tables = contents.description, contents.description.tables

    def network(self) -> Network:
        contents, roster = self._contents, self._roster
        flows = self._merger.summed(self._flows)
        scenarios = [
            self._merger.summed(contents.entries(name))
            for name in filter(is_scenario, self._tables)
        ]
        matrices = {
            name: self._revenue(sum(scenarios, flows) > 0)
            if name == "revenue"
            else self._matrix(name)
            for name in self._description.pair_tables
            if quantity(name) != "flow"
        }
        points = contents.points(roster)
        distances = matrices.pop("distances", None)
        values: dict[str, Any] = {
            key: self._node_values(key) for key in ("hub_cost", "capacity", "candidate", *HANDLING)
        }
        self._note_unused()
        return Network(
            flows=flows,
            distances=self._derived(points, matrices) if distances is None else distances,
            names=tuple(roster.names),
            coordinates=points,
            geographic=points is not None and contents.is_geographic,
            scenarios=np.array(scenarios) if scenarios else None,
            matrices=matrices,
            factors=self._factors(),
            labels=contents.labels(roster),
            merged_from=self._merger.merged_from,
            columns=roster.nodes.columns() if roster.nodes else {},
            **values,
            notes=tuple(self._reading.notes),
        )

    def only(self, name: str, has_flow: MaskMatrix) -> Matrix:
        """For a description of one table, whose places are known."""
        self._note_unused()
        return self._matrix(name, has_flow if QUANTITIES[quantity(name)].is_of_flow else True)

    def _matrix(self, name: str, needed: MaskMatrix | bool = True) -> Matrix:
        pairs, table, at = (
            self._contents.pairs(name),
            self._tables[name],
            self._contents.positions(name),
        )
        if not table.roads and (spare := unmatched(pairs.names, at)):
            lacking = f"nodes that {self._roster.owner} lacks"
            self._reading.note(f"{pairs.source}: {lacking} are not used: {some(spare)}")
        names, at = self._roster.names, at[self._merger.kept]
        return complete(pairs, table, quantity(name), at, names, self._reading, needed)

    @cached_property
    def _flows(self) -> Entries:
        return self._contents.entries("flows")

    @cached_property
    def _roster(self) -> Roster:
        return self._contents.places.only(self._merger.kept)

    @cached_property
    def _merger(self) -> Merger:
        places, count = self._contents.places, self._description.busiest
        if min(len(places.names), count or np.inf) > MAX_NODES:
            raise self._too_many()
        if count is None or count >= len(places.names):
            check_size(len(places.names), places.owner)
            return Merger.of_all(len(places.names))
        merger = Merger.into(self._kept(count), places.names, self._flows, self._nearest)
        if merger.merged_from:
            is_by_points = self._description.distances_from == "coordinates"
            unit = " km" if is_by_points and self._contents.is_geographic else ""
            self._reading.note(merger.warning(self._flows, count, unit))
        return merger

    def _kept(self, busiest: int) -> Indices:
        places = self._contents.places
        is_candidate = np.zeros(len(places.names), bool)
        if places.nodes:
            is_candidate = places.nodes.are_candidates()
        labels = self._contents.labels(places) if self._reading.named_places else None
        is_named = are_named(self._reading.named_places, places.names, labels)
        if places.nodes and self._reading.column_choices:
            columns = places.nodes.columns()
            is_named |= are_picked(self._reading.column_choices, columns, len(places.names))
        kept = places_to_keep(busiest, self._flows, is_candidate, is_named)
        if len(kept) > MAX_NODES:
            raise InputError(
                f"busiest: with the candidates and the places that settings name, {len(kept):,} "
                f"would be kept; hubctl takes {MAX_NODES:,}, so name fewer"
            )
        return kept

    def _nearest(self, kept: Indices) -> Nearest:
        contents, name = self._contents, self._description.distances_from or "distances"
        if name == "coordinates":
            points = self._needed(contents.points(contents.places))
            return nearest_point(points, kept, geographic=contents.is_geographic)
        pairs, at = contents.pairs(name), contents.positions(name)
        home, moved = nearest_listed(pairs.between(at), len(at), kept)
        if not self._tables[name].roads and np.isfinite(moved).all():
            return home, moved
        links = Entries(pairs.origins, pairs.destinations, pairs.values)
        return nearest_by_path(links, len(pairs.names), at, kept)

    def _too_many(self) -> OpenChoice:
        places = self._contents.places
        traffic = np.sort(self._flows.traffic(len(places.names)))[::-1]
        share = traffic[:SUGGESTED].sum() / (traffic.sum() or 1)
        return OpenChoice(
            f"{places.owner} has {len(places.names):,} nodes; hubctl takes 2 to {MAX_NODES:,}",
            {"busiest": SUGGESTED},
            setting=f"busiest={SUGGESTED} keeps that many, where {share:.0%} of the flow starts or "
            "ends, and merges each other place into its nearest",
        )

    def _revenue(self, has_flow: MaskMatrix) -> Matrix:
        """A pair without flow needs none."""
        size = len(self._merger.home)
        if len(self._merger.kept) == size:
            return self._matrix("revenue", has_flow)
        origins, destinations, values = self._contents.entries("revenue")
        prices, flows = pd.Series(values, origins * size + destinations), self._flows
        there, back = (
            prices.reindex(a * size + b).to_numpy() for a, b in (flows[:2], flows[1::-1])
        )
        mean = self._merger.mean(flows, np.where(np.isnan(there), back, there))
        return np.where(np.isnan(mean), self._matrix("revenue", has_flow & np.isnan(mean)), mean)

    def _derived(self, points: Matrix | None, matrices: dict[str, Matrix]) -> Matrix:
        if self._description.distances_from == "times":
            self._reading.note("the times serve as distances")
            return matrices["times"]
        geographic = self._contents.is_geographic
        kind = "great-circle kilometres" if geographic else "straight lines"
        self._reading.note(f"distances are {kind} between the nodes' coordinates")
        return point_distances(self._needed(points), geographic=geographic)

    @staticmethod
    def _needed(points: Matrix | None) -> Matrix:
        if points is None:
            raise InputError("`distances` are from coordinates, but no table gives them")
        return points

    def _node_values(self, key: str) -> Vector | None:
        if table := self._tables.get(key):
            sheet, names = self._contents.shelf.sheet(table), self._contents.places.names
            return read_vector(sheet, key, names, self._reading)[self._merger.kept]
        nodes = self._roster.nodes
        return nodes.values(key, self._roster.names, self._reading) if nodes else None

    def _factors(self) -> dict[str, float]:
        if "alpha" not in self._tables:
            return {}
        sheet = self._contents.shelf.sheet(self._tables["alpha"])
        if sheet.cells.size not in (1, 2):
            raise sheet.refusal("expected one number, the discount alpha")
        last = sheet.part(slice(-1, None))
        self._reading.note(f"{sheet.source} was taken as alpha")
        return {"alpha": float(numbers(last, [int(last.widths[0]) - 1], lambda *_: "alpha")[0, 0])}

    def _note_unused(self) -> None:
        shelf, records = self._contents.shelf, {}
        used: defaultdict[int, list[str]] = defaultdict(list)
        for name, table in self._tables.items():
            sheet = shelf.sheet(table)
            self._reading.note(*sheet.remarks)
            if name == "nodes" or getattr(table, "origin", None):
                records[id(sheet)] = records_of(shelf, table, self._reading)
                used[id(sheet)] += [column for _, column in table.columns()]
            if getattr(table, "key", None) and "nodes" in self._tables:
                used[id(shelf.sheet(self._tables["nodes"]))].append(table.key)
        for sheet_id, each in records.items():
            each.note_unused(used[sheet_id], self._reading)
