"""TNTP, the format of the Transportation Networks collection: trips, links and nodes as tables."""

import math
import re
from enum import StrEnum
from typing import NamedTuple

from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.limits import check_word_count
from hubctl.data.readers.numerals import is_number, parse
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, make_sheet, to_cell
from hubctl.data.readers.vocabulary import keyword

_NAME = re.compile(r"(.*?)[_.-]?(trips|net|node)s?(\.tntp|\.txt|\.tntp\.txt)", re.IGNORECASE)
_TAG = re.compile(r"\s*<([^>]*)>(.*)")
_ORIGIN = re.compile(r"origin\s+(\S+)(.*)", re.IGNORECASE)
_LINK_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"

Lines = list[tuple[int, str]]  # with their numbers
Rows = list[tuple[int, list[str]]]


class TntpKind(StrEnum):
    """What a TNTP file holds. Each value is the word in such a file's name."""

    TRIPS = "trips"
    NET = "net"
    NODE = "node"
    OTHER = "other"  # hubctl has no use for it


class TntpName(NamedTuple):
    """The two parts of a name such as SiouxFalls_trips.tntp."""

    network: str
    kind: TntpKind


class _Content(NamedTuple):
    """A file's tags with a number, the last comment before its data, and the data."""

    tags: dict[str, float]
    header: list[str]
    lines: Lines


def tntp_name(file: File) -> TntpName | None:
    """What a file's name says, if it has the form of a TNTP file's."""
    match = _NAME.fullmatch(file.unpacked_name.name)
    return TntpName(match[1], TntpKind(match[2].lower())) if match else None


def tntp_kind(file: File) -> TntpKind | None:
    """What a file holds, if it is a TNTP file."""
    is_declared = ".tntp" in map(str.lower, file.unpacked_name.suffixes[-2:])
    name = tntp_name(file)
    if name is None:
        return TntpKind.OTHER if is_declared else None
    return name.kind if is_declared or b"<NUMBER OF ZONES>" in file.start else None


def read_tntp(file: File, reading: Reading) -> Sheet:
    """The table in a TNTP file, under a header."""
    text = read_text(file, reading)
    check_word_count(text, file)
    tags, header, lines = _content(text)
    kind = tntp_kind(file)
    starts_with_origin = bool(lines) and _ORIGIN.match(lines[0][1])
    if kind is TntpKind.TRIPS or starts_with_origin:
        titles = ["origin", "destination", "flow"]
        rows = _trips(file, lines)
    else:
        rows = [(number, line.replace(";", " ").split()) for number, line in lines]
        if rows and not is_number(rows[0][1][0]):  # a header that is not marked as a comment
            _, header = rows.pop(0)
        titles = _titles(header, rows, kind)
    if not rows:
        raise FileError(file, f"there are no {'links' if kind is TntpKind.NET else 'data'}")
    first_line, _ = rows[0]
    header_row = (first_line - 1, [to_cell(title) for title in titles])
    return make_sheet(file.name, [header_row, *rows], delimiter=" ", tntp_tags=tags)


def _content(text: str) -> _Content:
    tags = {}
    header: list[str] = []
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        data, has_comment, _ = line.partition("~")
        tag = _TAG.match(data)
        if tag:
            value = parse(tag[2].strip(), ".")
            if math.isfinite(value):
                tags[" ".join(tag[1].upper().split())] = value
        elif data.strip().strip(";"):
            lines.append((number, data.strip()))
        elif has_comment and not lines:
            header = _comment_as_header(line)
    return _Content(tags, header, lines)


def _comment_as_header(line: str) -> list[str]:
    comment = line.strip("~; \t")
    titles = comment.split("\t") if "\t" in comment else comment.split()
    return [title.strip() for title in titles if title.strip()]


def _trips(file: File, lines: Lines) -> Rows:
    """A row for each entry `destination : flow;` under a line `Origin n`."""
    rows: Rows = []
    origin = None
    for number, line in lines:
        heading = _ORIGIN.match(line)
        entries = line
        if heading:
            origin, entries = heading.groups()
        words = entries.replace(":", " : ").replace(";", " ").split()
        if origin is None or len(words) % 3 or set(words[1::3]) - {":"}:
            cause = "expected 'Origin n', then entries 'destination : flow;'"
            raise FileError(file, cause, f"row {number}")
        for destination, flow in zip(words[::3], words[2::3], strict=True):
            rows.append((number, [origin, destination, flow]))
        if heading and not words:  # which may be all that names the zone
            rows.append((number, [origin, origin, "0"]))
    return rows


def _titles(header: list[str], rows: Rows, kind: TntpKind | None) -> list[str]:
    """The titles of the columns: the format's own, unless a header fits the rows."""
    widths = [len(words) for _, words in rows] or [0]
    fits_links = len(header) == widths[0] and any("length" in keyword(title) for title in header)
    if kind is TntpKind.NODE:
        titles = ["node", "x", "y"]
    elif kind is TntpKind.NET and not fits_links:
        titles = _LINK_COLUMNS.split()[: widths[0]]
    else:
        titles = header
    return titles + [str(at + 1) for at in range(len(titles), max(widths))]
