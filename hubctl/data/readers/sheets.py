"""A table of any origin as a grid of tidy cells that know their place."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubctl.core.arrays import Indices, MaskMatrix
from hubctl.core.errors import InputError
from hubctl.core.text import tidy

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
TABLE_SUFFIXES = (
    *TEXT_SUFFIXES,
    *WORKBOOK_SUFFIXES,
    *(".gz", ".bz2", ".xz", ".zip", ".parquet", ".feather", ".arrow", ".omx"),
)
MAX_CELLS = 20_000_000
MAX_TABLES = 1_000  # in one instance: a guess may have to open each
MAX_SCENARIO_FILES = 5_000
UNSAVED = "=…"  # stands for a formula whose value the workbook does not hold
_BATCH = 20_000  # cells that are held untidied at a time

Cell = str | float
Cells = NDArray[np.object_]


@dataclass
class Sheet:
    source: str
    cells: Cells  # "" where empty
    filled: MaskMatrix
    lines: Indices  # each row's number in the source
    written: Indices  # how many cells each row spells out, the empty ones included
    delimiter: str = ""
    margin: int = 0  # empty columns dropped on the left
    decimal: str | None = None  # see numerals.settle_decimals
    remarks: tuple[str, ...] = ()  # notes that matter only if the sheet is used
    stated: dict[str, float] = field(default_factory=dict)  # what the file says of itself

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def widths(self) -> Indices:
        """Where each row's last value ends."""
        if not self.filled.size:
            return np.zeros(len(self), dtype=np.int64)
        return self.filled.shape[1] - self.filled[:, ::-1].argmax(axis=1)

    def text(self, row: int, column: int) -> str:
        return label(self.cells[row, column]) if column < self.cells.shape[1] else ""

    def row(self, row: int) -> list[str]:
        return [label(cell) for cell in self.cells[row, : self.widths[row]]]

    def column(self, column: int, rows: Any = slice(None)) -> list[str]:
        return [label(cell) for cell in self.cells[rows, column]]

    def part(self, rows: Any, columns: slice = slice(None)) -> "Sheet":
        return replace(
            self,
            cells=self.cells[rows, columns],
            filled=self.filled[rows, columns],
            lines=self.lines[rows],
            written=self.written[rows] - (columns.start or 0),
            margin=self.margin + (columns.start or 0),
        )

    def transposed(self) -> "Sheet":
        """A row of values as a column. Errors then name its last line."""
        lines, written = np.full((self.cells.shape[1], 2), (self.lines[-1], len(self))).T
        return replace(self, cells=self.cells.T, filled=self.filled.T, lines=lines, written=written)

    def trimmed(self) -> "Sheet":
        """Without empty rows, comments, and the empty columns on either side."""
        if not self.filled.any():
            return self.part(slice(0))
        is_comment = np.isin(self.cells[:, 0].astype("U2"), ("# ", "``"))  # or a code fence
        kept = self.filled.any(axis=1) & ~is_comment
        # A lone cell may be a title, which need not line up with the table under it.
        table = kept & (self.filled.sum(axis=1) > 1)
        margin = int(self.filled[table if table.any() else kept].any(axis=0).argmax())
        kept &= self.widths > margin
        end = self.widths[kept].max(initial=0)
        return self.part(slice(None) if kept.all() else kept, slice(margin, end))

    def error(self, row: int, column: int, cause: str) -> InputError:
        if self.text(row, column) == UNSAVED:
            cause = (
                "this formula has no saved value; "
                "open the workbook in a spreadsheet program and save it again"
            )
        place = f"row {self.lines[row]}, column {column + self.margin + 1}"
        return InputError(f"{self.source}, {place}: {cause}")

    def refusal(self, cause: str) -> InputError:
        """An error about the whole sheet, unless formulas without values may be to blame."""
        if not len(self):
            return InputError(f"{self.source}: the table is empty; {cause}")
        for row, column in np.argwhere(self.cells == UNSAVED)[:1]:
            return self.error(row, column, cause)
        return InputError(f"{self.source}: {cause}")


def label(cell: Cell) -> str:
    """A cell as a name. A workbook stores the name 7 as the number 7.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def each(function: Callable[[Any], Any], cells: Cells, kind: type = object) -> NDArray[Any]:
    """A function of every cell, worked out once for each distinct one: long lists repeat much."""
    import pandas as pd

    codes, distinct = pd.factorize(cells.ravel())
    results: NDArray[Any] = np.fromiter(map(function, distinct), kind, len(distinct))
    return results[codes].reshape(cells.shape)


def to_cell(value: object) -> Cell:
    if isinstance(value, str):
        text = tidy(value)
        # Spreadsheets protect text such as 007 by exporting it as ="007".
        return text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else tidy(str(value))


def check_cell_count(count: int, source: object) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{source}: more than the limit of {MAX_CELLS:,} cells")


def check_table_count(count: int, source: object, limit: int = MAX_TABLES) -> None:
    if count > limit:
        raise InputError(
            f"{source}: it holds {count:,} tables, more than the limit of {limit:,}; "
            "put those of one network in a folder or file of their own"
        )


def check_word_count(text: str, source: object) -> None:
    """Refuse a text before it is split, which takes far more memory."""
    if len(text) > MAX_CELLS:
        check_cell_count(max(map(text.count, ",;\n")), source)
        check_cell_count(sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1)), source)


def make_sheet(source: str, rows: Iterable[tuple[int, Sequence[Cell]]], **details: Any) -> Sheet:
    """The grid of numbered rows, which may differ in length."""
    lines: list[int] = []
    lengths: list[int] = []

    def cells_of(row: tuple[int, Sequence[Cell]]) -> Sequence[Cell]:
        if row[1]:
            lines.append(row[0])
            lengths.append(len(row[1]))
        return row[1]

    stream, values = chain.from_iterable(map(cells_of, rows)), [np.empty(0, object)]
    while len(batch := np.fromiter(islice(stream, _BATCH), object)):
        values.append(each(to_cell, batch))
        check_cell_count(_BATCH * (len(values) - 2) + len(batch), source)
    written = np.array(lengths, dtype=np.int64)
    width = int(written.max(initial=0))
    check_cell_count(len(written) * width, source)
    cells = np.full((len(written), width), "", dtype=object)
    cells[np.arange(width) < written[:, None]] = np.concatenate(values)
    return Sheet(source, cells, cells != "", np.array(lines), written, **details).trimmed()
