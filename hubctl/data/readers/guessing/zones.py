"""Flows between numbered zones, beside roads between numbered junctions, as in GMNS.

Zone 3 is not junction 3, unless a table says so.
"""

from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import Line, OpenChoice, line_for
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.node_columns import coverage, name_columns
from hubctl.data.readers.guessing.nodes import (
    Listing,
    adopt,
    flow_names,
    origin_title,
    other_listings,
)
from hubctl.data.readers.tables.pairs import are_among
from hubctl.data.readers.vocabulary import keyword, mentions


def are_zones(draft: Draft) -> bool:
    """Whether the flows run between numbered zones."""
    return _is_zonal(origin_title(draft)) and all(map(str.isdecimal, flow_names(draft)))


def choose_zone_table(draft: Draft) -> bool:
    """Settle the table of nodes, and tell whether one of junctions was given up for it."""
    zone_tables = [one for one in other_listings(draft) if _lists_zones(one)]
    if "nodes" not in draft.tables:
        if "distances" in draft.tables:
            zone_tables = [one for one in zone_tables if _has_junctions(draft, one)]
        if len(zone_tables) == 1:
            adopt(draft, zone_tables[0])
        return False
    if _serves_for_zones(draft, has_rival=bool(zone_tables)):
        return False
    draft.spare.append(Source("", draft.tables["nodes"]))
    source = draft.records("nodes").source
    draft.passed_over.append(f"{source} lists junctions, and not one for each zone")
    draft.drop("nodes")
    if zone_tables:
        adopt(draft, zone_tables[0])
    return True


def unjoined_roads(draft: Draft, *, has_junction_table: bool) -> OpenChoice | None:
    """The question to ask if no table says at which junction each zone lies."""
    table = draft.tables.get("distances")
    if "distances" not in draft.found or not table or not table.origin:
        return None
    road_end = origin_title(draft, "distances")
    if table.key or _is_zonal(road_end) or not (has_junction_table or _is_junctional(road_end)):
        return None
    roads = draft.contents().pairs("distances")
    zones = flow_names(draft)
    if len(roads.names) <= len(zones) and are_among(zones, roads.names).any():
        return None  # its ends are the zones themselves
    nodes = draft.tables.get("nodes")
    lines: list[Line] = [{"distances": "coordinates"}] if nodes and nodes.has_points else []
    return OpenChoice(
        f"{roads.source} joins junctions ('{road_end}') and the flows join zones "
        f"('{origin_title(draft)}'), but no table gives each zone's junction. Add such a column to "
        "the zones, or say what to use; naming the roads takes zone 1 for junction 1",
        *lines,
        line_for("distances", file=table.file),
    )


def _serves_for_zones(draft: Draft, *, has_rival: bool) -> bool:
    """Name the nodes by their column of zones, and tell whether the table should be kept."""
    names = flow_names(draft)
    table = draft.tables["nodes"]
    records = draft.records("nodes")
    columns = [column for column in name_columns(draft.files, table) if _is_zonal(column)]
    best = max(columns, key=lambda column: coverage(records, column, names), default=None)
    found = coverage(records, best, names) if best else 0
    if not found:
        is_of_junctions = bool(table.id) and _is_junctional(table.id[0])
        return not columns and not (is_of_junctions and has_rival)
    draft.put("nodes", table.but(id=(best,)))
    is_split = bool(draft.node_table().repeated(None, names))
    if has_rival and (is_split or found < len(names)):
        return False
    if is_split:
        draft.fill("nodes", repeats="central")
        doubt = "a zone with several junctions lies at the central one"
        draft.reading.warn(f"{records.source}: {doubt}")
    return True


def _is_zonal(title: str) -> bool:
    return "zone" in keyword(title) or mentions(title, ("taz",))


def _is_junctional(title: str) -> bool:
    return any(word in keyword(title) for word in ("node", "junction"))


def _has_junctions(draft: Draft, listing: Listing) -> bool:
    return any(map(_is_junctional, name_columns(draft.files, listing.table)))


def _lists_zones(listing: Listing) -> bool:
    id_columns = listing.table.id or ("",)
    return mentions(listing.source.title, known.ZONES) or _is_zonal(id_columns[0])
