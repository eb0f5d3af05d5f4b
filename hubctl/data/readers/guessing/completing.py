"""From the tables that were found or named to a whole description, and its network."""

from dataclasses import replace
from itertools import combinations, compress

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.description.schema import Amounts, quantity, same_cells
from hubctl.data.readers.guessing import distances, nodes, zones
from hubctl.data.readers.guessing.checks import check_distances
from hubctl.data.readers.guessing.columns import NoSuchColumn, ValueColumns
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import choose_page
from hubctl.data.readers.guessing.forecasts import describe_forecasts
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.lists import describe_list
from hubctl.data.readers.guessing.matrices import describe_matrix, settle_doubtful_names
from hubctl.data.readers.guessing.tntp import describe_tntp
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.tables.assemble import Assembly
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.roster import lists_all_pairs
from hubctl.data.readers.vocabulary import keyword
from hubctl.data.transform.naming import are_picked


def complete(found: Draft) -> tuple[Draft, Network | None]:
    """There is a network unless the draft has errors. Optional tables that misfit are left out."""
    first = draft = found.copy()
    network = _attempt(first)
    # To leave out a table that names candidates would lose them.
    optional = [
        name for name in first.optional if not getattr(first.tables.get(name), "candidate", None)
    ]
    for count in range(1, len(optional) + 1):
        for names in combinations(optional, count):
            if network is None:
                draft = _without(found.copy(), names, first.errors[0])
                network = _attempt(draft)
    return draft, network


def describe_pairs(draft: Draft, name: str) -> None:
    """A table that is a list or a matrix."""
    table, sheet = draft.tables[name], draft.sheet(name)
    flows = draft.tables.get("flows")
    if flows and name != "flows" and same_cells(table, flows) and flows.origin and not table.origin:
        draft.fill(
            name,
            **distances.beside_flows(draft, "").model_dump(
                exclude_defaults=True, exclude={"value"}
            ),
        )
        table = draft.tables[name]
    is_matrix = table.rows or table.names is not None
    is_named = table.origin and table.destination
    header = None if is_matrix or is_named else find_header(sheet)
    if header or any(key in table.given() for key in ("origin", "destination", "value", "where")):
        describe_list(draft, name, header)
    else:
        describe_matrix(draft, name)


def _without(draft: Draft, names: tuple[str, ...], error: InputError) -> Draft:
    for name in names:
        place = (
            Source("", draft.tables[name]).place if name in draft.tables else f"the {name} column"
        )
        draft.put(name, None)
        draft.declined.add(name)
        draft.reading.notes[:] = [one for one in draft.reading.notes if not one.startswith(place)]
        cause = getattr(error, "cause", error)
        draft.reading.note(f"{place} is not used, as it does not fit as the {name}: {cause}")
    return draft


def _attempt(draft: Draft) -> Network | None:
    for step in (
        _locate_cells,
        _describe_each_table,
        _join_tables,
        _name_sites,
        describe_forecasts,
    ):
        with draft.going_on():
            step(draft)
        if draft.errors:
            return None
    with draft.going_on():
        network = Assembly(Contents(draft.description, draft.shelf, draft.reading)).network()
        check_distances(draft, network)
        _note_unused(draft)
        return replace(network, notes=tuple(draft.reading.notes))
    return None


def _locate_cells(draft: Draft) -> None:
    for name in draft.tables:
        with draft.going_on():
            choose_page(draft, name)
    if not draft.errors:
        draft.shelf.settle_decimals(draft.tables.values())
        _apply_end_settings(draft)
        describe_tntp(draft)


def _apply_end_settings(draft: Draft) -> None:
    """They are for the flows, and for other lists that have such columns."""
    given = {"origin": draft.reading.origin_column, "destination": draft.reading.destination_column}
    ends = {key: column for key, column in given.items() if column}
    for name, table in draft.description.pair_tables.items() if ends else ():
        sheet = draft.sheet(name)
        titles = {keyword(title) for row in range(min(len(sheet), 30)) for title in sheet.row(row)}
        has_them = all(keyword(one) in titles and not one.isdecimal() for one in ends.values())
        if quantity(name) == "flow" or (has_them and not table.origin):
            draft.put(name, table.but(**{key: (column,) for key, column in ends.items()}))
            if not any(column.isdecimal() for column in ends.values()):
                continue
            header = find_header(sheet)
            draft.fill(
                name, header=header.is_written if header else not any(map(is_number, sheet.row(0)))
            )


def _describe_each_table(draft: Draft) -> None:
    for name in draft.description.pair_tables:
        with draft.going_on():
            try:
                describe_pairs(draft, name)
            except NoSuchColumn as error:
                if name != "distances" or name not in draft.guessed:
                    raise
                _pass_over_distances(draft, error.cause)
    if "nodes" in draft.tables:
        nodes.describe_node_columns(draft)


def _pass_over_distances(draft: Draft, why: str) -> None:
    place = draft.sheet("distances").source
    draft.reading.notes[:] = [one for one in draft.reading.notes if not one.startswith(place)]
    draft.reading.note(f"{place} is not used, as {why.removeprefix(f'{place}: ')}")
    draft.passed_over.append(why)
    draft.put("distances", None)


def _join_tables(draft: Draft) -> None:
    settle_doubtful_names(draft)
    if "nodes" in draft.tables:
        draft.put("nodes", nodes.with_id(draft, draft.tables["nodes"], *nodes.flow_names(draft)))
    are_zones = "flows" in draft.found and zones.are_zones(draft)
    if are_zones and "nodes" not in draft.declined:
        zones.choose_zone_table(draft)
    nodes.review_choice(draft)
    if "nodes" in draft.tables:
        nodes.describe_names(draft)
    question = zones.unjoined_roads(draft) if are_zones else None
    if question:
        _pass_over_distances(draft, "it joins junctions, and no table gives each zone's junction")
    flows = draft.tables["flows"]
    if flows.origin:
        distances.describe_ends(draft)
        _describe_columns_beside(draft)
    try:
        distances.choose_source(draft)
    except InputError as error:
        raise question or error from None
    if question and "distances" not in draft.tables:
        draft.description = draft.description.but(distances_from=None)
        raise question
    for name in draft.description.pair_tables:
        distances.describe_links(draft, name)
    _keep_order_of_distances(draft)
    if "nodes" in draft.free or "nodes" not in draft.tables:
        nodes.warn_of_degrees(draft)


def _name_sites(draft: Draft) -> None:
    """A place that a column marks as a current hub is a node, even without flow."""
    choices = draft.reading.site_choices
    table = draft.contents().nodes if choices else None
    if table and table.table.id:
        is_picked = are_picked(choices, table.columns(), len(table.rows))
        draft.name_places(list(compress(table.names(), is_picked)))


def _describe_columns_beside(draft: Draft) -> None:
    flows = draft.tables["flows"]
    for name, table in draft.description.pair_tables.items():
        if isinstance(table, Amounts) and table.value and same_cells(table, flows):
            draft.put(name, distances.with_flows_in_view(draft, name, table.value, table))
    if "flows" in draft.free and "revenue" not in draft.tables.keys() | draft.declined:
        column = ValueColumns(draft.records("flows"), flows).revenue()
        if column and column != flows.value:
            draft.put("revenue", distances.with_flows_in_view(draft, "revenue", column))
            draft.optional.insert(0, "revenue")
            draft.reading.note(
                f"{draft.sheet('flows').source}: the column '{column}' was taken as the revenue"
            )


def _keep_order_of_distances(draft: Draft) -> None:
    """A table that the network could do without must not renumber its nodes."""
    if "nodes" in draft.optional and "nodes" in draft.tables and "distances" in draft.tables:
        flows, listing = map(draft.contents().pairs, ("flows", "distances"))
        is_listed = (locate(flows.names, listing.names) >= 0).all()
        if flows.shape != "matrix" and is_listed and lists_all_pairs(draft.description, listing):
            draft.description = draft.description.but(
                nodes_from=draft.description.nodes_from or "distances"
            )


def _note_unused(draft: Draft) -> None:
    reading, tables = draft.reading, draft.tables
    for source in draft.spare:
        if not any(same_cells(source.table, table) for table in tables.values()):
            reading.note(f"{source.place} is not used")
    for key, name in (("flow", "flows"), ("back", "flows"), ("distance", "distances")):
        if getattr(reading, f"{key}_column") and not (name in tables and tables[name].origin):
            reading.note(f"`{key}_column` has no effect, as the {name} are not a list")
