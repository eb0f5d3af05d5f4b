"""Delimited files and workbook sheets, as rows of tidy cells that know their place."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hubctl.errors import InputError
from hubctl.network.text import MAX_FILE_BYTES, Reading, read_bytes, read_text, tidy

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
MAX_CELLS = 20_000_000

Cell = str | float


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass
class Sheet:
    source: str
    rows: list[Row]
    delimiter: str = ""
    margin: int = 0  # empty columns dropped on the left
    decimal: str | None = None  # see numerals.settle_decimals

    def error(self, row: Row, column: int, cause: str) -> InputError:
        place = f"row {row.line}, column {column + self.margin + 1}"
        return InputError(f"{self.source}, {place}: {cause}")


def label(cell: Cell) -> str:
    """A cell as a name. A workbook stores the name 7 as the number 7.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def read_delimited(path: Path, reading: Reading) -> Sheet:
    text = read_text(path, reading)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _sheet(str(path), ((reader.line_num, cells) for cells in reader), delimiter)
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}") from None


def read_workbook(path: Path) -> dict[str, Sheet]:
    import openpyxl

    content = io.BytesIO(read_bytes(path))
    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(content).infolist())
        if unpacked > 5 * MAX_FILE_BYTES:
            raise InputError(f"{path}: the workbook unpacks to more than the limit of 1,000 MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not read
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                page.reset_dimensions()  # type: ignore[attr-defined]  # writers misstate them
                rows = enumerate(page.iter_rows(values_only=True), start=1)
                sheets[page.title] = _sheet(f"{path}, sheet '{page.title}'", rows)
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def _delimiter(text: str) -> str:
    """The first separator that splits most lines. The comma is last: numbers hold it too."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in text[:200_000].split("\n") if line.strip()]
    for delimiter in "\t;|,":
        if sum(delimiter in line.strip(" ") for line in lines) > len(lines) / 2:
            return delimiter
    return max(",;\t", key=text.count)


def _sheet(
    source: str, lines: Iterable[tuple[int, Sequence[object]]], delimiter: str = ""
) -> Sheet:
    rows, count = [], 0
    for line, values in lines:
        if (count := count + len(values)) > MAX_CELLS:
            raise InputError(f"{source}: more than the limit of {MAX_CELLS:,} cells")
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells and not (label(cells[0]).startswith("# ")):
            rows.append(Row(line, cells))
    # A lone cell may be a title, which need not line up with the table under it.
    table = [row for row in rows if sum(cell != "" for cell in row.cells) > 1] or rows
    margin = min(
        (next(at for at, cell in enumerate(row.cells) if cell != "") for row in table), default=0
    )
    rows = [Row(line, cells[margin:]) for line, cells in rows if cells[margin:]]
    return Sheet(source, rows, delimiter, margin)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else tidy(str(value))
    # Spreadsheets protect text such as 007 by exporting it as ="007".
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
