"""From the tables that were found or named to a whole description, and its network."""

from dataclasses import replace
from itertools import combinations, compress

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.description.choices import fault_of
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing import beside_flows, nodes, zones
from hubctl.data.readers.guessing.checks import check_distances
from hubctl.data.readers.guessing.columns import NoSuchColumn
from hubctl.data.readers.guessing.compound_cells import ends_in_one_cell
from hubctl.data.readers.guessing.distances import choose_source
from hubctl.data.readers.guessing.draft import Draft, place_of
from hubctl.data.readers.guessing.finding import choose_page
from hubctl.data.readers.guessing.forecasts import describe_forecasts
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.links import describe_links
from hubctl.data.readers.guessing.lists import describe_list
from hubctl.data.readers.guessing.marks import check_zeros, describe_marks
from hubctl.data.readers.guessing.matrices import describe_matrix, settle_doubtful_names
from hubctl.data.readers.guessing.naming import describe_join, describe_names
from hubctl.data.readers.guessing.sites import choose_sites, is_named_as_sites
from hubctl.data.readers.guessing.tntp import describe_tntp
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.tables.assemble import Assembly
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.enrolling import lists_all_pairs
from hubctl.data.readers.tables.margins import SEARCHED
from hubctl.data.readers.tables.pairs import Shape, are_among
from hubctl.data.readers.tables.quantities import FLOW, quantity_of
from hubctl.data.readers.vocabulary import keyword
from hubctl.data.transform.naming import are_picked

_KEYS_OF_LISTS = ("origin", "destination", "value", "where", "split")


def complete(found: Draft) -> tuple[Draft, Network | None]:
    """The finished draft, and its network unless it has errors. Optional misfits are left out."""
    first = found.copy()
    network = _attempt(first)
    if network:
        return first, network
    optional = [name for name in first.optional if not _may_name_candidates(first, name)]
    draft = first
    for count in range(1, len(optional) + 1):
        for names in combinations(optional, count):
            draft = _without(found, first, names)
            network = _attempt(draft)
            if network:
                return draft, network
    return draft, None


def describe_pairs(draft: Draft, name: str) -> None:
    """Fill in the keys of a table that is a list or a matrix."""
    flows = draft.description.flows
    table = draft.tables[name]
    if name != "flows" and flows.origin and not table.origin and table.shares_cells_with(flows):
        draft.fill(name, **beside_flows.shared_keys(flows))
        table = draft.tables[name]
    is_settled = table.is_matrix or (table.origin and table.destination)
    header = None if is_settled else find_header(draft.sheet(name))
    if header and header.is_guessed and not table.split:
        question = ends_in_one_cell(name, draft.sheet(name))
        if question:
            raise question
    if header or any(key in table.given() for key in _KEYS_OF_LISTS):
        describe_list(draft, name, header)
    else:
        describe_matrix(draft, name)


def _may_name_candidates(draft: Draft, name: str) -> bool:
    """Whether to leave out a table could lose the candidates."""
    is_named_so = name in draft.found and is_named_as_sites(draft.found[name])
    return is_named_so or bool(getattr(draft.tables.get(name), "candidate", None))


def _without(found: Draft, first: Draft, names: tuple[str, ...]) -> Draft:
    """A fresh draft without some optional tables, after the `first` attempt has failed."""
    draft = found.copy()
    for name in names:
        place = place_of(draft.tables[name]) if name in draft.tables else f"the {name} column"
        table = first.tables.get(name)
        has_site_values = any(getattr(table, key, None) for key in nodes.SITE_VALUES)
        draft.drop(name)
        draft.declined.add(name)
        tell = draft.reading.warn if has_site_values else draft.reading.note
        tell(f"{place} is not used, as it does not fit as the {name}: {fault_of(first.errors[0])}")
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
        network = Assembly(Contents(draft.description, draft.files, draft.reading)).network()
        check_distances(draft, network)
        _note_unused(draft)
        return replace(network, notes=tuple(draft.reading.notes))
    return None


def _locate_cells(draft: Draft) -> None:
    for name in draft.tables:
        with draft.going_on():
            choose_page(draft, name)
    if not draft.errors:
        draft.files.settle_decimals(draft.tables.values())
        _apply_end_settings(draft)
        describe_tntp(draft)


