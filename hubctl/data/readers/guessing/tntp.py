"""TNTP files, whose names and tags say how they are read."""

from hubctl.core.geometry import look_like_degrees
from hubctl.core.text import counted
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.tntp import TntpKind, tntp_kind, tntp_name
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.numerals import parse_all
from hubctl.data.readers.tables.pairs import locate

_TABLES = {TntpKind.TRIPS: "flows", TntpKind.NET: "distances", TntpKind.NODE: "nodes"}
_MOST_ZONES = 10**6

Tags = dict[str, float]


def find_companions(draft: Draft, file: File, beside: list[File]) -> None:
    """Take the files of one network, given any of them."""
    own = tntp_name(file)
    if not own:
        raise FileError(file, "name the TNTP file that ends in _trips.tntp")
    network = own.network.lower()
    for other in [file, *(other for other in beside if other.name != file.name)]:
        source = Source("", Table(file=other.name))
        name = tntp_name(other)
        if name and name.network.lower() == network and _TABLES[name.kind] not in draft.tables:
            draft.put(_TABLES[name.kind], source.as_table(_TABLES[name.kind]))
        elif tntp_kind(other) and other.unpacked_name.name.lower().startswith(network):
            draft.spare.append(source)
    if "nodes" in draft.tables:
        draft.optional.append("nodes")
    for kind, content in ((TntpKind.TRIPS, "flows"), (TntpKind.NET, "links")):
        if _TABLES[kind] not in draft.tables:
            cause = f"{own.network}_{kind}.tntp, with the {content}, must be beside it"
            raise OpenChoice(FileError(file, cause), line_for(_TABLES[kind], file="FILE"))


def describe_tntp(draft: Draft) -> None:
    """Fill in the keys of TNTP tables. The zones are the nodes, and coordinates serve the map."""
    stated = {
        name: draft.sheet(name).tntp_tags for name in _TABLES.values() if name in draft.tables
    }
    tags = {name: own for name, own in stated.items() if own is not None}
    if "distances" in tags:
        _describe_links(draft, tags["distances"])
    if "flows" in tags:
        draft.fill("flows", origin=("origin",), destination=("destination",), value="flow")
        counts = [int(own.get("NUMBER OF ZONES", 0)) for own in tags.values()]
        _count_zones(draft, [count for count in counts if count])
        _check_total(draft, tags["flows"])
        draft.change(nodes_from=draft.description.nodes_from or "flows")
    if "nodes" in tags and not draft.tables["nodes"].names_columns:
        _describe_nodes(draft, has_zones="flows" in tags)


def _describe_links(draft: Draft, tags: Tags) -> None:
    net = draft.sheet("distances")
    origin, destination = net.row(0)[:2]
    draft.fill("distances", origin=(origin,), destination=(destination,), value="length")
    draft.fill("distances", roads=True, directed=True)
    first_through = int(tags.get("FIRST THRU NODE", 0))
    if first_through > 1:
        draft.fill("distances", first_through=first_through)
    count = len(net) - 1
    stated = tags.get("NUMBER OF LINKS")
    if stated and stated != count:
        draft.reading.warn(f"{net.source} has {counted(count, 'link')}, but states {stated:,.0f}")


def _describe_nodes(draft: Draft, *, has_zones: bool) -> None:
    nodes = draft.sheet("nodes").from_row(1)
    if has_zones:
        nodes = nodes.part(locate(draft.contents().pairs("flows").names, nodes.column(0)))
    draft.fill("nodes", id=("node",))
    draft.free.discard("nodes")
    if look_like_degrees(parse_all(nodes.cells[:, 1:3], ".")):
        draft.fill("nodes", lon="x", lat="y")
        draft.reading.note(f"{nodes.source}: X and Y were taken as longitude and latitude")
    else:
        draft.fill("nodes", x="x", y="y")


def _count_zones(draft: Draft, stated: list[int]) -> None:
    """Fill in `zones`. The trips file may count only those that send, and the links file all."""
    flows = draft.contents().pairs("flows")
    for name in flows.names:
        if not name.removesuffix(".0").isdecimal():
            raise FileError(flows.source, f"'{name}' is not a node number")
    zones = [int(float(name)) for name in flows.names]
    enough = [count for count in stated or [len(zones)] if count >= len(zones)]
    if not enough:
        if draft.tables["flows"].zones:
            return
        cause = f"there are trips for {len(zones)} zones, but it states {stated[0]}"
        raise OpenChoice(FileError(flows.source, cause), line_for("flows", zones=len(zones)))
    count = enough[0]
    if 1 <= min(zones) <= max(zones) <= count <= _MOST_ZONES:
        draft.fill("flows", zones=count)
    elif len(zones) < count:
        used = f"only {len(zones)} of the {count} zones have trips, and are used"
        draft.reading.note(f"{flows.source}: {used}")


def _check_total(draft: Draft, tags: Tags) -> None:
    flows = draft.contents().pairs("flows")
    total = flows.values.sum()
    stated = tags.get("TOTAL OD FLOW")
    if stated and abs(stated - total) > 1e-4 * total:
        doubt = f"the flows add up to {total:,.10g}, but it states {stated:,.10g}"
        draft.reading.warn(f"{flows.source}: {doubt}")
