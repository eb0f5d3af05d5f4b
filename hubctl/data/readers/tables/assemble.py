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
from hubctl.core.text import every
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Nodes, PairTable
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.node_values import candidates, node_values, read_vector
from hubctl.data.readers.tables.pairs import unmatched
from hubctl.data.readers.tables.points import is_geographic, labels_of, needed_points, points_of
from hubctl.data.readers.tables.quantities import FLOW, quantity_of
from hubctl.data.readers.tables.records import Records, records_of
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.transform.entries import Entries
from hubctl.data.transform.merging import Merger, places_to_keep
from hubctl.data.transform.naming import are_named, are_picked
from hubctl.data.transform.nearest import Nearest, nearest_by_path, nearest_listed, nearest_point

SUGGESTED = 200  # places to keep of too many: a size that is still proven in seconds


class Assembly:
    """The arrays of a network, made from the contents of its tables."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._reading = contents.reading
        self._description = contents.description
        self._tables = contents.description.tables

    def network(self) -> Network:
        """The whole network, with the notes of its reading."""
        contents = self._contents
        roster = self._roster
        flows = self._merger.summed(self._flows)
        scenario_names = self._description.names_of("scenario")
        scenarios = [self._merger.summed(contents.entries(name)) for name in scenario_names]
        matrices = self._matrices(has_flow=sum(scenarios, flows) > 0)
        points = points_of(contents, roster)
        distances = matrices.pop("distances", None)
        values: dict[str, Any] = {
            key: self._node_values(key) for key in ("hub_cost", "capacity", *HANDLING)
        }
        self._note_unused()
        return Network(
            flows=flows,
            distances=self._derived_distances(matrices) if distances is None else distances,
            names=tuple(roster.names),
            candidate=candidates(roster),
            coordinates=points,
            geographic=points is not None and is_geographic(self._description),
            scenarios=np.array(scenarios) if scenarios else None,
            matrices=matrices,
            factors=self._factors(),
            labels=labels_of(contents, roster),
            merged_from=self._merger.merged_from,
            columns=roster.columns(),
            **values,
            notes=tuple(self._reading.notes),
        )

    def only_matrix(self, name: str, has_flow: MaskMatrix) -> Matrix:
        """The matrix of a description of one table, whose places are known."""
        self._note_unused()
        return self._matrix(name, has_flow if quantity_of(name).is_of_flow else True)

    def _matrices(self, has_flow: MaskMatrix) -> dict[str, Matrix]:
        """All matrices but the flows."""
        names = [name for name in self._description.pair_tables if quantity_of(name) is not FLOW]
        return {
            name: self._revenue(has_flow) if name == "revenue" else self._matrix(name)
            for name in names
        }

    def _matrix(self, name: str, is_needed: MaskMatrix | bool = True) -> Matrix:
        pairs = self._contents.pairs(name)
        at = self._contents.positions(name)
        spare = unmatched(pairs.names, at)
        if spare and not self._tables[name].roads:
            lacking = f"nodes that {self._roster.owner} lacks"
            self._reading.note(f"{pairs.source}: {lacking} are not used: {every(spare)}")
        completion = self._contents.completion(name, at[self._merger.kept], self._roster.names)
        return completion.matrix(is_needed)

    @cached_property
    def _flows(self) -> Entries:
        return self._contents.entries("flows")

    @cached_property
    def _roster(self) -> Roster:
        """The places that are nodes."""
        return self._contents.places.only(self._merger.kept)

    @cached_property
    def _merger(self) -> Merger:
        places = self._contents.places
        size = len(places.names)
        busiest = self._description.busiest or size
        if min(size, busiest) > MAX_NODES:
            raise self._too_many()
        if busiest >= size:
            check_size(size, places.owner)
            return Merger.of_all(size)
        kept = self._kept(busiest)
        merger = Merger.into(kept, places.names, self._flows, self._nearest(kept))
        if merger.merged_from:
            is_by_points = self._description.distances_from == "coordinates"
            unit = " km" if is_by_points and is_geographic(self._description) else ""
            self._reading.note(merger.warning(self._flows, busiest, unit))
        return merger

    def _kept(self, busiest: int) -> Indices:
        places = self._contents.places
        reading = self._reading
        is_candidate = np.zeros(len(places.names), bool)
        for nodes in places.tables:
            is_candidate |= nodes.are_candidates()
        labels = labels_of(self._contents, places) if reading.named_places else None
        is_named = are_named(reading.named_places, places.names, labels)
        if reading.column_choices:
            is_named |= are_picked(reading.column_choices, places.columns(), len(places.names))
        kept = places_to_keep(busiest, self._flows, is_candidate, is_named)
        if len(kept) > MAX_NODES:
            raise InputError(
                f"busiest: with the candidates and the places that settings name, {len(kept):,} "
                f"would be kept; hubctl takes {MAX_NODES:,}, so name fewer"
            )
        return kept

    def _nearest(self, kept: Indices) -> Nearest:
        contents = self._contents
        name = self._description.distances_from or "distances"
        if name == "coordinates":
            points = needed_points(contents, contents.places)
            return nearest_point(points, kept, geographic=is_geographic(self._description))
        pairs = contents.pairs(name)
        at = contents.positions(name)
        nearest = nearest_listed(pairs.between(at), len(at), kept)
        if not self._tables[name].roads and np.isfinite(nearest.distance).all():
            return nearest
        return nearest_by_path(pairs.entries, len(pairs.names), at, kept)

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
        """The revenue, which a pair without flow may lack. That of merged places is averaged."""
        if not self._merger.merged_from:
            return self._matrix("revenue", has_flow)
        size = len(self._merger.home)
        listed = self._contents.entries("revenue")
        prices = pd.Series(listed.values, index=listed.origins * size + listed.destinations)
        flows = self._flows
        there = prices.reindex(flows.origins * size + flows.destinations).to_numpy()
        back = prices.reindex(flows.destinations * size + flows.origins).to_numpy()
        mean = self._merger.mean(flows, np.where(np.isnan(there), back, there))
        return np.where(np.isnan(mean), self._matrix("revenue", has_flow & np.isnan(mean)), mean)

    def _derived_distances(self, matrices: dict[str, Matrix]) -> Matrix:
        if self._description.distances_from == "times":
            self._reading.note("the times serve as distances")
            return matrices["times"]
        geographic = is_geographic(self._description)
        kind = "great-circle kilometres" if geographic else "straight lines"
        self._reading.note(f"distances are {kind} between the nodes' coordinates")
        return point_distances(needed_points(self._contents, self._roster), geographic=geographic)

    def _node_values(self, key: str) -> Vector | None:
        table = self._tables.get(key)
        if not table:
            return node_values(self._roster, key, self._reading)
        sheet = self._contents.files.sheet(table)
        names = self._contents.places.names
        return read_vector(sheet, key, names, table.missing, self._reading)[self._merger.kept]

    def _factors(self) -> dict[str, float]:
        if "alpha" not in self._tables:
            return {}
        sheet = self._contents.files.sheet(self._tables["alpha"])
        if sheet.cells.size not in (1, 2):
            raise sheet.refusal("expected one number, the discount alpha")
        last_row = sheet.from_row(len(sheet) - 1)
        values, _ = numbers(last_row, [int(last_row.widths[0]) - 1], lambda *_: "alpha")
        self._reading.note(f"{sheet.source} was taken as alpha")
        return {"alpha": float(values[0, 0])}

    def _note_unused(self) -> None:
        """Pass on the remarks of each sheet, and name the columns that no table uses."""
        files = self._contents.files
        records: dict[int, Records] = {}  # by sheet, which tables may share
        used: defaultdict[int, list[str]] = defaultdict(list)
        for table in self._tables.values():
            sheet = files.sheet(table)
            self._reading.note(*sheet.remarks)
            if isinstance(table, Nodes) or (isinstance(table, PairTable) and table.origin):
                records[id(sheet)] = records_of(files, table, self._reading)
                used[id(sheet)] += [column for _, column in table.columns()]
            if isinstance(table, Nodes | PairTable) and table.key and "nodes" in self._tables:
                used[id(files.sheet(self._tables["nodes"]))].append(table.key)
        for sheet_id, own in records.items():
            own.note_unused(used[sheet_id], self._reading)