def _apply_end_settings(draft: Draft) -> None:
    """Give `origin_column` and `destination_column` to the flows, and to lists that have them."""
    given = {"origin": draft.reading.origin_column, "destination": draft.reading.destination_column}
    ends = {key: column for key, column in given.items() if column}
    if not ends:
        return
    are_numbers = any(column.isdecimal() for column in ends.values())
    for name, table in draft.description.pair_tables.items():
        sheet = draft.sheet(name)
        top = range(min(len(sheet), SEARCHED))
        titles = {keyword(title) for row in top for title in sheet.row(row)}
        has_them = not are_numbers and titles.issuperset(map(keyword, ends.values()))
        if quantity_of(name) is not FLOW and (table.origin or not has_them):
            continue
        draft.put(name, table.but(**{key: (column,) for key, column in ends.items()}))
        if are_numbers:
            header = find_header(sheet)
            has_header = header.is_written if header else not any(map(is_number, sheet.row(0)))
            draft.fill(name, header=has_header)


def _describe_each_table(draft: Draft) -> None:
    for name in draft.description.pair_tables:
        with draft.going_on():
            try:
                with draft.noting_on(name):
                    describe_pairs(draft, name)
            except NoSuchColumn as error:
                if name != "distances" or name not in draft.guessed:
                    raise
                assert isinstance(error.fault, FileError)
                _pass_over_distances(draft, error.fault.cause)
    for name in draft.description.names_of("nodes", "sites"):
        with draft.noting_on(name):
            nodes.describe_node_columns(draft, name)


def _pass_over_distances(draft: Draft, why: str) -> None:
    source = draft.sheet("distances").source
    draft.drop("distances")
    draft.reading.note(f"{source} is not used, as {why}")
    draft.passed_over.append(f"{source}: {why}")


def _join_tables(draft: Draft) -> None:
    settle_doubtful_names(draft)
    question = _settle_nodes(draft)
    if question:
        _pass_over_distances(draft, "it joins junctions, and no table gives each zone's junction")
    if draft.description.flows.origin:
        beside_flows.describe_ends(draft)
        beside_flows.describe_other_columns(draft)
    try:
        choose_source(draft)
    except InputError as error:
        raise question or error from None
    if question and "distances" not in draft.tables:
        draft.change(distances_from=None)
        raise question
    for name in draft.description.pair_tables:
        describe_marks(draft, name)
        describe_links(draft, name)
        check_zeros(draft, name)
    _keep_order_of_distances(draft)
    if "nodes" in draft.free or "nodes" not in draft.tables:
        nodes.warn_of_degrees(draft)


def _settle_nodes(draft: Draft) -> InputError | None:
    """Choose and join the tables of nodes. Returns the question about unjoined roads, if any."""
    choose_sites(draft)
    if "nodes" in draft.tables:
        draft.put("nodes", nodes.with_id(draft, draft.tables["nodes"], nodes.flow_names(draft)))
    are_zones = "flows" in draft.found and zones.are_zones(draft)
    has_junction_table = False
    if are_zones and "nodes" not in draft.declined:
        has_junction_table = zones.choose_zone_table(draft)
    nodes.review_choice(draft)
    if "nodes" in draft.tables:
        describe_names(draft)
    for name in draft.description.names_of("nodes", "sites"):
        if name != "nodes":
            describe_join(draft, name)
    return zones.unjoined_roads(draft, has_junction_table=has_junction_table) if are_zones else None


def _name_sites(draft: Draft) -> None:
    """Make a node of each place that a column marks as a current hub, even without flow."""
    choices = draft.reading.site_choices
    if not choices:
        return
    contents = draft.contents()
    for table in filter(None, (contents.nodes, *contents.further)):
        if table.table.id:
            is_picked = are_picked(choices, table.columns(), len(table.rows))
            draft.name_places(list(compress(table.names(), is_picked)))


def _keep_order_of_distances(draft: Draft) -> None:
    """A table that the network could do without must not renumber its nodes."""
    if "nodes" not in draft.optional or not {"nodes", "distances"} <= draft.tables.keys():
        return
    flows = draft.contents().written_flows
    distances = draft.contents().pairs("distances")
    has_all = are_among(flows.names, distances.names).all()
    if (
        flows.shape is not Shape.MATRIX
        and has_all
        and lists_all_pairs(draft.description, distances)
    ):
        draft.change(nodes_from=draft.description.nodes_from or "distances")


def _note_unused(draft: Draft) -> None:
    reading = draft.reading
    for source in draft.spare:
        if not any(map(source.table.shares_cells_with, draft.tables.values())):
            reading.note(f"{source.place} is not used")
    settings = {"flow_column": "flows", "back_column": "flows", "distance_column": "distances"}
    for setting, name in settings.items():
        if getattr(reading, setting) and not nodes.origin_title(draft, name):
            reading.note(f"`{setting}` has no effect, as the {name} are not a list")
