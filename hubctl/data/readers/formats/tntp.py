"""TNTP, the format of the Transportation Networks collection: trips, links and nodes as tables."""

import re
from dataclasses import replace

import numpy as np

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.numerals import is_number, parse
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, check_word_count, make_sheet
from hubctl.data.readers.vocabulary import keyword

NAME = re.compile(r"(.*?)[_.-]?(trips|net|node)s?(\.tntp|\.txt|\.tntp\.txt)", re.IGNORECASE)
_LINK_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"

Lines = list[tuple[int, str]]  # with their numbers
Rows = list[tuple[int, list[str]]]


def tntp_kind(file: File) -> str | None:
    """trips, net or node; `other` for a TNTP file that hubctl has no use for."""
    name = file.unpacked_name
    is_declared = ".tntp" in map(str.lower, name.suffixes[-2:])
    if match := NAME.fullmatch(name.name):
        return match[2].lower() if is_declared or b"<NUMBER OF ZONES>" in file.start else None
    return "other" if is_declared else None


def read_tntp(file: File, reading: Reading) -> Sheet:
    stated, header, lines = {}, [], []  # the header is the last comment before the data
    content = read_text(file, reading)
    check_word_count(content, file)
    for number, line in enumerate(content.split("\n"), start=1):
        if tag := re.match(r"\s*<([^>]*)>(.*)", line):
            if np.isfinite(value := parse(tag[2].partition("~")[0].strip(), ".")):
                stated[" ".join(tag[1].upper().split())] = value
        elif (text := line.partition("~")[0].strip()).strip(";"):
            lines.append((number, text))
        elif "~" in line and not lines:
            titles = line.strip("~; \t").split("\t" if "\t" in line.strip("~; \t") else None)
            header = [title.strip() for title in titles if title.strip()]
    if (
        any(text.lower().startswith("origin ") for _, text in lines[:1])
        or tntp_kind(file) == "trips"
    ):
        titles, rows = ["origin", "destination", "flow"], _trips(file, lines)
    else:
        rows = [(line, text.replace(";", " ").split()) for line, text in lines]
        if rows and not is_number(rows[0][1][0]):  # a header that is not marked as a comment
            header = rows.pop(0)[1]
        titles = _titles(header, rows, tntp_kind(file))
    if not rows:
        raise InputError(f"{file}: there are no {'links' if tntp_kind(file) == 'net' else 'data'}")
    sheet = make_sheet(file.name, [(rows[0][0] - 1, titles), *rows], delimiter=" ")
    return replace(sheet, stated=stated | {"TNTP": 1})


def _trips(file: File, lines: Lines) -> Rows:
    rows, origin = [], None
    for line, text in lines:
        if match := re.match(r"origin\s+(\S+)(.*)", text, re.IGNORECASE):
            origin, text = match.groups()
        words = text.replace(":", " : ").replace(";", " ").split()
        if origin is None or len(words) % 3 or set(words[1::3]) - {":"}:
            cause = "expected 'Origin n', then entries 'destination : flow;'"
            raise InputError(f"{file}, row {line}: {cause}")
        rows += [(line, [origin, *entry]) for entry in zip(words[::3], words[2::3], strict=True)]
        if match and not words:  # which may be all that names the zone
            rows.append((line, [origin, origin, "0"]))
    return rows


def _titles(header: list[str], rows: Rows, kind: str | None) -> list[str]:
    """The format's own, unless a header fits the rows."""
    widths = [len(words) for _, words in rows] or [0]
    titles = ["node", "x", "y"] if kind == "node" else header
    is_fit = len(header) == widths[0] and any("length" in keyword(title) for title in header)
    if kind == "net" and not is_fit:
        titles = _LINK_COLUMNS.split()[: widths[0]]
    return titles + [str(at + 1) for at in range(len(titles), max(widths))]
