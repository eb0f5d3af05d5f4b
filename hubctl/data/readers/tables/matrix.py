"""A table with a row for each origin and a column for each destination."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.text import counted, fold, some
from hubctl.data.readers.description.schema import PairTable
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, label
from hubctl.data.readers.tables.grid import Grid, find_grid, table_start
from hubctl.data.readers.tables.margins import from_row, note_unused_columns
from hubctl.data.readers.tables.pairs import Pairs, locate
from hubctl.data.readers.tables.quantities import QUANTITIES, Gap


def grid_of(sheet: Sheet, table: PairTable, what: str, reading: Reading) -> Grid:
    cells = from_row(sheet, table_start(sheet), reading)
    if len(cells) < 2:
        raise sheet.refusal(
            "expected a square table with a row and a column for each node, "
            f"or the columns origin, destination and {what}"
        )
    return find_grid(_without(cells, table.skip, reading), what, reading, names=table.names)


def read_matrix(sheet: Sheet, table: PairTable, what: str, reading: Reading) -> Pairs:
    grid, is_turned = grid_of(sheet, table, what, reading), table.rows == "destinations"
    at = locate(grid.origins, grid.destinations)
    names = grid.destinations + [grid.origins[row] for row in np.flatnonzero(at < 0)]
    at[at < 0] = np.arange(len(grid.destinations), len(names))
    values = _values(grid, at, what, reading, is_turned=is_turned)
    if getattr(table, "zeros", None) == "skip":
        values[values == 0] = np.nan
    rows, columns = np.nonzero(~np.isnan(values))
    origins, destinations = (columns, at[rows]) if is_turned else (at[rows], columns)
    pairs = Pairs(sheet.source, names, origins, destinations, values[rows, columns], "matrix")
    if not len(names) == len(grid.origins) == len(grid.destinations):
        idle = [name for name in names if name not in grid.origins or name not in grid.destinations]
        reading.note(f"{sheet.source}: no flow where a row or column is absent: {some(idle)}")
        return replace(pairs, shape="list")
    return replace(pairs, shape="bare") if grid.is_bare else pairs


def _without(table: Sheet, names: Sequence[str] | None, reading: Reading) -> Sheet:
    """The rows and columns of other names."""
    if not names:
        return table
    is_unwanted = np.vectorize(lambda cell: fold(label(cell)) in set(map(fold, names)), [bool])
    rows = is_unwanted(table.cells[:, :2]).any(axis=1) & (np.arange(len(table)) > 0)
    columns = is_unwanted(table.cells[0]) & (np.arange(table.cells.shape[1]) > 0)
    for line in table.lines[rows]:
        reading.note(f"{table.source}: row {line} is not used")
    note_unused_columns(table.source, [label(cell) for cell in table.cells[0, columns]], reading)
    kept, written = np.ix_(~rows, ~columns), np.append(0, np.cumsum(~columns))
    return replace(
        table,
        cells=table.cells[kept],
        filled=table.filled[kept],
        lines=table.lines[~rows],
        written=written[np.minimum(table.written[~rows], len(columns))],
    )


def _values(grid: Grid, at: Indices, what: str, reading: Reading, *, is_turned: bool) -> Matrix:
    """NaN where a cell is rightly empty: on the diagonal, for no flow, or in half of a table."""
    body = grid.body

    def subject(row: int, column: int) -> str:
        ends = grid.origins[row], grid.destinations[column]
        return f"the {what} from {ends[is_turned]} to {ends[not is_turned]}"

    quantity = QUANTITIES[what]
    values = numbers(body, grid.columns, subject, finite=quantity.is_finite, blanks=True)
    offset = np.arange(len(grid.columns)) - at[:, None]
    empty = np.isnan(values) & (offset != 0)
    halves = offset > 0, offset < 0
    is_half = any(np.array_equal(empty, half) for half in halves)
    if not empty.any() or (is_half and quantity.gap is not Gap.ZERO):
        return values

    # A row that stops early may have lost a cell anywhere.
    missing = empty & (np.array(grid.columns) >= body.written[:, None])
    if quantity.gap is Gap.INFINITE:
        # One empty half may stand for the other, whose own gaps then leave that in doubt.
        if sum(empty[half].all() for half in halves) == 1:
            missing = empty
    elif quantity.gap is not Gap.ZERO:
        missing = empty
    for row, column in np.argwhere(missing)[:1]:
        cause = f"{subject(row, column)} is missing{quantity.advice}"
        raise body.error(row, grid.columns[column], cause)

    count = counted(int(empty.sum()), "empty cell")
    if quantity.gap is Gap.ZERO:
        reading.note(f"{body.source}: {count} read as no flow")
        return values
    reading.note(f"{body.source}: for {count} {quantity.infinity}")
    return np.where(empty, np.inf, values)
