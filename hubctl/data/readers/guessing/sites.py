"""A table of candidate sites, beside the flows and perhaps a gazetteer."""

from dataclasses import replace

from hubctl.core.text import counted, some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Nodes
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import take
from hubctl.data.readers.guessing.node_columns import find_node_header
from hubctl.data.readers.guessing.nodes import (
    as_nodes,
    describe_node_columns,
    flow_names,
    other_listings,
)
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import are_among
from hubctl.data.readers.vocabulary import keyword, mentions

_SURE_TITLES = ("sites", "candidates", "candidatesites", "candidatehubs")
_FACILITIES = ("hub", "hubs", "depots", "facilities", "warehouses", "terminals")


def choose_sites(draft: Draft) -> None:
    """Take the table that is named as the sites, or that gives hub costs for only some places."""
    if "flows" not in draft.found or "sites" in draft.tables.keys() | draft.declined:
        return
    draft.spare[:] = [_as_column_of_names(draft, source) for source in draft.spare]
    sources = list(draft.spare)
    as_taken = draft.found.get("nodes") if "nodes" in draft.tables else None
    if as_taken:
        sources.append(as_taken)
    found = [source for source in sources if _lists_sites(draft, source, source is as_taken)]
    if len(found) > 1:
        places = some([source.place for source in found])
        lines = (line_for("sites", **source.table.given()) for source in found)
        raise OpenChoice(f"{draft.place}: any of {places} may list the candidate sites", *lines)
    if not found:
        return
    if found[0] is as_taken:
        draft.drop("nodes")
        draft.optional = [name for name in draft.optional if name != "nodes"]
    take(draft, "sites", found[0])
    draft.files.settle_decimals(draft.tables.values())
    describe_node_columns(draft, "sites")
    _tell(draft, found[0])


def is_named_as_sites(source: Source) -> bool:
    """Whether a source's name can only be that of the sites."""
    return keyword(source.title) in _SURE_TITLES


def _as_column_of_names(draft: Draft, source: Source) -> Source:
    """A source that is named for sites and has one column, with whether that has a header."""
    is_named_so = mentions(source.title, known.SITES)
    sheet = draft.sheet_or_none(source.table) if is_named_so else None
    if not sheet or sheet.width != 1:
        return source
    first_is_a_place, *others = are_among(sheet.column(0), flow_names(draft))
    if not first_is_a_place and not any(others):
        return source
    if not first_is_a_place and find_node_header(sheet) is None:
        draft.reading.warn(
            f"{sheet.source}: '{sheet.text(0, 0)}' was taken as a header, and no site"
        )
    keys = source.table.given() | {"header": not first_is_a_place, "id": str(sheet.margin + 1)}
    return replace(source, table=Nodes.model_validate(keys))


def _lists_sites(draft: Draft, source: Source, is_taken_as_nodes: bool) -> bool:
    is_named_so = mentions(source.title, known.SITES)
    if not is_named_so and not mentions(source.title, _FACILITIES):
        return False
    nodes = as_nodes(draft, source)
    if nodes is None:
        # A fault in the sites is told when they are read. Without them, any place could be a hub.
        return is_named_as_sites(source) and not is_taken_as_nodes
    names = flow_names(draft)
    is_short = bool(names) and not (nodes.table.id and are_among(names, nodes.names()).all())
    if not is_named_so:
        return is_short and _has_hub_costs(nodes)
    if is_short:
        return True
    # A table with every place is the table of nodes, unless another one is.
    has_nodes = "nodes" in draft.tables and not is_taken_as_nodes
    has_other = has_nodes or any(one.source is not source for one in other_listings(draft))
    has_values = nodes.table.hub_cost or nodes.table.capacity or nodes.table.candidate
    return has_other and bool(has_values or _says_candidates(source))


def _has_hub_costs(nodes: NodeTable) -> bool:
    return keyword(nodes.table.hub_cost or "").startswith(known.HUB_COSTS)


def _says_candidates(source: Source) -> bool:
    return mentions(source.title, set(known.SITES) - {"site", "sites"})


def _tell(draft: Draft, source: Source) -> None:
    """Note the guess, with a warning unless the table's name or its costs leave no doubt."""
    table = draft.tables["sites"]
    rows = counted(len(draft.records("sites")), "row")
    text = f"{source.place} was taken as the sites: only its {rows} may be hubs"
    draft.assume("sites", text, line_for("nodes", **table.address))
    has_values = table.hub_cost or table.capacity or table.candidate
    if not (_says_candidates(source) or (has_values and mentions(source.title, known.SITES))):
        draft.reading.warn(
            f"no place but those of {source.place} may be a hub; if that is not meant, "
            "move the table away or leave it out of a description"
        )
