"""A whole answer as an Excel workbook."""

import io
import math
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from hubctl.core.text import tidy
from hubctl.report.answer import listings
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing
from hubctl.report.file_kinds import WORKBOOK_AUTHOR

ROWS_A_SHEET = 2**20 - 1  # Excel's limit, less the header
WIDEST = 60  # characters


def to_workbook(answer: Answer, more: dict[str, Listing] | None = None) -> bytes:
    sheets = {
        "Summary": listings.summary(answer),
        "Hubs": listings.hubs(answer),
        "Links": listings.links(answer),
        "Routes": listings.routes(answer),
        "Unserved": listings.unserved(answer),
    }
    book = Workbook(write_only=True)
    book.properties.creator = WORKBOOK_AUTHOR
    for name, (columns, rows) in (sheets | (more or {})).items():
        for part, start in enumerate(range(0, len(rows) or 1, ROWS_A_SHEET), start=1):
            sheet = book.create_sheet(name if part == 1 else f"{name} {part}")
            _fill(sheet, list(columns), rows[start : start + ROWS_A_SHEET])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _fill(sheet: Any, header: list[str], rows: list[tuple[Any, ...]]) -> None:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
    for at, name in enumerate(header):
        longest = max([len(name), *(len(str(row[at])) for row in rows[:1000])])
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(longest + 4, WIDEST)
    headings = [WriteOnlyCell(sheet, name) for name in header]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Any) -> Any:
    if value == math.inf:  # a workbook has no such number, and would leave the cell empty
        return "inf"
    return _text(sheet, value) if isinstance(value, str) else value


def _text(sheet: Any, value: str) -> Any:
    """A name that starts with = or # would be taken for a formula or an error."""
    value = tidy(value)
    if not value.startswith(("=", "#")):
        return value or None
    cell = WriteOnlyCell(sheet, value)
    cell.data_type = "s"
    return cell
