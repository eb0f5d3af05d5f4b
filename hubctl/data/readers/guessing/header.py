"""Whether a table is a list of pairs, and which columns hold the two ends."""

import re
from dataclasses import dataclass

from hubctl.core.text import fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.margins import SEARCHED, check_named_once, first_full_row, is_hollow
from hubctl.data.readers.vocabulary import keyword, mentions

SAMPLE = 2000  # rows that show what a column holds
_NOT_PLACES = ("time", "date", "day", "hour", "year", "edat", "lat", "lon", "lng", "cost")
_YEAR = re.compile(r"(19|20)\d\d")

_MOMENT = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2}\b.*|.*\d:\d\d.*|.*/\d{4}"
)

Ends = tuple[int, int]


@dataclass(frozen=True)
class Header:
    row: int  # of the header, or of the first pair if there is none
    titles: list[str]
    origin: tuple[int, ...]  # a column, or the two of its coordinates
    destination: tuple[int, ...]
    is_written: bool = True
    is_guessed: bool = False  # the ends, from what the columns hold


def find_header(sheet: Sheet) -> Header | None:
    """None if the sheet is no list of pairs."""
    for row in range(min(SEARCHED, len(sheet))):
        titles = sheet.row(row)
        named = [*filter(None, [_usual_ends(titles)]), *paired_columns(titles).values()]
        doubts = {ends: _doubt(sheet, row, ends) for ends in named}
        ends = min(
            (ends for ends in named if doubts[ends] < 2), key=doubts.__getitem__, default=None
        )
        if ends and not _are_nodes(sheet, row, ends):
            for column in ends:
                check_named_once(sheet, row, column)
            return Header(row, titles, ends[:1], ends[1:])
        if not ends and (axes := coordinate_columns(titles)):
            first, second = axes.values()
            return Header(row, titles, (first[0], second[0]), (first[1], second[1]))
    return _by_content(sheet)


def coordinate_columns(titles: list[str]) -> dict[str, Ends]:
    """Such as origin_lat and dest_lat: under lat and lon, or else under x and y."""
    paired = paired_columns(titles, places=False)
    for axes in (("lat", "lon"), ("x", "y")):
        found = {
            axis: ends
            for axis in axes
            for rest, ends in reversed(paired.items())
            if rest in known.NODE_COLUMNS[axis]
            or (len(axis) > 1 and rest.endswith(known.NODE_COLUMNS[axis]))
        }
        if len(found) == 2:
            return found
    return {}


def _doubt(sheet: Sheet, row: int, ends: Ends) -> int:
    """0 for places; 1 for numbers that are more like measures; 2 for dates and times."""
    cells = [text for at in ends for text in sheet.column(at, slice(row + 1, row + 200)) if text]
    if 2 * sum(bool(_MOMENT.fullmatch(text)) for text in cells) > len(cells):
        return 2
    are_fractions = any(text.partition(".")[2].strip("0") for text in cells)
    return int(all(map(is_number, cells)) and (are_fractions or len(set(cells)) > 0.9 * len(cells)))


def paired_columns(titles: list[str], *, places: bool = True) -> dict[str, Ends]:
    """Columns named alike for both ends, by what they share: 'taz' for orig_taz and dest_taz."""
    if len(titles) > 200:
        return {}
    position = {keyword(title): at for at, title in reversed(list(enumerate(titles)))}
    found: dict[str, Ends] = {}
    for at, key in enumerate(map(keyword, titles)):
        for origin, destination in known.END_MARKS:
            before, after = key.removeprefix(origin), key.removesuffix(origin)
            for rest, other in ((before, destination + before), (after, after + destination)):
                is_series = origin == "1" and (rest.isdecimal() or f"{rest}3" in position)
                if rest != key and other in position and not is_series:
                    found.setdefault(rest, (at, position[other]))
    if not places:
        return found
    axes = [name for axis in ("x", "y", "lat", "lon") for name in known.NODE_COLUMNS[axis]]
    usable = [rest for rest in found if rest not in axes and not rest.endswith(_NOT_PLACES)]
    usable.sort(key=lambda rest: (rest != "", not rest.endswith(("id", "code", "taz", "zone"))))
    return {rest: found[rest] for rest in usable if not is_number(titles[found[rest][0]])}


