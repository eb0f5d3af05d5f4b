"""A table with a header and a record in each row, whose columns a description names."""

from collections.abc import Iterable, Sequence
from statistics import median_high
from typing import Any

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.core.errors import InputError, suggest
from hubctl.core.text import counted, fold, some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.schema import COUNT_ROWS, RowTable
from hubctl.data.readers.numerals import parse
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Cells, Sheet, each, label
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.margins import (
    check_named_once,
    check_widths,
    first_full_row,
    from_row,
    has_units,
    note_unused_columns,
)
from hubctl.data.readers.vocabulary import keyword

_SEARCHED = 100  # rows among which the named columns are looked for


def records_of(shelf: FileCache, table: RowTable, reading: Reading) -> "Records":
    sheet = shelf.sheet(table)
    row = header_row(sheet, table)
    names = tuple(name for key, name in table.columns() if key in ("id", "origin", "destination"))
    key = "records", id(sheet), row, names, table.header is False, repr(table.where)
    return shelf.remember(key, lambda own: Records(sheet, row, table, names, own), reading)


def header_row(sheet: Sheet, table: RowTable) -> int:
    """The first row that has most of the table's columns, unless the description says."""
    if not isinstance(table.header, bool):
        for row in np.flatnonzero(sheet.lines == table.header).tolist():
            return row
        raise sheet.refusal(f"`header` is {table.header}, but that row is empty")
    wanted = {keyword(name) for _, name in table.columns() if not name.isdecimal()}
    wanted -= {"", COUNT_ROWS}
    best, most = first_full_row(sheet) % max(len(sheet), 1), 0
    for row in range(min(len(sheet), _SEARCHED) if table.header and wanted else 0):
        if (found := len(wanted.intersection(map(keyword, sheet.row(row))))) > most:
            best, most = row, found
        if most == len(wanted):
            break
    return best


class Records:
    def __init__(
        self, sheet: Sheet, start: int, table: RowTable, names: Sequence[str], reading: Reading
    ) -> None:
        """`names` are the columns that name places."""
        if not len(sheet):
            raise sheet.refusal("expected a header and rows")
        self.source, self.has_header, self._sheet = sheet.source, table.header is not False, sheet
        self._table = whole = from_row(sheet, start, reading)
        if self.has_header:
            self.titles = whole.row(0)
        else:
            width = max(*whole.widths[:2], median_high(whole.widths[:5000]))
            self.titles = [str(at + whole.margin + 1) for at in range(width)]
        places = [self.at(name) for name in names]
        skipped = self.has_header * (1 + (bool(places) and has_units(whole, places)))
        self._body = whole.part(slice(skipped, None))
        if self.has_header and places:
            self._drop_repeated_headers(places[0])
        check_widths(self._body, len(self.titles))
        for column, wanted in table.where.items():
            self._keep(column, wanted, reading)

    def __len__(self) -> int:
        return len(self._body)

    @property
    def body(self) -> Sheet:
        """The decimal mark is settled later, among all tables."""
        self._body.decimal = self._sheet.decimal
        return self._body

    def find(self, column: str) -> int | None:
        """By its title, or else by its number from 1."""
        for same in (str, fold, keyword):
            for at, title in enumerate(self.titles):
                if same(title) == same(column) != "":
                    return at
        at = int(column) - 1 - self._table.margin if column.isdecimal() else -1
        return at if 0 <= at < len(self.titles) else None

    def at(self, column: str, key: str = "") -> int:
        """`key` is the setting or the key of a description that names the column."""
        if (at := self.find(column)) is None:
            cause = (
                f"`{key}` is '{column}', but no column is" if key else f"no column is '{column}'"
            )
            raise InputError(f"{self.source}: {cause}{suggest(column, filter(None, self.titles))}")
        if self.has_header and keyword(self.titles[at]) == keyword(column):
            check_named_once(self._table, 0, at)
        return at

    def name_of(self, at: int) -> str:
        """What a description calls the column."""
        return self.titles[at] or str(at + self._table.margin + 1)

    def places(self, columns: Sequence[str], rows: Any = slice(None)) -> Cells:
        """The cells of one column, or those of several as one name."""
        parts = [self._body.cells[rows, self.at(column)] for column in columns]
        if len(parts) == 1:
            return parts[0]
        names = each(_name_part, parts[0])
        for part in parts[1:]:
            names = names + " " + each(_name_part, part)
        return np.where(np.any([part == "" for part in parts], axis=0), "", names)

    def note_unused(self, columns: Iterable[str], reading: Reading) -> None:
        used = set(map(self.find, columns))
        titles = [
            title or f"number {self.name_of(at)}"
            for at, title in enumerate(self.titles)
            if at not in used and self._body.filled[:, at].any()
        ]
        note_unused_columns(self.source, titles, reading)

    def _drop_repeated_headers(self, column: int) -> None:
        """Files that were joined end to end have them."""
        rows = np.flatnonzero(self._body.cells[:, column] == self.titles[column]).tolist()
        if rows := [row for row in rows if self._body.row(row) == self.titles]:
            self._body = self._body.part(np.delete(np.arange(len(self._body)), rows))

    def _keep(self, column: str, wanted: Sequence[str], reading: Reading) -> None:
        cells = self._body.cells[:, self.at(column, "where")]
        meanings = set().union(*map(_meanings, wanted))
        kept: Mask = each(lambda cell: _meaning(label(cell)) in meanings, cells, bool)
        condition = f"'{column}' is {' or '.join(wanted) or 'empty'}"
        if not kept.any():
            found = some([label(cell) for cell in dict.fromkeys(cells.tolist())], 10)
            raise self._body.refusal(f"there is no row where {condition}; it has {found}")
        rows = f"{int(kept.sum()):,} of {counted(len(kept), 'row')}"
        reading.note(f"{self.source}: only the {rows} where {condition} are used")
        self._body = self._body.part(kept)


def _meaning(text: str) -> str | float:
    numbers = (parse(text, mark) for mark in ".,")
    return next((number for number in numbers if not np.isnan(number)), fold(text))


def _meanings(text: str) -> set[str | float]:
    """2020 is also 2020.0, and YAML's true is any word for yes."""
    return set(map(_meaning, {"True": known.YES, "False": known.NO}.get(text, [text])))


def _name_part(cell: Any) -> str:
    """8.20 and 8.2 are one coordinate."""
    text = label(cell)
    is_fraction = text.lstrip("-").replace(",", ".").replace(".", "", 1).isdecimal()
    return (
        text.rstrip("0").rstrip(".,") if is_fraction and not text.lstrip("-").isdecimal() else text
    )
