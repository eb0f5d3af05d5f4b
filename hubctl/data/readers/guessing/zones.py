"""Flows between numbered zones, beside roads between numbered junctions, as in GMNS.

Zone 3 is not junction 3, unless a table says so.
"""

from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.node_columns import coverage, name_columns
from hubctl.data.readers.guessing.nodes import Listing, adopt, flow_names, other_listings
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.vocabulary import keyword, mentions


def are_zones(draft: Draft) -> bool:
    names, end = flow_names(draft)
    return _is_zonal(end) and all(map(str.isdecimal, names))


def choose_zone_table(draft: Draft) -> None:
    """A table of junctions serves only if it tells each zone's."""
    names, _ = flow_names(draft)
    zone_tables = [one for one in other_listings(draft) if _lists_zones(one)]
    if "nodes" not in draft.tables:
        joining = [
            one
            for one in zone_tables
            if any(map(_is_junctional, name_columns(draft.shelf, one.table)))
        ]
        if len(useful := joining if "distances" in draft.tables else zone_tables) == 1:
            adopt(draft, useful[0])
        return
    table, records = draft.tables["nodes"], draft.records("nodes")
    columns = [column for column in name_columns(draft.shelf, table) if _is_zonal(column)]
    best = max(columns, key=lambda column: coverage(records, column, names), default=None)
    found = coverage(records, best, names) if best else 0
    if found:
        draft.put("nodes", table := table.but(id=(best,)))
    is_split = bool(found and NodeTable.of(records, table).repeated(None, names))
    are_junctions = not found and (
        columns or (table.id and _is_junctional(table.id[0]) and zone_tables)
    )
    if are_junctions or (found and zone_tables and (is_split or found < len(names))):
        draft.put("nodes", None)
        draft.spare.append(Source("", table))
        draft.passed_over.append(f"{records.source} lists junctions, and not one for each zone")
        draft.reading.notes[:] = [
            one for one in draft.reading.notes if not one.startswith(records.source)
        ]
        if zone_tables:
            adopt(draft, zone_tables[0])
    elif is_split:
        draft.fill("nodes", repeats="central")
        draft.reading.warn(
            f"{records.source}: a zone with several junctions lies at the central one"
        )


def unjoined_roads(draft: Draft) -> OpenChoice | None:
    """What to ask if no table says at which junction each zone lies."""
    if "distances" not in draft.found or not (table := draft.tables["distances"]).origin:
        return None
    roads, (zones, end) = draft.contents().pairs("distances"), flow_names(draft)
    are_junctions = _is_junctional(table.origin[0]) or any(
        "junctions" in why for why in draft.passed_over
    )
    are_others = len(roads.names) > len(zones) and (locate(zones, roads.names) >= 0).any()
    is_joined = table.key or _is_zonal(table.origin[0])
    if is_joined or not are_junctions or not (are_others or (locate(zones, roads.names) < 0).all()):
        return None
    nodes = draft.tables.get("nodes")
    lines = [{"distances": "coordinates"}] * bool(nodes and (nodes.lat or nodes.x))
    return OpenChoice(
        f"{roads.source} joins junctions ('{table.origin[0]}') and the flows join zones ('{end}'), "
        "but no table gives each zone's junction. Add such a column to the zones, or say what to "
        "use; naming the roads takes zone 1 for junction 1",
        *lines,
        {"distances": {"file": table.file}},
    )


def _is_zonal(title: str) -> bool:
    return "zone" in keyword(title) or mentions(title, ("taz",))


def _is_junctional(title: str) -> bool:
    return any(word in keyword(title) for word in ("node", "junction"))


def _lists_zones(listing: Listing) -> bool:
    return mentions(listing.source.title, known.ZONES) or _is_zonal((listing.table.id or ("",))[0])
