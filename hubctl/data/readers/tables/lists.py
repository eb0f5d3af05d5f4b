"""A table with a row for each pair, or for each month, carrier or trip of a pair."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubctl.core.arrays import Mask, Matrix, Vector
from hubctl.core.text import counted, fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import COUNT_ROWS, Amounts, PairTable, quantity
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import each, label
from hubctl.data.readers.tables.ends import ends_of
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import Pairs
from hubctl.data.readers.tables.quantities import QUANTITIES, Gap
from hubctl.data.readers.tables.records import records_of

# What a column of directions may say: along the row, against it, or both ways
DIRECTIONS = dict.fromkeys(known.YES, 1) | dict.fromkeys(known.NO, 0) | {"-1": -1}

_COMBINED = {"sum": "sum", "mean": "mean", "median": "median", "least": "smallest"}


class PairList:
    def __init__(self, shelf: FileCache, name: str, table: PairTable, reading: Reading) -> None:
        self.records = records_of(shelf, table, reading)
        self.ends = ends_of(shelf, name, table, reading)
        self._name, self._table, self._reading = name, table, reading
        self._what, self._source = quantity(name), self.records.source
        self._quantity = QUANTITIES[self._what]

    def pairs(self) -> Pairs:
        table, ends = self._table, self.ends
        values, back = self._amounts("value"), self._amounts("back") if table.back else None
        ways = self._directions()
        if back is None and ways is not None:
            values, back = np.where(ways < 0, np.nan, values), np.where(ways > 0, np.nan, values)
        rows = pd.DataFrame({"pair": ends.pairs, "value": values})
        if back is not None:
            rows = pd.concat([rows, pd.DataFrame({"pair": ends.reverse_pairs, "value": back})])
        merged = self._combined(rows.dropna())
        origins, destinations = np.divmod(merged.index.to_numpy(), len(ends.names))
        return Pairs(self._source, ends.names, origins, destinations, merged.to_numpy(), "list")

    def column(self, column: str, key: str = "value") -> Vector:
        """Its numbers, for the rows that count. NaN where a cell is blank."""
        at = self.records.at(column, key)
        body = self.records.body.part(self.ends.rows, slice(at, at + 1))
        values = numbers(body, [0], self._subject, finite=self._quantity.is_finite, blanks=True)
        for row in np.flatnonzero(body.written < 1)[:1]:
            raise body.error(row, 0, f"{self._subject(row)} is missing")
        return values[:, 0]

    def points(self, x: Sequence[str], y: Sequence[str]) -> Matrix:
        """By name, from columns for both ends. The median is not misled by a stray position."""
        columns = [self.records.at(column) for column in (*x, *y)]
        body = self.records.body
        body = body if len(body) == len(self.ends.rows) else body.part(self.ends.rows)
        values = numbers(body, columns, lambda *_: "the coordinate", signed=True, blanks=True)
        places = pd.DataFrame({"x": values[:, :2].ravel(), "y": values[:, 2:].ravel()})
        return places.groupby(self.ends.nodes.ravel()).median().to_numpy()

    def labels(self, columns: Sequence[str]) -> list[str]:
        """By name: the first that its rows give."""
        cells = np.column_stack([self.records.places([one], self.ends.rows) for one in columns])
        filled, labels = cells != "", list(self.ends.names)
        nodes, firsts = np.unique(self.ends.nodes[filled], return_index=True)
        for node, cell in zip(nodes.tolist(), cells[filled][firsts], strict=True):
            labels[node] = label(cell)
        return labels

    def _amounts(self, key: str) -> Vector:
        table, column = self._table, getattr(self._table, key)
        if column == COUNT_ROWS and self._what == "flow" and self.records.find(column) is None:
            self._reading.note(f"{self._source}: each row was counted as one unit of flow")
            return np.ones(len(self.ends.rows))
        values = self.column(column, key)
        if self._quantity.gap is Gap.INFINITE:
            values = self._with_infinite_blanks(values)
        self._note_left_out(np.isnan(values), f"without a {self._what}")
        if isinstance(table, Amounts) and table.per:
            units = self.column(table.per, "per")
            values = values / np.where(units > 0, units, np.nan)
        if isinstance(table, Amounts) and table.zeros == "skip":
            zero = (values == 0) & (self.ends.nodes[:, 0] != self.ends.nodes[:, 1])
            self._note_left_out(zero, f"with a {self._what} of 0")
            values[zero] = np.nan
        return values

    def _with_infinite_blanks(self, values: Vector) -> Vector:
        """The values with `inf` for each pair that is listed with an empty cell only.

        A list made from half a matrix keeps its empty cells, so that the reverse pairs stand in.
        """
        pairs, reverse = self.ends.pairs, self.ends.reverse_pairs
        given = pairs[~np.isnan(values)]
        is_blank = ~np.isin(pairs, given) & (pairs != reverse)
        is_half = (np.isin(reverse, given) == is_blank)[pairs != reverse].all()
        if is_half or not is_blank.any():
            return values
        count = counted(int(is_blank.sum()), "empty cell")
        self._reading.note(f"{self._source}: for {count} {self._quantity.infinity}")
        return np.where(is_blank, np.inf, values)

    def _directions(self) -> Vector | None:
        table = self._table
        if not isinstance(table, Amounts) or not (table.two_way or isinstance(table.directed, str)):
            return None
        at = self.records.at(str(table.two_way or table.directed), "directed")
        ways = each(direction, self.records.body.cells[self.ends.rows, at], float)
        for row in self.ends.rows[np.isnan(ways)][:1]:
            cause = f"the direction is '{self.records.body.text(row, at)}'; write yes, no or -1"
            raise self.records.body.error(row, at, cause)
        return 1 - np.abs(ways) if table.two_way else ways

    def _combined(self, rows: pd.DataFrame) -> pd.Series:
        what = self._what
        usual = "sum" if what == "flow" else "least" if self._quantity.adds_along_paths else None
        how, by_pair = self._table.repeats or usual, rows.groupby("pair")["value"]
        merged = by_pair.agg("min" if how in ("least", None) else how)
        if len(merged) == len(rows) or self._table.value == COUNT_ROWS:
            return merged
        summary = f"{len(rows):,} rows into {counted(len(merged), 'pair')}"
        if how == "sum":
            self._reading.note(
                f"{self._source}: the {what}s of repeated pairs were summed, {summary}"
            )
        elif (differing := by_pair.max() > by_pair.min()).any():
            if how is None:
                raise self._conflict(rows[rows["pair"] == differing.idxmax()].drop_duplicates())
            self._reading.note(
                f"{self._source}: of repeated pairs the {_COMBINED[how]} {what} was taken, "
                f"{summary}"
            )
        return merged

    def _conflict(self, rows: pd.DataFrame) -> OpenChoice:
        body, (first, second) = self.records.body, rows.index[:2]
        cause = f"{self._subject(second)} is also given in row {body.lines[self.ends.rows[first]]}"
        error = body.error(self.ends.rows[second], self.records.at(str(self._table.value)), cause)
        return OpenChoice(
            str(error), *({self._name: {"repeats": how}} for how in [*_COMBINED][::-1])
        )

    def _note_left_out(self, rows: Mask, why: str) -> None:
        if rows.any():
            first = self.records.body.lines[self.ends.rows[rows.argmax()]]
            count = counted(int(rows.sum()), "row")
            self._reading.note(f"{self._source}: {count} {why} left out, from row {first}")

    def _subject(self, row: int, _: int = 0) -> str:
        origin, destination = (self.ends.names[node] for node in self.ends.nodes[row])
        return f"the {self._what} from {origin} to {destination}"


def direction(cell: str | float) -> float:
    return DIRECTIONS.get(fold(label(cell)).removesuffix(".0"), np.nan)
