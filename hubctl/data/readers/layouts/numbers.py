"""A text file as runs of numbers, each under the label that introduces it."""

import math
import re
from array import array
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.text import every
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.limits import check_word_count
from hubctl.data.readers.numerals import fault, is_number, parse, shown_decimal
from hubctl.data.readers.reading import Reading

_LONGEST_LINE = 50_000_000
_COMMENT = re.compile(r"(#|//).*|/\*[\s\S]{0,5000}?\*/")
_BRACKETED_LIST = re.compile(r"(^|[=:\[{,])\s*[\[{]\s*[-\d.]+\s*,")
_ROW_END = re.compile(r"[\]}]|;(?=\s*\w+\s*=)|,(?=\s*\"\w+\"\s*:)")
_PLAIN_LINE = re.compile(r"[0-9. \t]*")  # by far the most common, and quick to read
_ASSIGNS = re.compile(r":=|=|:")
_COLUMN_HEADS = re.compile(r"(i\W+j|from\W+to|origin\W+destination)\W+\w+$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Numbers:
    """Numbers in the order of the file. A row is a line, or what a pair of brackets holds."""

    source: str
    label: str
    values: Vector
    rows: Indices  # of each value
    lines: Indices  # of each row

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, part: slice) -> "Numbers":
        return replace(self, values=self.values[part], rows=self.rows[part])

    @cached_property
    def widths(self) -> Indices:
        """How many numbers each row has."""
        return np.unique(self.rows, return_counts=True)[1]

    @property
    def is_flat(self) -> bool:
        """Whether the lines tell nothing: there is one for each number, or one for all."""
        return bool((self.widths == 1).all()) or len(self.widths) == 1

    def run(self, width: int) -> int:
        """How many rows at the start have this width."""
        return int(np.append(self.widths != width, True).argmax())

    def split(self, rows: int) -> tuple["Numbers", "Numbers"]:
        """The first rows, and the rest."""
        count = int(self.widths[:rows].sum())
        return self[:count], self[count:]

    def after(self, rows: int) -> "Numbers":
        """The numbers without the first rows."""
        return self.split(rows)[1]

    def error(self, at: int, cause: str, *, further: int = 0) -> FileError:
        """An error at a value, or some columns `further` along its row."""
        if not len(self):
            return FileError(self.source, cause)
        row = self.rows[at]
        column = at - np.searchsorted(self.rows, row) + further + 1
        return FileError(self.source, cause, f"row {self.lines[row]}, column {column}")

    def amounts(self) -> Vector:
        """The values, of which none may be negative."""
        if (self.values < 0).any():
            at = int(np.argmax(self.values < 0))
            raise self.error(at, f"the value is negative ({self.values[at]:g})")
        return self.values

    def table(self, height: int, width: int) -> tuple[Matrix, "Numbers"]:
        """The rows that the numbers begin with, and what follows them."""
        good = self.run(width)
        if good < min(height, len(self.widths)):
            found = self.widths[good]
            cause = f"expected {width} numbers in the row, found {found}"
            raise self.after(good).error(0, cause, further=min(width, found))
        if good < height:
            raise FileError(self.source, f"the numbers end after {good} of {height} rows")
        return self.values[: height * width].reshape(height, width), self[height * width :]

    def square(self, size: int) -> tuple[Matrix, "Numbers"]:
        """The matrix that the numbers begin with, whose rows may be wrapped, and what follows."""
        count = size * size
        self[:count].amounts()
        if not len(self) or size in self.widths[:3]:
            return self.table(size, size)
        if count not in np.cumsum(self.widths) and self.widths[0] < count:
            raise self.error(0, f"expected a matrix of {size} by {size} numbers from here")
        return self.values[:count].reshape(size, size), self[count:]


