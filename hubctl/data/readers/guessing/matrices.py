"""Where a matrix lies in its sheet, which way round, and whether it has names and totals."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.core.text import some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import PairTable, quantity
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.lists import no_ends
from hubctl.data.readers.guessing.totals import totals_in_matrix
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.grid import doubtful_names, table_start
from hubctl.data.readers.tables.margins import from_row
from hubctl.data.readers.tables.matrix import grid_of
from hubctl.data.readers.tables.pairs import Pairs, locate
from hubctl.data.readers.tables.ranges import range_of
from hubctl.data.readers.vocabulary import DESTINATIONS, ORIGINS, words

_ENDS = dict.fromkeys((*ORIGINS[:4], "origins", "von"), "origins")
_ENDS |= dict.fromkeys((*DESTINATIONS[:4], "destinations", "nach"), "destinations")
_OTHER = {"origins": "destinations", "destinations": "origins"}


def describe_matrix(draft: Draft, name: str) -> None:
    given, sheet = draft.tables[name], draft.sheet(name)
    if not len(sheet):
        raise InputError(f"{sheet.source}: the table is empty")
    if given.rows is None and _is_long(sheet):
        raise no_ends(draft, name)
    draft.put(name, table := _oriented(draft, _without_totals(draft, given)))
    try:
        _read(draft, name, table)
    except InputError as error:
        draft.put(name, table := _cropped(draft, name, given, error))
    if table.range != given.range:
        draft.reading.note(f"{sheet.source}: only the cells {table.range} are used")
    if table.skip and not given.skip:
        draft.reading.note(f"{sheet.source}: {some(table.skip)} left out as totals")
    if table.rows == "destinations" != given.rows:
        draft.reading.warn(
            f"{sheet.source}: by its labels the columns are origins and the rows destinations, and "
            "it was read so; `rows: origins` in a description turns it round"
        )


def settle_doubtful_names(draft: Draft, known: Sequence[Sequence[str]] = ()) -> None:
    """Numbers along both sides are names if another table has them too."""
    tables = draft.description.pair_tables
    doubtful = {
        name: names
        for name, table in tables.items()
        if table.rows and table.names is None and (names := doubtful_names(draft.sheet(name)))
    }
    if not doubtful:
        return
    others = [draft.contents().pairs(name) for name in tables if name not in doubtful]
    certain = [*known, *(pairs.names for pairs in others if pairs.shape != "bare")]
    count = len(draft.records("nodes")) if "nodes" in draft.tables else None
    for name, names in doubtful.items():
        listings = certain + [other for key, other in doubtful.items() if key != name]
        is_shared = any((locate(other, names) >= 0).all() for other in listings)
        draft.fill(name, names=is_shared or count == len(names))


def _read(draft: Draft, name: str, table: PairTable) -> Pairs:
    draft.shelf.sheet(table).decimal = draft.sheet(name).decimal
    return draft.contents(draft.description.with_tables({name: table})).pairs(name)


def _is_long(sheet: Sheet) -> bool:
    table = sheet.part(slice(table_start(sheet), None))
    side = table.column(0, slice(1, 5000)) if len(table) else []
    has_repeats = len(set(side)) < len(side) - 1
    return (
        bool(side)
        and len(table) > 2 * table.widths[0] - 2
        and (has_repeats or len(table) > MAX_NODES + 2)
    )


def _cropped(draft: Draft, name: str, given: PairTable, error: InputError) -> PairTable:
    """Without the notes beside or below it, if a square is then left."""
    sheet = draft.sheet(name)
    for area in () if given.range else _areas(sheet):
        with suppress(InputError):
            table = _oriented(draft, _without_totals(draft, given.but(range=area)))
            if _read(draft, name, table).shape != "list":
                return table
    try:
        grid_of(sheet, draft.tables[name], quantity(name), Reading())
    except InputError:
        lines = {"range": "B3:G8"}, {"origin": "COLUMN", "destination": "COLUMN"}
        cause = f"{error}; or else the table's place or shape was misjudged"
        raise OpenChoice(cause, *({name: line} for line in lines)) from None
    raise error


def _areas(sheet: Sheet) -> Iterator[str]:
    """The largest block between empty columns and lines, if it has most of the cells."""
    is_used = sheet.filled[sheet.filled.sum(axis=1) > 2].any(axis=0)
    edges = np.flatnonzero(np.diff(is_used, prepend=False, append=False)).reshape(-1, 2).tolist()
    columns = slice(*max(edges, key=lambda block: block[1] - block[0], default=(0, None)))
    breaks = np.append(np.flatnonzero(np.diff(sheet.lines, prepend=-9) > 1), len(sheet))
    rows = slice(None, int(breaks[np.diff(breaks).argmax() + 1]))
    for block in ((slice(None), columns), (rows, columns)):
        if 0.6 * sheet.filled.sum() < sheet.filled[block].sum() < sheet.filled.sum():
            yield range_of(sheet, *block)


def _without_totals(draft: Draft, table: PairTable) -> PairTable:
    sheet = draft.shelf.sheet(table)
    start = table_start(sheet)
    if 0 < start < len(sheet) and 2 < sheet.filled[start - 1].sum() == sheet.widths[start] - 2:
        start -= 1  # a header with no title for the totals
    cells = from_row(sheet, start, Reading())
    if table.skip is not None or len(cells) < 3:
        return table
    names, last_row, last_column = totals_in_matrix(cells)
    if (last_row or last_column) and not table.range:
        rows = slice(None, start + len(cells) - 1 if last_row else None)
        table = table.but(range=range_of(sheet, rows, slice(cells.cells.shape[1] - last_column)))
    return table.but(skip=tuple(names)) if names else table


def _oriented(draft: Draft, table: PairTable) -> PairTable:
    return (
        table
        if table.rows
        else table.but(rows=_labelled_rows(draft.shelf.sheet(table)) or "origins")
    )


def _labelled_rows(sheet: Sheet) -> str | None:
    """What the labels under, above or in the corner say that the rows are."""
    start = table_start(sheet)
    if start + 2 >= len(sheet):
        return None
    below, above = sheet.row(start + 1), sheet.row(start - 1)[1:] if start else []
    if len(below) == 1 and len(ends := _ends_in(below[0])) == 1:
        return ends[0]
    if len(ends := [end for text in dict.fromkeys(above) for end in _ends_in(text)]) == 1:
        return _OTHER[ends[0]]
    corner = sheet.text(start, 0)
    if len(ends := _ends_in(corner)) == 2:
        down = re.search("[↓⇓⬇▼]", corner)
        is_second = down and _ends_in(corner[: down.start()]) == ends
        return ends[1 if is_second else 0]
    if len(ends) != 1 or (len(words(corner)) > 1 and words(corner)[-1] in _ENDS):
        return None  # 'Distance to'
    points_right = re.search("[→>]", corner) or words(corner) == ["to"]
    return _OTHER[ends[0]] if points_right else ends[0]


def _ends_in(text: str) -> list[str]:
    parts = words(text)
    return (
        [*dict.fromkeys(_ENDS[word] for word in parts if word in _ENDS)] if len(parts) < 5 else []
    )
