"""A whole answer as an Excel workbook."""

import io
import math
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from hubctl.core.text import tidy
from hubctl.models.common.notation import Quantity
from hubctl.report.amounts import WHOLE_FROM
from hubctl.report.answer import listings
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing
from hubctl.report.answer.plan_listings import plan_listings
from hubctl.report.file_kinds import WORKBOOK_AUTHOR
from hubctl.report.wording import Wording

ROWS_A_SHEET = 2**20 - 1  # Excel's limit, less the header
WIDEST_COLUMN = 60  # characters
COLUMN_PADDING = 4  # characters, which leave room for the filter's button
SMALL_BELOW = 0.1  # two decimals would say too little of such a number
MEASURED_ROWS = 1000  # only the first rows set a column's width

_COLUMNS_OF = {
    Quantity.MONEY: (
        *("revenue", "cost", "revenue_per_unit"),
        *("cost_per_unit", "cost_per_unit_today", "cost_per_unit_difference"),
    ),
    Quantity.FLOW: (
        *("flow", "flow_handled", "flow_sent", "flow_demanded", "flow_served"),
        *("load", "capacity", "demand", "served", "unserved"),
    ),
    Quantity.TIME: (
        *("time", "mean_time", "mean_time_today", "mean_time_difference"),
        *("longest_time", "longest_time_today", "longest_time_difference"),
    ),
}
_QUANTITIES = {name: quantity for quantity, names in _COLUMNS_OF.items() for name in names}

Rows = list[tuple[Any, ...]]


def to_workbook(answer: Answer, further_sheets: dict[str, Listing] | None = None) -> bytes:
    """The content of an .xlsx file with a sheet for each of an answer's listings."""
    sheets = {
        "Summary": listings.summary(answer),
        **(further_sheets or {}),
        "Hubs": listings.hubs(answer),
        "Links": listings.links(answer),
        **plan_listings(answer),
        "Routes": listings.routes(answer),
        "Unserved": listings.unserved(answer),
    }
    return workbook_of(sheets, answer.wording)


def workbook_of(sheets: dict[str, Listing], wording: Wording) -> bytes:
    """The content of an .xlsx file with these sheets, whose numbers show their units."""
    book = Workbook(write_only=True)
    book.properties.creator = WORKBOOK_AUTHOR
    for name, listing in sheets.items():
        for number, rows in enumerate(_by_sheet(listing.rows), start=1):
            title = name if number == 1 else f"{name} {number}"
            _fill(book.create_sheet(title), list(listing.columns), rows, wording)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _by_sheet(rows: Rows) -> list[Rows]:
    """Rows in portions that each fit a sheet. A listing without rows still gets one."""
    if not rows:
        return [[]]
    return [rows[start : start + ROWS_A_SHEET] for start in range(0, len(rows), ROWS_A_SHEET)]


def _fill(sheet: Any, header: list[str], rows: Rows, wording: Wording) -> None:
    """Write rows to an empty sheet, under a header that stays in view and can filter them."""
    sheet.freeze_panes = "A2"
    last_cell = f"{get_column_letter(len(header))}{len(rows) + 1}"
    sheet.auto_filter.ref = f"A1:{last_cell}"
    units = [wording.unit_of(_QUANTITIES.get(name, Quantity.COUNT)) for name in header]
    for column, name in enumerate(header):
        texts = [name, *(_as_shown(row[column], units[column]) for row in rows[:MEASURED_ROWS])]
        width = min(max(map(len, texts)) + COLUMN_PADDING, WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column + 1)].width = width

    sheet.append([_heading(sheet, name) for name in header])
    columns = [_Column(sheet, unit) for unit in units]
    for row in rows:
        sheet.append([column.cell(value) for column, value in zip(columns, row, strict=True)])


def _as_shown(value: Any, unit: str) -> str:
    return f"{value:,.2f} {unit}" if isinstance(value, float) else str(value)


def _heading(sheet: Any, name: str) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font = Font(bold=True)
    return cell


class _Column:
    """Makes the cells of one column. A row is written at once, so its cells can be used again."""

    def __init__(self, sheet: Any, unit: str) -> None:
        self._sheet = sheet
        literal = unit.replace('"', "")
        suffix = f' "{literal}"' if literal else ""
        self._whole = self._formatted("#,##0" + suffix)
        self._decimal = self._formatted("#,##0.00" + suffix)
        self._small = self._formatted("0.00######" + suffix)

    def cell(self, value: Any) -> Any:
        if isinstance(value, str):
            return _text_cell(self._sheet, tidy(value))
        if not isinstance(value, float):
            return value
        if math.isinf(value):  # a workbook has no such number, and would leave the cell empty
            return str(value)
        if abs(value) >= WHOLE_FROM:
            cell = self._whole
        else:
            cell = self._small if 0 < abs(value) < SMALL_BELOW else self._decimal
        cell.value = value
        return cell

    def _formatted(self, number_format: str) -> Any:
        cell = WriteOnlyCell(self._sheet)
        cell.number_format = number_format
        return cell


def _text_cell(sheet: Any, text: str) -> Any:
    """A cell that stays text, though Excel takes = for a formula's start and # for an error's."""
    if not text.startswith(("=", "#")):
        return text or None
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell
