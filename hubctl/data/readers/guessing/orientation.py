"""Whether the rows of a matrix are origins or destinations, by the labels around it."""

import re
from collections.abc import Iterator
from itertools import pairwise

from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.grid import table_start
from hubctl.data.readers.vocabulary import DESTINATION_WORDS, ORIGIN_WORDS, words

_FOR_ORIGINS = (
    "origins entry entries entrance boarding boardings departure departures pickup pickups sender "
    "senders shipper production productions residence exporter exporters start "
    "von quelle origen origem origine"
)
_FOR_DESTINATIONS = (
    "destinations exit exits alighting alightings arrival arrivals dropoff dropoffs receiver "
    "receivers recipient consignee attraction attractions workplace importer importers end "
    "nach ziel destino"
)
_ENDS = {
    **dict.fromkeys((*ORIGIN_WORDS, *_FOR_ORIGINS.split()), "origins"),
    **dict.fromkeys((*DESTINATION_WORDS, *_FOR_DESTINATIONS.split()), "destinations"),
}
_LOOSE = ("to", "from", "von", "nach")  # which may belong to a phrase, and label nothing
_OTHER = {"origins": "destinations", "destinations": "origins"}
_SIDES = {"row": True, "rows": True, "column": False, "columns": False}  # whether it is the rows
_DOWN = re.compile("[↓⇓⬇▼]")
_RIGHT = re.compile("[→⇒►>]")
_LONGEST_LABEL = 4  # words


def labelled_rows(name: str, sheet: Sheet) -> str:
    """`origins` or `destinations`. Labels that contradict each other get a question."""
    start = table_start(sheet)
    if start + 2 >= len(sheet):
        return "origins"
    # Labels outside the table come before its corner, where a pivot table may say anything.
    said = {*_by_sentences(sheet, start), *_by_labels_around(sheet, start)}
    said = said or {*_by_corner(sheet.text(start, 0))} or {*_by_totals(sheet, start)}
    if len(said) > 1:
        cause = "its labels disagree on whether the rows are origins or destinations"
        lines = (line_for(name, rows=rows) for rows in _OTHER)
        raise OpenChoice(FileError(sheet.source, cause), *lines)
    return said.pop() if said else "origins"


def lone_label(sheet: Sheet) -> str | None:
    """A label for destinations above an empty corner, which may be meant for either side."""
    start = table_start(sheet)
    if not 0 < start < len(sheet) or sheet.text(start, 0):
        return None
    first, *others = sheet.row(start - 1)
    is_label = len(words(first)) <= 2 and _ends_in(first) == ["destinations"]
    has_arrow = _DOWN.search(first) or _RIGHT.search(first)
    return first if is_label and not others and not has_arrow else None


def _by_sentences(sheet: Sheet, start: int) -> Iterator[str]:
    """From a line above such as `Rows are exits` or `origins in columns`."""
    for row in range(start):
        parts = words(" ".join(sheet.row(row)))
        telling = [word for word in parts if word in _SIDES or word in _ENDS]
        for first, second in list(pairwise(telling))[::2]:
            side, end = (first, second) if first in _SIDES else (second, first)
            if side in _SIDES and end in _ENDS:
                yield _ENDS[end] if _SIDES[side] else _OTHER[_ENDS[end]]


def _by_labels_around(sheet: Sheet, start: int) -> Iterator[str]:
    """From a label under the corner, above the columns, or above the rows' names."""
    below = sheet.row(start + 1)
    if len(below) == 1 and len(_ends_in(below[0])) == 1:
        yield _ends_in(below[0])[0]
        return
    for row in range(max(start - 2, 0), start):
        first, *others = sheet.row(row)
        of_columns = {end for text in others for end in _ends_in(text)}
        if len(of_columns) == 1:
            yield _OTHER[of_columns.pop()]
        elif _DOWN.search(first) or _RIGHT.search(first) or "\\" in first:
            yield from _by_corner(first)


def _by_corner(corner: str) -> Iterator[str]:
    """From a corner such as `To \\ From`, or `Origin → / Destination ↓`."""
    ends = _ends_in(corner)
    if len(ends) == 2:
        down = _DOWN.search(corner)
        is_second = down and _ends_in(corner[: down.start()]) == ends
        yield ends[1] if is_second else ends[0]
    elif len(ends) == 1:
        parts = words(corner)
        if len(parts) > 1 and parts[-1] in _LOOSE:  # as in `Distance to`
            return
        points_right = _RIGHT.search(corner) or parts == ["to"]
        yield _OTHER[ends[0]] if points_right else ends[0]


def _by_totals(sheet: Sheet, start: int) -> Iterator[str]:
    """From the totals: a last column `Exits` sums rows that are exits."""
    last_column = sheet.row(start)[-1]
    last_row = sheet.text(len(sheet) - 1, 0)
    of_rows = _ends_in(last_column)
    of_columns = _ends_in(last_row)
    if len(of_rows) == len(of_columns) == 1 and of_rows != of_columns:
        yield of_rows[0]


def _ends_in(label: str) -> list[str]:
    """The ends that a short label speaks of, in its order."""
    parts = words(label)
    if len(parts) > _LONGEST_LABEL + 2 or (len(parts) > _LONGEST_LABEL and "\\" not in label):
        return []
    return list(dict.fromkeys(_ENDS[word] for word in parts if word in _ENDS))
