"""The places of a network in their order, each with its rows in the tables of nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from hubctl.core.arrays import Indices, Mask
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import Pairs, locate


@dataclass(frozen=True)
class Roster:
    """The places of a network, and what the tables of nodes and of sites have for each."""

    owner: str  # the table that lists the places
    names: list[str]
    nodes: NodeTable | None = None  # the first table of nodes
    further: Sequence[NodeTable] = ()  # the others, and the sites
    flowless: frozenset[str] = field(default_factory=frozenset)  # which the flows do not name

    @classmethod
    def of(cls, network: Network, names: Sequence[str]) -> "Roster":
        """A network's nodes under these names, of which a table may lack those without flow."""
        has_flow = np.logical_or.reduce(network.has_flow | network.has_flow.T)
        return cls("the network", list(names), flowless=frozenset(compress(names, ~has_flow)))

    @property
    def tables(self) -> list[NodeTable]:
        """All tables of nodes, and then the sites."""
        return [self.nodes, *self.further] if self.nodes else list(self.further)

    @property
    def sites_first(self) -> list[NodeTable]:
        """The sites, and then all tables of nodes."""
        return sorted(self.tables, key=lambda nodes: not nodes.lists_sites)

    @property
    def are_flowless(self) -> Mask:
        """By place: whether it is a node only as a candidate, or because a setting names it."""
        return np.array([name in self.flowless for name in self.names], bool)

    def names_by(self, key: str | None) -> list[str]:
        """The places as a table calls them, which may be by another column of the nodes."""
        if not key:
            return self.names
        if not self.nodes:
            raise InputError(
                f"`key` is '{key}', but there is no table of nodes to have that column"
            )
        cells = self.nodes.names(key)
        return np.where(self.nodes.has_row, cells, self.names).tolist()

    def columns(self) -> dict[str, tuple[str, ...]]:
        """The text of every column of the tables. Of two with one title, the first cell counts."""
        columns: dict[str, tuple[str, ...]] = {}
        for nodes in self.tables:
            for title, cells in nodes.columns().items():
                earlier = columns.get(title, cells)
                columns[title] = tuple(a or b for a, b in zip(earlier, cells, strict=True))
        return columns

    def only(self, at: Indices) -> "Roster":
        """The places at some positions."""
        return replace(
            self,
            names=[self.names[node] for node in at],
            nodes=self.nodes.only(at) if self.nodes else None,
            further=[nodes.only(at) for nodes in self.further],
        )

    def with_flowless(self, names: list[str], rows: NodeTable | None = None) -> "Roster":
        """The roster followed by places without flow, which have these `rows` of the nodes."""
        nodes = self.nodes
        if nodes:
            nodes = nodes.followed_by(rows or nodes.only(np.full(len(names), -1)))
        flowless = self.flowless.union(names)
        return replace(self, names=self.names + names, nodes=nodes, flowless=flowless)

    def positions(self, pairs: Pairs, key: str | None, reading: Reading) -> Indices:
        """Where each place stands among the names of a table, or -1."""
        at = locate(self.names_by(key), pairs.names)
        if not pairs.is_bare:
            return at
        if len(pairs.names) != len(self.names):
            sizes = f"{len(pairs.names)} rows, but {self.owner} has {len(self.names)} nodes"
            raise FileError(pairs.source, f"the matrix has no names and {sizes}")
        if (at >= 0).all():
            reading.note(f"{pairs.source} names no nodes, so they are numbered from 1")
            return at
        reading.note(f"{pairs.source} names no nodes, and was taken in the order of {self.owner}")
        return np.arange(len(self.names))
