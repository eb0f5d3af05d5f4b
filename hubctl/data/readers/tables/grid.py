"""Where a matrix has its names and its values: on both sides, one, none, or twice over."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from hubctl.core.errors import InputError, suggest
from hubctl.core.network import check_size
from hubctl.core.text import fold
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, Sheet
from hubctl.data.readers.tables.margins import (
    distinct_names,
    first_full_row,
    from_row,
    has_units,
    is_hollow,
    note_unused_columns,
)
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.vocabulary import DESTINATIONS, ORIGINS, keyword, mentions

_SIDES = (*ORIGINS[:4], *DESTINATIONS[:4])


@dataclass(frozen=True)
class Grid:
    """The rows of values, the columns that hold them, and the names along either side."""

    body: Sheet
    columns: list[int]
    origins: list[str]
    destinations: list[str]
    is_bare: bool = False


def doubtful_names(sheet: Sheet) -> list[str] | None:
    """The first row of an all-numeric square whose first column repeats it.

    These are numbered nodes, or else the matrix is bare and symmetric. Other tables must tell.
    """
    table = from_row(sheet, table_start(sheet), Reading())
    if not _is_numeric_square(table):
        return None
    header = table.row(0)[1:]
    is_repeated = set(header) == set(table.column(0, slice(1, None)))
    return header if is_repeated and len(set(header)) == len(table) - 1 else None


def find_grid(table: Sheet, what: str, reading: Reading, *, names: bool | None) -> Grid:
    """`names` says whether the table has them, where its cells leave that open."""
    if names is False and len(table) != table.widths.max():
        raise table.refusal("a matrix without names has as many rows as columns")
    grid = None if names else _partly_named(table, is_bare=names is False)
    return grid or _named(_without_subheader(table), what, reading)


def table_start(sheet: Sheet) -> int:
    """The first rows of a bare matrix may be as empty as a title."""
    full, square = first_full_row(sheet), len(sheet) - sheet.cells.shape[1]
    is_bare = 0 <= square < full and _is_numeric_square(sheet.part(slice(square, None)))
    return square if is_bare and not sheet.text(square, 0).strip("0.") else full


def _is_numeric_square(table: Sheet) -> bool:
    if len(table) < 2 or table.widths.max() != len(table):
        return False
    corner, *rest = table.row(0)
    side = table.column(0, slice(1, None))
    if len(rest) == len(side) - 1 and {corner, *rest} == set(side) and len(set(side)) == len(side):
        return False  # numbered nodes under a header without a corner
    if is_number(corner) and all(map(_is_value, rest)):
        return True
    # Despite a gap or one slip, numbers over a diagonal of zeros are no header unless they repeat.
    slips = sum(not _is_value(text) for text in rest + side + table.row(1)[1:])
    repeated = int((locate(rest, side) >= 0).sum())
    is_header = all(rest) and len(set(rest)) == len(rest) and 2 * repeated > len(rest)
    return len(table) > 2 and slips <= 1 and not is_header and is_hollow(table.cells[1:, 1:])


def _is_value(text: str) -> bool:
    return text in BLANKS or text == UNSAVED or is_number(text)


def _is_text(cells: Iterable[str]) -> bool:
    flags = [not _is_value(text) for text in cells]
    return sum(flags) > len(flags) / 2


def _partly_named(table: Sheet, *, is_bare: bool) -> Grid | None:
    """A square of values with no names, or with names along one side only."""
    height, width = len(table), int(table.widths.max())
    top, side = table.row(0), table.column(0, slice(1, None))
    if is_bare or _is_numeric_square(table):
        names = [str(node + 1) for node in range(height)]
        return Grid(table, list(range(width)), names, names, is_bare=True)
    if height == width + 1 == len(top) + 1 and top[0] and all(map(_is_value, side)):
        counts = any(top == [str(k + first) for k in range(width)] for first in (0, 1))
        if counts or _is_text(top):
            names = distinct_names(table, product([0], range(width)))
            is_bare = counts or top == [f"V{k + 1}" for k in range(width)]  # R's for no names
            names = [str(node + 1) for node in range(width)] if is_bare else names
            return Grid(table.part(slice(1, None)), list(range(width)), names, names, is_bare)
    if width == height + 1 and top[0] and _is_text(side) and all(map(_is_value, top[1:])):
        names = distinct_names(table, product(range(height), [0]))
        return Grid(table, list(range(1, width)), names, names)
    return None


def _without_subheader(table: Sheet) -> Sheet:
    """Under the header may be units, or the name of the index as pandas writes it."""
    names_index = table.widths[1] == 1 and mentions(table.text(1, 0), _SIDES)
    is_subheader = len(table) > 2 and (names_index or has_units(table, [0]))
    return table.part(np.arange(len(table)) != 1) if is_subheader else table


def _named(table: Sheet, what: str, reading: Reading) -> Grid:
    if table.widths[0] > 2 * len(table):
        check_size(max(table.widths[0], 3) - 1, table.source)
    # R writes no corner cell, so its header is one short of the rows.
    shift = int(
        table.widths[0] == len(table) - 1
        and table.text(0, 0) != ""
        and ((table.widths[1:] >= len(table)).all() or table.text(0, 0) == table.text(1, 0))
        and table.cells.shape[1] >= len(table)
    )
    depth, indent = (1, 1) if shift else _index_sizes(table)
    body = table.part(slice(depth, None))
    head, side = max(
        product(range(depth), range(indent)), key=lambda at: _agreement(table, body, indent, *at)
    )
    if depth > 1 or indent > 1:
        place = f"row {table.lines[head]} and column {side + table.margin + 1}"
        reading.note(f"{table.source}: the index is written twice; the names are from {place}")
    origins = distinct_names(body, product(range(len(body)), [side]))
    end = int(table.widths[head]) + shift
    for row in np.flatnonzero(body.widths > end)[:1]:
        found = f"{body.widths[row] - indent} values in the row"
        raise body.error(row, end, f"{found}, but {end - indent} nodes in the header")
    while end > indent + 1 and _is_margin(table.text(head, end - 1), body.column(end - 1), origins):
        end -= 1
    note_unused_columns(table.source, table.row(head)[end - shift :], reading)
    columns = list(range(indent, end))
    destinations = distinct_names(table, ((head, column - shift) for column in columns))
    grid = Grid(body, columns, origins, destinations)
    at = locate(origins, destinations)
    if len(origins) == len(destinations) and (at >= 0).all():
        return grid
    is_square = len(origins) == len(destinations) and is_hollow(body.cells[:, columns])
    if is_square and _is_stand_in(destinations, origins):
        reading.note(f"{table.source}: the columns were taken to be in the order of the rows")
        return replace(grid, destinations=origins)
    error = _odd_one_out(grid, table, head, side, shift)
    if what != "flow" or not _is_pivot(grid, table.text(head, 0)):
        raise error
    return grid


def _index_sizes(table: Sheet) -> tuple[int, int]:
    """How many rows and columns hold names: an index may be written twice, or as id and name."""
    top, second, side = table.row(0), table.row(1), table.column(0, slice(1, None))
    is_node = table.text(1, 0) != "" and locate([table.text(1, 0)], top[1:])[0] >= 0
    depth = 1 + (len(table) > 3 and not is_node and (_is_text(second[2:]) or second[2:] == top[2:]))
    known, indent = set(map(fold, filter(None, side))), 1
    while indent < min(3, len(top) - 2) and fold(top[indent]) not in known:
        column = table.column(indent, slice(depth, None))
        if not _is_text(column) and (locate(column, top[indent + 1 :]) < 0).any():
            break
        known, indent = known | set(map(fold, column)), indent + 1
    return depth, indent


def _agreement(table: Sheet, body: Sheet, indent: int, head: int, side: int) -> tuple[int, bool]:
    names = body.column(side)
    return int((locate(names, table.row(head)[indent:]) >= 0).sum()), _is_text(names)


def _is_margin(header: str, column: list[str], origins: list[str]) -> bool:
    """Remarks under no node's name."""
    is_remarks = not all(text in BLANKS for text in column) and not any(map(is_number, column))
    return is_remarks and fold(header) not in map(fold, origins)


