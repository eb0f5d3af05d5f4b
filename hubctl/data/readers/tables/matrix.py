"""A table with a row for each origin and a column for each destination."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Matrix
from hubctl.core.text import counted, every, fold
from hubctl.data.readers.description.schema import Amounts, PairTable
from hubctl.data.readers.errors import PossibleMark
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, each, label
from hubctl.data.readers.tables.grid import Grid, bare_grid, partly_named_grid, table_start
from hubctl.data.readers.tables.margins import note_unused_columns, table_from
from hubctl.data.readers.tables.named_grid import named_grid
from hubctl.data.readers.tables.pairs import Pairs, Shape, locate
from hubctl.data.readers.tables.quantities import FLOW, Gap, Quantity

Subject = Callable[[int, int], str]  # what a message calls the value in a row and a column


def grid_of(sheet: Sheet, table: PairTable, quantity: Quantity, reading: Reading) -> Grid:
    """Where a matrix has its names and its values."""
    cells = table_from(sheet, table_start(sheet), reading)
    if len(cells) < 2:
        raise sheet.refusal(
            "expected a square table with a row and a column for each node, "
            f"or the columns origin, destination and {quantity.name}"
        )
    if table.skip:
        cells = _without(cells, table.skip, reading)
    if table.names is False:
        return bare_grid(cells)
    grid = None if table.names else partly_named_grid(cells)
    return grid or named_grid(cells, reading, may_be_pivot=quantity is FLOW)


def read_matrix(sheet: Sheet, table: PairTable, quantity: Quantity, reading: Reading) -> Pairs:
    """The pairs that a matrix gives a value."""
    grid = grid_of(sheet, table, quantity, reading)
    is_turned = table.rows == "destinations"
    names, row_nodes = _nodes(grid)

    def subject(row: int, column: int) -> str:
        ends = [grid.row_names[row], grid.column_names[column]]
        origin, destination = ends[::-1] if is_turned else ends
        return f"the {quantity.name} from {origin} to {destination}"

    values, is_marked = numbers(
        grid.body,
        grid.columns,
        subject,
        finite=quantity.is_finite,
        blanks=True,
        marks=table.missing,
    )
    is_marked &= np.arange(len(grid.columns)) != row_nodes[:, None]
    if is_marked.any() and not quantity.is_finite:
        count = counted(int(is_marked.sum()), "marked cell")
        reading.note(f"{sheet.source}: for {count} {quantity.infinity}")
        values[is_marked] = np.inf
    values = _with_gaps_settled(values, grid, row_nodes, quantity, subject, reading)
    if isinstance(table, Amounts) and table.zeros == "skip":
        values[values == 0] = np.nan
    rows, columns = np.nonzero(~np.isnan(values))
    ends = [row_nodes[rows], columns]
    origins, destinations = ends[::-1] if is_turned else ends
    shape = _shape(grid, names, reading)
    return Pairs(sheet.source, names, origins, destinations, values[rows, columns], shape)


def _nodes(grid: Grid) -> tuple[list[str], Indices]:
    """The names of the columns and then of the other rows, and each row's position among them."""
    row_nodes = locate(grid.row_names, grid.column_names)
    only_rows = np.flatnonzero(row_nodes < 0)
    row_nodes[only_rows] = len(grid.column_names) + np.arange(len(only_rows))
    return grid.column_names + [grid.row_names[row] for row in only_rows], row_nodes


def _shape(grid: Grid, names: list[str], reading: Reading) -> Shape:
    if len(names) == len(grid.row_names) == len(grid.column_names):
        return Shape.BARE if grid.is_bare else Shape.MATRIX
    idle = [name for name in names if name not in grid.row_names or name not in grid.column_names]
    reading.note(f"{grid.body.source}: no flow where a row or column is absent: {every(idle)}")
    return Shape.LIST  # a pivot table may leave out whole nodes too


def _without(table: Sheet, names: Sequence[str], reading: Reading) -> Sheet:
    """The table without the rows and columns of some names."""
    unwanted = set(map(fold, names))

    def is_unwanted(cell: str | float) -> bool:
        return fold(label(cell)) in unwanted

    is_dropped_row = np.logical_or.reduce(each(is_unwanted, table.cells[:, :2], bool), axis=1)
    is_dropped_column = each(is_unwanted, table.cells[0], bool)
    is_dropped_row[0] = False
    is_dropped_column[0] = False
    for line in table.lines[is_dropped_row]:
        reading.note(f"{table.source}: row {line} is not used")
    titles = [label(cell) for cell in table.cells[0, is_dropped_column]]
    note_unused_columns(table.source, titles, reading)

    kept = np.ix_(~is_dropped_row, ~is_dropped_column)
    kept_among_first = np.append(0, np.cumsum(~is_dropped_column))
    written = np.minimum(table.written[~is_dropped_row], table.width)
    return replace(
        table,
        cells=table.cells[kept],
        filled=table.filled[kept],
        lines=table.lines[~is_dropped_row],
        written=kept_among_first[written],
    )


def _with_gaps_settled(
    values: Matrix,
    grid: Grid,
    row_nodes: Indices,
    quantity: Quantity,
    subject: Subject,
    reading: Reading,
) -> Matrix:
    """The values with NaN only where a cell is rightly empty, as in one half of a table."""
    offsets = np.arange(len(grid.columns)) - row_nodes[:, None]
    halves = [offsets > 0, offsets < 0]
    is_empty = np.isnan(values) & (offsets != 0)
    is_half = any(np.array_equal(is_empty, half) for half in halves)
    if not is_empty.any() or (is_half and quantity.gap is not Gap.ZERO):
        return values

    is_worded = is_empty & grid.body.filled[:, grid.columns]
    is_one_half_empty = any(is_empty[half].all() for half in halves)
    if quantity.adds_along_paths and np.array_equal(is_worded, is_empty) and not is_one_half_empty:
        count = counted(int(is_empty.sum()), "pair")
        word = grid.body.cells[:, grid.columns][is_empty][0]
        reading.warn(f"{grid.body.source}: for {count} with '{word}' {quantity.infinity}")
        return np.where(is_empty, np.inf, values)

    refused = np.argwhere(_refused_gaps(is_empty, halves, grid, quantity))
    if len(refused):
        row, column = refused[0]
        cause = f"{subject(row, column)} is missing{quantity.advice}"
        error = grid.body.error(row, grid.columns[column], cause)
        if quantity.is_finite or grid.columns[column] >= grid.body.written[row]:
            raise error
        raise PossibleMark.of(grid.body.text(row, grid.columns[column]), error)

    count = counted(int(is_empty.sum()), "empty cell")
    if quantity.gap is Gap.ZERO:
        reading.note(f"{grid.body.source}: {count} read as no flow")
        return values
    reading.note(f"{grid.body.source}: for {count} {quantity.infinity}")
    return np.where(is_empty, np.inf, values)


def _refused_gaps(
    is_empty: MaskMatrix, halves: list[MaskMatrix], grid: Grid, quantity: Quantity
) -> MaskMatrix:
    """Those of the empty cells that have no sure meaning."""
    if quantity.gap not in (Gap.ZERO, Gap.INFINITE):
        return is_empty
    # One empty half may stand for the other, whose own gaps then leave that in doubt.
    upper_is_empty, lower_is_empty = (is_empty[half].all() for half in halves)
    if quantity.gap is Gap.INFINITE and upper_is_empty != lower_is_empty:
        return is_empty
    # A row that stops early may have lost a cell anywhere.
    return is_empty & (np.array(grid.columns) >= grid.body.written[:, None])
