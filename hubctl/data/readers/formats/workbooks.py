"""The sheets of an .xlsx workbook, as its author sees them."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import iterparse

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.text import every
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import File, check_unpacked_size
from hubctl.data.readers.formats.signatures import ZIP, unread_format
from hubctl.data.readers.limits import MAX_TABLES, check_cell_count, too_many_tables
from hubctl.data.readers.sheets import (
    UNSAVED,
    Cell,
    Sheet,
    make_sheet,
    to_cell,
)

Rows = dict[int, list[Cell]]  # by row number
Place = tuple[int, int]  # a cell's row and column, from 1

_SHEET_TAG = re.compile(rb"<(?:\w+:)?sheet\s")
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[\s>/]")
_MERGED_AREA = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")


def read_workbook(file: File) -> dict[str, Sheet]:
    """The sheets of a workbook that hold anything, by title."""
    content = io.BytesIO(file.read())
    kind = unread_format(file)
    if kind and kind != ZIP and not zipfile.is_zipfile(content):
        raise FileError(file, f"this is {kind}")
    try:
        sheets = _read_sheets(file, content)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise FileError(file, f"not a readable .xlsx workbook ({error})") from None
    return {title: sheet for title, sheet in sheets.items() if len(sheet)}


def _read_sheets(file: File, content: io.BytesIO) -> dict[str, Sheet]:
    import openpyxl

    archive = zipfile.ZipFile(content)
    check_unpacked_size(sum(member.file_size for member in archive.infolist()), file)
    indexes = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    index = b"".join(map(archive.read, indexes))
    sheet_count = len(_SHEET_TAG.findall(index))
    if sheet_count > MAX_TABLES:
        raise FileError(file, too_many_tables(sheet_count))
    never_calculated = b'fullCalcOnLoad="1"' in index
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles, which are not read
        book = openpyxl.load_workbook(content, read_only=True, data_only=True)
        return {
            page.title: _read_page(f"{file}, sheet '{page.title}'", page, never_calculated)
            for page in book.worksheets
        }


def _read_page(source: str, page: Any, never_calculated: bool) -> Sheet:
    rows = _saved_values(source, page)
    # openpyxl's fast mode tells of neither formulas nor merged cells, so we look at the XML.
    with page._get_source() as file:
        xml = file.read()
    for line, column in _unsaved_formulas(xml, never_calculated):
        _put(rows.setdefault(line, []), column, UNSAVED)
    areas = [area.decode() for area in _MERGED_AREA.findall(xml)]
    spread = [area for area in areas if _spread(rows, area)]
    remark = f"{source}: a merged cell counts for each that it covers ({every(spread)})"
    sheet = make_sheet(source, sorted(rows.items()), remarks=(remark,) if spread else ())
    return replace(sheet, written=np.full(len(sheet), sheet.width))  # no row is cut short


def _saved_values(source: str, page: Any) -> Rows:
    """The rows that hold anything, each up to its last value."""
    page.reset_dimensions()  # writers misstate them
    rows: Rows = {}
    count = 0
    for line, values in enumerate(page.iter_rows(values_only=True), start=1):
        count += len(values)
        check_cell_count(count, source)
        cells = list(map(to_cell, values))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows[line] = cells
    return rows


def _unsaved_formulas(xml: bytes, never_calculated: bool) -> list[Place]:
    """The formulas that were never worked out. Their writers save no value, or 0 for all."""
    saved = _saved_results(xml) if _FORMULA_TAG.search(xml) else {}
    are_placeholders = never_calculated and set(saved.values()) <= {"0", None}
    return [place for place, value in saved.items() if value is None or are_placeholders]


def _saved_results(xml: bytes) -> dict[Place, str | None]:
    """The saved value of each formula, or None."""
    from openpyxl.utils import coordinate_to_tuple

    saved: dict[Place, str | None] = {}
    line = 0
    for _, row in iterparse(io.BytesIO(xml)):
        if not row.tag.endswith("}row"):
            continue
        line = int(row.get("r", line + 1))
        column = 0
        for cell in row:
            address = cell.get("r")
            column = coordinate_to_tuple(address)[1] if address else column + 1
            if cell.find("{*}f") is not None:
                value = cell.findtext("{*}v")
                is_empty_text = value == "" and cell.get("t") == "str"
                saved[line, column] = "" if is_empty_text else value or None
        row.clear()
    return saved


def _spread(rows: Rows, area: str) -> bool:
    """Copy a merged cell's value to the cells that it covers, and tell whether any changed.

    A heading is not copied sideways, nor into rows that are otherwise empty.
    """
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = (int(edge or 0) for edge in range_boundaries(area))
    first_row = rows.get(top, [])
    value = first_row[left - 1] if left <= len(first_row) else ""
    if value == "":
        return False
    has_neighbours = len(first_row) - first_row.count("") > 1
    is_heading = isinstance(value, str) or not has_neighbours
    columns = [left] if is_heading else range(left, right + 1)
    lines = [line for line in range(top, bottom + 1) if line in rows]
    for line in lines:
        for column in columns:
            _put(rows[line], column, value)
    return len(lines) * len(columns) > 1


def _put(cells: list[Cell], column: int, value: Cell) -> None:
    """Set a cell of a row, which grows if it is too short."""
    cells += [""] * (column - len(cells))
    cells[column - 1] = value
