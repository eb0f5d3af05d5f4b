"""Which table lists the nodes, and by which of its columns each other table names them."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.geometry import look_like_degrees
from hubctl.core.text import counted, fold
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Nodes, same_cells
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import could_hold
from hubctl.data.readers.guessing.node_columns import (
    coverage,
    label_column,
    name_columns,
    node_columns,
    with_columns,
)
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.lists import direction
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import records_of
from hubctl.data.readers.vocabulary import ZONES, keyword, mentions, table_hinted

_CURRENT = ("latest", "current", "active", "islatest", "iscurrent", "isactive")
_NEARBY = 0.02  # of the network's extent: rows so close are one place, surveyed again


class Listing(NamedTuple):
    """A spare table of nodes that has every place of the flows."""

    source: Source
    table: Nodes
    size: int


def describe_node_columns(draft: Draft) -> None:
    """What can be told without the flows."""
    table = draft.tables["nodes"]
    if "nodes" in draft.free:
        draft.put("nodes", with_columns(draft.shelf, table, draft.reading))
        return
    records = draft.records("nodes")
    for title in records.titles:
        key = next(
            (
                key
                for key in ("hub_cost", "capacity", "candidate")
                if keyword(key) == keyword(title)
            ),
            None,
        )
        if (
            key
            and key not in table.model_fields_set
            and title not in dict(table.columns()).values()
        ):
            draft.reading.warn(
                f"{records.source}: the column '{title}' is not used; under `nodes`, "
                f"`{key}: {title}` would use it, and `{key}: null` says that it is not wanted"
            )
    has_other_source = "distances" in draft.tables or draft.description.distances_from == "times"
    if not (table.lat or table.x or has_other_source):
        columns = node_columns(records.titles)
        for axes in (("lat", "lon"), ("x", "y")):
            if all(axis in columns for axis in axes):
                draft.fill("nodes", **{axis: records.titles[columns[axis]] for axis in axes})
                break


def with_id(draft: Draft, table: Nodes, names: Sequence[str], end: str) -> Nodes:
    """`names` are those of the flows, from the column `end`."""
    columns, records = name_columns(draft.shelf, table), records_of(draft.shelf, table, Reading())

    def merit(column: str) -> tuple[int, bool, bool, bool]:
        cells = records.body.column(records.find(column) or 0)
        are_zones = keyword(column) == "zoneid" and "" in cells
        is_distinct = bool(names) or len(set(cells)) == len(cells)
        return coverage(records, column, names), _is_like(column, end), are_zones, is_distinct

    if table.id or not columns:
        return table
    return table.but(id=(max(columns, key=merit),))


def flow_names(draft: Draft) -> tuple[list[str], str]:
    """Its places, unless it names none, and the column of its origins."""
    flows, table = draft.contents().pairs("flows"), draft.tables["flows"]
    return [] if flows.shape == "bare" else flows.names, table.origin[0] if table.origin else ""


def other_listings(draft: Draft) -> list[Listing]:
    (names, end), found = flow_names(draft), []
    for source in draft.spare if names else ():
        is_hinted = table_hinted(source.title) == "nodes" or mentions(source.title, ZONES)
        if (is_hinted or "distances" not in draft.tables) and could_hold(draft, "nodes", source):
            with suppress(InputError):
                table = with_columns(draft.shelf, source.as_table("nodes"), Reading())
                table = with_id(draft, table, names, end)
                listed = NodeTable.of(records_of(draft.shelf, table, Reading()), table).names()
                if table.id and (locate(names, listed) >= 0).all():
                    found.append(Listing(source, table, len(set(listed) - {""})))
    return found


def adopt(draft: Draft, listing: Listing) -> None:
    draft.spare.remove(listing.source)
    draft.put("nodes", with_columns(draft.shelf, listing.source.as_table("nodes"), draft.reading))
    draft.fill("nodes", id=listing.table.id)
    for group in (draft.found, draft.guessed, draft.free):
        group.add("nodes")
    draft.reading.note(f"{listing.source.place} was taken as the nodes")


def review_choice(draft: Draft) -> None:
    """Whether a fuller table of places was passed over."""
    listings = [] if "nodes" in draft.declined else other_listings(draft)
    if "nodes" not in draft.tables:
        placed = [one for one in listings if one.table.lat or one.table.x]
        if len(placed) == 1 and "distances" not in draft.tables:
            adopt(draft, placed[0])
        return
    own, (names, _) = draft.tables["nodes"], flow_names(draft)
    listed = NodeTable.of(draft.records("nodes"), own).names() if own.id else []
    lacks_places = bool(own.id) and bool((locate(names, listed) < 0).any())
    for source, table, size in listings:
        more = [
            key
            for key in ("hub_cost", "capacity", "candidate")
            if getattr(table, key) and not getattr(own, key)
        ]
        more += ["coordinates"] * bool((table.lat or table.x) and not (own.lat or own.x))
        more += [counted(size, "place")] * (lacks_places or size > len(set(listed) - {""}))
        cause = (
            f"{source.place} was passed over for {draft.records('nodes').source}, but is fuller: "
            f"it has {' and '.join(more)}"
        )
        if more and (lacks_places or "nodes" in draft.guessed) and "nodes" not in draft.optional:
            lines = (
                {"nodes": one.model_dump(include={"file", "sheet"}, exclude_none=True)}
                for one in (table, own)
            )
            raise OpenChoice(cause, *lines)
        if more:
            draft.reading.warn(cause)
        if table.lat or table.x:
            rival = draft.description.but(tables={"flows": draft.tables["flows"], "nodes": table})
            draft.rivals.append(
                (f"the coordinates in {source.place}", rival.but(distances_from="coordinates"))
            )


def describe_names(draft: Draft) -> None:
    """The display names, the rows of a repeated name, and each table's `key`."""
    table, (names, _) = draft.tables["nodes"], flow_names(draft)
    if not table.id:
        return
    columns = name_columns(draft.shelf, table)
    if "nodes" in draft.free and (name := label_column(columns, table.id[0])):
        draft.fill("nodes", name=name)
    _name_key(draft, "flows", columns, slice(None))
    key = draft.tables["flows"].key
    _settle_repeats(draft, key, names or None)
    nodes = NodeTable.of(draft.records("nodes"), draft.tables["nodes"])
    rows = locate(names, nodes.names(key)) if names else np.arange(len(nodes.rows))
    for name, other in draft.description.pair_tables.items():
        if (
            name != "flows"
            and same_cells(other, draft.tables["flows"])
            and other.origin == draft.tables["flows"].origin
        ):
            draft.fill(name, key=key)
        elif name != "flows":
            _name_key(draft, name, columns, rows[rows >= 0])


