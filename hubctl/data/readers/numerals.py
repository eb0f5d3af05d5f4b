"""Numbers as people write them: decimal points or commas, grouped thousands, currency signs."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.core.text import counted, fold
from hubctl.data.readers.errors import FileError, PossibleMark
from hubctl.data.readers.sheets import UNSAVED, Cell, Cells, Sheet, each, label

NOT_AVAILABLE = "N/A"
_WORDS_FOR_NONE = ("NA", "N/A", "#N/A", "N.A.", "NaN", "NULL", "None", "\\N")
_SIGNS_FOR_NONE = ("", "-", "–", "—", ":", "..", "...", "…")
# What spreadsheets, databases and statistical offices write where they have no value
BLANKS = frozenset(
    (*_SIGNS_FOR_NONE, *_WORDS_FOR_NONE, *map(str.lower, _WORDS_FOR_NONE), "NAN", "Null", "NONE")
)

_LONG = 100_000  # cells, from which it pays to parse each distinct one only once
_VOTES = 1000  # numbers that are asked for a table's decimal mark
_UNDRESSED = str.maketrans(
    {"\u2212": "-", "．": ".", "’": "'", " ": "'"} | dict.fromkeys("$€£₺¥"),
)
_PLAIN = re.compile(r"-?[0-9]+\.[0-9]*")
_INFINITY = re.compile(r"\+?(\.?inf|infinity|∞)", re.IGNORECASE)
_MAY_BE_MARK = re.compile(r"-\d+([.,]0*)?|\D+|[<>≤] ?\d+")  # as -1, x or <5
_GROUP_MARKS = {".": ",", ",": "."}  # by decimal mark


def _pattern(decimal: str) -> re.Pattern[str]:
    """Numbers with this decimal mark. In India, the groups before the last have two digits."""
    group = f"[{_GROUP_MARKS[decimal]}']"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:{group}\d\d)*{group}\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {decimal: _pattern(decimal) for decimal in _GROUP_MARKS}


def parse(cell: Cell, decimal: str | None) -> float:
    """A cell's number, or NaN. Without a decimal mark, one that depends on it is NaN too."""
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal() or (decimal == "." and _PLAIN.fullmatch(cell)):
        return float(cell)
    if decimal is None:
        readings = {parse(cell, mark) for mark in _fitting_marks(cell)}
        return readings.pop() if len(readings) == 1 else math.nan
    text = cell.translate(_UNDRESSED).strip("'")
    if not _PATTERNS[decimal].fullmatch(text):
        return math.inf if _INFINITY.fullmatch(cell) else math.nan
    ungrouped = text.replace(_GROUP_MARKS[decimal], "").replace("'", "")
    return float(ungrouped.replace(",", "."))


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return not (math.isnan(parse(cell, ".")) and math.isnan(parse(cell, ",")))


def is_blank_or_zero(text: str) -> bool:
    """Whether a cell says that there is nothing, as those on a diagonal do."""
    return text in BLANKS or not text.strip("0.,")


def parse_all(cells: Cells, decimal: str | None) -> Matrix:
    """The number in each cell, as `parse` reads it."""
    if cells.size <= _LONG:
        return _parse_together(cells, decimal)
    starts_with_float = isinstance(cells.flat[0], float)
    if starts_with_float and set(map(type, cells.ravel().tolist())) == {float}:
        return cells.astype(float)
    if len(set(cells.flat[:_LONG].tolist())) >= _LONG / 2:
        return _parse_together(cells, decimal)
    import pandas as pd  # late, as the benchmarks do without it

    codes, distinct = pd.factorize(cells.ravel())
    return _parse_together(distinct, decimal)[codes].reshape(cells.shape)


def _parse_together(cells: Cells, decimal: str | None) -> Matrix:
    """The cells' numbers, and quickly if all are written as a program writes them."""
    is_filled = cells != ""
    with suppress(TypeError, ValueError):  # some cells are numbers already, or none at all
        texts = cells[is_filled].tolist()
        joined = "|".join(texts)
        if not re.search(rf"[^0-9eE+|{decimal or ''}-]", joined):
            if decimal == ",":
                texts = joined.replace(",", ".").split("|")
            values = np.full(cells.shape, np.nan)
            values[is_filled] = np.fromiter(map(float, texts), float)
            return values
    return each(lambda cell: parse(cell, decimal), cells, float)


