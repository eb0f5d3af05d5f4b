"""Numbers as people write them: decimal points or commas, grouped thousands, currency signs."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.data.readers.sheets import Cell, Cells, Sheet, each

BLANKS = frozenset(("", "-", "–", "NA", "NULL"))  # what pivot tables and databases write for none

_LONG = 100_000  # cells, from which it pays to parse each distinct one only once
_DRESSING = str.maketrans({"\u2212": "-", "．": ".", "’": "'", " ": "'"} | dict.fromkeys("$€£₺¥"))
_PLAIN = re.compile(r"-?[0-9]+\.[0-9]*")
_INFINITY = re.compile(r"\+?(\.?inf|infinity|∞)", re.IGNORECASE)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:[{group}']\d\d)*[{group}']\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse(cell: Cell, decimal: str | None) -> float:
    """NaN for what is no number. Without a decimal mark, also for what would need one."""
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal() or (decimal == "." and _PLAIN.fullmatch(cell)):
        return float(cell)
    if decimal is None:
        readings = {value for mark in _PATTERNS if not math.isnan(value := parse(cell, mark))}
        return readings.pop() if len(readings) == 1 else math.nan
    text = cell.translate(_DRESSING).strip("'")
    if not _PATTERNS[decimal].fullmatch(text):
        return math.inf if _INFINITY.fullmatch(cell) else math.nan
    group = "," if decimal == "." else "."
    return float(text.replace(group, "").replace("'", "").replace(",", "."))


def parse_all(cells: Cells, decimal: str | None) -> Matrix:
    """`parse` for each cell, and all at once if they are written as a program writes numbers."""
    if cells.size > _LONG and set(map(type, cells.ravel().tolist())) == {float}:
        return cells.astype(float)
    if cells.size > _LONG and len(set(cells.flat[:_LONG].tolist())) < _LONG / 2:
        import pandas as pd

        codes, distinct = pd.factorize(cells.ravel())
        return _parse_all(distinct, decimal)[codes].reshape(cells.shape)
    return _parse_all(cells, decimal)


def _parse_all(cells: Cells, decimal: str | None) -> Matrix:
    values, filled = np.full(cells.shape, np.nan), cells != ""
    with suppress(TypeError, ValueError):
        text = "|".join(cells[filled].tolist())
        if not re.search(rf"[^0-9eE+|{decimal or ''}-]", text):
            plain = text.replace(",", ".").split("|") if decimal == "," else cells[filled]
            values[filled] = np.fromiter(map(float, plain), float)
            return values
    return each(lambda cell: parse(cell, decimal), cells, float)


def is_number(cell: Cell) -> bool:
    return not (math.isnan(parse(cell, ".")) and math.isnan(parse(cell, ",")))


def own_decimal(sheet: Sheet) -> str | None:
    return shown_decimal(_without_most_repeats(sheet.cells))


def settle_decimals(sheets: Collection[Sheet], shown: Sequence[str | None]) -> None:
    """Give each sheet the decimal mark that it has `shown`, or else that of its like.

    A sheet stays undecided when nothing shows it; only a cell such as 1.234 then needs an answer.
    """
    for sheet, own in zip(sheets, shown, strict=True):
        alike = {
            mark
            for other, mark in zip(sheets, shown, strict=True)
            if mark and other.delimiter == sheet.delimiter
        }
        usual = "." if sheet.delimiter in (",", " ") else None
        sheet.decimal = own or (alike.pop() if len(alike) == 1 else usual)


def _without_most_repeats(cells: Cells) -> Iterator[Cell]:
    for block in np.array_split(cells, 1 + cells.size // 100_000):
        for column in block.T.tolist() if len(block) > len(block.T) else block.tolist():
            if str in set(map(type, column)):
                yield from dict.fromkeys(column)


def shown_decimal(cells: Iterable[Cell]) -> str | None:
    marked = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
    votes = list(islice(filter(None, map(_only_mark, marked)), 1000))
    return max(_PATTERNS, key=votes.count) if votes else None


@lru_cache(maxsize=2**16)
def _only_mark(cell: str) -> str | None:
    fitting = [mark for mark in _PATTERNS if not math.isnan(parse(cell, mark))]
    return fitting[0] if len(fitting) == 1 else None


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


def numbers(
    sheet: Sheet,
    columns: Sequence[int],
    subject: Callable[[int, int], str],
    *,
    signed: bool = False,
    finite: bool = True,
    blanks: bool = False,
) -> Matrix:
    """The numbers in some columns, with NaN for `blanks`.

    An error names the cell, and its `subject` given the row and the position in `columns`.
    """
    cells = sheet.cells[:, columns]
    values = parse_all(cells, sheet.decimal)
    wrong = np.isnan(values)
    if blanks:
        wrong[wrong] = ~each(BLANKS.__contains__, cells[wrong], bool)
    wrong |= (np.isinf(values) & finite) | ((values < 0) & (not signed))
    for row, at in np.argwhere(wrong)[:1]:
        cause = fault(cells[row, at], sheet.decimal)
        raise sheet.error(row, columns[at], f"{subject(row, at)} {cause}")
    return values
