"""Which places a network has and in what order, when its tables list different ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from hubctl.core.arrays import Indices, Mask
from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.core.text import counted, some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Description, same_cells
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import Pairs, in_natural_order, locate, mismatch, unmatched
from hubctl.data.readers.tables.sites import site_rows
from hubctl.data.readers.vocabulary import is_total
from hubctl.data.transform.naming import are_named


@dataclass(frozen=True)
class Roster:
    owner: str  # the table that lists the places
    names: list[str]
    nodes: NodeTable | None  # a row for each of them
    sites: frozenset[str] = frozenset()  # those that are known to have no flow

    def names_by(self, key: str | None) -> list[str]:
        """As a table calls them, which may be by another column of the nodes."""
        if key and not self.nodes:
            raise InputError(
                f"`key` is '{key}', but there is no table of nodes to have that column"
            )
        return self.nodes.names(key) if key and self.nodes else self.names

    @property
    def are_sites(self) -> Mask:
        return np.array([name in self.sites for name in self.names], bool)

    def only(self, at: Indices) -> "Roster":
        nodes = self.nodes and self.nodes.only(at)
        return Roster(self.owner, [self.names[node] for node in at], nodes, self.sites)

    def positions(self, pairs: Pairs, key: str | None, reading: Reading) -> Indices:
        """Of each place among the names of a table, or -1."""
        at = locate(self.names_by(key), pairs.names)
        if pairs.shape != "bare":
            return at
        if len(pairs.names) != len(self.names):
            sizes = f"{len(pairs.names)} rows, but {self.owner} has {len(self.names)} nodes"
            raise InputError(f"{pairs.source}: the matrix has no names and {sizes}")
        if (at >= 0).all():
            reading.note(f"{pairs.source} names no nodes, so they are numbered from 1")
            return at
        reading.note(f"{pairs.source} names no nodes, and was taken in the order of {self.owner}")
        return np.arange(len(self.names))


def placed(
    flows: Pairs, source: str, known: Sequence[str], how: str | None, reading: Reading
) -> Pairs:
    """The flows, all of whose places `source` must know. Demand is dropped only on request."""
    if flows.shape == "bare" or (is_known := locate(flows.names, known) >= 0).all():
        return flows
    cause, kept = mismatch(source, known, flows.source, flows.names), flows.only(is_known)
    if not is_known.any():
        raise OpenChoice(cause, {"nodes": {"file": "FILE", "id": "COLUMN"}})
    lost = 1 - kept.values.sum() / flows.values.sum() if flows.values.any() else 0
    absent = [name for name, has in zip(flows.names, is_known, strict=True) if not has]
    lack = f"{counted(len(absent), 'place')} with {lost:.1%} of the flow: {some(absent, 10)}"
    if how != "skip":
        raise OpenChoice(f"{cause} (in all {lack})", {"flows": {"unknown_nodes": "skip"}})
    reading.warn(f"{flows.source}: left out, as {source} lacks them: {lack}")
    return kept


def make_roster(
    description: Description,
    flows: Pairs,
    distances: Pairs | None,
    nodes: NodeTable | None,
    reading: Reading,
) -> Roster:
    """A matrix of flows names the places. A list may leave some out, so another table then does."""
    key, is_named = description.tables["flows"].key, bool(nodes and nodes.table.id)
    owner = description.nodes_from or _usual_owner(description, flows, distances, is_named)
    if nodes and is_named:
        nodes = nodes.distinct(key, None if flows.shape == "bare" else flows.names, reading)
    if owner == "nodes" and nodes and is_named:
        distance_key = description.tables["distances"].key if distances else None
        listed = nodes.only(_rows_in_use(nodes, key, flows, distances, distance_key))
        roster = Roster(nodes.source, listed.distinct(key, None, reading).names(key), None)
    elif owner == "distances" and distances:
        roster = Roster(distances.source, distances.names, None)
    elif owner == "flows":
        names = flows.names if flows.shape == "matrix" else in_natural_order(flows.names)
        roster = Roster(flows.source, names, None)
    else:
        raise InputError(f"`nodes_from` is {owner}, but no such table names the nodes")
    if nodes and is_named:
        return _with_rows(roster, nodes, key, reading)
    if nodes:
        return replace(roster, nodes=_by_position(nodes, roster, reading))
    if distances and distances.shape != "bare":
        return _with_named_ends(roster, distances, reading)
    return roster


def lists_all_pairs(description: Description, distances: Pairs | None) -> bool:
    """Whether the distances are a table of their own, whose names are all places."""
    if distances is None or distances.shape == "bare":
        return False
    table, flows = description.tables["distances"], description.tables["flows"]
    return not table.roads and not same_cells(table, flows) and distances.is_complete


def _usual_owner(
    description: Description, flows: Pairs, distances: Pairs | None, has_nodes: bool
) -> str:
    if flows.shape == "matrix":
        return "flows"
    return (
        "nodes"
        if has_nodes
        else "distances"
        if lists_all_pairs(description, distances)
        else "flows"
    )


def _rows_in_use(
    nodes: NodeTable, key: str | None, flows: Pairs, distances: Pairs | None, other_key: str | None
) -> Indices:
    """All, or those with flow if the table is a gazetteer or has a road's junctions."""
    names = nodes.names(key)
    has_flow = np.isin(np.arange(len(names)), locate(flows.names, names))
    kept = has_flow | [name != "" and not is_total(name) for name in names]
    if flows.shape == "bare":
        return np.flatnonzero(kept)
    if distances and distances.shape != "bare":
        others = nodes.names(other_key)
        kept &= has_flow | (locate(others, distances.names) >= 0)
    return np.flatnonzero(kept if kept.sum() <= MAX_NODES else has_flow)


def _by_position(nodes: NodeTable, roster: Roster, reading: Reading) -> NodeTable:
    """A table of nodes without names, which must have the roster's places in their order."""
    if len(nodes.rows) != len(roster.names):
        cause = nodes.records.body.refusal("no column such as 'name' or 'id' names the nodes")
        raise OpenChoice(str(cause), {"nodes": {"id": "COLUMN"}})
    reading.note(f"{nodes.source} names no nodes, and was taken in their order")
    return nodes


def _with_rows(roster: Roster, nodes: NodeTable, key: str | None, reading: Reading) -> Roster:
    """The roster with each place's row of the nodes, followed by the sites that it lacks."""
    nodes = nodes.distinct(key, roster.names, reading)
    found = nodes.names(key)
    if ((at := locate(roster.names, found)) < 0).any():
        raise InputError(mismatch(nodes.source, found, roster.owner, roster.names))
    own = nodes.only(at)
    sites = replace(nodes, rows=site_rows(nodes, own, reading))
    kept = replace(nodes, rows=np.append(own.rows, sites.rows))
    if len(spare := np.flatnonzero(~np.isin(nodes.rows, kept.rows))):
        lines = nodes.records.body.lines[nodes.rows]
        unused = [found[row] or f"row {lines[row]}" for row in spare]
        reading.note(f"{nodes.source}: places without flow are not used: {some(unused)}")
    names = own.names() if key else roster.names
    return Roster(roster.owner, names + sites.names(), kept, frozenset(sites.names()))


def _with_named_ends(roster: Roster, distances: Pairs, reading: Reading) -> Roster:
    """The roster, followed by the places that a setting names and only the distances have."""
    if not reading.named_places:
        return roster
    spare = unmatched(distances.names, locate(roster.names, distances.names))
    sites = list(compress(spare, are_named(reading.named_places, spare, None)))
    return Roster(roster.owner, roster.names + sites, None, frozenset(sites))