@dataclass
class _Section:
    """The numbers under one label, while they are being read."""

    label: str
    values: array = field(default_factory=lambda: array("d"))
    widths: list[int] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def add(self, line: int, values: list[float]) -> None:
        if values:
            self.values.extend(values)
            self.widths.append(len(values))
            self.lines.append(line)

    def numbers(self, source: str) -> Numbers:
        rows = np.repeat(np.arange(len(self.widths)), self.widths)
        return Numbers(source, self.label, np.array(self.values), rows, np.array(self.lines))


class _Scanner:
    """Reads a file's lines into sections."""

    def __init__(self, file: File, lines: list[str], decimal: str | None) -> None:
        self.sections = [_Section("")]
        self.unread: list[str] = []  # the lines that have numbers within text
        self._file = file
        # Within brackets a comma separates numbers. Elsewhere it may be their decimal mark.
        bracketed = (line for line in lines if "[" in line or "{" in line)
        self._commas_separate = any(map(_BRACKETED_LIST.search, bracketed))
        words = (word for line in lines for word in _words(line, self._commas_separate))
        self._decimal = decimal or shown_decimal(words) or "."

    def read_line(self, number: int, line: str) -> None:
        if self._decimal == "." and _PLAIN_LINE.fullmatch(line):
            with suppress(ValueError):
                self.sections[-1].add(number, list(map(float, line.split())))
                return
        for piece in _ROW_END.split(line):
            self._read_piece(number, piece)

    def _read_piece(self, number: int, piece: str) -> None:
        label, words = _label_and_words(piece, self._commas_separate)
        values = [parse(word, self._decimal) for word in words]
        if any(map(math.isnan, values)):
            continues_numbers = self.sections[-1].values and is_number(words[0]) and not label
            if continues_numbers or all(map(is_number, words)):
                at = int(np.isnan(values).argmax())
                cause = f"the value {fault(words[at], self._decimal)}"
                raise FileError(self._file, cause, f"row {number}, column {at + 1}")
            if any(map(is_number, words)):
                self.unread.append(str(number))
            label = piece.strip()
            values = []
        if label and self.sections[-1].values:
            self.sections.append(_Section(label))
        elif label and not _COLUMN_HEADS.match(label):
            self.sections[-1].label = label
        self.sections[-1].add(number, values)
        if label and len(values) == 1 and "[" not in piece:  # `n = 25` is complete
            self.sections.append(_Section(""))


def read_sections(file: File, reading: Reading) -> list[Numbers]:
    """The runs of numbers in a text file, each with its label."""
    lines = _lines(file, reading)
    scanner = _Scanner(file, lines, reading.decimal_mark)
    for number, line in enumerate(lines, start=1):
        scanner.read_line(number, line)
    if scanner.unread:
        reading.note(f"{file}: numbers within text are not used (row {every(scanner.unread)})")
    return [section.numbers(str(file)) for section in scanner.sections if section.values]


def _lines(file: File, reading: Reading) -> list[str]:
    text = read_text(file, reading)
    check_word_count(text, file)
    if len(text) > _LONGEST_LINE * (1 + text.count("\n")):
        raise FileError(file, f"lines longer than the limit of {_LONGEST_LINE // 10**6} MB")
    if "#" in text or "/" in text:
        text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    return text.split("\n")


def _words(text: str, commas: bool) -> list[str]:
    words = text.replace(";", " ").replace("[", " ").replace("{", " ").split()
    if "," not in text:
        return words
    if commas or (len(words) == 1 and words[0].count(",") > 1):
        return " ".join(words).replace(",", " ").split()
    return [word.removesuffix(",") for word in words if word != ","]


def _label_and_words(text: str, commas: bool) -> tuple[str, list[str]]:
    """A line's label, as in `alpha = 0.4` or `alpha 0.4`, and its other words."""
    label, *rest = _ASSIGNS.split(text, maxsplit=1)
    if rest and any(map(str.isalpha, label)):
        return label.strip(" \t{,\"'"), _words(_ASSIGNS.sub(" ", rest[0]), commas)
    words = _words(" ".join([label, *rest]), commas)
    if len(words) == 2 and words[0].isalpha() and not is_number(words[0]) and is_number(words[1]):
        return words[0], words[1:]
    return "", words
