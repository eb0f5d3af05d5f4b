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
from hubctl.report.answer.plan_listings import plan_listings
from hubctl.report.file_kinds import WORKBOOK_AUTHOR

ROWS_A_SHEET = 2**20 - 1  # Excel's limit, less the header
WIDEST_COLUMN = 60  # characters
COLUMN_PADDING = 4  # characters, which leave room for the filter's button
MEASURED_ROWS = 1000  # only the first rows set a column's width

Rows = list[tuple[Any, ...]]


def to_workbook(answer: Answer, further_sheets: dict[str, Listing] | None = None) -> bytes:
    """The content of an .xlsx file with a sheet for each of an answer's listings."""
    sheets = {
        "Summary": listings.summary(answer),
        "Hubs": listings.hubs(answer),
        "Links": listings.links(answer),
        "Routes": listings.routes(answer),
        "Unserved": listings.unserved(answer),
        **plan_listings(answer),
        **(further_sheets or {}),
    }
    book = Workbook(write_only=True)
    book.properties.creator = WORKBOOK_AUTHOR
    for name, listing in sheets.items():
        for number, rows in enumerate(_by_sheet(listing.rows), start=1):
            title = name if number == 1 else f"{name} {number}"
            _fill(book.create_sheet(title), list(listing.columns), rows)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _by_sheet(rows: Rows) -> list[Rows]:
    """Rows in portions that each fit a sheet. A listing without rows still gets one."""
    if not rows:
        return [[]]
    return [rows[start : start + ROWS_A_SHEET] for start in range(0, len(rows), ROWS_A_SHEET)]


def _fill(sheet: Any, header: list[str], rows: Rows) -> None:
    """Write rows to an empty sheet, under a header that stays in view and can filter them."""
    sheet.freeze_panes = "A2"
    last_cell = f"{get_column_letter(len(header))}{len(rows) + 1}"
    sheet.auto_filter.ref = f"A1:{last_cell}"
    for column, name in enumerate(header):
        texts = [name, *(str(row[column]) for row in rows[:MEASURED_ROWS])]
        width = min(max(map(len, texts)) + COLUMN_PADDING, WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column + 1)].width = width

    sheet.append([_heading(sheet, name) for name in header])
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _heading(sheet: Any, name: str) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font = Font(bold=True)
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if value == math.inf:  # a workbook has no such number, and would leave the cell empty
        return "inf"
    if isinstance(value, str):
        return _text_cell(sheet, tidy(value))
    return value


def _text_cell(sheet: Any, text: str) -> Any:
    """A cell that stays text, though Excel takes = for a formula's start and # for an error's."""
    if not text.startswith(("=", "#")):
        return text or None
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell
