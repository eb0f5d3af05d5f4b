"""A whole answer as an Excel workbook."""

import io
import math
from typing import Any

from xlsxwriter import Workbook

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
    buffer = io.BytesIO()
    with Workbook(buffer) as book:
        book.set_properties({"author": WORKBOOK_AUTHOR})
        for name, listing in sheets.items():
            for number, rows in enumerate(_by_sheet(listing.rows), start=1):
                title = name if number == 1 else f"{name} {number}"
                _add_sheet(book, title, list(listing.columns), rows, wording)
    return buffer.getvalue()


def _by_sheet(rows: Rows) -> list[Rows]:
    """Rows in portions that each fit a sheet. A listing without rows still gets one."""
    if not rows:
        return [[]]
    return [rows[start : start + ROWS_A_SHEET] for start in range(0, len(rows), ROWS_A_SHEET)]


def _add_sheet(book: Workbook, title: str, header: list[str], rows: Rows, wording: Wording) -> None:
    """Write rows under a header that stays in view and can filter them."""
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    bold = book.add_format({"bold": True})
    for at, name in enumerate(header):
        unit = wording.unit_of(_QUANTITIES.get(name, Quantity.COUNT))
        values = [row[at] for row in rows]
        texts = [name, *(_as_shown(value, unit) for value in values[:MEASURED_ROWS])]
        sheet.set_column(at, at, min(max(map(len, texts)) + COLUMN_PADDING, WIDEST_COLUMN))

        column = _Column(book, sheet, at, unit)
        column.write_text(0, name, bold)
        for row, value in enumerate(values, start=1):
            column.write(row, value)


def _as_shown(value: Any, unit: str) -> str:
    return f"{value:,.2f} {unit}" if isinstance(value, float) else str(value)


class _Column:
    """Writes the cells of one column, whose numbers show a unit."""

    def __init__(self, book: Workbook, sheet: Any, at: int, unit: str) -> None:
        self._sheet = sheet
        self._at = at
        literal = unit.replace('"', "")
        suffix = f' "{literal}"' if literal else ""
        self._whole = book.add_format({"num_format": "#,##0" + suffix})
        self._decimal = book.add_format({"num_format": "#,##0.00" + suffix})
        self._small = book.add_format({"num_format": "0.00######" + suffix})

    def write(self, row: int, value: Any) -> None:
        if isinstance(value, str):
            self.write_text(row, tidy(value))
        elif not isinstance(value, float):
            self._sheet.write(row, self._at, value)
        elif math.isfinite(value):
            self._sheet.write_number(row, self._at, value, self._format_of(value))
        elif math.isinf(value):  # a workbook has no such number
            self.write_text(row, str(value))

    def write_text(self, row: int, text: str, style: Any = None) -> None:
        if text.startswith("<r>"):  # in one piece, XlsxWriter could take it for markup of its own
            self._sheet.write_rich_string(row, self._at, "<", "r", text[2:])
        elif text:
            self._sheet.write_string(row, self._at, text, style)

    def _format_of(self, value: float) -> Any:
        if abs(value) >= WHOLE_FROM:
            return self._whole
        return self._small if 0 < abs(value) < SMALL_BELOW else self._decimal
