"""What surrounds a table's values: titles, headers, names, totals and footnotes."""

from collections.abc import Iterable, Sequence
from statistics import median_high

import numpy as np

from hubctl.core.text import fold, some
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, Cells, Sheet, label

SEARCHED = 30  # rows among which a header is looked for
_SAMPLE = 5000  # rows that show how wide a table is


def first_full_row(sheet: Sheet) -> int:
    """Where the table starts, if the lines above it are narrower."""
    if not len(sheet):
        return 0
    filled, widths = sheet.filled[:_SAMPLE], sheet.widths[:_SAMPLE]
    width, counts, indents = median_high(widths), filled.sum(axis=1), filled.argmax(axis=1)
    # A header is short of the rows by its corner, which an index written twice makes wider.
    has_wide_corner = (widths >= width) & (counts + indents == widths) & (indents <= 3)
    full = np.flatnonzero(((counts >= width - 1) | has_wide_corner) & (counts >= 2))
    return int(full[0]) if len(full) else len(sheet)


def from_row(sheet: Sheet, start: int, reading: Reading) -> Sheet:
    """The table that starts at a row, without its footnotes."""
    end = len(sheet)
    while end > start + 1 and sheet.widths[end - 1] == 1:
        end -= 1
    # Closing lines of one cell are footnotes if an empty line sets them apart.
    if not (start + 1 < end < len(sheet) and sheet.lines[end] > sheet.lines[end - 1] + 1):
        end = len(sheet)
    outside = [*range(start), *range(end, len(sheet))]
    if lines := [str(sheet.lines[row]) for row in outside if any(map(is_number, sheet.row(row)))]:
        reading.note(f"{sheet.source}: numbers outside the table are not used (row {some(lines)})")
    return sheet.part(slice(start, end))


def has_units(table: Sheet, names: Sequence[int]) -> bool:
    """Whether the row under the header only says such things as (km), and names no node."""
    cells = table.row(1) if len(table) > 2 else []
    is_nameless = not any(table.text(1, column) for column in names) if cells else False
    words = list(filter(None, cells))
    repeats = len(set(words)) < len(words) or len(words) < len(cells) - 2 or len(names) > 1
    return is_nameless and repeats and UNSAVED not in words and not any(map(is_number, words))


def is_hollow(cells: Cells) -> bool:
    """Whether the diagonal has only zeros and blanks, as that of most matrices."""
    return all(cell in BLANKS or not label(cell).strip("0.,") for cell in cells.diagonal())


def distinct_names(sheet: Sheet, places: Iterable[tuple[int, int]]) -> list[str]:
    seen: dict[str, str] = {}
    for row, column in places:
        if (name := sheet.text(row, column)) in ("", UNSAVED):
            raise sheet.error(row, column, "a node's name is missing")
        if fold(name) in seen:
            raise sheet.error(row, column, f"duplicate name '{name}'")
        seen[fold(name)] = name
    return list(seen.values())


def check_widths(body: Sheet, width: int) -> None:
    for row in np.flatnonzero(body.widths > width)[:1]:
        raise body.error(row, width, "this value has no header above it")


def check_named_once(sheet: Sheet, row: int, column: int) -> None:
    header = sheet.row(row)
    for other, text in enumerate(header):
        if other > column and fold(text) == fold(header[column]):
            raise sheet.error(row, other, f"the column '{text}' appears twice")


def note_unused_columns(source: str, headers: list[str], reading: Reading) -> None:
    quoted = [f"'{header}'" for header in headers]
    if len(quoted) == 1:
        reading.note(f"{source}: the column {quoted[0]} is not used")
    elif quoted:
        reading.note(f"{source}: the columns {some(quoted, 40)} are not used")