def _usual_ends(titles: list[str]) -> Ends | None:
    keys = list(map(keyword, titles))
    origin, destination = (
        next((keys.index(word) for word in spellings if word in keys), None)
        for spellings in (known.ORIGINS, known.DESTINATIONS)
    )
    if origin is None or destination is None:  # unlike otherwise, as from_zone and destination
        hits = [
            [at for at, title in enumerate(titles) if mentions(title, spellings[:4])]
            for spellings in (known.ORIGINS, known.DESTINATIONS)
        ]
        is_clear = len(hits[0]) == len(hits[1]) == 1 and hits[0] != hits[1] and len(titles) > 2
        return (hits[0][0], hits[1][0]) if is_clear else None
    return origin, destination


def _are_nodes(sheet: Sheet, row: int, ends: Ends) -> bool:
    """Whether what looks like a header is a matrix's, or a pair: nodes may be named O and D."""
    titles = [fold(title) for title in sheet.row(row)]
    rows = [at for at in range(min(len(sheet), SAMPLE + 2)) if at != row]
    first, second = ([fold(name) for name in sheet.column(at, rows) if name] for at in (0, 1))
    names = set(titles[1:]) - {""}
    for side in (first, second):
        is_index = len(side) - len(set(side)) <= len(side) // 10
        if is_index and len(names & set(side)) >= max(2, 0.6 * len(names)):
            return True
    if all(titles[end] in first + second for end in ends):
        others = [title for at, title in enumerate(titles) if at not in ends and title]
        return not others or any(
            is_number(title) and not _YEAR.fullmatch(title) for title in others
        )
    is_header_only = len(sheet) - row == len(titles) + 1 and _starts_square(
        sheet, row + 1, len(titles)
    )
    return is_header_only or _heads_a_matrix(sheet, row)


def _starts_square(sheet: Sheet, row: int, size: int) -> bool:
    """Whether a matrix with a diagonal of zeros starts at a row."""
    square = sheet.part(slice(row, row + size))
    return len(square) == size <= square.widths.min() + 1 and is_hollow(square.cells)


def _heads_a_matrix(sheet: Sheet, row: int) -> bool:
    """'Origin' and 'Destination' may only label the sides of a matrix that starts below."""
    if sheet.filled[row].sum() > 2 or row + 2 >= len(sheet):
        return False
    side = set(sheet.column(0, slice(row + 2, SAMPLE)))
    return len(below := sheet.row(row + 1)[1:]) > 1 and len(side & set(below)) > 1


def _by_content(sheet: Sheet) -> Header | None:
    """A list without a header, or with one in unknown words: two columns name the same places."""
    start = first_full_row(sheet)
    if len(sheet) - start < 2 or not 3 <= (width := int(sheet.widths[start:][:2].max())) <= 12:
        return None
    first = [sheet.text(start, at) for at in range(width)]
    below = [sheet.column(at, slice(start + 1, SAMPLE)) for at in range(width)]
    places = {*below[0], *below[1]}
    starts_with_pair = set(first[:2]) <= places - {""} and not is_number(first[1])
    is_written = not is_number(first[-1]) and not (starts_with_pair and first[2] not in places)
    if is_written and (len(set(first[1:]) & places) > 1 or not first[-1]):
        return None  # a matrix
    if is_written and all(
        any(keyword(one) in known.NODE_COLUMNS[axis] for one in first) for axis in ("lat", "lon")
    ):
        return None  # nodes
    if not is_written and (not first[0] or (not first[-1] and not starts_with_pair)):
        return None  # a matrix of numbered nodes
    columns = [sheet.column(at, slice(start + is_written, SAMPLE)) for at in range(width)]
    is_tall = len(sheet) - start > width + 1 and not _starts_square(sheet, start, width)
    for origin in range(min(width - 2, 3)):
        one, other = set(columns[origin]) - BLANKS, set(columns[origin + 1]) - BLANKS
        same = sum(map(str.__eq__, columns[origin], columns[origin + 1]))
        is_id_and_name = len(one) == len(columns[origin]) and same > len(one) / 3
        if not one or not other or same == len(columns[origin]) or is_id_and_name:
            continue
        is_shared = 2 * len(one & other) >= min(len(one), len(other))
        are_names = not any(map(is_number, one | other)) and (is_shared or width == 3)
        are_ids = not any("." in name.removesuffix(".0") for name in filter(is_number, one | other))
        is_timed = _doubt(sheet, start, (origin, origin + 1)) == 2
        if not is_timed and (are_names or (are_ids and is_shared and is_tall)):
            titles = first if is_written else [str(at + sheet.margin + 1) for at in range(width)]
            return Header(start, titles, (origin,), (origin + 1,), is_written, is_guessed=True)
    return None
