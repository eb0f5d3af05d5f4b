"""Fewer places: keep the busiest and the user's own, and merge each other one into its nearest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.columns import ByColumns
from hubctl.core.errors import InputError
from hubctl.core.network import NODE_VALUES, Network
from hubctl.core.notes import warning
from hubctl.data.transform.entries import Entries
from hubctl.data.transform.naming import are_named, are_picked
from hubctl.data.transform.nearest import Nearest, nearest_in_matrix


@dataclass(frozen=True)
class Merger:
    """Which places are kept as nodes, and into which of them each other one is merged."""

    kept: Indices
    home: Indices  # by place: its node
    moved: Vector  # by place: how far its flow is moved

    @classmethod
    def of_all(cls, size: int) -> "Merger":
        """The merger that keeps every place."""
        return cls(kept=np.arange(size), home=np.arange(size), moved=np.zeros(size))

    @classmethod
    def into(
        cls, kept: Indices, names: Sequence[str], flows: Entries, nearest: Nearest
    ) -> "Merger":
        """The merger of each place into its nearest. One with flow must have a nearest."""
        home, moved = nearest
        home[kept] = np.arange(len(kept))
        moved[kept] = 0
        has_flow = flows.traffic(len(names)) > 0
        is_cut_off = np.isinf(moved) & has_flow
        if is_cut_off.any():
            name = names[int(is_cut_off.argmax())]
            raise InputError(
                f"busiest: no distance joins {name} to any of the {len(kept):,} places kept"
            )
        return cls(kept, home, np.where(has_flow, moved, 0))

    @property
    def merged_from(self) -> int | None:
        """The number of places, if any of them is merged."""
        return len(self.home) if len(self.kept) < len(self.home) else None

    def summed(self, flows: Entries) -> Matrix:
        """The flows between the nodes, from those between the places."""
        size = len(self.kept)
        pairs = self.home[flows.origins] * size + self.home[flows.destinations]
        return np.bincount(pairs, flows.values, size * size).astype(float).reshape(size, size)

    def mean(self, flows: Entries, prices: Vector) -> Matrix:
        """The prices' mean by flow, which keeps the revenue on offer. NaN where none is known."""
        weights = np.where(np.isnan(prices), 0, flows.values)
        total = self.summed(flows._replace(values=weights))
        paid = self.summed(flows._replace(values=weights * np.nan_to_num(prices)))
        return paid / np.where(total > 0, total, np.nan)

    def warning(self, flows: Entries, busiest: int, unit: str = "") -> str:
        """The note that says how much of the flow was moved, and how far."""
        size = len(self.home)
        total = flows.values.sum() or 1
        is_merged = ~np.isin(np.arange(size), self.kept)
        has_moved_end = is_merged[flows.origins] | is_merged[flows.destinations]
        moved_share = flows.values[has_moved_end].sum() / total
        was_between_two = flows.origins != flows.destinations
        is_within_one = self.home[flows.origins] == self.home[flows.destinations]
        within_share = flows.values[was_between_two & is_within_one].sum() / total
        weights = np.where(is_merged, flows.traffic(size), 0)
        mean = weights @ self.moved / (weights.sum() or 1)
        nodes = f"the {busiest:,} busiest of {size:,} places"
        if len(self.kept) > busiest:
            nodes += f", and {len(self.kept) - busiest:,} more that you named,"
        return warning(
            f"only {nodes} are nodes, and each other was merged into its nearest. "
            f"That moved an end of {moved_share:.1%} of the flow, "
            f"by {mean:,.4g}{unit} on average and {self.moved.max():,.4g}{unit} at most; "
            f"{within_share:.1%} of the flow now starts and ends at one node"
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


def merged(
    network: Network,
    count: int | None,
    named: Sequence[str] = (),
    choices: Sequence[ByColumns] = (),
) -> Network:
    """A network that is in memory already, with its `count` busiest places and the user's own."""
    if count is None or count >= network.size:
        return network
    flows = Entries.of(network.flows)
    is_candidate = np.zeros(network.size, bool) if network.candidate is None else network.candidate
    is_named = are_named(named, network.names, network.labels)
    is_named |= are_picked(choices, network.columns, network.size)
    kept = places_to_keep(count, flows, is_candidate, is_named)
    merger = Merger.into(kept, network.names, flows, nearest_in_matrix(network.distances, kept))

    parts = _node_parts(network, kept)
    if network.scenarios is not None:
        parts["scenarios"] = [merger.summed(Entries.of(each)) for each in network.scenarios]
    if merger.merged_from:
        parts["notes"] = (*network.notes, merger.warning(flows, count))
    return replace(
        network,
        flows=merger.summed(flows),
        distances=network.distances[np.ix_(kept, kept)],
        matrices=_matrices(network, merger, flows),
        merged_from=network.merged_from or merger.merged_from,
        **parts,
    )


def _node_parts(network: Network, kept: Indices) -> dict[str, Any]:
    """What the network has for each node, of those that are kept."""
    parts: dict[str, Any] = {}
    for key in ("names", "labels", "coordinates", *NODE_VALUES):
        values = getattr(network, key)
        if values is not None:
            parts[key] = np.array(values)[kept]
    parts["columns"] = {title: np.array(cells)[kept] for title, cells in network.columns.items()}
    return parts


def _matrices(network: Network, merger: Merger, flows: Entries) -> dict[str, Matrix]:
    """The other matrices between the kept places. Revenue is averaged by flow."""
    among = np.ix_(merger.kept, merger.kept)
    matrices = {key: matrix[among] for key, matrix in network.matrices.items()}
    if "revenue" in matrices and merger.merged_from:
        prices = network.matrices["revenue"][flows.origins, flows.destinations]
        mean = merger.mean(flows, prices)
        matrices["revenue"] = np.where(np.isnan(mean), matrices["revenue"], mean)
    return matrices
