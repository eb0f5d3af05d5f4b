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
from hubctl.core.text import some
from hubctl.data.readers.formats.files import File, check_unpacked_size
from hubctl.data.readers.formats.signatures import binary_format
from hubctl.data.readers.sheets import (
    UNSAVED,
    Cell,
    Sheet,
    check_cell_count,
    check_table_count,
    make_sheet,
    to_cell,
)

Rows = dict[int, list[Cell]]  # by row number


def read_workbook(file: File) -> dict[str, Sheet]:
    """The sheets that hold anything, by title."""
    import openpyxl

    content = io.BytesIO(file.read())
    if not zipfile.is_zipfile(content) and (kind := binary_format(file)) and "zip" not in kind:
        raise InputError(f"{file}: this is {kind}")
    try:
        archive = zipfile.ZipFile(content)
        check_unpacked_size(sum(member.file_size for member in archive.infolist()), file)
        index = b"".join(
            archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")
        )
        check_table_count(len(re.findall(rb"<(?:\w+:)?sheet\s", index)), file)
        never_calculated = b'fullCalcOnLoad="1"' in index
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not read
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            sheets = {
                page.title: _read_page(f"{file}, sheet '{page.title}'", page, never_calculated)
                for page in book.worksheets
            }
        return {title: sheet for title, sheet in sheets.items() if len(sheet)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise InputError(f"{file}: not a readable .xlsx workbook ({error})") from None


def _read_page(source: str, page: Any, never_calculated: bool) -> Sheet:
    page.reset_dimensions()  # writers misstate them
    rows: Rows = {}
    count = 0
    for line, values in enumerate(page.iter_rows(values_only=True), start=1):
        check_cell_count(count := count + len(values), source)
        cells = list(map(to_cell, values))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows[line] = cells
    # openpyxl's fast mode tells of neither formulas nor merged cells, so we look at the XML.
    with page._get_source() as file:
        xml = file.read()
    for line, column in _unsaved_formulas(xml, never_calculated):
        _put(rows.setdefault(line, []), column, UNSAVED)
    ranges = re.findall(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)", xml)
    spread = [area for area in map(bytes.decode, ranges) if _spread(rows, area)]
    remarks = (f"{source}: a merged cell counts for each that it covers ({some(spread)})",)
    sheet = make_sheet(source, sorted(rows.items()), remarks=remarks if spread else ())
    return replace(sheet, written=np.full(len(sheet), sheet.cells.shape[1]))


def _unsaved_formulas(xml: bytes, never_calculated: bool) -> list[tuple[int, int]]:
    """Programs that write formulas without working them out save no value, or 0 for all."""
    from openpyxl.utils import coordinate_to_tuple

    if not re.search(rb"<(?:\w+:)?f[\s>/]", xml):
        return []
    saved: dict[tuple[int, int], str | None] = {}
    line = 0
    for _, row in iterparse(io.BytesIO(xml)):
        if row.tag.endswith("}row"):
            line, column = int(row.get("r", line + 1)), 0
            for cell in row:
                column = coordinate_to_tuple(place)[1] if (place := cell.get("r")) else column + 1
                if cell.find("{*}f") is not None:
                    value = cell.findtext("{*}v")
                    is_empty_text = value == "" and cell.get("t") == "str"
                    saved[line, column] = "" if is_empty_text else value or None
            row.clear()
    all_placeholders = never_calculated and set(saved.values()) <= {"0", None}
    return [place for place, value in saved.items() if value is None or all_placeholders]


def _spread(rows: Rows, area: str) -> bool:
    """Copy a merged cell's value to the cells that it covers, unless it is only a tall or wide
    heading. Returns whether any cell changed."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = (int(edge or 0) for edge in range_boundaries(area))
    first = rows.get(top, [])
    if len(first) < left or (value := first[left - 1]) == "":
        return False
    is_among_values = not isinstance(value, str) and len(first) - first.count("") > 1
    places = [
        (line, column)
        for line in range(top, bottom + 1)
        if line in rows
        for column in range(left, (right if is_among_values else left) + 1)
    ]
    for line, column in places:
        _put(rows[line], column, value)
    return len(places) > 1


def _put(cells: list[Cell], column: int, value: Cell) -> None:
    cells += [""] * (column - len(cells))
    cells[column - 1] = value
