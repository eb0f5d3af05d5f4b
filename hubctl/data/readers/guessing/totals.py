"""Which names stand for totals. A word may mislead, as SUM is an airport, and so may a sum.

A name that another table lists as a node is never totals. One that only adds up is totals only if
the other tables lack it; where none could tell, the user is asked.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.errors import InputError
from hubctl.core.text import every, fold
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Nodes
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.node_columns import find_node_header, node_columns
from hubctl.data.readers.numerals import is_blank_or_zero, is_number, parse_all
from hubctl.data.readers.sheets import Cells, Sheet, label
from hubctl.data.readers.tables.ends import Ends
from hubctl.data.readers.tables.grid import partly_named_grid, table_start
from hubctl.data.readers.tables.quantities import FLOW, quantity_of
from hubctl.data.readers.vocabulary import is_total, keyword, table_hinted

ROUNDING = 0.01  # by this share a printed total may differ from the sum
_ENOUGH_SUMS = 3  # that make a name in a list suspect


class Margins(NamedTuple):
    """The totals of a matrix: those with a name, and a last row and column without one."""

    names: list[str]
    last_row: bool = False
    last_column: bool = False


class _Elsewhere(NamedTuple):
    """What an instance's other tables say of its places."""

    names: set[str]  # folded; empty if no table names any
    sizes: set[int]  # of the matrices without names, and of the tables of nodes


def skip_totals_of_list(draft: Draft, name: str, ends: Ends, flows: Vector) -> None:
    """Leave out the rows of a list of flows that have totals at one end."""
    if draft.tables[name].skip is not None or not ends.names:
        return
    worded = [node for node, place in enumerate(ends.names) if is_total(place)]
    busiest = [int(np.bincount(end, flows, len(ends.names)).argmax()) for end in ends.nodes.T]
    totals = []
    for node in dict.fromkeys(worded + busiest):
        place = ends.names[node]
        sums = _count_sums(ends, flows, node, worded)
        is_sure_word = keyword(place) != "sum" or sums > 0
        is_suspect = is_sure_word if node in worded else sums >= _ENOUGH_SUMS
        if is_suspect and _is_confirmed(draft, name, place):
            totals.append(place)
    if totals:
        draft.fill(name, skip=tuple(totals))
        draft.reading.note(f"{draft.sheet(name).source}: {every(totals)} left out as totals")


def totals_of_matrix(draft: Draft, name: str, table: Sheet) -> Margins:
    """The rows and columns of a matrix that hold totals."""
    head = [table.text(0, at) for at in range(table.width)]
    side = table.column(0)
    if len(side) == len(head) and all(map(is_number, head + side)) and _is_last_a_sum(table):
        is_one_too_large = len(side) - 1 in _elsewhere(draft, name).sizes
        return Margins([], last_row=is_one_too_large, last_column=is_one_too_large)
    values = table.cells[1:, 1:]
    summed_columns = [head[1:][at] for at in (0, -1) if _adds_up(values, at, table.decimal)]
    summed_rows = [side[1:][at] for at in (0, -1) if _adds_up(values.T, at, table.decimal)]
    summed = summed_columns + summed_rows
    names = []
    for place in dict.fromkeys([*filter(is_total, head[1:] + side[1:]), *summed]):
        is_on_both_sides = place in head[1:] and place in side[1:]
        if not place or is_number(place) or (place == "SUM" and place not in summed):
            continue
        if is_on_both_sides and not (place in summed and is_total(place)):
            own_cell = table.text(side.index(place, 1), head.index(place, 1))
            adds_up_both_ways = place in summed_columns and place in summed_rows
            if is_blank_or_zero(own_cell) or not (adds_up_both_ways or is_total(place)):
                continue
        if _is_confirmed(draft, name, place, may_be_place=is_on_both_sides):
            names.append(place)
    last_row = not side[-1] and "" in summed_rows
    last_column = not head[-1] and "" in summed_columns
    return Margins(names, last_row, last_column)


def _is_confirmed(draft: Draft, name: str, place: str, *, may_be_place: bool = True) -> bool:
    """Whether the other tables bear out that a suspect name is totals. Asks if none can tell."""
    others = _elsewhere(draft, name)
    if fold(place) in others.names:
        return False
    if is_total(place) or others.names or not may_be_place:
        return True
    cause = f"the values of '{place}' are the sums of the others; is it totals, or a place?"
    fault = FileError(draft.sheet(name).source, cause)
    raise OpenChoice(fault, line_for(name, skip=[place]), line_for(name, skip=[]))


