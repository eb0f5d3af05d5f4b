"""Which names stand for totals. A name may mislead, as SUM is an airport, so the numbers decide."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.data.readers.numerals import BLANKS, is_number, parse_all
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.ends import Ends
from hubctl.data.readers.vocabulary import is_total, keyword

ROUNDING = 0.01  # by this share a printed total may differ from the sum


class Margins(NamedTuple):
    names: list[str]
    last_row: bool  # one without a name, like the next
    last_column: bool


def totals_in_list(ends: Ends, values: Vector, others: Sequence[Sheet]) -> list[str]:
    """`others` are the tables that list places."""
    size = len(ends.names)
    worded = [node for node, name in enumerate(ends.names) if is_total(name)]
    busiest = [int(np.bincount(end, values, size).argmax()) for end in ends.nodes.T if size]
    found = []
    for node in dict.fromkeys(worded + busiest):
        name, rows = ends.names[node], _rows_that_add_up(ends, values, node, worded)
        if node not in worded and rows < 3:
            continue
        is_listed = any((sheet.cells[:, :3] == name).any() for sheet in others)
        if (rows and node in worded) or (keyword(name) != "sum" and not is_listed):
            found.append(name)
    return found


def _rows_that_add_up(ends: Ends, values: Vector, node: int, worded: list[int]) -> int:
    """How many totals the node's rows give; 0 unless each is the sum of the ordinary rows."""
    is_special, size = np.isin(ends.nodes, [node, *worded]), len(ends.names)
    ordinary, count = ~is_special.any(axis=1), 0
    for side in (0, 1):
        own, other = (
            (ends.nodes[:, side] == node) & ~is_special[:, 1 - side],
            ends.nodes[:, 1 - side],
        )
        if not own.any():
            continue
        stated, summed = (np.bincount(other[rows], values[rows], size) for rows in (own, ordinary))
        if not np.allclose(stated, summed, rtol=ROUNDING):
            return 0
        count += int((np.bincount(other[ordinary], minlength=size) > 1).sum()) or node in worded
    corner = (ends.nodes == node).all(axis=1)
    return count or int(corner.any() and np.isclose(values[corner].sum(), values[ordinary].sum()))


def totals_in_matrix(table: Sheet) -> Margins:
    head = [table.text(0, at) for at in range(table.cells.shape[1])]
    side = table.column(0)
    if len(side) == len(head) and all(map(is_number, head + side)) and _is_last_a_sum(table):
        return Margins([], True, True)
    summed_columns = [head[at] for at in (1, -1) if _adds_up(table, table.cells[1:, 1:], at)]
    summed_rows = [side[at] for at in (1, -1) if _adds_up(table, table.cells[1:, 1:].T, at)]
    names = []
    for name in dict.fromkeys(
        [*filter(is_total, head[1:] + side[1:]), *summed_columns, *summed_rows]
    ):
        is_summed = name in summed_columns + summed_rows
        if name in head[1:] and name in side[1:]:  # a node's own cell is empty or zero
            corner = table.text(side.index(name, 1), head.index(name, 1))
            is_place = corner in BLANKS or not corner.strip("0.,")
            if is_place and not (is_summed and is_total(name)):
                continue
        if name and not is_number(name) and (is_summed or name != "SUM"):
            names.append(name)
    return Margins(names, not side[-1] and "" in summed_rows, not head[-1] and "" in summed_columns)


def _is_last_a_sum(table: Sheet) -> bool:
    cells = table.cells
    return len(cells) > 3 and _adds_up(table, cells, -1) and _adds_up(table, cells.T, -1)


def _adds_up(table: Sheet, cells: np.ndarray, at: int) -> bool:
    """Whether the first (1) or last (-1) column is the sum of the others."""
    if min(cells.shape) < 3:
        return False
    for rows in (cells[:3], cells):  # most tables show at once that it is not
        values: Matrix = parse_all(rows, table.decimal or ".")
        values = np.where(np.isinf(values), np.nan, values)
        stated = values[:, min(at, 0)]
        summed = np.nansum(values, axis=1) - np.nan_to_num(stated)
        if np.isnan(stated).sum() > 1 or (np.abs(stated - summed) > ROUNDING * stated).any():
            return False
    return int((stated > 0).sum()) >= 2 and bool(((values > 0).sum(axis=1) > 2).any())
