"""A pandas DataFrame as the sheet that it would be in a file."""

from typing import Any

import numpy as np
import pandas as pd

from hubctl.data.readers.errors import FileError
from hubctl.data.readers.limits import check_cell_count
from hubctl.data.readers.sheets import Cells, Sheet, to_cell

_LONGEST_EXACT = 1e15  # as a float, a longer id would lose digits


def frame_sheet(source: str, table: Any) -> Sheet:
    """The sheet of a DataFrame, a Series or an array. Rows are numbered from 1 under the header."""
    frame = _as_frame(source, table)
    header: list[Any] = list(frame.columns)
    columns = [frame.iloc[:, at] for at in range(len(header))]
    has_header = not _is_default(frame.columns)
    if _index_names_rows(frame):
        levels = map(frame.index.get_level_values, range(frame.index.nlevels))
        header = [*frame.index.names, *header]
        columns = [*map(pd.Series, levels), *columns]
        has_header = True
    cells = np.empty((len(frame) + 1, len(header)), dtype=object)
    cells[0] = [to_cell(name) for name in header]
    for at, column in enumerate(columns):
        try:
            cells[1:, at] = _cells(column)
        except TypeError:  # lists, say
            cells[1:, at] = _cells(column.map(str))
    sheet = Sheet(
        source,
        cells,
        filled=cells != "",
        lines=np.arange(len(cells)),
        written=np.full(len(cells), len(header)),
        delimiter=",",
    )
    return (sheet if has_header else sheet.from_row(1)).trimmed()


def _as_frame(source: str, table: Any) -> pd.DataFrame:
    if isinstance(table, pd.Series):
        table = table.to_frame(source if table.name is None else table.name)
    if not isinstance(table, pd.DataFrame | np.ndarray) or table.ndim != 2:
        raise FileError(source, f"expected a DataFrame, found {type(table).__name__}")
    frame = pd.DataFrame(table)
    check_cell_count(frame.size, source)
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis="columns")  # a pivot keeps its value's name there
    return frame


def _is_default(axis: pd.Index) -> bool:
    return axis.name is None and isinstance(axis, pd.RangeIndex) and axis.start == 0


def _index_names_rows(frame: pd.DataFrame) -> bool:
    """Whether the index holds data, and not the row numbers that filtering and sorting leave."""
    index = frame.index
    if any(name is not None for name in index.names) or index.inferred_type != "integer":
        return True
    heads_columns_too = set(map(str, index[: frame.shape[1] + 1])) == set(map(str, frame.columns))
    return heads_columns_too and not _is_default(index)


def _cells(column: pd.Series) -> Cells:
    """A column's cells. Equal values share one object, which keeps a long list small."""
    codes, distinct = pd.factorize(column)
    kind = distinct.dtype.kind
    are_times = kind in "mM"
    are_long_ids = kind in "iu" and len(distinct) > 0 and distinct.max() >= _LONGEST_EXACT
    if are_times or are_long_ids:
        distinct = distinct.astype(str)
    cells: list[Any]
    if distinct.dtype.kind in "iuf":
        cells = distinct.astype(float).tolist()
    else:
        cells = [to_cell(value) for value in distinct.tolist()]
    return np.array([*cells, ""], dtype=object)[codes]  # the code of a gap is -1