def shown_decimal(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of most of those cells that are a number under only one."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
    fitting = map(_fitting_marks, marked)
    votes = list(islice((marks[0] for marks in fitting if len(marks) == 1), _VOTES))
    return max(_PATTERNS, key=votes.count) if votes else None


def own_decimal(sheet: Sheet) -> str | None:
    """The decimal mark that a sheet's cells show."""
    return shown_decimal(_without_most_repeats(sheet.cells))


def settle_decimals(shown: Sequence[tuple[Sheet, str | None]]) -> None:
    """Give each sheet the decimal mark that it shows, or else that of the sheets like it.

    A sheet stays undecided when nothing shows it; only a cell such as 1.234 then needs an answer.
    """
    for sheet, own in shown:
        alike = {mark for other, mark in shown if mark and other.delimiter == sheet.delimiter}
        if own:
            sheet.decimal = own
        elif len(alike) == 1:
            sheet.decimal = alike.pop()
        else:
            sheet.decimal = "." if sheet.delimiter in (",", " ") else None


def _without_most_repeats(cells: Cells) -> Iterator[Cell]:
    """The cells that hold text, without repeats along the longer side of each block."""
    for block in np.array_split(cells, 1 + cells.size // _LONG):
        is_tall = block.shape[0] > block.shape[1]
        for run in (block.T if is_tall else block).tolist():
            if str in set(map(type, run)):
                yield from dict.fromkeys(run)


@lru_cache(maxsize=2**16)
def _fitting_marks(cell: str) -> tuple[str, ...]:
    """The decimal marks under which a cell is a number."""
    return tuple(mark for mark in _PATTERNS if not math.isnan(parse(cell, mark)))


def fault(cell: Cell, decimal: str | None) -> str:
    """Why a cell does not hold the number that it should."""
    value = parse(cell, decimal)
    if cell == "":
        return "is missing"
    if not is_number(cell):
        return f"is '{cell}', which is not a number"
    if math.isnan(value) and decimal is None:
        return f"is '{cell}', which may be a fraction or thousands; set `decimal` to point or comma"
    if math.isnan(value):
        return f"is '{cell}', but the decimal mark of this table is '{decimal}'"
    if value < 0:
        return f"is negative ({value:g})"
    return f"is '{cell}'; only a distance, cost, time or capacity may be infinite"


def are_marked(cells: Cells, values: Matrix, marks: Sequence[str] | None) -> MaskMatrix:
    """Whether each cell is one of the marks for a missing value: as text, or by its number."""
    if not marks:
        return np.zeros(cells.shape, bool)
    is_marked = np.isin(values, [parse(mark, ".") for mark in marks])
    words = set(map(fold, marks))
    is_text = np.isnan(values)
    is_marked[is_text] = each(lambda cell: fold(label(cell)) in words, cells[is_text], bool)
    return is_marked


def numbers(
    sheet: Sheet,
    columns: Sequence[int],
    subject: Callable[[int, int], str],
    *,
    signed: bool = False,
    finite: bool = True,
    blanks: bool = False,
    marks: Sequence[str] | None = None,
    parsed: Matrix | None = None,
) -> tuple[Matrix, MaskMatrix]:
    """The numbers in some columns, and which cells hold one of the `marks`.

    Those are NaN, and so are blank cells if `blanks` are allowed. An error names the cell, and its
    `subject` given the row and the position in `columns`. `parsed` is what `parse_all` gives for
    these cells, if that is at hand.
    """
    cells = sheet.cells[:, columns]
    values = parse_all(cells, sheet.decimal) if parsed is None else parsed
    is_marked = are_marked(cells, values, marks)
    is_wrong = np.isnan(values)
    if blanks:
        is_wrong[is_wrong] = ~each(BLANKS.__contains__, cells[is_wrong], bool)
    if finite:
        is_wrong |= np.isinf(values)
    if not signed:
        is_wrong |= values < 0
    is_wrong &= ~is_marked
    if is_wrong.any():
        row, at = np.argwhere(is_wrong)[0]
        cause = f"{subject(row, at)} {fault(cells[row, at], sheet.decimal)}"
        raise _or_a_mark(sheet.error(row, columns[at], cause), cells[row, at], cells)
    return np.where(is_marked, np.nan, values), is_marked


def _or_a_mark(error: FileError, cell: Cell, cells: Cells) -> FileError:
    """The error about a cell, which asks about it if it looks like a mark for a missing value."""
    text = label(cell)
    if text in ("", UNSAVED) or not _MAY_BE_MARK.fullmatch(text):
        return error
    count = counted(int(np.count_nonzero(cells == cell)), "cell")
    cause = f"{error.cause}; '{text}' stands in {count}, and may mark a missing or withheld figure"
    return PossibleMark.of(text, FileError(error.source, cause, error.place))
