"""Which table lists the nodes."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from hubctl.core.errors import InputError
from hubctl.core.geometry import look_like_degrees
from hubctl.core.text import counted
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Nodes
from hubctl.data.readers.guessing.draft import Draft, Rival, Source
from hubctl.data.readers.guessing.finding import could_hold, take
from hubctl.data.readers.guessing.node_columns import (
    cells_of,
    coverage,
    name_columns,
    node_columns,
    with_columns,
    with_points_split,
)
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import are_among
from hubctl.data.readers.tables.points import is_geographic, points_of
from hubctl.data.readers.tables.records import records_of
from hubctl.data.readers.vocabulary import ZONES, keyword, mentions, table_hinted

SITE_VALUES = ("hub_cost", "capacity", "candidate")


class Listing(NamedTuple):
    """A spare table of nodes that has every place of the flows."""

    source: Source
    table: Nodes
    size: int


def describe_node_columns(draft: Draft, name: str) -> None:
    """Fill in what can be told of a table of nodes without the flows."""
    if name in draft.free:
        table = with_columns(draft.files, name, draft.tables[name], draft.reading)
        draft.put(name, _with_compound_points(draft, name, table))
        return
    _warn_of_unnamed_columns(draft, name)
    has_other_source = "distances" in draft.tables or draft.description.distances_from == "times"
    if draft.tables[name].has_points or has_other_source:
        return
    titles = draft.records(name).titles
    columns = node_columns(titles)
    for axes in (("lat", "lon"), ("x", "y")):
        if all(axis in columns for axis in axes):
            draft.fill(name, **{axis: titles[columns[axis]] for axis in axes})
            return
    draft.put(name, _with_compound_points(draft, name, draft.tables[name]))


def flow_names(draft: Draft) -> list[str]:
    """The places of the flows, or none if they have only numbers for want of names."""
    flows = draft.contents().written_flows
    return [] if flows.is_bare else flows.names


def origin_title(draft: Draft, name: str = "flows") -> str:
    """The title of a list's column of origins. Empty for a matrix."""
    table = draft.tables.get(name)
    return table.origin[0] if table and table.origin else ""


def with_id(draft: Draft, table: Nodes, names: Sequence[str]) -> Nodes:
    """The table with the column that has most of some names as its `id`."""
    columns = [] if table.id else name_columns(draft.files, table)
    if not columns:
        return table
    records = records_of(draft.files, table)

    def merit(column: str) -> tuple[int, bool, bool, bool]:
        cells = cells_of(records, column)
        is_like_end = is_like(column, origin_title(draft))
        are_zones = keyword(column) == "zoneid" and "" in cells
        may_name_all = bool(names) or len(set(cells)) == len(cells)
        return coverage(records, column, names), is_like_end, are_zones, may_name_all

    return table.but(id=(max(columns, key=merit),))


def is_like(column: str, end: str) -> bool:
    """Whether a column of the nodes is named like a list's end, as node_id is like from_node_id."""
    return len(keyword(column)) > 4 and keyword(column) in keyword(end)


def as_nodes(draft: Draft, source: Source) -> NodeTable | None:
    """A source as a table of nodes with all its columns guessed, if it can be read so."""
    if could_hold(draft, "nodes", source):
        with suppress(InputError):
            table = with_columns(draft.files, "nodes", source.as_table("nodes"), Reading())
            table = with_id(draft, _with_compound_points(draft, "nodes", table), flow_names(draft))
            return NodeTable.of(draft.files, "nodes", table)
    return None


def other_listings(draft: Draft) -> list[Listing]:
    """The spare tables of nodes that have every place of the flows."""
    names = flow_names(draft)
    found = []
    for source in draft.spare if names else ():
        is_hinted = table_hinted(source.title) == "nodes" or mentions(source.title, ZONES)
        nodes = as_nodes(draft, source) if is_hinted or "distances" not in draft.tables else None
        if nodes and nodes.table.id:
            with suppress(InputError):
                listed = nodes.names()
                if are_among(names, listed).all():
                    found.append(Listing(source, nodes.table, len(set(listed) - {""})))
    return found


