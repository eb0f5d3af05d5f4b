"""CSV and its relatives, whatever separates the cells."""

import csv
import io
import re

import numpy as np
import pandas as pd

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, check_cell_count, each, make_sheet, to_cell

MAX_COLUMNS = 100_000
_START = 500_000  # characters that show a table's shape


def read_delimited(
    file: File, reading: Reading, separator: str | None = None, *, start_only: bool = False
) -> Sheet:
    text = read_text(file, reading)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = separator or _delimiter(text)
    _check_size(file, text, delimiter)
    if start_only and len(text) > _START:
        text = text[: text.rfind("\n", 0, _START) + 1]
    if sheet := _read_regular(str(file), text, delimiter):
        return sheet
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        return make_sheet(
            str(file), ((reader.line_num, row) for row in reader), delimiter=delimiter
        )
    except csv.Error as error:
        raise InputError(f"{file}, row {reader.line_num}: {error}") from None


def _read_regular(source: str, text: str, delimiter: str) -> Sheet | None:
    """A file with as many cells on each line, as programs export, by pandas' much faster parser.

    None for any other: pandas would tell neither a row's line nor whether it was cut short.
    """
    text = text.rstrip("\n")
    height, delimiters = text.count("\n") + 1, text.count(delimiter)
    first_line = text[:_START].partition("\n")[0]
    if (
        delimiter == " "
        or not delimiter.isascii()
        or not 0 < first_line.count(delimiter) * height <= 2 * delimiters
    ):
        return None
    try:
        cells = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            header=None,
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
        ).to_numpy()
    except ValueError:
        return None
    if '"' in text:
        delimiters -= sum("".join(column.tolist()).count(delimiter) for column in cells.T)
    if len(cells) != height or delimiters != cells.size - height:
        return None
    flaws = ("  ", f" {delimiter}", " \n", ' "', '" ', '="')
    is_printable = text.replace("\n", "").replace(delimiter, "").isprintable()
    has_quoted_tabs = delimiter == "\t" and '"' in text
    if not is_printable or has_quoted_tabs or text.endswith(" ") or any(f in text for f in flaws):
        cells = np.column_stack([each(to_cell, column) for column in cells.T])
    lines, written = np.arange(1, height + 1), np.full(height, cells.shape[1])
    return Sheet(source, cells, cells != "", lines, written, delimiter).trimmed()


def _check_size(file: File, text: str, delimiter: str) -> None:
    """Cells are counted before they are split, which takes far more memory."""
    if delimiter != " ":
        check_cell_count(text.count(delimiter), file)
    at = 0
    while at < len(text):
        start, end = text.rfind("\n", 0, at) + 1, text.find("\n", at) % (len(text) + 1)
        if text.count(delimiter, start, end) > MAX_COLUMNS:
            raise InputError(f"{file}: more than the limit of {MAX_COLUMNS:,} cells in a row")
        at = end + MAX_COLUMNS  # a shorter line cannot be too long


def _delimiter(text: str) -> str:
    """The first separator that splits most lines. The comma is late: numbers hold it too."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in text[:200_000].split("\n") if line.strip()]
    for delimiter in "\t;|,":
        if sum(delimiter in line.strip(" ") for line in lines) > len(lines) / 2:
            return delimiter
    words = [line.split() for line in lines]
    if sum(len(line) > 2 and line[-1][-1] in "0123456789." for line in words) > len(lines) / 2:
        return " "
    return max(",;\t", key=text.count)
