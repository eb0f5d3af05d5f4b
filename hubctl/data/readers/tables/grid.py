"""Where a matrix starts, and whether it has names on both sides, on one, or on none."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, Sheet
from hubctl.data.readers.tables.margins import (
    distinct_names,
    first_full_row,
    is_hollow,
    table_from,
)
from hubctl.data.readers.tables.pairs import count_among, numbered


@dataclass(frozen=True)
class Grid:
    """The rows of a matrix's values, the columns that hold them, and the names along each side."""

    body: Sheet
    columns: list[int]
    row_names: list[str]
    column_names: list[str]
    is_bare: bool = False  # the names are only numbers that count the rows


def table_start(sheet: Sheet) -> int:
    """A matrix's first row. The first rows of a bare one may be as empty as a title."""
    full = first_full_row(sheet)
    square = len(sheet) - sheet.width
    is_bare = 0 <= square < full and _is_numeric_square(sheet.from_row(square))
    return square if is_bare and not sheet.text(square, 0).strip("0.") else full


def doubtful_names(sheet: Sheet) -> list[str] | None:
    """The first row of an all-numeric square whose first column repeats it.

    These are numbered nodes, or else the matrix is bare and symmetric. Other tables must tell.
    """
    table = table_from(sheet, table_start(sheet), Reading())
    if not _is_numeric_square(table):
        return None
    header = table.row(0)[1:]
    is_repeated = set(header) == set(table.column(0, slice(1, None)))
    return header if is_repeated and len(set(header)) == len(table) - 1 else None


def bare_grid(table: Sheet) -> Grid:
    """The grid of a square that is all values."""
    size = len(table)
    if size != table.widths.max():
        raise table.refusal("a matrix without names has as many rows as columns")
    return Grid(table, list(range(size)), numbered(size), numbered(size), is_bare=True)


def partly_named_grid(table: Sheet) -> Grid | None:
    """The grid of a square of values with no names, or with names along one side only."""
    if _is_numeric_square(table):
        return bare_grid(table)
    if not table.text(0, 0):
        return None
    return _named_above(table) or _named_on_the_left(table)


def are_text(cells: Iterable[str]) -> bool:
    """Whether most of the cells are neither numbers nor blank."""
    texts = list(cells)
    words = [text for text in texts if not _is_value(text)]
    return len(words) > len(texts) / 2


def only_count(titles: list[str]) -> bool:
    """Whether titles are the numbers from 0 or from 1."""
    return any(titles == numbered(len(titles), first) for first in (0, 1))


def _named_above(table: Sheet) -> Grid | None:
    top = table.row(0)
    size = len(top)
    is_square_below = len(table) - 1 == size == table.widths.max()
    if not is_square_below or not all(map(_is_value, table.column(0, slice(1, None)))):
        return None
    are_defaults_of_r = top == [f"V{number}" for number in numbered(size)]
    if only_count(top) or are_defaults_of_r:
        return Grid(
            table.from_row(1), list(range(size)), numbered(size), numbered(size), is_bare=True
        )
    if not are_text(top):
        return None
    names = distinct_names(table, product([0], range(size)))
    return Grid(table.from_row(1), list(range(size)), names, names)


def _named_on_the_left(table: Sheet) -> Grid | None:
    size = len(table)
    if table.widths.max() != size + 1 or not all(map(_is_value, table.row(0)[1:])):
        return None
    if not are_text(table.column(0, slice(1, None))):
        return None
    names = distinct_names(table, product(range(size), [0]))
    return Grid(table, list(range(1, size + 1)), names, names)


def _is_numeric_square(table: Sheet) -> bool:
    """Whether a table is a square of values, with no names but perhaps numbers."""
    if len(table) < 2 or table.widths.max() != len(table):
        return False
    corner, *top = table.row(0)
    side = table.column(0, slice(1, None))
    is_header_without_corner = len(top) + 1 == len(side) == len(set(side))
    if is_header_without_corner and {corner, *top} == set(side):
        return False
    if is_number(corner) and all(map(_is_value, top)):
        return True
    # Despite a gap or one slip, numbers over a diagonal of zeros are no header unless they repeat.
    slips = [text for text in top + side + table.row(1)[1:] if not _is_value(text)]
    is_header = all(top) and len(set(top)) == len(top) and count_among(top, side) > len(top) / 2
    return len(table) > 2 and len(slips) <= 1 and not is_header and is_hollow(table.cells[1:, 1:])


def _is_value(text: str) -> bool:
    return text in BLANKS or text == UNSAVED or is_number(text)
