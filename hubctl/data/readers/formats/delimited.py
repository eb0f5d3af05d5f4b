"""CSV and its relatives, whatever separates the cells."""

import io
import re

import numpy as np
import pandas as pd

from hubctl.core.arrays import Indices, Mask
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.limits import MAX_COLUMNS, check_cell_count
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Cell, Cells, Sheet, each, sheet_of_stream, to_cell

_START = 500_000  # characters that show a table's shape
_SAMPLE = 200_000  # characters that show its separator
_DECLARATION = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # as Excel reads it
_EXTRA_SPACES = re.compile(r"^ +| +(?= )", re.MULTILINE)
_ROW_END = "\x1e"
_NO_SEPARATOR = "\x1f"
_LINE_BREAK = f"\n{_ROW_END}\n"
_PLAIN_BYTES = bytes(range(32, 127)) + _LINE_BREAK.encode()


def read_delimited(
    file: File, reading: Reading, separator: str | None = None, *, start_only: bool = False
) -> Sheet:
    """The table in a text file, or with `start_only` enough of it to tell its shape."""
    text = read_text(file, reading)
    declaration = _DECLARATION.match(text)
    if declaration:
        delimiter = declaration[1]
        text = "\n" + text[declaration.end() :]
    else:
        delimiter = separator or _delimiter(text)
    if start_only and len(text) > _START:
        text = text[: text.rfind("\n", 0, _START) + 1]
    if delimiter == " ":
        text = _EXTRA_SPACES.sub("", text)
    check_cell_count(max(text.count(delimiter), text.count("\n")), file)
    return _sheet(str(file), text, delimiter)


def _sheet(source: str, text: str, delimiter: str) -> Sheet:
    """The text's cells, which pandas parses as one column with a mark after each row.

    Given the rows themselves, it would tell neither a row's line nor whether it was cut short.
    """
    for reserved in {_ROW_END, _NO_SEPARATOR} - {delimiter}:
        text = text.replace(reserved, " ")
    if not text.endswith("\n"):
        text += "\n"
    column = text.replace("\n", delimiter + _ROW_END + delimiter).replace(delimiter, "\n").encode()
    cells = _parsed(source, column)
    is_end = _are_row_ends(cells, text.count("\n"))
    written = np.diff(np.flatnonzero(is_end), prepend=-1) - 1
    if written.max() > MAX_COLUMNS:
        raise FileError(source, f"more than the limit of {MAX_COLUMNS:,} cells in a row")
    is_split_by_quotes = b'"' in column and len(cells) != column.count(b"\n")
    lines = _lines(cells, is_end) if is_split_by_quotes else np.arange(1, len(written) + 1)
    cells = cells[~is_end]
    if is_split_by_quotes or not _is_tidy(column):
        cells = each(lambda cell: _tidied(cell, delimiter), cells)
    return sheet_of_stream(source, cells, lines, written, delimiter=delimiter)


def _are_row_ends(cells: Cells, line_count: int) -> Mask:
    """Whether each cell is the mark after a row. Rows of one length save a look at the others."""
    step = max(len(cells) // line_count, 1)
    expected = slice(step - 1, None, step)
    if len(cells) != step * line_count or not (cells[expected] == _ROW_END).all():
        return cells == _ROW_END
    is_end = np.zeros(len(cells), bool)
    is_end[expected] = True
    return is_end


def _parsed(source: str, column: bytes) -> Cells:
    """The cells of a text that has one on each line, without their quotes."""
    try:
        frame = pd.read_csv(
            io.BytesIO(column),
            sep=_NO_SEPARATOR,
            names=["cell"],
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        rows = enumerate(column.decode().split(_LINE_BREAK), start=1)
        line = next((line for line, row in rows if row.count('"') % 2), 1)
        raise FileError(source, "a quotation mark is never closed", f"row {line}") from None
    return frame["cell"].to_numpy()


def _lines(cells: Cells, is_end: Mask) -> Indices:
    """The line on which each row ends, where quoted cells may hold line breaks."""
    breaks = each(lambda cell: cell.count(_ROW_END), cells, int)
    return np.cumsum(breaks)[is_end]


def _is_tidy(column: bytes) -> bool:
    """Whether no cell has stray spaces or the like, which saves a look at each."""
    codes = np.frombuffer(column, np.uint8)
    after_spaces = codes[1:][codes[:-1] == ord(" ")]
    if np.isin(after_spaces, list(b' \n"')).any():
        return False
    if b'"' in column and (b'" ' in column or b'="' in column):
        return False
    return column.translate(None, _PLAIN_BYTES).decode().isprintable()


def _tidied(cell: str, delimiter: str) -> Cell:
    """A cell with the separators that stood within its quotes."""
    return to_cell(cell.replace(_LINE_BREAK, " ").replace("\n", delimiter))


def _delimiter(text: str) -> str:
    """The first separator that splits most lines. The comma is late: numbers hold it too."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in text[:_SAMPLE].split("\n") if line.strip()]
    for delimiter in "\t;|,":
        split = [line for line in lines if delimiter in line.strip(" ")]
        if len(split) > len(lines) / 2:
            return delimiter
    rows = [line.split() for line in lines]
    ending_in_numbers = [row for row in rows if len(row) > 2 and row[-1][-1] in "0123456789."]
    if len(ending_in_numbers) > len(lines) / 2:
        return " "
    return max(",;\t", key=text.count)