def adopt(draft: Draft, listing: Listing) -> None:
    """Take a spare table as the nodes."""
    take(draft, "nodes", listing.source, is_guess=True)
    draft.files.settle_decimals(draft.tables.values())
    with draft.noting_on("nodes"):
        describe_node_columns(draft, "nodes")
    draft.fill("nodes", id=listing.table.id)


def review_choice(draft: Draft) -> None:
    """Adopt the only table with coordinates if it is needed, or ask about a fuller one."""
    listings = [] if "nodes" in draft.declined else other_listings(draft)
    if "nodes" not in draft.tables:
        placed = [one for one in listings if one.table.has_points]
        is_wanted = "distances" not in draft.tables or "sites" in draft.found
        if len(placed) == 1 and is_wanted:
            adopt(draft, placed[0])
        return
    for listing in listings:
        _question_if_fuller(draft, listing)
        if listing.table.has_points and "flows" in draft.tables:
            tables = {"flows": draft.tables["flows"], "nodes": listing.table}
            rival = draft.description.but(tables=tables, distances_from="coordinates")
            draft.rivals.append(Rival(f"the coordinates in {listing.source.place}", rival))


def warn_of_degrees(draft: Draft) -> None:
    """Tell the user if x and y look like degrees."""
    contents = draft.contents()
    points = None if is_geographic(draft.description) else points_of(contents, contents.places)
    if points is None:
        return
    if look_like_degrees(points):
        look = "longitude and latitude; name them lon and lat"
    elif look_like_degrees(points[:, ::-1]):
        look = "latitude and longitude; name them lat and lon"
    else:
        return
    tell = draft.reading.warn if draft.description.distances_from else draft.reading.note
    tell(f"x and y look like {look} for kilometres, or they are a flat plane")


def _with_compound_points(draft: Draft, name: str, table: Nodes) -> Nodes:
    """The table with coordinates from one column. Their order is asked only if they are needed."""
    try:
        return with_points_split(draft.files, name, table)
    except OpenChoice:
        if "distances" in draft.tables:
            return table
        raise


def _warn_of_unnamed_columns(draft: Draft, name: str) -> None:
    table = draft.tables[name]
    records = draft.records(name)
    used = {column for _, column in table.columns()}
    keys = {keyword(key): key for key in SITE_VALUES if not table.mentions(key)}
    for title in records.titles:
        key = keys.get(keyword(title))
        if key and title not in used:
            draft.reading.warn(
                f"{records.source}: the column '{title}' is not used; under `{name}`, "
                f"`{key}: {title}` would use it, and `{key}: null` says that it is not wanted"
            )


def _question_if_fuller(draft: Draft, listing: Listing) -> None:
    own = draft.tables["nodes"]
    others = [draft.tables[name] for name in draft.description.names_of("nodes", "sites")]
    listed = draft.node_table().names() if own.id else []
    lacks_places = bool(own.id) and not are_among(flow_names(draft), listed).all()
    more = [
        key
        for key in SITE_VALUES
        if getattr(listing.table, key) and not any(getattr(table, key) for table in others)
    ]
    if listing.table.has_points and not own.has_points:
        more.append("coordinates")
    if lacks_places or listing.size > len(set(listed) - {""}):
        more.append(counted(listing.size, "place"))
    if not more:
        return
    cause = (
        f"{listing.source.place} was passed over for {draft.records('nodes').source}, but is "
        f"fuller: it has {' and '.join(more)}"
    )
    if (lacks_places or "nodes" in draft.guessed) and "nodes" not in draft.optional:
        lines = [line_for("nodes", **table.address) for table in (listing.table, own)]
        raise OpenChoice(cause, *lines, {"nodes": [own.address, listing.table.address]})
    draft.reading.warn(f"{cause}; a description may list both under `nodes`")
