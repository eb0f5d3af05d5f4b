"""Where a matrix lies in its sheet, which way round, and whether it has names and totals."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.core.text import every
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import PairTable
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.compound_cells import ends_in_one_cell
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.lists import no_ends
from hubctl.data.readers.guessing.orientation import labelled_rows, lone_label
from hubctl.data.readers.guessing.totals import totals_of_matrix
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.grid import doubtful_names, table_start
from hubctl.data.readers.tables.margins import table_from
from hubctl.data.readers.tables.matrix import grid_of
from hubctl.data.readers.tables.pairs import Pairs, Shape, are_among
from hubctl.data.readers.tables.quantities import quantity_of
from hubctl.data.readers.tables.ranges import range_of


def describe_matrix(draft: Draft, name: str) -> None:
    """Fill in the keys of a table that is a matrix."""
    given = draft.tables[name]
    sheet = draft.sheet(name)
    if not len(sheet):
        raise FileError(sheet.source, "the table is empty")
    if given.rows is None and _is_long(sheet):
        raise no_ends(draft, name)
    table = _described(draft, name, given)
    draft.put(name, table)
    try:
        _read(draft, name, table)
    except InputError as error:
        table = _cropped(draft, name, given, error)
        draft.put(name, table)
    if not given.is_matrix and _read(draft, name, table).shape is Shape.LIST:
        _doubt_pivot(draft, name, given)
    if table.range != given.range:
        draft.reading.note(f"{sheet.source}: only the cells {table.range} are used")
    if table.skip and not given.skip:
        draft.reading.note(f"{sheet.source}: {every(table.skip)} left out as totals")
    label = lone_label(sheet)
    if label and table.rows == "origins" and given.rows is None:
        draft.reading.warn(
            f"{sheet.source}: '{label}' was taken to label the columns; if it labels the rows, "
            "write `rows: destinations` in a description"
        )
    if table.rows == "destinations" and given.rows is None:
        draft.reading.warn(
            f"{sheet.source}: by its labels the columns are origins and the rows destinations, and "
            "it was read so; `rows: origins` in a description turns it round"
        )


def settle_doubtful_names(draft: Draft, known: Sequence[Sequence[str]] = ()) -> None:
    """Take numbers along both sides of a matrix for names if another table has them too."""
    tables = draft.description.pair_tables
    undecided = [name for name, table in tables.items() if table.rows and table.names is None]
    suspected = {name: doubtful_names(draft.sheet(name)) for name in undecided}
    doubtful = {name: names for name, names in suspected.items() if names}
    if not doubtful:
        return
    others = [draft.contents().pairs(name) for name in tables if name not in doubtful]
    certain = [*known, *(pairs.names for pairs in others if not pairs.is_bare)]
    node_count = len(draft.records("nodes")) if "nodes" in draft.tables else None
    for name, names in doubtful.items():
        listings = certain + [listing for other, listing in doubtful.items() if other != name]
        is_shared = any(are_among(listing, names).all() for listing in listings)
        draft.fill(name, names=is_shared or node_count == len(names))


def _doubt_pivot(draft: Draft, name: str, given: PairTable) -> None:
    """A table whose rows and columns have different names may be a list after all."""
    sheet = draft.sheet(name)
    question = ends_in_one_cell(name, sheet)
    if question:
        draft.put(name, given)
        raise question
    text = f"{sheet.source} was taken as a matrix, whose header names places"
    draft.assume(name, text, line_for(name, origin="COLUMN", destination="COLUMN"))


def _described(draft: Draft, name: str, table: PairTable) -> PairTable:
    """The table without its totals, and with what its rows are."""
    rows = table.rows or labelled_rows(name, draft.files.sheet(table))
    return _without_totals(draft, name, table).but(rows=rows)


def _read(draft: Draft, name: str, table: PairTable) -> Pairs:
    draft.files.sheet(table).decimal = draft.sheet(name).decimal
    return draft.contents(draft.description.with_tables({name: table})).pairs(name)


def _is_long(sheet: Sheet) -> bool:
    """Whether a table has far more rows than columns, and repeats in its first."""
    table = sheet.from_row(table_start(sheet))
    if len(table) < 2:
        return False
    side = table.column(0, slice(1, 5000))
    has_repeats = len(set(side)) < len(side) - 1
    return len(table) > 2 * table.widths[0] - 2 and (has_repeats or len(table) > MAX_NODES + 2)


def _cropped(draft: Draft, name: str, given: PairTable, error: InputError) -> PairTable:
    """The table without the notes beside or below it, if a square is then left."""
    sheet = draft.files.sheet(given)
    for area in () if given.range else _areas(sheet):
        with suppress(InputError):
            table = _described(draft, name, given.but(range=area))
            if _read(draft, name, table).shape is not Shape.LIST:
                return table
    try:
        grid_of(draft.sheet(name), draft.tables[name], quantity_of(name), Reading())
    except InputError:
        if not given.is_matrix:
            draft.put(name, given)
        question = ends_in_one_cell(name, sheet) or OpenChoice(
            error,
            line_for(name, range="B3:G8"),
            line_for(name, origin="COLUMN", destination="COLUMN"),
            assumed=f"{sheet.source} is a matrix that fills its sheet",
        )
        raise question from None
    raise error


def _areas(sheet: Sheet) -> Iterator[str]:
    """The largest block between empty columns and lines, if it has most of the cells."""
    is_used = sheet.filled[sheet.filled.sum(axis=1) > 2].any(axis=0)
    runs = np.flatnonzero(np.diff(is_used, prepend=False, append=False)).reshape(-1, 2).tolist()
    columns = slice(*max(runs, key=lambda run: run[1] - run[0], default=(0, None)))
    after_gaps = np.flatnonzero(np.diff(sheet.lines) > 1) + 1
    starts = np.concatenate([[0], after_gaps, [len(sheet)]])
    to_end_of_longest = slice(None, int(starts[np.diff(starts).argmax() + 1]))
    cell_count = sheet.filled.sum()
    for rows in (slice(None), to_end_of_longest):
        if 0.6 * cell_count < sheet.filled[rows, columns].sum() < cell_count:
            yield range_of(sheet, rows, columns)


def _without_totals(draft: Draft, name: str, table: PairTable) -> PairTable:
    sheet = draft.files.sheet(table)
    start = table_start(sheet)
    if 0 < start < len(sheet) and 2 < sheet.filled[start - 1].sum() == sheet.widths[start] - 2:
        start -= 1  # a header with no title for the totals
    cells = table_from(sheet, start, Reading())
    if table.skip is not None or len(cells) < 3:
        return table
    margins = totals_of_matrix(draft, name, cells)
    if (margins.last_row or margins.last_column) and not table.range:
        rows = slice(start + len(cells) - 1 if margins.last_row else None)
        columns = slice(cells.width - 1 if margins.last_column else None)
        table = table.but(range=range_of(sheet, rows, columns))
    return table.but(skip=tuple(margins.names)) if margins.names else table
