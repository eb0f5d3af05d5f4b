"""Part of a sheet, named as a spreadsheet would: B3:G8."""

from dataclasses import replace

import numpy as np
from openpyxl.utils.cell import column_index_from_string, get_column_letter

from hubctl.core.notes import warning
from hubctl.data.readers.description.schema import RANGE
from hubctl.data.readers.sheets import Sheet


def crop(sheet: Sheet, area: str | None) -> Sheet:
    """A side that is left out, as in B3:G, is that of the sheet."""
    if not (match := RANGE.fullmatch(area or "")):
        return sheet
    left, top, right, bottom = match.groups()
    first = max(column_index_from_string(left or "A") - 1 - sheet.margin, 0)
    columns = slice(
        first, max(column_index_from_string(right) - sheet.margin, 0) if right else None
    )
    last = int(bottom) if bottom else np.inf
    part = sheet.part((sheet.lines >= int(top or 0)) & (sheet.lines <= last), columns).trimmed()
    source, remarks = f"{sheet.source}, {area}", sheet.remarks
    below = sheet.filled[sheet.lines == last + 1, columns].sum()
    if len(part) and below >= part.filled[-1].sum() > 2:
        remarks += (warning(f"{source}: the table seems to go on below this range"),)
    return replace(part, source=source, remarks=remarks)


def range_of(sheet: Sheet, rows: slice, columns: slice) -> str:
    """For positions in the sheet. It stays open where it reaches an edge, so the table may grow."""
    left = get_column_letter(sheet.margin + (columns.start or 0) + 1)
    is_cut = columns.stop is not None and columns.stop < sheet.cells.shape[1]
    right = get_column_letter(sheet.margin + columns.stop) if is_cut else ""
    bottom = sheet.lines[rows.stop] - 1 if rows.stop is not None and rows.stop < len(sheet) else ""
    return f"{left}{sheet.lines[rows.start] if rows.start else ''}:{right}{bottom}"
