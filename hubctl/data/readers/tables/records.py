"""A table with a header and a record in each row, whose columns a description names."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.errors import suggest
from hubctl.core.text import counted, examples, fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.schema import COUNT_ROWS, PART, Condition, RowTable
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.numerals import parse, parse_all
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Cell, Cells, Sheet, each, label
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.margins import (
    check_named_once,
    check_widths,
    first_full_row,
    has_units,
    note_unused_columns,
    table_from,
    usual_width,
)
from hubctl.data.readers.tables.splitting import with_parts
from hubctl.data.readers.vocabulary import keyword

_SEARCHED = 100  # rows among which the named columns are looked for
_PLACE_KEYS = ("id", "origin", "destination")


def records_of(files: FileCache, table: RowTable, reading: Reading | None = None) -> "Records":
    """The rows of a table that count."""
    sheet = files.sheet(table)
    start = header_row(sheet, table)
    places = tuple(column for key, column in table.columns() if key in _PLACE_KEYS)
    rules = table.model_dump_json(include={"split", "where"})
    key = ("records", id(sheet), start, places, table.header is False, rules)
    return files.remember(key, lambda own: Records(sheet, start, table, places, own), reading)


def header_row(sheet: Sheet, table: RowTable) -> int:
    """The first row that has most of the table's columns, unless the description says which."""
    if not isinstance(table.header, bool):
        rows = np.flatnonzero(sheet.lines == table.header)
        if not len(rows):
            raise sheet.refusal(f"`header` is {table.header}, but that row is empty")
        return int(rows[0])
    full = first_full_row(sheet)
    best = full if full < len(sheet) else 0
    wanted = {keyword(name) for _, name in table.columns() if not name.isdecimal()}
    wanted -= {"", COUNT_ROWS}
    if not table.header or not wanted:
        return best
    most = 0
    for row in range(min(len(sheet), _SEARCHED)):
        found = len(wanted.intersection(map(keyword, sheet.row(row))))
        if found == len(wanted):
            return row
        if found > most:
            best = row
            most = found
    return best


