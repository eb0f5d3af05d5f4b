"""Which file of a folder, or sheet of a workbook, holds which table."""

from hubctl.core.errors import InputError
from hubctl.core.text import every, quoted, some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import Line, OpenChoice, line_for
from hubctl.data.readers.description.schema import role_of
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.columns import is_rate_column
from hubctl.data.readers.guessing.compound_cells import ends_in_one_cell
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.header import Header, coordinate_columns, find_header
from hubctl.data.readers.guessing.node_columns import find_node_header, node_columns
from hubctl.data.readers.limits import MAX_TABLES, too_many_tables
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.reading import NEEDS_NO_FLOWS
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.vocabulary import keyword, mentions, table_hinted, table_of_hint

_DISTANCE_HINTS = ("distances", "roads", "costs")  # in order of preference
_TELLING_COLUMNS = {
    "flows": known.FLOW,
    "distances": known.LENGTH + known.COST,
    "times": known.TIME,
}
_FILLERS = {"matrix", "table", "list", "unit", "transport"}  # words that leave a name plain


def take(draft: Draft, name: str, source: Source, *, is_guess: bool = False) -> None:
    """Make a source the table of this name."""
    draft.put(name, source.as_table(name))
    draft.found[name] = source
    draft.free.add(name)
    if source in draft.spare:
        draft.spare.remove(source)
    if is_guess:
        draft.guessed.add(name)
        if name in ("flows", "nodes", "distances", "times"):
            text = f"{source.place} was taken as the {name}"
            draft.assume(name, text, line_for(name, file="FILE"))


def find_tables(draft: Draft, sources: list[Source]) -> None:
    """Take tables by their documented names, then by what their names suggest, then by headers.

    Tables under the documented names are never displaced, and if they make a network, only a
    plain synonym such as `locations` adds to it.
    """
    draft.spare += sources
    if len(draft.spare) > MAX_TABLES:
        raise InputError(f"{draft.place}: {too_many_tables(len(draft.spare))}")
    _take_documented(draft)
    has_places = "distances" in draft.tables or "nodes" in draft.tables
    is_settled = "flows" in draft.tables and has_places and not draft.guessed
    needs_no_nodes = is_settled and "nodes" not in draft.tables

    for hint in ("flows", *_DISTANCE_HINTS, "nodes"):
        _take_only(draft, hint, _hinted(draft, hint, is_settled))
    if not is_settled:
        for shown in ("flows", "distances", "nodes", "list"):
            matches = [source for source in draft.spare if _shown_by_header(draft, source) == shown]
            _take_only(draft, "flows" if shown == "list" else shown, matches)
        for hint in ("times", "revenue", "link_cost", "direct_cost"):
            _take_only(draft, hint, _hinted(draft, hint, is_settled))
    lacks_nodes = "flows" in draft.tables and "nodes" not in draft.tables
    if lacks_nodes and (not is_settled or _is_all_numbers(draft)):
        for hint in ("hub_cost", "capacity", "alpha"):
            _take_only(draft, hint, _hinted(draft, hint, is_settled))
    if needs_no_nodes and "nodes" in draft.tables:
        draft.optional.append("nodes")


def is_enough(draft: Draft) -> bool:
    """Whether the tables found so far promise flows and distances."""
    if "flows" not in draft.tables:
        return False
    if "distances" in draft.tables:
        return True
    flows = draft.sheet_or_none(draft.tables["flows"])
    header = None if flows is None else find_header(flows)
    titles = header.titles if header else []
    if coordinate_columns(titles) or any(mentions(title, known.LENGTH) for title in titles):
        return True
    nodes = draft.sheet_or_none(draft.tables["nodes"]) if "nodes" in draft.tables else None
    has_points = nodes is not None and not _node_columns(nodes).keys().isdisjoint(("lat", "x"))
    return flows is not None and has_points


def require_flows(draft: Draft) -> None:
    """Take the only list of pairs as the flows, whatever its name. Ask if there is none."""
    if "flows" in draft.tables:
        _warn_of_other_flows(draft)
        return
    if not draft.reading.needs_flows and draft.tables.keys() & {"distances", "nodes"}:
        return
    taken = {name: draft.found[name] for name in draft.guessed & {"distances", "times"}}
    lists = [one for one in (*draft.spare, *taken.values()) if _has_pairs(draft, one)]
    is_meant = len(lists) == 1 and (draft.reading.flow_column or not _is_rate_card(draft, lists[0]))
    if not is_meant:
        raise _no_flows(draft, lists)
    for name, source in taken.items():
        if source is lists[0]:
            draft.drop(name)
    take(draft, "flows", lists[0])
    text = f"{lists[0].place} is the only list of pairs, and so holds the flows"
    draft.assume("flows", text, line_for("flows", file="FILE"))


