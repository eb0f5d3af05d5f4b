"""Cells that hold two things: both ends of a pair, or both coordinates of a place."""

import re
from collections import Counter
from itertools import combinations

from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.content_ends import SAMPLE, are_moments
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.margins import first_full_row
from hubctl.data.readers.tables.records import Records
from hubctl.data.readers.vocabulary import keyword

_SEPARATORS = (" to ", " -> ", "->", "→", ">", " - ", "–", "-", "/", "_", "|", ":", ";", ",", " ")
_NUMBER = r"[-+]?\d+\.\d+|[-+]?\d+"
_POINT = re.compile(rf"([^\d+-]*?)({_NUMBER})(\s*[,; ]\s*)({_NUMBER})([)\]]?)")
_LATITUDE = re.compile("lat")
_LONGITUDE = re.compile("lon|lng")


def ends_in_one_cell(name: str, sheet: Sheet) -> OpenChoice | None:
    """The question about a column whose cells each name two places, if there is one."""
    start = first_full_row(sheet)
    titles = sheet.row(start) if start + 2 < len(sheet) else []
    for at, title in enumerate(titles[:12]):
        cells = [text for text in sheet.column(at, slice(start + 1, SAMPLE)) if text]
        pattern = _pattern_of_ends(title, cells) if title and cells else None
        if pattern is None:
            continue
        cause = f"the column '{title}' seems to hold both ends, as in {cells[0]}"
        numeric = [one for k, one in enumerate(titles) if is_number(sheet.text(start + 1, k))]
        if numeric:
            cause += f"; the values to choose from are then {', '.join(numeric[:12])}"
        line = line_for(name, split={title: pattern}, origin="origin", destination="destination")
        return OpenChoice(FileError(sheet.source, cause), line)
    return None


def point_pattern(records: Records, at: int, name: str) -> str | None:
    """The pattern for a column whose cells each hold two coordinates, if it is one.

    Its parts are the column's title with `lat` and `lon`, or `x` and `y`. `name` is the table's.
    """
    title = records.name_of(at)
    cells = [text for text in records.body.column(at, slice(SAMPLE)) if text not in BLANKS]
    matches = [match for match in map(_POINT.fullmatch, cells) if match]
    if not cells or len(matches) < len(cells) or all(map(is_number, cells)):
        return None
    before, _, between, _, after = matches[0].groups()
    is_wkt = "POINT" in before.upper()
    extents = [max(abs(float(match[group])) for match in matches) for group in (2, 4)]

    def pattern(first: str, second: str) -> str:
        separator = between.strip() or " "
        return f"{before}{{{title} {first}}}{separator}{{{title} {second}}}{after}"

    lat = _LATITUDE.search(keyword(title))
    lon = _LONGITUDE.search(keyword(title))
    if lat and lon:
        return pattern("lat", "lon") if lat.start() < lon.start() else pattern("lon", "lat")
    is_named_so = is_wkt or known.mentions(title, known.POINTS)
    if not is_named_so:
        return None
    if max(extents) > 360 or min(extents) > 90 or known.mentions(title, ("xy",)):
        return pattern("x", "y")
    if is_wkt or extents[0] > 90:
        return pattern("lon", "lat")
    if extents[1] > 90:
        return pattern("lat", "lon")
    cause = f"the column '{title}' holds two coordinates, as in {cells[0]}; which is the latitude?"
    orders = (pattern("lat", "lon"), pattern("lon", "lat"), pattern("x", "y"))
    lines = (line_for(name, split={title: order}) for order in orders)
    raise OpenChoice(FileError(records.source, cause), *lines)


def _pattern_of_ends(title: str, cells: list[str]) -> str | None:
    if any(map(is_number, cells)) or are_moments(cells) or any(map(_POINT.fullmatch, cells[:1])):
        return None
    # Statistical offices put several keys in one column, under a title such as unit,route.
    *keys, _ = title.split(",")
    if keys and all(cell.count(",") == len(keys) for cell in cells):
        inner = _pattern_of_ends("", [cell.rpartition(",")[2] for cell in cells])
        if inner:
            return "".join(f"{{{key}}}," for key in keys) + inner
    for separator in _SEPARATORS:
        rows = [cell.split(separator) for cell in cells]
        count, times = Counter(map(len, rows)).most_common(1)[0]
        if not 2 <= count <= 6 or times < 0.9 * len(rows):
            continue
        parts = list(zip(*(row for row in rows if len(row) == count), strict=True))
        ends = _parts_with_places(parts)
        if ends:
            names = dict(zip(ends, ("origin", "destination"), strict=True))
            return separator.join(f"{{{names.get(at, '')}}}" for at in range(count))
    return None


def _parts_with_places(parts: list[tuple[str, ...]]) -> tuple[int, int] | None:
    """The two parts of the cells that share the most names, if they share half of them."""

    def shared(ends: tuple[int, int]) -> int:
        one, other = (set(parts[at]) for at in ends)
        count = len(one & other)
        is_telling = count >= max(2, min(len(one), len(other)) / 2)
        return count if is_telling and parts[ends[0]] != parts[ends[1]] else 0

    best = max(combinations(range(len(parts)), 2), key=shared)
    return best if shared(best) else None