def _is_stand_in(header: list[str], names: list[str]) -> bool:
    """Whether a header only counts the columns, or is the names as R mangles them."""
    digits = [text.lstrip("VX") for text in header]
    counts = any(digits == [str(k + first) for k in range(len(header))] for first in (0, 1))
    return counts or all(
        keyword(text) in (keyword(name), f"x{keyword(name)}")
        for text, name in zip(header, names, strict=True)
    )


def _is_pivot(grid: Grid, corner: str) -> bool:
    """A pivot table has no row for a node that sends nothing. Nor has a file that was cut short."""
    blanks = sum(cell in BLANKS for cell in grid.body.cells[:, grid.columns].flat)
    on_diagonal = int((locate(grid.origins, grid.destinations) >= 0).sum())
    is_labelled = mentions(corner, (*_SIDES, "labels"))
    return is_labelled or blanks > on_diagonal or not on_diagonal


def _odd_one_out(grid: Grid, table: Sheet, head: int, side: int, shift: int) -> InputError:
    for row in np.flatnonzero(locate(grid.origins, grid.destinations) < 0)[:1]:
        name = grid.origins[row]
        hint = suggest(name, grid.destinations)
        return grid.body.error(row, side, f"'{name}' is not in the header{hint}")
    at = int(locate(grid.destinations, grid.origins).argmin())
    cause = f"'{grid.destinations[at]}' has a column but no row"
    return table.error(head, grid.columns[at] - shift, cause)