def choose_page(draft: Draft, name: str) -> None:
    """Pick the sheet of a workbook or OMX file that was named without one."""
    table = draft.tables[name]
    role = role_of(name)
    try:
        titles = list(draft.files.pages(table))
    except OpenChoice as choice:
        raise OpenChoice(choice.fault, *(line_for(name, **keys) for keys in choice.lines)) from None
    if table.sheet is None and len(titles) > 1:
        spellings = known.TABLES.get(role, (keyword(role),))
        named = [title for title in titles if keyword(title) in spellings]
        hinted = [title for title in titles if table_of_hint(table_hinted(title) or "") == role]
        able = [one for one in titles if could_hold(draft, role, Source(one, table.but(sheet=one)))]
        chosen = next((tier[0] for tier in (named, hinted, able) if len(tier) == 1), None)
        if chosen is None:
            fault = FileError(table.file, f"expected one sheet with data, found {len(titles)}")
            lines = [line_for(name, file=table.file, sheet=title) for title in titles]
            if role == "flows":
                lines.insert(2, line_for(name, file=table.file, sheet=titles))
            raise OpenChoice(fault, *lines)
        draft.fill(name, sheet=chosen)
        others = every(quoted(title for title in titles if title != chosen))
        text = f"{table.file}: '{chosen}' was taken for the {name}, and not {others}"
        draft.assume(name, text, line_for(name, sheet="SHEET"))
    draft.sheet(name)


