"""Visum's text matrices, which SUMO reads too: V has all values row by row, and O lists pairs.

$VMR          the format; M: a means of transport follows, N: no period and factor do
* a comment
4             the means of transport
6.00 9.00     the period
1.00          a factor on all values
...           V: the number of zones, their numbers, the values. O: origin destination value
$NAMES        optionally, lines such as 210 "Fenwick"
"""

import re

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.text import tidy
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.limits import check_cell_count, check_word_count
from hubctl.data.readers.numerals import fault, parse_all
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Cell, Sheet, make_sheet

_SIGNATURE = re.compile(rb"(?:\W*\*.*\n)*\W*?\$[VO][MNR]{0,3}[;,\s]")
_NAME = re.compile(r'(\S+)\s+"?(.*?)"?')

Lines = list[tuple[int, list[str]]]  # each line's number, and its words
Rows = list[tuple[int, list[Cell]]]


def is_visum(file: File) -> bool:
    """Whether a file begins as a V or an O matrix does."""
    return bool(_SIGNATURE.match(file.start.replace(b"\0", b"")))


def read_visum(file: File, reading: Reading) -> Sheet:
    """The matrix of a V file, or the list of an O file, times the file's factor."""
    text = read_text(file, reading)
    check_word_count(text, file)
    letters, lines, labels = _sections(text)
    head_size = (0 if "N" in letters else 2) + letters.count("M")
    if len(lines) <= head_size:
        raise FileError(file, "this Visum matrix ends before its values")
    factor = 1.0 if "N" in letters else _single_number(file, lines[head_size - 1], "the factor")
    body = lines[head_size:]
    rows = _matrix(file, body, factor) if "V" in letters else _list(file, body, factor, labels)
    remarks = (
        () if factor == 1 else (f"{file}: all values were multiplied by its factor {factor:g}",)
    )
    return make_sheet(file.name, rows, delimiter=" ", labels=labels, remarks=remarks)


def _sections(text: str) -> tuple[str, Lines, dict[str, str]]:
    """The letters of the format, the lines of data, and the zones' names by their numbers."""
    headings: list[str] = []
    lines: Lines = []
    labels = {}
    for number, written in enumerate(text.split("\n"), start=1):
        line = tidy(written)
        if line.startswith("$"):
            headings.append(re.split("[;, ]", line)[0])
        elif not line.strip("-") or line.startswith("*"):
            continue
        elif len(headings) == 1:
            lines.append((number, line.replace(";", " ").split()))
        elif name := _NAME.fullmatch(line):
            labels[name[1]] = name[2]
    return headings[0], lines, labels


def _matrix(file: File, lines: Lines, factor: float) -> Rows:
    size = int(_single_number(file, lines[0], "the number of zones"))
    check_cell_count(size * size, file)
    words = [word for _, own in lines[1:] for word in own]
    line_of_word = [number for number, own in lines[1:] for _ in own]
    if size < 1 or len(words) != size + size * size:
        expected = f"{size:,} zones need their numbers and {size * size:,} values"
        raise FileError(file, f"{expected}, but {len(words):,} numbers follow")
    zones = words[:size]
    values = factor * _numbers(file, words[size:], line_of_word[size:]).reshape(size, size)
    rows: Rows = [(line_of_word[0], ["", *zones])]
    for zone, line, own in zip(zones, line_of_word[size::size], values.tolist(), strict=True):
        rows.append((line, [zone, *own]))
    return rows


def _list(file: File, lines: Lines, factor: float, labels: dict[str, str]) -> Rows:
    for number, words in lines:
        if len(words) != 3:
            raise FileError(file, "expected origin, destination and value", f"row {number}")
    line_numbers = [number for number, _ in lines]
    values = factor * _numbers(file, [words[2] for _, words in lines], line_numbers)
    rows: Rows = [(line_numbers[0] - 1, ["origin", "destination", "value"])]
    for (number, words), value in zip(lines, values.tolist(), strict=True):
        rows.append((number, [words[0], words[1], value]))
    listed = {zone for _, words in lines for zone in words[:2]}
    return rows + [(line_numbers[-1], [zone, zone, 0.0]) for zone in labels if zone not in listed]


def _single_number(file: File, line: tuple[int, list[str]], what: str) -> float:
    number, words = line
    value = float(_numbers(file, words[:1], [number])[0])
    if len(words) != 1 or not 0 < value < np.inf:
        raise FileError(file, f"expected {what}, found '{' '.join(words)}'", f"row {number}")
    return value


def _numbers(file: File, words: list[str], lines: list[int]) -> Vector:
    """The values of words. Visum never groups thousands, so a comma is a decimal mark."""
    cells = np.array([word.replace(",", ".") for word in words], dtype=object)
    values = parse_all(cells, ".")
    if np.isnan(values).any():
        at = int(np.isnan(values).argmax())
        raise FileError(file, f"the value {fault(words[at], '.')}", f"row {lines[at]}")
    return values