def warn_of_degrees(draft: Draft) -> None:
    contents = draft.contents()
    points = None if contents.is_geographic else contents.points(contents.places)
    for order, first, second in ((1, "longitude", "latitude"), (-1, "latitude", "longitude")):
        if points is not None and look_like_degrees(points[:, ::order]):
            tell = draft.reading.warn if draft.description.distances_from else draft.reading.note
            tell(
                f"x and y look like {first} and {second}; name them {first[:3]} and {second[:3]} "
                "for kilometres, or they are a flat plane"
            )
            return


def _name_key(draft: Draft, name: str, columns: list[str], rows: Any) -> None:
    """The column that has most of the table's names. The junctions of links may show it."""
    table, pairs = draft.tables[name], draft.contents().pairs(name)
    records, own = draft.records("nodes"), draft.tables["nodes"].id
    if table.key or pairs.shape == "bare":
        return
    listed = NodeTable.of(records, draft.tables["nodes"]).names()
    if name == "flows" and (locate(pairs.names, listed) >= 0).any():
        return

    def merit(column: str) -> tuple[bool, int, bool, int, bool]:
        cells = records.body.column(records.find(column) or 0, rows)
        found, in_all = (
            coverage(records, column, pairs.names, some) for some in (rows, slice(None))
        )
        is_like = _is_like(column, table.origin[0] if table.origin else "")
        return len(set(cells)) == len(cells), found, is_like, in_all, (column,) == own

    key = max(columns, key=merit, default=None)
    if (
        key
        and (key,) != own
        and merit(key)[1]
        >= max(1, (locate(pairs.names, np.array(listed)[rows].tolist()) >= 0).sum())
    ):
        draft.fill(name, key=key)
        draft.reading.note(f"{pairs.source} names the nodes by their '{key}'")


def _is_like(column: str, end: str) -> bool:
    """As node_id is like from_node_id."""
    return len(keyword(column)) > 4 and keyword(column) in keyword(end)


def _settle_repeats(draft: Draft, key: str | None, names: Sequence[str] | None) -> None:
    table, records = draft.tables["nodes"], draft.records("nodes")
    nodes = NodeTable.of(records, table)
    if table.repeats or not (groups := nodes.repeated(key, names)):
        return
    for at, title in enumerate(records.titles):
        if mentions(title, _CURRENT) and not table.where:
            flags = np.array([direction(cell) for cell in records.body.cells[:, at]])
            is_lone = locate(names or [], np.array(nodes.names(key))[flags == 1].tolist()) >= 0
            if all((flags[group] == 1).sum() == 1 for group in groups) and is_lone.all():
                value = fold(records.body.text(int(flags.argmax()), at))
                draft.fill("nodes", where={title: (value,)})
                return
    places, others = (
        nodes.rough("lon", "lat", "x", "y"),
        [records.at(column) for key, column in table.columns() if key in Nodes.value_keys[4:]],
    )
    extent = np.nan_to_num(np.fmax.reduce(places) - np.fmin.reduce(places)).max(initial=0)
    if all(
        not (np.ptp(places[group], axis=0) > _NEARBY * extent).any()
        and (
            records.body.cells[np.ix_(group, others)] == records.body.cells[group[0], others]
        ).all()
        for group in groups
    ):
        draft.fill("nodes", repeats="last")
