"""The two places of each row of a list."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubctl.core.arrays import IndexMatrix, Indices, Mask
from hubctl.core.errors import InputError
from hubctl.core.text import counted, fold, some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import PairTable
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, label
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.records import Records, records_of
from hubctl.data.readers.vocabulary import TOTALS, is_total, words

BLANK = -1
_NO_PLACE = ("", "NULL", "\\N", "NaN", "nan", "N/A", "#N/A")  # NA is Namibia, or Naples
_MANY = 50_000  # names, which are then ids or coordinates that nobody has mistyped


@dataclass(frozen=True)
class Ends:
    names: list[str]  # in order of appearance
    nodes: IndexMatrix  # by row: its origin and destination among the names, or BLANK
    rows: Indices  # of the records

    def only(self, kept: Mask) -> "Ends":
        if kept.all():
            return self
        nodes = self.nodes[kept]
        used = pd.unique(nodes[nodes != BLANK])
        place = np.full(len(self.names) + 1, BLANK)
        place[used] = np.arange(len(used))
        return Ends([self.names[node] for node in used], place[nodes], self.rows[kept])

    def rows_with(self, flags: list[bool]) -> Mask:
        """`flags` are by name."""
        return np.logical_or(*np.array([*flags, False])[self.nodes].T)

    @property
    def is_blank(self) -> Mask:
        return (self.nodes == BLANK).any(axis=1)

    @property
    def pairs(self) -> Indices:
        """By row: a number that rows with the same ends share."""
        return self.nodes[:, 0] * len(self.names) + self.nodes[:, 1]

    @property
    def reverse_pairs(self) -> Indices:
        return self.nodes[:, 1] * len(self.names) + self.nodes[:, 0]


def written_ends(shelf: FileCache, table: PairTable, reading: Reading) -> Ends:
    """Blank ones included. Only subtotals such as 'Alder Total' are left out."""
    records = records_of(shelf, table, reading)
    return shelf.remember(("ends", id(records)), lambda own: _written(records, table, own), reading)


def ends_of(shelf: FileCache, name: str, table: PairTable, reading: Reading) -> Ends:
    """Of the rows that count."""
    records, ends = records_of(shelf, table, reading), written_ends(shelf, table, reading)
    if table.blank_ends == "above":
        filled = pd.DataFrame(ends.nodes).replace(BLANK, np.nan).ffill().fillna(BLANK)
        ends = Ends(ends.names, filled.to_numpy(np.int64), ends.rows)
    if table.skip:
        unwanted = set(map(fold, table.skip))
        skipped = ends.rows_with([fold(place) in unwanted for place in ends.names])
        rows = counted(int(skipped.sum()), "row")
        reading.note(f"{records.source}: {rows} with {some(table.skip)} left out")
        ends = ends.only(~skipped)
    if (blank := ends.is_blank).any():
        row, end = ends.rows[blank.argmax()], int(ends.nodes[blank.argmax()].argmin())
        if table.blank_ends != "skip" or blank.all():
            column = records.at((table.destination if end else table.origin)[0])  # type: ignore[index]
            error = records.body.error(
                row, column, f"the {('origin', 'destination')[end]} is missing"
            )
            raise OpenChoice(
                str(error), *({name: {"blank_ends": way}} for way in ("skip", "above"))
            )
        tell = reading.warn if blank.mean() > 0.02 else reading.note
        tell(
            f"{records.source}: {counted(int(blank.sum()), 'row')} without an origin or a "
            f"destination left out ({blank.mean():.1%}), from row {records.body.lines[row]}"
        )
        ends = ends.only(~blank)
    if not len(ends.rows):
        raise records.body.refusal("the list has a header, but no rows")
    return ends


def _written(records: Records, table: PairTable, reading: Reading) -> Ends:
    columns = table.origin or (), table.destination or ()
    if not len(records):
        raise InputError(f"{records.source}: the list has a header, but no rows")
    codes, cells = pd.factorize(np.column_stack([*map(records.places, columns)]).ravel())
    spellings = [label(cell) for cell in cells]
    if UNSAVED in spellings:
        row, end = divmod(int(np.argmax(codes == spellings.index(UNSAVED))), 2)
        raise records.body.error(row, records.at(columns[end][0]), "this is a formula")
    are_numbers = sum(map(str.isdecimal, spellings)) >= len(spellings) - 2 > 1
    nowhere = (*_NO_PLACE, "NA") if are_numbers else _NO_PLACE
    # A column with a gap in it comes out of pandas as 7.0, where the other end has 7.
    keys = [
        None if name in nowhere else re.sub(r"^(\d+)\.0$", r"\1", fold(name)) for name in spellings
    ]
    nodes, _ = pd.factorize(np.array(keys, dtype=object))
    found, firsts = np.unique(nodes, return_index=True)
    names = [spellings[first] for first in firsts[found != BLANK]]
    ends = Ends(names, nodes[codes].reshape(-1, 2), np.arange(len(records)))
    if len(names) < _MANY:
        _warn_of_lookalikes(records.source, names, reading)
    return _without_subtotals(ends, records, reading)


def _without_subtotals(ends: Ends, records: Records, reading: Reading) -> Ends:
    beside_blank = set(ends.nodes[ends.is_blank].ravel().tolist())
    totals = ends.is_blank & ends.rows_with(
        [
            node in beside_blank and (is_total(name) or not set(TOTALS).isdisjoint(words(name)))
            for node, name in enumerate(ends.names)
        ]
    )
    if totals.any():
        rows, first = counted(int(totals.sum()), "row"), records.body.lines[totals.argmax()]
        reading.note(f"{records.source}: {rows} left out as totals, from row {first}")
    return ends.only(~totals)


def _warn_of_lookalikes(source: str, names: list[str], reading: Reading) -> None:
    """A slip in a name makes a new node or junction, where a matrix would show it."""
    first: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, fold(unicodedata.normalize("NFKD", name))))
        if not letters.isdecimal() and first.setdefault(letters, name) != name:
            reading.warn(f"{source}: '{first[letters]}' and '{name}' count as two places")
            return