def _elsewhere(draft: Draft, name: str) -> _Elsewhere:
    """The places of the other tables. Other flows may have the same totals, and do not count."""
    found = _Elsewhere(set(), set())
    if draft.places:
        found.names.update(map(fold, draft.places.names))
        found.sizes.add(len(draft.places.names))
    own = draft.tables[name]
    node_tables = [one.table for one in draft.spare if table_hinted(one.title) == "nodes"]
    node_tables += [table for table in draft.tables.values() if isinstance(table, Nodes)]
    for sheet in filter(None, map(draft.sheet_or_none, node_tables)):
        _add_nodes(found, sheet)
    for other, table in draft.description.pair_tables.items():
        are_both_flows = quantity_of(other) is FLOW and quantity_of(name) is FLOW
        if not table.shares_cells_with(own) and not are_both_flows:
            with suppress(InputError):  # its own fault is told when it is read
                _add_pairs(found, draft.sheet(other))
    return found


def _add_nodes(found: _Elsewhere, sheet: Sheet) -> None:
    """Add the cells of a table of nodes. Its own row of totals has no coordinates."""
    start = find_node_header(sheet)
    body = sheet if start is None else sheet.from_row(start + 1)
    columns = {} if start is None else node_columns(sheet.row(start))
    axes = [columns[axis] for axis in ("lat", "lon", "x", "y") if axis in columns]
    if not len(body):
        return
    has_point = bool(axes) and body.filled[-1, axes].all()
    if any(map(is_total, body.row(-1))) and not has_point:
        body = body.part(slice(-1))
    found.names.update(_folded(np.delete(body.cells, list(columns.values()), axis=1)))
    found.sizes.add(len(body))


def _add_pairs(found: _Elsewhere, sheet: Sheet) -> None:
    """Add the ends of a list, or the names of a matrix without its own totals."""
    header = find_header(sheet)
    if header:
        found.names.update(
            _folded(sheet.cells[header.row :, [*header.origin, *header.destination]])
        )
        return
    table = sheet.from_row(table_start(sheet))
    if len(table) < 2:
        return
    grid = partly_named_grid(table)
    if grid and grid.is_bare:
        found.sizes.add(len(grid.row_names))
    elif grid:
        found.names.update(map(fold, grid.row_names))
    else:
        head = [fold(text) for text in table.row(0)]
        last = len(table) - 1
        for row in range(1, len(table)):
            for place in _folded(table.cells[row, :2]).intersection(head):
                is_corner = row == last and not is_blank_or_zero(table.text(row, head.index(place)))
                if not (is_corner and _adds_up(table.cells[1:, 1:], -1, table.decimal)):
                    found.names.add(place)
        found.sizes.add(last)


def _folded(cells: Cells) -> set[str]:
    return {fold(label(cell)) for cell in set(cells.ravel().tolist())} - {""}


def _count_sums(ends: Ends, flows: Vector, node: int, worded: Sequence[int]) -> int:
    """How many totals a name's rows give; 0 unless each is the sum of the ordinary rows."""
    size = len(ends.names)
    is_special = np.isin(np.arange(size), [node, *worded])
    is_ordinary = ~is_special[ends.origins] & ~is_special[ends.destinations]
    count = 0
    for own, other in ((ends.origins, ends.destinations), (ends.destinations, ends.origins)):
        is_own = (own == node) & ~is_special[other]
        if not is_own.any():
            continue
        stated = np.bincount(other[is_own], flows[is_own], size)
        summed = np.bincount(other[is_ordinary], flows[is_ordinary], size)
        if not np.allclose(stated, summed, rtol=ROUNDING):
            return 0
        true_sums = int(np.count_nonzero(np.bincount(other[is_ordinary]) > 1))
        count += max(true_sums, 1) if node in worded else true_sums
    is_corner = (ends.origins == node) & (ends.destinations == node)
    if not count and is_corner.any():
        return 1 if np.isclose(flows[is_corner].sum(), flows[is_ordinary].sum()) else 0
    return count


def _is_last_a_sum(table: Sheet) -> bool:
    both_ways = (table.cells, table.cells.T)
    return len(table) > 3 and all(_adds_up(cells, -1, table.decimal) for cells in both_ways)


def _adds_up(cells: Cells, column: int, decimal: str | None) -> bool:
    """Whether one column is the sum of the others."""
    if min(cells.shape) < 3:
        return False
    for rows in (cells[:3], cells):  # most tables show at once that it is not
        values = parse_all(rows, decimal or ".")
        values = np.where(np.isinf(values), np.nan, values)
        stated = values[:, column]
        summed = np.nansum(values, axis=1) - np.nan_to_num(stated)
        if np.isnan(stated).sum() > 1 or (np.abs(stated - summed) > ROUNDING * stated).any():
            return False
    has_true_sum = (np.count_nonzero(values > 0, axis=1) > 2).any()
    return bool(has_true_sum and np.count_nonzero(stated > 0) >= 2)
