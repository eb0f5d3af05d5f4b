"""A pandas DataFrame as the sheet that it would be in a file."""

from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.errors import InputError
from hubctl.data.readers.sheets import Cells, Sheet, check_cell_count, to_cell


def frame_sheet(source: str, table: Any) -> Sheet:
    """Rows are numbered from 1 under the header. A Series or an array will do for a frame."""
    if isinstance(table, pd.Series):
        table = table.to_frame(source if table.name is None else table.name)
    if not isinstance(table, pd.DataFrame | np.ndarray) or table.ndim != 2:
        raise InputError(f"{source}: expected a DataFrame, found {type(table).__name__}")
    frame = pd.DataFrame(table)
    check_cell_count(frame.size, source)
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis="columns")  # a pivot keeps its value's name there
    header: list[Any] = list(frame.columns)
    columns = [frame.iloc[:, at] for at in range(len(header))]
    has_header = not _is_default(frame.columns)
    if _names_rows(frame):
        levels = map(frame.index.get_level_values, range(frame.index.nlevels))
        header, columns = list(frame.index.names) + header, [*map(pd.Series, levels), *columns]
        has_header = True
    cells = np.empty((len(frame) + 1, len(header)), dtype=object)
    cells[0] = [to_cell(name) for name in header]
    for at, column in enumerate(columns):
        try:
            cells[1:, at] = _cells(column)
        except TypeError:  # lists, say
            cells[1:, at] = _cells(column.map(str))
    lines = np.arange(len(cells))
    sheet = Sheet(source, cells, cells != "", lines, np.full(len(cells), len(header)), ",")
    return sheet.part(slice(0 if has_header else 1, None)).trimmed()


def _is_default(axis: pd.Index) -> bool:
    return axis.name is None and isinstance(axis, pd.RangeIndex) and axis.start == 0


def _names_rows(frame: pd.DataFrame) -> bool:
    """Unnamed whole numbers are what filtering and sorting leave, unless they head columns too."""
    index = frame.index
    if any(name is not None for name in index.names) or index.inferred_type != "integer":
        return True
    return not _is_default(index) and set(map(str, index)) == set(map(str, frame.columns))


def _cells(column: pd.Series) -> Cells:
    """Equal values share one object, which keeps a long list small."""
    codes, distinct = pd.factorize(column)
    kind = distinct.dtype.kind
    if kind in "mM" or (kind in "iu" and len(distinct) and distinct.max() >= 1e15):
        distinct = distinct.astype(str)  # as a float, so long an id would lose digits
    is_numeric = distinct.dtype.kind in "iuf"
    cells = distinct.astype(float).tolist() if is_numeric else [*map(to_cell, distinct.tolist())]
    return np.array([*cells, ""], dtype=object)[codes]
