"""The two places of each row of a list."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from hubctl.core.arrays import IndexMatrix, Indices, Mask
from hubctl.core.text import counted, every, fold
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import PairTable
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, label
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.records import Records, records_of
from hubctl.data.readers.vocabulary import TOTALS, is_total, words

BLANK = -1

_NO_PLACE = ("", "NULL", "\\N", "NaN", "nan", "N/A", "#N/A")  # NA is Namibia, or Naples
_MANY = 50_000  # names, which are then ids or coordinates that nobody has mistyped
_FEW_BLANKS = 0.02  # the share of rows that may be left out without a warning
_WHOLE_FLOAT = re.compile(r"^(\d+)\.0$")
_NO_ROWS = "the list has a header, but no rows"


@dataclass(frozen=True)
class Ends:
    """The origin and the destination of some rows of a list."""

    names: list[str]  # in order of appearance
    nodes: IndexMatrix  # by row: its origin and destination among the names, or BLANK
    rows: Indices  # of the records

    def only(self, is_kept: Mask) -> "Ends":
        """The ends of some rows, with only the names that those use."""
        if is_kept.all():
            return self
        nodes = self.nodes[is_kept]
        used = pd.unique(nodes[nodes != BLANK])
        renumbered = np.full(len(self.names) + 1, BLANK)  # the last stands for BLANK itself
        renumbered[used] = np.arange(len(used))
        return Ends([self.names[node] for node in used], renumbered[nodes], self.rows[is_kept])

    def rows_with(self, is_wanted: list[bool]) -> Mask:
        """By row: whether either end is a wanted name."""
        by_name = np.array([*is_wanted, False])  # the last stands for BLANK
        return by_name[self.origins] | by_name[self.destinations]

    @property
    def origins(self) -> Indices:
        """By row: its origin among the names."""
        return self.nodes[:, 0]

    @property
    def destinations(self) -> Indices:
        """By row: its destination among the names."""
        return self.nodes[:, 1]

    @cached_property
    def is_blank(self) -> Mask:
        """By row: whether it lacks an end."""
        return (self.origins == BLANK) | (self.destinations == BLANK)

    @property
    def is_between_two(self) -> Mask:
        """By row: whether its ends differ."""
        return self.origins != self.destinations

    @property
    def pairs(self) -> Indices:
        """By row: a number that rows with the same ends share."""
        return self.origins * len(self.names) + self.destinations

    @property
    def reverse_pairs(self) -> Indices:
        """By row: the number of the pair that goes the other way."""
        return self.destinations * len(self.names) + self.origins

    @cached_property
    def pair_count(self) -> int:
        """The number of different pairs."""
        return len(pd.unique(self.pairs))

    @property
    def has_repeats(self) -> bool:
        """Whether any pair has several rows."""
        return self.pair_count < len(self.rows)


def written_ends(files: FileCache, table: PairTable, reading: Reading | None = None) -> Ends:
    """The ends of all rows, blank ones included, but not of subtotals such as 'Alder Total'."""
    records = records_of(files, table, reading)
    return files.remember(("ends", id(records)), lambda own: _written(records, table, own), reading)


def ends_of(files: FileCache, name: str, table: PairTable, reading: Reading) -> Ends:
    """The ends of the rows that count."""
    records = records_of(files, table, reading)
    ends = written_ends(files, table, reading)
    if table.blank_ends == "above":
        filled = pd.DataFrame(ends.nodes).replace(BLANK, np.nan).ffill().fillna(BLANK)
        ends = replace(ends, nodes=filled.to_numpy(np.int64))
    if table.skip:
        unwanted = set(map(fold, table.skip))
        is_skipped = ends.rows_with([fold(place) in unwanted for place in ends.names])
        rows = counted(int(is_skipped.sum()), "row")
        reading.note(f"{records.source}: {rows} with {every(table.skip)} left out")
        ends = ends.only(~is_skipped)
    if ends.is_blank.any():
        if table.blank_ends != "skip" or ends.is_blank.all():
            raise _missing_end(ends, records, name, table)
        _note_blanks(ends, records, reading)
        ends = ends.only(~ends.is_blank)
    if not len(ends.rows):
        raise records.body.refusal(_NO_ROWS)
    return ends


def _missing_end(ends: Ends, records: Records, name: str, table: PairTable) -> OpenChoice:
    first = ends.is_blank.argmax()
    end = "origin" if ends.origins[first] == BLANK else "destination"
    column = records.at(getattr(table, end)[0])
    fault = records.body.error(ends.rows[first], column, f"the {end} is missing")
    return OpenChoice(fault, *(line_for(name, blank_ends=way) for way in ("skip", "above")))


def _note_blanks(ends: Ends, records: Records, reading: Reading) -> None:
    share = ends.is_blank.mean()
    rows = counted(int(ends.is_blank.sum()), "row")
    line = records.body.lines[ends.rows[ends.is_blank.argmax()]]
    tell = reading.warn if share > _FEW_BLANKS else reading.note
    tell(
        f"{records.source}: {rows} without an origin or a destination left out ({share:.1%}), "
        f"from row {line}"
    )


def _written(records: Records, table: PairTable, reading: Reading) -> Ends:
    if not len(records):
        raise FileError(records.source, _NO_ROWS)
    columns = (table.origin or (), table.destination or ())
    cells = np.column_stack([records.places(end) for end in columns])
    codes, distinct = pd.factorize(cells.ravel())
    spellings = [label(cell) for cell in distinct]
    if UNSAVED in spellings:
        row, end = np.argwhere(cells == UNSAVED)[0]
        raise records.body.error(row, records.at(columns[end][0]), "this is a formula")
    nodes, names = _places_of(spellings)
    if len(names) < _MANY:
        _warn_of_lookalikes(records.source, names, reading)
    ends = Ends(names, nodes[codes].reshape(-1, 2), np.arange(len(records)))
    return _without_subtotals(ends, records, reading)


def _places_of(spellings: list[str]) -> tuple[Indices, list[str]]:
    """The place that each spelling stands for, or BLANK; and each place's first spelling."""
    number_count = sum(map(str.isdecimal, spellings))
    are_numbers = number_count >= len(spellings) - 2 > 1
    nowhere = (*_NO_PLACE, "NA") if are_numbers else _NO_PLACE
    # A column with a gap in it comes out of pandas as 7.0, where the other end has 7.
    keys = [None if name in nowhere else _WHOLE_FLOAT.sub(r"\1", fold(name)) for name in spellings]
    nodes, _ = pd.factorize(np.array(keys, dtype=object))
    found, firsts = np.unique(nodes, return_index=True)
    return nodes, [spellings[first] for first in firsts[found != BLANK]]


def _without_subtotals(ends: Ends, records: Records, reading: Reading) -> Ends:
    """The ends without the rows that have a word for totals at one end, and none at the other."""
    beside_blank = set(ends.nodes[ends.is_blank].ravel().tolist())
    speaks_of_totals = [
        node in beside_blank and (is_total(name) or not set(TOTALS).isdisjoint(words(name)))
        for node, name in enumerate(ends.names)
    ]
    is_subtotal = ends.is_blank & ends.rows_with(speaks_of_totals)
    if is_subtotal.any():
        rows = counted(int(is_subtotal.sum()), "row")
        line = records.body.lines[is_subtotal.argmax()]
        reading.note(f"{records.source}: {rows} left out as totals, from row {line}")
    return ends.only(~is_subtotal)


def _warn_of_lookalikes(source: str, names: list[str], reading: Reading) -> None:
    """Warn of two names with the same letters: in a list, a slip makes a new place."""
    first_with: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, fold(unicodedata.normalize("NFKD", name))))
        first = first_with.setdefault(letters, name)
        if first != name and not letters.isdecimal():
            reading.warn(f"{source}: '{first}' and '{name}' count as two places")
            return
