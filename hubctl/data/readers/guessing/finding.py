"""Which file of a folder, or sheet of a workbook, holds which table."""

from collections.abc import Mapping

from hubctl.core.errors import InputError
from hubctl.core.text import some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.header import coordinate_columns, find_header
from hubctl.data.readers.guessing.node_columns import find_node_header, node_columns
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.sheets import Sheet, check_table_count
from hubctl.data.readers.vocabulary import keyword, mentions, table_hinted

_ROLES = {"roads": "distances", "costs": "distances"}
_DISTANCES = ("distances", "roads", "costs")  # in order of preference


def take(draft: Draft, name: str, source: Source, *, is_guess: bool = False) -> None:
    draft.put(name, source.as_table(name))
    draft.found.add(name)
    draft.free.add(name)
    if source in draft.spare:
        draft.spare.remove(source)
    if is_guess:
        draft.guessed.add(name)
        if name in ("flows", "nodes", "distances", "times"):
            draft.reading.note(f"{source.place} was taken as the {name}")


def find_tables(draft: Draft, sources: list[Source]) -> None:
    """By their documented names, then by what their names suggest, then by their headers.

    Tables under the documented names are never displaced, and if they make a network, only a
    plain synonym such as `locations` adds to it.
    """
    draft.spare += sources
    check_table_count(len(draft.spare), draft.place)
    _by_name(draft)
    is_settled = "flows" in draft.tables and not draft.tables.keys().isdisjoint(
        ("distances", "nodes")
    )
    is_settled &= not draft.guessed
    needs_no_nodes = is_settled and "nodes" not in draft.tables

    def adopt(hint: str, matches: list[Source]) -> None:
        name, matches = _ROLES.get(hint, hint), _preferred(matches)
        if len(matches) > 1 and name == "flows" and name not in draft.tables:
            titles = some([f"'{source.title}'" for source in matches])
            cause = f"{draft.place}: any of {titles} may hold the flows; name the right one flows"
            raise OpenChoice(cause, *({name: source.table.given()} for source in matches))
        if len(matches) == 1 and name not in draft.tables:
            take(draft, name, matches[0], is_guess=True)

    def hinted(hint: str) -> list[Source]:
        if _ROLES.get(hint, hint) in draft.tables:
            return []
        matches = [source for source in draft.spare if table_hinted(source.title) == hint]
        plain = [source for source in matches if _is_plain(source.title)]
        is_wary = is_settled and (hint == "costs" or "distances" in draft.tables)
        matches = plain if len(plain) == 1 or is_wary else matches
        return [source for source in matches if could_hold(draft, hint, source)]

    for hint in ("flows", *_DISTANCES, "nodes"):
        adopt(hint, hinted(hint))
    if not is_settled:
        for hint in ("flows", "distances", "nodes"):
            adopt(
                hint, [source for source in draft.spare if _shown_by_header(draft, source) == hint]
            )
        adopt(
            "flows", [source for source in draft.spare if _shown_by_header(draft, source) == "list"]
        )
        for hint in ("times", "revenue", "link_cost", "direct_cost"):
            adopt(hint, hinted(hint))
    if (
        "flows" in draft.tables
        and "nodes" not in draft.tables
        and (not is_settled or _is_all_numbers(draft))
    ):
        for hint in ("hub_cost", "capacity", "alpha"):
            adopt(hint, hinted(hint))
    draft.optional += ["nodes"] * (needs_no_nodes and "nodes" in draft.tables)


def is_enough(draft: Draft) -> bool:
    """Whether the tables found so far promise flows and distances."""
    if "flows" not in draft.tables or "distances" in draft.tables:
        return "flows" in draft.tables
    for name in draft.tables.keys() & {"flows", "nodes"}:
        sheet = _sheet(draft, Source("", draft.tables[name]))
        if sheet is None:
            return False
        if name == "nodes" and (row := find_node_header(sheet)) is not None:
            if not node_columns(sheet.row(row)).keys().isdisjoint(("lat", "x")):
                return True
        elif (header := find_header(sheet)) and (
            coordinate_columns(header.titles)
            or any(mentions(one, known.LENGTH) for one in header.titles)
        ):
            return True
    return False


