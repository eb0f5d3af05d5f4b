"""The ends of a list without a header, or with one in unknown words, from what its cells hold."""

import re
from typing import NamedTuple

from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.directions import answer
from hubctl.data.readers.tables.margins import first_full_row, is_hollow
from hubctl.data.readers.vocabulary import keyword, measure, mentions

SAMPLE = 2000  # rows that show what a column holds

_WIDTHS = range(3, 13)  # of such a list
_MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2}\b.*|.*\d:\d\d.*|.*/\d{4}"
)
_ANSWERS = {*known.YES, *known.NO}

Ends = tuple[int, int]  # the origin's column, and the destination's


class FoundEnds(NamedTuple):
    """Two neighbouring columns that hold the same places, in a table that starts at `row`."""

    row: int
    titles: list[str]
    ends: Ends
    has_header: bool


def ends_by_content(sheet: Sheet) -> FoundEnds | None:
    """The first two columns that hold the same places, unless the table is of another kind."""
    start = first_full_row(sheet)
    if len(sheet) - start < 2:
        return None
    width = int(sheet.widths[start : start + 2].max())
    if width not in _WIDTHS:
        return None
    first = [sheet.text(start, at) for at in range(width)]
    places = {text for at in (0, 1) for text in sheet.column(at, slice(start + 1, SAMPLE))}
    starts_with_pair = set(first[:2]) <= places - {""} and not is_number(first[1])
    has_header = not is_number(first[-1]) and not (starts_with_pair and first[2] not in places)
    if has_header and (len(set(first[1:]) & places) > 1 or not first[-1]):
        return None  # a matrix
    if not has_header and (not first[0] or (not first[-1] and not starts_with_pair)):
        return None  # a matrix of numbered nodes

    rows = slice(start + 1 if has_header else start, SAMPLE)
    columns = [sheet.column(at, rows) for at in range(width)]
    if has_header and _lists_nodes(first, columns):
        return None
    is_tall = len(sheet) - start > width + 1 and not starts_square(sheet, start, width)
    for at in range(min(width - 2, 3)):
        if has_header and any(measure(title) for title in first[at : at + 2]):
            continue
        if _are_places(columns[at], columns[at + 1], is_narrow=width == 3) or (
            is_tall and _are_numbered_places(columns, at)
        ):
            numbers = [str(column + sheet.margin + 1) for column in range(width)]
            return FoundEnds(start, first if has_header else numbers, (at, at + 1), has_header)
    return None


def are_moments(cells: list[str]) -> bool:
    """Whether most of the cells are dates or times."""
    return len(list(filter(_MOMENT.fullmatch, cells))) > len(cells) / 2


def starts_square(sheet: Sheet, row: int, size: int) -> bool:
    """Whether a matrix with a diagonal of zeros starts at a row."""
    square = sheet.part(slice(row, row + size))
    return len(square) == size <= square.widths.min() + 1 and is_hollow(square.cells)


def _lists_nodes(titles: list[str], columns: list[list[str]]) -> bool:
    """Whether a table has coordinates, or begins with a column that names each place once."""
    keys = set(map(keyword, titles))
    for axes in (("lat", "lon"), ("x", "y")):
        if all(keys.intersection(known.NODE_COLUMNS[axis]) for axis in axes):
            return True
    names = columns[0]
    is_titled_so = mentions(titles[0], ("name", "node", "city", "site", "place", "town", "code"))
    return is_titled_so and len(set(names)) == len(names) and set(names).isdisjoint(columns[1])


def _may_be_ends(one: list[str], other: list[str]) -> bool:
    """Whether two columns are neither dates, nor yes and no, nor one name written twice."""
    same = [a for a, b in zip(one, other, strict=True) if a == b]
    is_id_and_name = len(set(one) - BLANKS) == len(one) and len(same) > len(one) / 3
    are_answers = any(set(map(answer, cells)) <= _ANSWERS for cells in (one, other))
    are_words = not any(map(is_number, one + other))
    are_truths = are_answers and (are_words or set(one + other) <= {"0", "1"})
    is_empty = BLANKS.issuperset(one) or BLANKS.issuperset(other)
    if is_empty or is_id_and_name or are_truths or len(same) == len(one):
        return False
    return not are_moments([text for text in one[:200] + other[:200] if text])


def _share_most(one: list[str], other: list[str]) -> bool:
    ones = set(one) - BLANKS
    others = set(other) - BLANKS
    return len(ones & others) >= min(len(ones), len(others)) / 2


def _are_places(one: list[str], other: list[str], *, is_narrow: bool) -> bool:
    are_words = not any(map(is_number, {*one, *other}))
    return are_words and (is_narrow or _share_most(one, other)) and _may_be_ends(one, other)


def _are_numbered_places(columns: list[list[str]], at: int) -> bool:
    """Whether two columns hold the numbers of places, and not counts that happen to overlap."""
    one, other = columns[at : at + 2]
    numbers = filter(is_number, {*one, *other})
    if any("." in text.removesuffix(".0") for text in numbers):
        return False
    # After a column that tells the rows apart by name, numbers are that row's figures.
    for earlier in columns[:at]:
        if not any(map(is_number, earlier)) and len(set(earlier)) > len(earlier) / 2:
            return False
    return _share_most(one, other) and _may_be_ends(one, other)
