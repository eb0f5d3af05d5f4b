"""What surrounds a table's values: titles, headers, names, totals and footnotes."""

from collections.abc import Iterable, Sequence
from statistics import median_high

from hubctl.core.text import every, fold, number_ranges, quoted
from hubctl.data.readers.numerals import is_blank_or_zero, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, Cells, Sheet, label

SEARCHED = 30  # rows among which a header is looked for
_SAMPLE = 5000  # rows that show how wide a table is
_WIDEST_CORNER = 3


def usual_width(sheet: Sheet) -> int:
    """The number of cells in a typical row."""
    return int(median_high(sheet.widths[:_SAMPLE]))


def first_full_row(sheet: Sheet) -> int:
    """The row where the table starts, under any narrower lines. The sheet's end if none does."""
    if not len(sheet):
        return 0
    filled = sheet.filled[:_SAMPLE]
    widths = sheet.widths[:_SAMPLE]
    width = usual_width(sheet)
    counts = filled.sum(axis=1)
    indents = filled.argmax(axis=1)
    # A header is short of the rows by its corner, which an index written twice makes wider.
    has_wide_corner = (widths >= width) & (counts + indents == widths) & (indents <= _WIDEST_CORNER)
    is_full = ((counts >= width - 1) | has_wide_corner) & (counts >= 2)
    return int(is_full.argmax()) if is_full.any() else len(sheet)


def table_from(sheet: Sheet, start: int, reading: Reading) -> Sheet:
    """The table that starts at a row, without its footnotes."""
    end = _footnotes_start(sheet, start)
    outside = [*range(start), *range(end, len(sheet))]
    lines = [int(sheet.lines[row]) for row in outside if any(map(is_number, sheet.row(row)))]
    if lines:
        reading.note(
            f"{sheet.source}: numbers outside the table are not used (row {number_ranges(lines)})"
        )
    return sheet.part(slice(start, end))


def _footnotes_start(sheet: Sheet, start: int) -> int:
    """The first of some closing lines of one cell that an empty line sets apart, or the end."""
    end = len(sheet)
    while end > start + 1 and sheet.widths[end - 1] == 1:
        end -= 1
    are_apart = start + 1 < end < len(sheet) and sheet.lines[end] > sheet.lines[end - 1] + 1
    return end if are_apart else len(sheet)


def has_units(table: Sheet, name_columns: Sequence[int]) -> bool:
    """Whether the row under the header only says such things as (km), and names no node."""
    if len(table) <= 2 or any(table.text(1, column) for column in name_columns):
        return False
    cells = table.row(1)
    words = [text for text in cells if text]
    if not words or UNSAVED in words or any(map(is_number, words)):
        return False
    # A matrix's second row of names has no repeats and no gaps.
    has_repeats = len(set(words)) < len(words)
    has_gaps = len(words) < len(cells) - 2
    return has_repeats or has_gaps or len(name_columns) > 1


def is_hollow(cells: Cells) -> bool:
    """Whether the diagonal has only zeros and blanks, as that of most matrices."""
    return all(is_blank_or_zero(label(cell)) for cell in cells.diagonal())


def distinct_names(sheet: Sheet, places: Iterable[tuple[int, int]]) -> list[str]:
    """The names in some cells, of which none may be empty or repeat another."""
    seen: dict[str, str] = {}
    for row, column in places:
        name = sheet.text(row, column)
        if name in ("", UNSAVED):
            raise sheet.error(row, column, "a node's name is missing")
        if fold(name) in seen:
            raise sheet.error(row, column, f"duplicate name '{name}'")
        seen[fold(name)] = name
    return list(seen.values())


def check_widths(body: Sheet, width: int) -> None:
    """Refuse a row that is longer than the header."""
    is_long = body.widths > width
    if is_long.any():
        raise body.error(int(is_long.argmax()), width, "this value has no header above it")


def check_named_once(sheet: Sheet, row: int, column: int) -> None:
    """Refuse a header in which a later column has the title of this one."""
    header = sheet.row(row)
    for other in range(column + 1, len(header)):
        if fold(header[other]) == fold(header[column]):
            raise sheet.error(row, other, f"the column '{header[other]}' appears twice")


def note_unused_columns(source: str, titles: list[str], reading: Reading) -> None:
    """Tell the user of columns that are not used."""
    if len(titles) == 1:
        reading.note(f"{source}: the column '{titles[0]}' is not used")
    elif titles:
        reading.note(f"{source}: the columns {every(quoted(titles))} are not used")