class Records:
    """The titles of a table's columns, and the rows under them that its `where` keeps."""

    def __init__(
        self, sheet: Sheet, start: int, table: RowTable, places: Sequence[str], reading: Reading
    ) -> None:
        """The table begins in the row `start`, and the columns `places` name places."""
        if not len(sheet):
            raise sheet.refusal("expected a header and rows")
        self.source = sheet.source
        self.has_header = table.header is not False
        self._sheet = sheet
        self._whole = table_from(sheet, start, reading)
        self._parsed: dict[tuple[int, str | None], Vector] = {}
        self.titles = self._whole.row(0) if self.has_header else self._numbers_as_titles()
        parts = {part for pattern in table.split.values() for part in PART.findall(pattern)}
        self._body = self._under_header([self.at(one) for one in places if one not in parts])
        check_widths(self._body, len(self.titles))
        # Rows that are left out anyway need not fit a pattern.
        for column in [column for column in table.where if column not in parts]:
            self._keep(column, table.where[column], reading)
        for column, pattern in table.split.items():
            self._split(column, pattern)
        for column in [column for column in table.where if column in parts]:
            self._keep(column, table.where[column], reading)

    def __len__(self) -> int:
        return len(self._body)

    @property
    def body(self) -> Sheet:
        """The rows, with the decimal mark as it is now settled among all tables."""
        self._body.decimal = self._sheet.decimal
        return self._body

    def find(self, column: str) -> int | None:
        """A column's position, by its title or else by its number from 1."""
        for spelling in (str, fold, keyword):
            for at, title in enumerate(self.titles):
                if spelling(title) == spelling(column) != "":
                    return at
        if not column.isdecimal():
            return None
        at = int(column) - 1 - self._whole.margin
        return at if 0 <= at < len(self.titles) else None

    def at(self, column: str, key: str = "") -> int:
        """The position of a column that must be there. `key` is the one that names it."""
        at = self.find(column)
        if at is None:
            hint = suggest(column, filter(None, self.titles))
            if key:
                raise FileError(self.source, f"`{key}` is '{column}', but no column is{hint}")
            raise FileError(self.source, f"no column is '{column}'{hint}")
        is_written = self.has_header and at < self._whole.widths[0]
        if is_written and keyword(self.titles[at]) == keyword(column):
            check_named_once(self._whole, 0, at)
        return at

    def name_of(self, at: int) -> str:
        """What a description calls the column at a position."""
        return self.titles[at] or str(at + self._whole.margin + 1)

    def texts(self, column: str, rows: Any = slice(None)) -> list[str]:
        """The cells of a column as text."""
        return self._body.column(self.at(column), rows)

    def parsed(self, at: int, decimal: str | None) -> Vector:
        """The numbers of the column at a position, with NaN for other cells."""
        if (at, decimal) not in self._parsed:
            self._parsed[at, decimal] = parse_all(self._body.cells[:, at], decimal)
        return self._parsed[at, decimal]

    def rough_numbers(self, at: int) -> Vector:
        """The numbers of a column for a guess, which needs no certain decimal mark."""
        return self.parsed(at, self.body.decimal or ".")

    def places(self, columns: Sequence[str], rows: Any = slice(None)) -> Cells:
        """The cells of one column, or those of several as one name."""
        parts = [self._body.cells[rows, self.at(column)] for column in columns]
        if len(parts) == 1:
            return parts[0]
        names = each(_name_part, parts[0])
        for part in parts[1:]:
            names = names + " " + each(_name_part, part)
        lacks_a_part = np.any([part == "" for part in parts], axis=0)
        return np.where(lacks_a_part, "", names)

    def note_unused(self, used_columns: Iterable[str], reading: Reading) -> None:
        """Tell the user of the other columns that hold anything."""
        used = set(map(self.find, used_columns))
        titles = [
            title or f"number {self.name_of(at)}"
            for at, title in enumerate(self.titles)
            if at not in used and self._body.filled[:, at].any()
        ]
        note_unused_columns(self.source, titles, reading)

    def _numbers_as_titles(self) -> list[str]:
        width = max(*self._whole.widths[:2], usual_width(self._whole))
        return [str(at + self._whole.margin + 1) for at in range(width)]

    def _under_header(self, places: list[int]) -> Sheet:
        """The rows without the header, its units, and its repeats in files that were joined."""
        if not self.has_header:
            return self._whole.from_row(0)
        if not places:
            return self._whole.from_row(1)
        body = self._whole.from_row(2 if has_units(self._whole, places) else 1)
        alike = np.flatnonzero(body.cells[:, places[0]] == self.titles[places[0]]).tolist()
        repeats = [row for row in alike if body.row(row) == self.titles]
        return body.part(np.delete(np.arange(len(body)), repeats)) if repeats else body

    def _split(self, column: str, pattern: str) -> None:
        titles = list(filter(None, PART.findall(pattern)))
        for title in titles:
            if fold(title) in map(fold, self.titles):
                raise FileError(self.source, f"`split` makes a column '{title}', but there is one")
        body = self._body.part(slice(None), slice(len(self.titles)))
        self._body = with_parts(body, self.at(column, "split"), pattern)
        self.titles = self.titles + titles

    def _keep(self, column: str, rule: Condition, reading: Reading) -> None:
        cells = self._body.cells[:, self.at(column, "where")]
        values = rule.excluded or rule.kept
        meanings = set().union(*map(_meanings, values))
        is_listed: Mask = each(lambda cell: _meaning(label(cell)) in meanings, cells, bool)
        listed = " or ".join(values) or "empty"
        found = examples([label(cell) for cell in dict.fromkeys(cells.tolist())], 10)
        is_kept = ~is_listed if rule.excluded else is_listed
        condition = f"'{column}' is not {listed}" if rule.excluded else f"'{column}' is {listed}"
        if not is_kept.any():
            raise self._body.refusal(f"there is no row where {condition}; it has {found}")
        if not is_listed.any():
            reading.warn(f"{self.source}: no row's '{column}' is {listed}; it has {found}")
        rows = f"{int(is_kept.sum()):,} of {counted(len(is_kept), 'row')}"
        reading.note(f"{self.source}: only the {rows} where {condition} are used")
        self._body = self._body.part(is_kept)


def _meaning(text: str) -> str | float:
    """What a cell is compared by: its number, or else its folded text."""
    readings = (parse(text, mark) for mark in ".,")
    return next((number for number in readings if not math.isnan(number)), fold(text))


def _meanings(wanted: str) -> set[str | float]:
    """The cells that a wanted value stands for. YAML's true is any word for yes."""
    words = {"True": known.YES, "False": known.NO}.get(wanted, [wanted])
    return set(map(_meaning, words))


def _name_part(cell: Cell) -> str:
    """A cell as part of a name, without a fraction's last zeros: 8.20 and 8.2 are one place."""
    text = label(cell)
    digits = text.lstrip("-")
    is_number = digits.replace(",", ".").replace(".", "", 1).isdecimal()
    is_fraction = is_number and not digits.isdecimal()
    return text.rstrip("0").rstrip(".,") if is_fraction else text