def require_flows(draft: Draft) -> None:
    """The only list of pairs holds them, whatever its name."""
    if "flows" in draft.tables:
        return
    taken = {
        name: Source("", draft.tables[name]) for name in draft.guessed & {"distances", "times"}
    }
    lists = [
        one
        for one in (*draft.spare, *taken.values())
        if (sheet := _sheet(draft, one)) and _is_list(sheet)
    ]
    if len(lists) == 1:
        for name in (name for name, source in taken.items() if source is lists[0]):
            draft.put(name, None)
            draft.reading.notes.remove(f"{lists[0].place} was taken as the {name}")
        take(draft, "flows", lists[0])
        draft.remark = f"{lists[0].place} is the only list of pairs, and so holds the flows"
        draft.reading.note(draft.remark)
        return
    titles = [source.title or source.place for source in draft.spare] + [
        one.file for one in draft.tables.values()
    ]
    cause = f"{draft.place}: no table named flows (flows.csv, or a sheet 'flows')"
    cause += f"; found {some(titles, 20)}" * bool(titles)
    choices = [source.table.given() for source in lists or draft.spare] or [{"file": "FILE"}]
    raise OpenChoice("; ".join([cause, *draft.passed_over]), *({"flows": one} for one in choices))


def choose_page(draft: Draft, name: str) -> None:
    """Of a workbook or OMX file that was named without one."""
    table = draft.tables[name]
    try:
        titles = list(draft.shelf.pages(table))
    except OpenChoice as choice:
        raise OpenChoice(choice.cause, *({name: line} for line in choice.lines)) from None
    if table.sheet is None and len(titles) > 1:
        named = [
            title for title in titles if keyword(title) in known.TABLES.get(name, (keyword(name),))
        ]
        hinted = [
            title for title in titles if _ROLES.get(hint := table_hinted(title) or "", hint) == name
        ]
        able = [
            title
            for title in titles
            if could_hold(draft, name, Source(title, table.but(sheet=title)))
        ]
        chosen = next((some for some in (named, hinted, able) if len(some) == 1), None)
        if chosen is None:
            cause = f"{table.file}: expected one sheet with data, found {len(titles)}"
            raise OpenChoice(cause, *({name: {"file": table.file, "sheet": one}} for one in titles))
        draft.fill(name, sheet=chosen[0])
        others = some([f"'{title}'" for title in titles if title != chosen[0]])
        draft.reading.note(
            f"{table.file}: '{chosen[0]}' was taken for the {name}, and not {others}"
        )
    draft.sheet(name)


def could_hold(draft: Draft, hint: str, source: Source) -> bool:
    """A name may mislead: `costs` may be those of hubs, and `zones` anything."""
    if (sheet := _sheet(draft, source)) is None:
        return hint == "flows" and source.table.sheet is None  # its fault is then worth telling
    if hint == "nodes":
        return not _is_list(sheet) and find_node_header(sheet) is not None
    if hint in (*_DISTANCES, "flows"):
        width = int(sheet.widths.max(initial=0))
        is_matrix = width > 2 and abs(len(sheet) - width) <= max(3, width // 2)
        return _is_list(sheet) or (is_matrix and _shown_by_header(draft, source) != "nodes")
    return True


def _sheet(draft: Draft, source: Source) -> Sheet | None:
    try:
        return draft.shelf.sheet(source.table)
    except InputError as error:
        why = getattr(error, "cause", str(error))
        if why not in draft.passed_over and "expected one sheet" not in why:
            draft.passed_over.append(why)
        return None


def _is_list(sheet: Sheet) -> bool:
    try:
        return find_header(sheet) is not None
    except InputError:  # a fault in its header, which is told when it is read
        return True


def _preferred(matches: list[Source]) -> list[Source]:
    return [source for source in matches if source.is_plain_file] or matches


def _by_name(draft: Draft) -> None:
    for name, spellings in known.TABLES.items():
        matches = _preferred([one for one in draft.spare if keyword(one.title) in spellings])
        if len(matches) > 1 and name not in draft.tables:
            cause = f"{draft.place}: both {matches[0].place} and {matches[1].place} hold the {name}"
            raise OpenChoice(cause, *({name: source.table.given()} for source in matches))
        if matches and name not in draft.tables:
            take(draft, name, matches[0])


def _is_plain(title: str) -> bool:
    """`cost` and `cost_matrix` are, and `access_cost` is not."""
    return len(set(known.words(title)) - {"matrix", "table", "list", "unit", "transport"}) == 1


def _shown_by_header(draft: Draft, source: Source) -> str | None:
    if (sheet := _sheet(draft, source)) is None:
        return None
    try:
        header = find_header(sheet)
    except InputError:
        return None
    if header:
        hints: Mapping[str, tuple[str, ...]] = {
            "flows": known.FLOW,
            "distances": known.LENGTH + known.COST,
            "times": known.TIME,
        }
        for table, vocabulary in hints.items():
            if any(mentions(title, vocabulary) for title in header.titles):
                return table
        return "list"
    row = find_node_header(sheet)
    return "nodes" if row is not None and len(node_columns(sheet.row(row))) > 1 else None


def _is_all_numbers(draft: Draft) -> bool:
    sheet = _sheet(draft, Source("", draft.tables["flows"]))
    if not sheet or len(sheet) != sheet.widths[0]:
        return False
    return sheet.text(0, 0) != "" and all(map(is_number, sheet.row(0)))