def could_hold(draft: Draft, hint: str, source: Source) -> bool:
    """Whether a source has the shape of a table: `costs` may be those of hubs, `zones` anything."""
    sheet = draft.sheet_or_none(source.table)
    if sheet is None:
        return hint == "flows" and source.table.sheet is None  # its fault is then worth telling
    if hint == "nodes":
        return not _is_list(draft, source) and find_node_header(sheet) is not None
    if hint in (*_DISTANCE_HINTS, "flows"):
        width = int(sheet.widths.max(initial=0))
        is_square = width > 2 and abs(len(sheet) - width) <= max(3, width // 2)
        return _has_pairs(draft, source) or (
            is_square and _shown_by_header(draft, source) != "nodes"
        )
    return True


def _take_documented(draft: Draft) -> None:
    for name, spellings in known.TABLES.items():
        matches = _preferred([one for one in draft.spare if keyword(one.title) in spellings])
        if not matches or name in draft.tables:
            continue
        if len(matches) > 1:
            cause = f"{draft.place}: both {matches[0].place} and {matches[1].place} hold the {name}"
            raise OpenChoice(cause, *({name: source.table.given()} for source in matches))
        take(draft, name, matches[0])


def _hinted(draft: Draft, hint: str, is_settled: bool) -> list[Source]:
    """The spare sources whose names speak of a table, and whose shapes suit it."""
    if table_of_hint(hint) in draft.tables:
        return []
    matches = [source for source in draft.spare if table_hinted(source.title) == hint]
    plain = [source for source in matches if len(set(known.words(source.title)) - _FILLERS) == 1]
    is_wary = is_settled and (hint == "costs" or "distances" in draft.tables)
    if len(plain) == 1 or is_wary:
        matches = plain
    return [source for source in matches if could_hold(draft, hint, source)]


def _take_only(draft: Draft, hint: str, matches: list[Source]) -> None:
    """Take the only match for a table that is still lacking. Ask about several for the flows."""
    name = table_of_hint(hint)
    if name in draft.tables:
        return
    matches = _preferred(matches)
    if name == "flows":
        matches = [source for source in matches if not _looks_priced(draft, source)]
    if len(matches) == 1:
        take(draft, name, matches[0], is_guess=True)
    elif matches and name == "flows":
        titles = some(quoted(source.title for source in matches))
        cause = f"{draft.place}: any of {titles} may hold the flows; name the right one flows"
        lines: list[Line] = [{name: source.table.given()} for source in matches]
        lines.insert(2, {name: [source.table.given() for source in matches]})
        raise OpenChoice(cause, *lines, setting="a description may also add them up")


def _preferred(matches: list[Source]) -> list[Source]:
    return [source for source in matches if source.is_plain_file] or matches


def _warn_of_other_flows(draft: Draft) -> None:
    """Warn if the flows are a guess, and a spare list could be them as well."""
    if "flows" not in draft.guessed:
        return
    for source in _preferred(draft.spare):
        is_open = table_hinted(source.title) in (None, "flows") and source.title
        is_list = is_open and _shown_by_header(draft, source) in ("flows", "list")
        if is_list and not _looks_priced(draft, source):
            taken = draft.found["flows"].place
            advice = "name the right one flows"
            draft.reading.warn(f"{source.place} may hold the flows, and not {taken}; {advice}")


def _no_flows(draft: Draft, lists: list[Source]) -> OpenChoice:
    titles = [source.title or source.place for source in draft.spare]
    titles += [table.file for table in draft.tables.values()]
    causes = [f"{draft.place}: no table named flows (flows.csv, or a sheet 'flows')"]
    if titles:
        causes.append(f"found {some(titles, 20)}")
    causes += [f"{one.place} holds prices" for one in lists if _looks_priced(draft, one)]
    choices = [source.table.given() for source in lists or draft.spare] or [{"file": "FILE"}]
    has_places = draft.tables.keys() & {"distances", "nodes"}
    return OpenChoice(
        "; ".join([*causes, *draft.passed_over]),
        *({"flows": keys} for keys in choices),
        setting=NEEDS_NO_FLOWS if has_places else "",
    )


def _header(draft: Draft, source: Source) -> Header | None:
    sheet = draft.sheet_or_none(source.table)
    return None if sheet is None else find_header(sheet)


def _is_list(draft: Draft, source: Source) -> bool:
    try:
        return _header(draft, source) is not None
    except InputError:  # a fault in its header, which is told when it is read
        return True


def _has_pairs(draft: Draft, source: Source) -> bool:
    """Whether a source is a list, with its ends in two columns or in one."""
    sheet = draft.sheet_or_none(source.table)
    return sheet is not None and (_is_list(draft, source) or bool(ends_in_one_cell("flows", sheet)))


def _value_titles(draft: Draft, source: Source) -> list[str]:
    """The titles of a list's columns that may measure something."""
    try:
        header = _header(draft, source)
    except InputError:
        return []
    if header is None:
        return []
    ends = header.origin + header.destination
    titles = [title for at, title in enumerate(header.titles) if at not in ends]
    return [title for title in titles if not known.is_code(title)]


def _has_flow_column(titles: list[str]) -> bool:
    return any(mentions(title, known.FLOW) and not is_rate_column(title) for title in titles)


def _looks_priced(draft: Draft, source: Source) -> bool:
    """Whether a source is named for prices, or is a list with prices and their bounds alone."""
    titles = _value_titles(draft, source)
    has_prices = any(map(known.is_price, titles))
    has_bounds = any(mentions(title, known.BOUNDS) for title in titles)
    is_only_rates = has_bounds or all(map(is_rate_column, titles))
    return known.is_price(source.title) or (
        has_prices and is_only_rates and not _has_flow_column(titles)
    )


def _is_rate_card(draft: Draft, source: Source) -> bool:
    return _looks_priced(draft, source) and not _has_flow_column(_value_titles(draft, source))


def _shown_by_header(draft: Draft, source: Source) -> str | None:
    """The table that a source's header speaks of, or `list` for pairs with other values."""
    sheet = draft.sheet_or_none(source.table)
    if sheet is None:
        return None
    try:
        header = find_header(sheet)
    except InputError:
        return None
    if not header:
        return "nodes" if len(_node_columns(sheet)) > 1 else None
    for table, vocabulary in _TELLING_COLUMNS.items():
        if any(mentions(title, vocabulary) for title in header.titles):
            return table
    return "list"


def _node_columns(sheet: Sheet) -> dict[str, int]:
    row = find_node_header(sheet)
    return {} if row is None else node_columns(sheet.row(row))


def _is_all_numbers(draft: Draft) -> bool:
    """Whether the flows are a matrix without names."""
    sheet = draft.sheet_or_none(draft.tables["flows"])
    if not sheet or len(sheet) != sheet.widths[0]:
        return False
    return sheet.text(0, 0) != "" and all(map(is_number, sheet.row(0)))
