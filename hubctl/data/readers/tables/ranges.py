"""Part of a sheet, named as a spreadsheet would: B3:G8."""

from dataclasses import replace

import numpy as np

from hubctl.core.notes import warning
from hubctl.data.readers.description.schema import RANGE
from hubctl.data.readers.sheets import Sheet


def crop(sheet: Sheet, area: str | None) -> Sheet:
    """The cells of a sheet in an area. A side that is left out, as in B3:G, is the sheet's own."""
    match = RANGE.fullmatch(area or "")
    if not match:
        return sheet
    from openpyxl.utils.cell import column_index_from_string  # late, as it is slow to import

    left, top, right, bottom = match.groups()
    start = max(column_index_from_string(left or "A") - 1 - sheet.margin, 0)
    stop = max(column_index_from_string(right) - sheet.margin, 0) if right else None
    columns = slice(start, stop)
    last_line = int(bottom) if bottom else np.inf
    is_inside = (sheet.lines >= int(top or 0)) & (sheet.lines <= last_line)
    part = sheet.part(is_inside, columns).trimmed()

    source = f"{sheet.source}, {area}"
    remarks = sheet.remarks
    cells_below = sheet.filled[sheet.lines == last_line + 1, columns].sum()
    if len(part) and cells_below >= part.filled[-1].sum() > 2:
        remarks += (warning(f"{source}: the table seems to go on below this range"),)
    return replace(part, source=source, remarks=remarks)


def range_of(sheet: Sheet, rows: slice, columns: slice) -> str:
    """The area of some rows and columns. It stays open at an edge, so that the table may grow."""
    from openpyxl.utils.cell import get_column_letter

    is_cut_right = columns.stop is not None and columns.stop < sheet.width
    is_cut_below = rows.stop is not None and rows.stop < len(sheet)
    left = get_column_letter(sheet.margin + (columns.start or 0) + 1)
    top = sheet.lines[rows.start] if rows.start else ""
    right = get_column_letter(sheet.margin + columns.stop) if is_cut_right else ""
    bottom = sheet.lines[rows.stop] - 1 if is_cut_below else ""
    return f"{left}{top}:{right}{bottom}"
