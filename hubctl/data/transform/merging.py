"""Fewer places: keep the busiest and the user's own, and merge each other one into its nearest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.columns import ByColumns
from hubctl.core.errors import InputError
from hubctl.core.geometry import EARTH_RADIUS_KM
from hubctl.core.network import HANDLING, Network
from hubctl.core.notes import warning
from hubctl.data.transform.naming import are_named, are_picked

Nearest = tuple[Indices, Vector]  # by place: one of those kept, by its position there, and how far


class Entries(NamedTuple):
    """Of a matrix that may be too large to hold."""

    origins: Indices
    destinations: Indices
    values: Vector

    @classmethod
    def of(cls, matrix: Matrix) -> "Entries":
        origins, destinations = np.nonzero(matrix)
        return cls(origins, destinations, matrix[origins, destinations])

    def traffic(self, size: int) -> Vector:
        """By place: what starts or ends there."""
        return np.sum([np.bincount(end, self.values, size) for end in self[:2]], axis=0)


@dataclass(frozen=True)
class Merger:
    kept: Indices
    home: Indices  # by place, like the next
    moved: Vector

    @classmethod
    def of_all(cls, size: int) -> "Merger":
        return cls(np.arange(size), np.arange(size), np.zeros(size))

    @classmethod
    def into(
        cls,
        kept: Indices,
        names: Sequence[str],
        flows: Entries,
        nearest: Callable[[Indices], Nearest],
    ) -> "Merger":
        traffic = flows.traffic(len(names))
        home, moved = nearest(kept)
        home[kept], moved[kept] = np.arange(len(kept)), 0
        for place in np.flatnonzero(np.isinf(moved) & (traffic > 0))[:1]:
            cause = f"no distance joins {names[place]} to any of the {len(kept):,} places kept"
            raise InputError(f"busiest: {cause}")
        return cls(kept, home, np.where(traffic > 0, moved, 0))

    @property
    def merged_from(self) -> int | None:
        """The number of places, if any of them is merged."""
        return len(self.home) if len(self.kept) < len(self.home) else None

    def summed(self, flows: Entries) -> Matrix:
        size = len(self.kept)
        pairs = self.home[flows.origins] * size + self.home[flows.destinations]
        return np.bincount(pairs, flows.values, size * size).astype(float).reshape(size, size)

    def mean(self, flows: Entries, prices: Vector) -> Matrix:
        """Weighted by flow, which keeps the revenue on offer. NaN where no flow has a price."""
        weights = np.where(np.isnan(prices), 0, flows.values)
        total = self.summed(flows._replace(values=weights))
        paid = self.summed(flows._replace(values=weights * np.nan_to_num(prices)))
        return paid / np.where(total > 0, total, np.nan)

    def warning(self, flows: Entries, busiest: int, unit: str = "") -> str:
        size, total = len(self.home), flows.values.sum() or 1
        is_merged = ~np.isin(np.arange(size), self.kept)
        moved = flows.values[is_merged[flows.origins] | is_merged[flows.destinations]].sum()
        is_inside = self.home[flows.origins] == self.home[flows.destinations]
        inside = flows.values[is_inside & (flows.origins != flows.destinations)].sum()
        weights = flows.traffic(size) * is_merged
        mean = weights @ self.moved / (weights.sum() or 1)
        nodes = f"the {busiest:,} busiest of {size:,} places"
        if len(self.kept) > busiest:
            nodes += f", and {len(self.kept) - busiest:,} more that you named,"
        return warning(
            f"only {nodes} are nodes, and each "
            f"other was merged into its nearest. That moved an end of {moved / total:.1%} of the "
            f"flow, by {mean:,.4g}{unit} on average and {self.moved.max():,.4g}{unit} at most; "
            f"{inside / total:.1%} of the flow now starts and ends at one node"
        )


def places_to_keep(count: int, flows: Entries, is_candidate: Mask, is_named: Mask) -> Indices:
    """The busiest places, then the other candidates, then the others that a setting names.

    In this order, naming a place does not change the number of any other node.
    """
    traffic = flows.traffic(len(is_named))
    busiest = np.sort(np.argsort(-traffic, kind="stable")[:count])
    kept = np.append(busiest, np.setdiff1d(np.flatnonzero(is_candidate), busiest))
    if kept.max() < len(kept):  # none is skipped, so they can keep their own numbers
        kept.sort()
    return np.append(kept, np.setdiff1d(np.flatnonzero(is_named), kept))


def nearest_point(points: Matrix, kept: Indices, *, geographic: bool) -> Nearest:
    from scipy.spatial import KDTree

    if geographic:
        lon, lat = np.radians(points).T
        points = np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
    chord, home = KDTree(points[kept]).query(points)
    return home, 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)) if geographic else chord


def nearest_by_path(links: Entries, size: int, at: Indices, kept: Indices) -> Nearest:
    """The places are `at` these of the links' ends, or at -1. A link counts both ways here."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    graph, is_linked = csr_matrix((links.values, links[:2]), (size + 1,) * 2), at[kept] >= 0
    moved, _, source = dijkstra(graph, False, at[kept][is_linked], True, min_only=True)
    position = np.zeros(size + 1, np.int64)
    position[at[kept]] = np.arange(len(kept))
    return position[np.maximum(source[at], 0)], moved[at]


def nearest_listed(distances: Entries, size: int, kept: Indices) -> Nearest:
    """By the distances as they are listed, either way."""
    position = np.full(size, -1)
    position[kept] = np.arange(len(kept))
    home, moved = np.zeros(size, np.int64), np.full(size, np.inf)
    for places, others in (distances[:2], distances[1::-1]):
        useful = np.flatnonzero(position[others] >= 0)
        np.minimum.at(moved, places[useful], distances.values[useful])
        best = useful[distances.values[useful] == moved[places[useful]]][::-1]
        home[places[best]] = position[others[best]]
    return home, moved


def merged(
    network: Network,
    count: int | None,
    named: Sequence[str] = (),
    choices: Sequence[ByColumns] = (),
) -> Network:
    """A network that is in memory already, with its `count` busiest places and the user's own."""
    if count is None or count >= network.size:
        return network

    def nearest(kept: Indices) -> Nearest:
        apart = np.minimum(network.distances, network.distances.T)[:, kept]
        return apart.argmin(axis=1), apart.min(axis=1)

    flows = Entries.of(network.flows)
    is_candidate = np.zeros(network.size, bool) if network.candidate is None else network.candidate
    is_named = are_named(named, network.names, network.labels)
    is_named |= are_picked(choices, network.columns, network.size)
    kept = places_to_keep(count, flows, is_candidate, is_named)
    merger = Merger.into(kept, network.names, flows, nearest)
    warnings = [merger.warning(flows, count)] if merger.merged_from else []
    among = np.ix_(kept, kept)
    matrices = {key: matrix[among] for key, matrix in network.matrices.items()}
    if "revenue" in matrices and merger.merged_from:
        mean = merger.mean(flows, network.matrices["revenue"][flows[:2]])
        matrices["revenue"] = np.where(np.isnan(mean), matrices["revenue"], mean)
    parts: dict[str, Any] = {
        key: np.array(values)[kept]
        for key in (
            "names",
            "labels",
            "hub_cost",
            "capacity",
            "candidate",
            "coordinates",
            *HANDLING,
        )
        if (values := getattr(network, key)) is not None
    }
    if network.scenarios is not None:
        parts["scenarios"] = [merger.summed(Entries.of(each)) for each in network.scenarios]
    return replace(
        network,
        flows=merger.summed(flows),
        distances=network.distances[among],
        matrices=matrices,
        columns={title: tuple(np.array(cells)[kept]) for title, cells in network.columns.items()},
        notes=(*network.notes, *warnings),
        merged_from=network.merged_from or merger.merged_from,
        **parts,
    )
