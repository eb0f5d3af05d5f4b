"""Whether a table is a list of pairs, and which columns hold the two ends."""

import re
from dataclasses import dataclass
from enum import IntEnum

from hubctl.core.text import fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.guessing.content_ends import (
    SAMPLE,
    Ends,
    are_moments,
    ends_by_content,
    starts_square,
)
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.margins import SEARCHED, check_named_once
from hubctl.data.readers.vocabulary import keyword, mentions

_NOT_PLACES = ("time", "date", "day", "hour", "year", "edat", "lat", "lon", "lng", "cost")
_AXIS_NAMES = [name for axis in ("x", "y", "lat", "lon") for name in known.NODE_COLUMNS[axis]]
_YEAR = re.compile(r"(19|20)\d\d")
_MOST_COLUMNS = 200  # of a list


@dataclass(frozen=True)
class Header:
    """The titles of a list's columns, and which of them hold the ends."""

    row: int  # of the header, or of the first pair if there is none
    titles: list[str]
    origin: tuple[int, ...]  # a column, or the two of its coordinates
    destination: tuple[int, ...]
    is_written: bool = True
    is_guessed: bool = False  # the ends, from what the columns hold


class _Likeness(IntEnum):
    """What two columns seem to hold. The least are the likeliest ends."""

    PLACES = 0
    MEASURES = 1
    MOMENTS = 2


def find_header(sheet: Sheet) -> Header | None:
    """The header of a list of pairs. None if the sheet is no such list."""
    for row in range(min(SEARCHED, len(sheet))):
        titles = sheet.row(row)
        ends = _ends_by_titles(sheet, row)
        if ends and not _are_nodes(sheet, row, ends):
            for column in ends:
                check_named_once(sheet, row, column)
            return Header(row, titles, ends[:1], ends[1:])
        axes = {} if ends else coordinate_columns(titles)
        if axes:
            origin, destination = zip(*axes.values(), strict=True)
            return Header(row, titles, origin, destination)
    found = ends_by_content(sheet)
    if found is None:
        return None
    ends = found.ends
    return Header(found.row, found.titles, ends[:1], ends[1:], found.has_header, is_guessed=True)


def coordinate_columns(titles: list[str]) -> dict[str, Ends]:
    """Columns such as origin_lat and dest_lat: under lat and lon, or else under x and y."""
    paired = paired_columns(titles)
    for axes in (("lat", "lon"), ("x", "y")):
        found: dict[str, Ends] = {}
        for axis in axes:
            spellings = known.NODE_COLUMNS[axis]
            endings = spellings if len(axis) > 1 else ()  # too many words end in x or y
            for shared, ends in paired.items():
                if shared in spellings or shared.endswith(endings):
                    found.setdefault(axis, ends)
        if len(found) == 2:
            return found
    return {}


def paired_columns(titles: list[str]) -> dict[str, Ends]:
    """Columns named alike for both ends, by what they share: 'taz' for orig_taz and dest_taz."""
    if len(titles) > _MOST_COLUMNS:
        return {}
    keys = list(map(keyword, titles))
    found: dict[str, Ends] = {}
    for at, key in enumerate(keys):
        for origin, destination in known.END_MARKS:
            after_mark = key.removeprefix(origin)
            before_mark = key.removesuffix(origin)
            partners = {
                destination + after_mark: after_mark,
                before_mark + destination: before_mark,
            }
            for partner, shared in partners.items():
                is_series = origin == "1" and (shared.isdecimal() or f"{shared}3" in keys)
                if shared != key and partner in keys and not is_series:
                    found.setdefault(shared, (at, keys.index(partner)))
    return found


def paired_places(titles: list[str]) -> dict[str, Ends]:
    """Those of the paired columns that may name places, the likeliest first."""
    found = paired_columns(titles)
    usable = [one for one in found if one not in _AXIS_NAMES and not one.endswith(_NOT_PLACES)]
    usable.sort(key=lambda one: (one != "", not one.endswith(("id", "code", "taz", "zone"))))
    return {one: found[one] for one in usable if not is_number(titles[found[one][0]])}


def _ends_by_titles(sheet: Sheet, row: int) -> Ends | None:
    titles = sheet.row(row)
    named = [*filter(None, [_usual_ends(titles)]), *paired_places(titles).values()]
    likeness = {ends: _likeness(sheet, row, ends) for ends in named}
    possible = [ends for ends in named if likeness[ends] is not _Likeness.MOMENTS]
    return min(possible, key=likeness.__getitem__, default=None)


def _likeness(sheet: Sheet, row: int, ends: Ends) -> _Likeness:
    cells = [text for at in ends for text in sheet.column(at, slice(row + 1, row + 200)) if text]
    if are_moments(cells):
        return _Likeness.MOMENTS
    have_fractions = any(text.partition(".")[2].strip("0") for text in cells)
    seldom_repeat = len(set(cells)) > 0.9 * len(cells)
    if all(map(is_number, cells)) and (have_fractions or seldom_repeat):
        return _Likeness.MEASURES
    return _Likeness.PLACES


def _usual_ends(titles: list[str]) -> Ends | None:
    """The columns `origin` and `destination`, or the only two that mention such words."""
    keys = list(map(keyword, titles))
    origins = [keys.index(word) for word in known.ORIGINS if word in keys]
    destinations = [keys.index(word) for word in known.DESTINATIONS if word in keys]
    if origins and destinations:
        return origins[0], destinations[0]
    origins = [at for at, one in enumerate(titles) if mentions(one, known.ORIGIN_WORDS)]
    destinations = [at for at, one in enumerate(titles) if mentions(one, known.DESTINATION_WORDS)]
    is_clear = len(origins) == len(destinations) == 1 and origins != destinations
    return (origins[0], destinations[0]) if is_clear and len(titles) > 2 else None


def _are_nodes(sheet: Sheet, row: int, ends: Ends) -> bool:
    """Whether what looks like a header is a matrix's, or a pair: nodes may be named O and D."""
    titles = [fold(title) for title in sheet.row(row)]
    other_rows = [at for at in range(min(len(sheet), SAMPLE + 2)) if at != row]
    sides = [[fold(name) for name in sheet.column(at, other_rows) if name] for at in (0, 1)]
    names = set(titles[1:]) - {""}
    for side in sides:
        is_index = len(side) - len(set(side)) <= len(side) // 10
        if is_index and len(names & set(side)) >= max(2, 0.6 * len(names)):
            return True
    if all(titles[end] in sides[0] + sides[1] for end in ends):
        others = [title for at, title in enumerate(titles) if at not in ends and title]
        return not others or any(is_number(one) and not _YEAR.fullmatch(one) for one in others)
    size = len(titles)
    is_above_square = len(sheet) - row - 1 == size and starts_square(sheet, row + 1, size)
    return is_above_square or _labels_a_matrix(sheet, row)


def _labels_a_matrix(sheet: Sheet, row: int) -> bool:
    """Whether 'Origin' and 'Destination' only label the sides of a matrix that starts below."""
    if sheet.filled[row].sum() > 2 or row + 2 >= len(sheet):
        return False
    side = set(sheet.column(0, slice(row + 2, SAMPLE)))
    top = set(sheet.row(row + 1)[1:])
    return len(side & top) > 1
