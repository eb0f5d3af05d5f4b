"""TNTP files, whose names and tags say how they are read."""

from hubctl.core.errors import InputError
from hubctl.core.geometry import look_like_degrees
from hubctl.core.text import counted
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.tntp import NAME, tntp_kind
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.numerals import parse_all
from hubctl.data.readers.tables.pairs import locate

_TABLES = {"trips": "flows", "net": "distances", "node": "nodes"}


def find_companions(draft: Draft, file: File, beside: list[File]) -> None:
    """Any one of the files finds the others."""
    own = NAME.fullmatch(file.unpacked_name.name)
    if not own:
        raise InputError(f"{file}: name the TNTP file that ends in _trips.tntp")
    for other in [file, *(other for other in beside if other.name != file.name)]:
        name, source = other.unpacked_name.name, Source("", Table(file=other.name))
        match = NAME.fullmatch(name)
        table = match and match[1].lower() == own[1].lower() and _TABLES[match[2].lower()]
        if table and table not in draft.tables:
            draft.put(table, source.as_table(table))
        elif tntp_kind(other) and name.lower().startswith(own[1].lower()):
            draft.spare.append(source)
    draft.optional += ["nodes"] * ("nodes" in draft.tables)
    for kind, content in (("trips", "flows"), ("net", "links")):
        if _TABLES[kind] not in draft.tables:
            cause = f"{file}: {own[1]}_{kind}.tntp, with the {content}, must be beside it"
            raise OpenChoice(cause, {_TABLES[kind]: {"file": "FILE"}})


def describe_tntp(draft: Draft) -> None:
    """The zones are the nodes, and coordinates serve the map only."""
    sheets = {name: draft.sheet(name) for name in _TABLES.values() if name in draft.tables}
    tntp = {name: sheet for name, sheet in sheets.items() if sheet.stated}
    if net := tntp.get("distances"):
        first = int(net.stated.get("FIRST THRU NODE", 0))
        origin, destination = net.row(0)[:2]
        draft.fill("distances", origin=(origin,), destination=(destination,), value="length")
        draft.fill(
            "distances", roads=True, directed=True, first_through=first if first > 1 else None
        )
        if (stated := net.stated.get("NUMBER OF LINKS")) and stated != len(net) - 1:
            draft.reading.warn(
                f"{net.source} has {counted(len(net) - 1, 'link')}, but states {stated:,.0f}"
            )
    if "flows" in tntp:
        draft.fill("flows", origin=("origin",), destination=("destination",), value="flow")
        _count_zones(draft, [sheet.stated.get("NUMBER OF ZONES", 0) for sheet in tntp.values()])
        draft.description = draft.description.but(
            nodes_from=draft.description.nodes_from or "flows"
        )
    if (nodes := tntp.get("nodes")) and not list(draft.tables["nodes"].columns()):
        zones = (
            locate(draft.contents().pairs("flows").names, nodes.column(0))
            if "flows" in tntp
            else slice(1, None)
        )
        is_geographic = look_like_degrees(parse_all(nodes.cells[zones, 1:3], "."))
        draft.fill(
            "nodes",
            id=("node",),
            **{"lon": "x", "lat": "y"} if is_geographic else {"x": "x", "y": "y"},
        )
        draft.free.discard("nodes")
        if is_geographic:
            draft.reading.note(f"{nodes.source}: X and Y were taken as longitude and latitude")


def _count_zones(draft: Draft, counts: list[float]) -> None:
    """The trips file may count only the zones that send, and the links file all."""
    sheet, flows = draft.sheet("flows"), draft.contents().pairs("flows")
    for name in flows.names:
        if not name.removesuffix(".0").isdecimal():
            raise InputError(f"{sheet.source}: '{name}' is not a node number")
    zones, counts = [int(float(name)) for name in flows.names], [int(one) for one in counts if one]
    count = next((count for count in counts if count >= len(zones)), None if counts else len(zones))
    if count is None and not draft.tables["flows"].zones:
        cause = f"{sheet.source}: there are trips for {len(zones)} zones, but it states {counts[0]}"
        raise OpenChoice(cause, {"flows": {"zones": len(zones)}})
    if count and 1 <= min(zones) <= max(zones) <= count <= 10**6:
        draft.fill("flows", zones=count)
    elif count and len(zones) < count:
        draft.reading.note(
            f"{sheet.source}: only {len(zones)} of the {count} zones have trips, and are used"
        )
    stated, total = sheet.stated.get("TOTAL OD FLOW"), flows.values.sum()
    if stated and abs(stated - total) > 1e-4 * total:
        draft.reading.warn(
            f"{sheet.source}: the flows add up to {total:,.10g}, but it states {stated:,.10g}"
        )
