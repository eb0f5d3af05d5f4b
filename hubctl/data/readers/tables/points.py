"""The places' coordinates and the names to show, from the nodes, the sites or the flows' ends."""

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Description, Flows, Nodes
from hubctl.data.readers.errors import FileError, NameMismatch
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.node_values import column_values, missing_value
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.roster import Roster

NEARBY = 0.02  # of the network's extent: two points so close are one place, surveyed again


def is_geographic(description: Description) -> bool:
    """Whether the coordinates are longitude and latitude."""
    tables = _tables_with_points(description)
    return bool(tables) and bool(next(iter(tables.values())).lat)


def points_of(contents: Contents, roster: Roster) -> Matrix | None:
    """By place: its longitude and latitude, or x and y, from the first table that has it."""
    description = contents.description
    tables = _tables_with_points(description)
    if not tables:
        return None
    axes = ("lon", "lat") if is_geographic(description) else ("x", "y")
    node_tables = {nodes.name: nodes for nodes in roster.tables if nodes.name in tables}
    points = np.full((len(roster.names), 2), np.nan)
    for name, table in tables.items():
        if not np.isnan(points).any() and name != "sites":
            continue
        if not getattr(table, axes[0]):
            raise FileError(table.file, f"the other coordinates are {' and '.join(axes)}")
        if name not in node_tables:
            own = _of_ends(contents, name, axes, roster)
        else:
            own = np.column_stack([column_values(node_tables[name], a, roster.names) for a in axes])
            _check_same_places(node_tables[name], own, points, roster)
        points = np.where(np.isnan(points), own, points)
    if not np.isnan(points).any():
        return points

    at, axis = np.argwhere(np.isnan(points))[0]
    name = roster.names[at]
    if any(nodes.has_row[at] for nodes in node_tables.values()):
        raise missing_value(list(node_tables.values()), axes[axis], at, name)
    fault = NameMismatch(next(iter(tables.values())).file, f"{name} has no coordinates")
    if description.distances_from == "coordinates":
        raise fault
    contents.reading.note(f"{fault}, so none are used")
    return None


def needed_points(contents: Contents, roster: Roster) -> Matrix:
    """The coordinates, where the distances come from them."""
    points = points_of(contents, roster)
    if points is None:
        raise InputError("`distances` are from coordinates, but no table gives them")
    return points


def labels_of(contents: Contents, roster: Roster) -> tuple[str, ...] | None:
    """By place: what answers call it, if any table has other names than its id."""
    choices = [nodes.names(nodes.table.name) for nodes in roster.tables if nodes.table.name]
    flows = contents.description.flows
    if flows.name:
        trips = contents.pair_list("flows")
        given = [*trips.labels(flows.name), ""]
        choices.append([given[at] for at in locate(roster.names_by(flows.key), trips.ends.names)])
    for table in contents.description.pair_tables.values():
        own = contents.files.sheet(table).labels
        if any(own.values()):
            choices.append([own.get(name, "") for name in roster.names_by(table.key)])
    if not choices:
        return None
    return tuple(next(filter(None, own)) for own in zip(*choices, roster.names, strict=True))


def _tables_with_points(description: Description) -> dict[str, Nodes | Flows]:
    names = description.names_of("nodes", "flows", "sites")
    return {name: description.tables[name] for name in names if description.tables[name].has_points}


def _of_ends(contents: Contents, name: str, axes: tuple[str, str], roster: Roster) -> Matrix:
    """The coordinates that a list of flows gives its ends, with NaN for other places."""
    table = contents.description.tables[name]
    trips = contents.pair_list(name)
    x, y = (getattr(table, axis) for axis in axes)
    key = ("points", trips.records.body.decimal, table.model_dump_json(exclude={"name"}))
    listed = contents.files.remember(key, lambda _: trips.points(x, y))
    at = locate(roster.names_by(table.key), trips.ends.names)
    points = np.vstack([listed, [np.nan, np.nan]])[at]
    is_off = (np.abs(points) > (360, 90)).any(axis=1)
    if table.lat and is_off.any():
        place = roster.names[is_off.argmax()]
        raise trips.records.body.refusal(f"{place} has no coordinates on the globe")
    return points


def _check_same_places(nodes: NodeTable, own: Matrix, earlier: Matrix, roster: Roster) -> None:
    """Ask about a site that lies elsewhere than the place of its name or number."""
    if not nodes.lists_sites or nodes.table.apart is not None or np.isnan(earlier).all():
        return
    extent = (np.fmax.reduce(earlier) - np.fmin.reduce(earlier)).max()
    is_far = (np.abs(own - earlier) > NEARBY * extent).any(axis=1)
    if is_far.any():
        name = roster.names[is_far.argmax()]
        cause = (
            f"the site '{name}' lies elsewhere than the place of that name; "
            "are the sites places of their own, or those of their names?"
        )
        lines = (line_for("sites", apart=answer) for answer in (True, False))
        raise OpenChoice(FileError(nodes.source, cause), *lines)
