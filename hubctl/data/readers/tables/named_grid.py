"""Where a matrix with names on both sides has them, if they are written once or twice over."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from hubctl.core.errors import suggest
from hubctl.core.network import check_size
from hubctl.core.text import fold
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.grid import Grid, are_text, only_count
from hubctl.data.readers.tables.margins import (
    distinct_names,
    has_units,
    is_hollow,
    note_unused_columns,
)
from hubctl.data.readers.tables.pairs import are_among, count_among
from hubctl.data.readers.vocabulary import DESTINATION_WORDS, ORIGIN_WORDS, keyword, mentions

_SIDES = (*ORIGIN_WORDS, *DESTINATION_WORDS)
_MOST_NAME_COLUMNS = 3


class _Index(NamedTuple):
    """The rows and columns of a matrix that hold names."""

    depth: int  # the number of such rows
    indent: int  # the number of such columns
    row: int  # the one whose names are used
    column: int
    shift: int = 0  # 1 if the header has no corner cell, and so stands too far left


def named_grid(table: Sheet, reading: Reading, *, may_be_pivot: bool) -> Grid:
    """The grid of a matrix with names. A pivot table may lack a node's row or column."""
    table = _without_subheader(table)
    if table.widths[0] > 2 * len(table):
        check_size(max(table.widths[0], 3) - 1, table.source)
    index = _find_index(table)
    if index.depth > 1 or index.indent > 1:
        place = f"row {table.lines[index.row]} and column {index.column + table.margin + 1}"
        reading.note(f"{table.source}: the index is written twice; the names are from {place}")
    grid = _grid(table, index, reading)
    is_square = len(grid.row_names) == len(grid.column_names)
    if is_square and are_among(grid.row_names, grid.column_names).all():
        return grid
    if is_square and is_hollow(grid.body.cells[:, grid.columns]) and _has_stand_in_header(grid):
        reading.note(f"{table.source}: the columns were taken to be in the order of the rows")
        return replace(grid, column_names=grid.row_names)
    if may_be_pivot and _is_pivot(grid, corner=table.text(index.row, 0)):
        return grid
    raise _odd_one_out(grid, table, index)


def _without_subheader(table: Sheet) -> Sheet:
    """The table without a second row of units, or of the index's name as pandas writes it."""
    names_index = table.widths[1] == 1 and mentions(table.text(1, 0), _SIDES)
    if len(table) > 2 and (names_index or has_units(table, [0])):
        return table.part(np.arange(len(table)) != 1)
    return table


def _find_index(table: Sheet) -> _Index:
    """The index, with the row and the column of it whose names agree best."""
    if _lacks_corner(table):
        return _Index(depth=1, indent=1, row=0, column=0, shift=1)
    depth = 2 if _has_second_header(table) else 1
    indent = _name_column_count(table, depth)

    def agreement(place: tuple[int, int]) -> tuple[int, bool]:
        row, column = place
        names = table.column(column, slice(depth, None))
        return count_among(names, table.row(row)[indent:]), are_text(names)

    row, column = max(product(range(depth), range(indent)), key=agreement)
    return _Index(depth, indent, row, column)


def _lacks_corner(table: Sheet) -> bool:
    """Whether the header is one cell short of the rows, as R writes it."""
    size = len(table) - 1
    first_name = table.text(0, 0)
    if table.widths[0] != size or not first_name or table.width <= size:
        return False
    return bool((table.widths[1:] > size).all()) or first_name == table.text(1, 0)


def _has_second_header(table: Sheet) -> bool:
    top = table.row(0)
    second = table.row(1)
    first_name = table.text(1, 0)
    is_a_node_s_row = first_name != "" and are_among([first_name], top[1:]).all()
    if len(table) <= 3 or is_a_node_s_row:
        return False
    return are_text(second[2:]) or second[2:] == top[2:]


def _name_column_count(table: Sheet, depth: int) -> int:
    """How many columns hold names: an index may be written twice, or as id and name."""
    top = table.row(0)
    names = {fold(name) for name in table.column(0, slice(1, None)) if name}
    count = 1
    while count < min(_MOST_NAME_COLUMNS, len(top) - 2) and fold(top[count]) not in names:
        column = table.column(count, slice(depth, None))
        if not are_text(column) and not are_among(column, top[count + 1 :]).all():
            break
        names |= set(map(fold, column))
        count += 1
    return count


def _grid(table: Sheet, index: _Index, reading: Reading) -> Grid:
    body = table.from_row(index.depth)
    row_names = distinct_names(body, product(range(len(body)), [index.column]))
    end = int(table.widths[index.row]) + index.shift
    is_long = body.widths > end
    if is_long.any():
        row = int(is_long.argmax())
        found = f"{body.widths[row] - index.indent} values in the row"
        raise body.error(row, end, f"{found}, but {end - index.indent} nodes in the header")
    while end > index.indent + 1:
        if not _are_remarks(table.text(index.row, end - 1), body.column(end - 1), row_names):
            break
        end -= 1
    note_unused_columns(table.source, table.row(index.row)[end - index.shift :], reading)
    columns = list(range(index.indent, end))
    column_names = distinct_names(table, ((index.row, at - index.shift) for at in columns))
    return Grid(body, columns, row_names, column_names)


def _are_remarks(title: str, column: list[str], names: list[str]) -> bool:
    """Whether a column holds words and no number, under no node's name."""
    has_words = any(text not in BLANKS for text in column)
    return has_words and not any(map(is_number, column)) and fold(title) not in map(fold, names)


def _has_stand_in_header(grid: Grid) -> bool:
    """Whether the header only counts the columns, or has the rows' names as R mangles them."""
    if only_count([title.lstrip("VX") for title in grid.column_names]):
        return True
    return all(
        keyword(title) in (keyword(name), f"x{keyword(name)}")
        for title, name in zip(grid.column_names, grid.row_names, strict=True)
    )


def _is_pivot(grid: Grid, corner: str) -> bool:
    """Whether a matrix that lacks a row or a column is a pivot table, and was not cut short."""
    blanks = [cell for cell in grid.body.cells[:, grid.columns].flat if cell in BLANKS]
    on_diagonal = count_among(grid.row_names, grid.column_names)
    is_labelled = mentions(corner, (*_SIDES, "labels"))
    return is_labelled or len(blanks) > on_diagonal or on_diagonal == 0


def _odd_one_out(grid: Grid, table: Sheet, index: _Index) -> FileError:
    """The error about the first name that only one side has."""
    has_column = are_among(grid.row_names, grid.column_names)
    if not has_column.all():
        row = int(has_column.argmin())
        name = grid.row_names[row]
        hint = suggest(name, grid.column_names)
        return grid.body.error(row, index.column, f"'{name}' is not in the header{hint}")
    at = int(are_among(grid.column_names, grid.row_names).argmin())
    cause = f"'{grid.column_names[at]}' has a column but no row"
    return table.error(index.row, grid.columns[at] - index.shift, cause)
