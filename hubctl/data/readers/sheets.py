"""A table of any origin as a grid of tidy cells that know their place."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubctl.core.arrays import Indices, MaskMatrix
from hubctl.core.text import tidy
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.limits import check_cell_count

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
TABLE_SUFFIXES = (
    *TEXT_SUFFIXES,
    *WORKBOOK_SUFFIXES,
    *(".gz", ".bz2", ".xz", ".zip", ".parquet", ".feather", ".arrow", ".omx", ".mtx", ".fma"),
)
UNSAVED = "=…"  # stands for a formula whose value the workbook does not hold

_COMMENT_STARTS = ("# ", "``")  # the second is that of a code fence

Cell = str | float
Cells = NDArray[np.object_]


@dataclass
class Sheet:
    """The cells of one table, with what is needed to name the place of each in its file."""

    source: str  # the file, and the sheet if it has several
    cells: Cells  # "" where empty
    filled: MaskMatrix
    lines: Indices  # each row's number in the source
    written: Indices  # how many cells each row spells out, the empty ones included
    delimiter: str = ""
    margin: int = 0  # the number of empty columns that were dropped on the left
    decimal: str | None = None  # the mark, once `numerals.settle_decimals` has found it
    remarks: tuple[str, ...] = ()  # notes that matter only if the sheet is used
    labels: dict[str, str] = field(default_factory=dict)  # what the file calls its numbered zones
    tntp_tags: dict[str, float] | None = None  # what a TNTP file says of itself

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.cells.shape[1]

    @cached_property
    def widths(self) -> Indices:
        """By row: the number of cells up to its last value."""
        if not self.filled.size:
            return np.zeros(len(self), dtype=np.int64)
        return self.width - self.filled[:, ::-1].argmax(axis=1)

    def text(self, row: int, column: int) -> str:
        """One cell as text, which is empty beyond the last column."""
        return label(self.cells[row, column]) if column < self.width else ""

    def row(self, row: int) -> list[str]:
        """A row as text, up to its last value."""
        return [label(cell) for cell in self.cells[row, : self.widths[row]]]

    def column(self, column: int, rows: Any = slice(None)) -> list[str]:
        """A column as text, in all rows or in some."""
        return [label(cell) for cell in self.cells[rows, column]]

    def part(self, rows: Any, columns: slice = slice(None)) -> "Sheet":
        """The sheet of some rows and a run of columns."""
        skipped = columns.start or 0
        return replace(
            self,
            cells=self.cells[rows, columns],
            filled=self.filled[rows, columns],
            lines=self.lines[rows],
            written=self.written[rows] - skipped,
            margin=self.margin + skipped,
        )

    def from_row(self, start: int) -> "Sheet":
        """The sheet without the rows above one."""
        return self.part(slice(start, None))

    def transposed(self) -> "Sheet":
        """The sheet with its rows as columns. Errors then name its last line."""
        return replace(
            self,
            cells=self.cells.T,
            filled=self.filled.T,
            lines=np.full(self.width, self.lines[-1]),
            written=np.full(self.width, len(self)),
        )

    def trimmed(self) -> "Sheet":
        """The sheet without empty rows, comments, and the empty columns on either side."""
        if not self.filled.any():
            return self.part(slice(0))
        counts = self.filled.sum(axis=1)
        is_comment = np.isin(self.cells[:, 0].astype("U2"), _COMMENT_STARTS)
        is_kept = (counts > 0) & ~is_comment
        # A lone cell may be a title, which need not line up with the table under it.
        is_of_table = is_kept & (counts > 1)
        telling = is_of_table if is_of_table.any() else is_kept
        margin = int(self.filled[telling].any(axis=0).argmax())
        is_kept &= self.widths > margin
        end = self.widths[is_kept].max(initial=0)
        rows = slice(None) if is_kept.all() else is_kept  # a slice saves a copy
        return self.part(rows, slice(margin, end))

    def place_of(self, row: int, column: int) -> str:
        """Where a cell is in the file."""
        return f"row {self.lines[row]}, column {column + self.margin + 1}"

    def error(self, row: int, column: int, cause: str) -> FileError:
        """An error about one cell."""
        if self.text(row, column) == UNSAVED:
            cause = (
                "this formula has no saved value; "
                "open the workbook in a spreadsheet program and save it again"
            )
        return FileError(self.source, cause, self.place_of(row, column))

    def refusal(self, cause: str) -> FileError:
        """An error about the whole sheet, unless formulas without values may be to blame."""
        if not len(self):
            return FileError(self.source, f"the table is empty; {cause}")
        unsaved = np.argwhere(self.cells == UNSAVED)
        if len(unsaved):
            row, column = unsaved[0]
            return self.error(row, column, cause)
        return FileError(self.source, cause)


def label(cell: Cell) -> str:
    """A cell as a name. A workbook stores the name 7 as the number 7.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def each(function: Callable[[Any], Any], cells: Cells, kind: type = object) -> NDArray[Any]:
    """A function of every cell, worked out once for each distinct one: long lists repeat much."""
    import pandas as pd  # late, as the benchmarks do without it

    codes, distinct = pd.factorize(cells.ravel())
    results: NDArray[Any] = np.fromiter(map(function, distinct), kind, len(distinct))
    return results[codes].reshape(cells.shape)


def to_cell(value: object) -> Cell:
    """A value of any type as a number or as tidy text."""
    if isinstance(value, str):
        text = tidy(value)
        # Spreadsheets protect text such as 007 by exporting it as ="007".
        is_protected = text.startswith('="') and text.endswith('"')
        return text[2:-1] if is_protected else text
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else tidy(str(value))


def make_sheet(source: str, rows: Iterable[tuple[int, Sequence[Cell]]], **details: Any) -> Sheet:
    """The sheet of some rows of tidy cells, each with its line. They may differ in length."""
    numbered = [(line, row) for line, row in rows if row]
    lines = np.array([line for line, _ in numbered], dtype=np.int64)
    written = np.array([len(row) for _, row in numbered], dtype=np.int64)
    stream = np.fromiter((cell for _, row in numbered for cell in row), object)
    return sheet_of_stream(source, stream, lines, written, **details)


def sheet_of_stream(
    source: str, stream: Cells, lines: Indices, written: Indices, **details: Any
) -> Sheet:
    """The sheet of cells that come row after row, with `written` of them in each."""
    width = int(written.max(initial=0))
    check_cell_count(len(written) * width, source)
    if len(stream) == len(written) * width:
        cells = stream.reshape(len(written), width)
    else:
        cells = np.full((len(written), width), "", dtype=object)
        cells[np.arange(width) < written[:, None]] = stream
    return Sheet(source, cells, cells != "", lines, written, **details).trimmed()
