"""A table with a row for each pair, or for each month, carrier or trip of a pair."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubctl.core.arrays import Mask, Matrix, Vector
from hubctl.core.text import counted
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import COUNT_ROWS, Amounts, PairTable
from hubctl.data.readers.numerals import BLANKS, numbers
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, each, label
from hubctl.data.readers.tables.directions import AGAINST, ALONG, BOTH_WAYS, direction
from hubctl.data.readers.tables.ends import ends_of
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import Pairs, Shape
from hubctl.data.readers.tables.quantities import FLOW, Gap, quantity_of
from hubctl.data.readers.tables.records import records_of

# By `repeats`: what messages call the result, and what pandas calls the function
_WORDS = {"least": "smallest", "median": "median", "mean": "mean", "sum": "sum"}
_FUNCTIONS = {"least": "min", "median": "median", "mean": "mean", "sum": "sum"}


class PairList:
    """The rows of a list of pairs that count, and what their columns hold."""

    def __init__(self, files: FileCache, name: str, table: PairTable, reading: Reading) -> None:
        self.records = records_of(files, table, reading)
        self.ends = ends_of(files, name, table, reading)
        self._name = name
        self._table = table
        self._reading = reading
        self._quantity = quantity_of(name)

    def pairs(self) -> Pairs:
        """One value for each pair that is listed."""
        there, back = self._both_ways()
        rows = pd.DataFrame({"pair": self.ends.pairs, "value": there})
        if back is not None:
            reverse_rows = pd.DataFrame({"pair": self.ends.reverse_pairs, "value": back})
            rows = pd.concat([rows, reverse_rows])
        by_pair = self._combined(rows.dropna())
        names = self.ends.names
        origins, destinations = np.divmod(by_pair.index.to_numpy(), len(names))
        values = by_pair.to_numpy()
        return Pairs(self.records.source, names, origins, destinations, values, Shape.LIST)

    def points(self, x: Sequence[str], y: Sequence[str]) -> Matrix:
        """By name: its median coordinates, which a stray position does not mislead.

        `x` and `y` each name the origin's column and the destination's.
        """
        both_ends = {
            axis: np.concatenate([self._coordinates(column) for column in columns])
            for axis, columns in (("x", x), ("y", y))
        }
        nodes = np.concatenate([self.ends.origins, self.ends.destinations])
        return pd.DataFrame(both_ends).groupby(nodes).median().to_numpy()

    def labels(self, columns: Sequence[str]) -> list[str]:
        """By name: the first label that its rows give, from a column for each end."""
        cells = np.column_stack([self.records.places([one], self.ends.rows) for one in columns])
        is_filled = cells != ""
        nodes, firsts = np.unique(self.ends.nodes[is_filled], return_index=True)
        labels = list(self.ends.names)
        for node, cell in zip(nodes.tolist(), cells[is_filled][firsts], strict=True):
            labels[node] = label(cell)
        return labels

    def _both_ways(self) -> tuple[Vector, Vector | None]:
        """By row: its value from origin to destination, and that for the way back if it has one."""
        values = self._amounts("value")
        back = self._amounts("back") if self._table.back else None
        ways = self._directions()
        if back is not None or ways is None:
            return values, back
        return np.where(ways == AGAINST, np.nan, values), np.where(ways == ALONG, np.nan, values)

    def _amounts(self, key: str) -> Vector:
        """By row: the amount in the column that `key` names, or NaN if the row gives none."""
        table = self._table
        column = getattr(table, key)
        if column == COUNT_ROWS and self._quantity is FLOW and self.records.find(column) is None:
            self._note("each row was counted as one unit of flow")
            return np.ones(len(self.ends.rows))
        values, is_marked = self._numbers(column, key)
        if is_marked.any() and not self._quantity.is_finite:
            values = self._with_infinite_marks(values, is_marked)
        if self._quantity.gap is Gap.INFINITE:
            values = self._with_infinite_blanks(values)
        self._note_left_out(np.isnan(values), f"without a {self._quantity.name}")
        if isinstance(table, Amounts) and table.per:
            units, _ = self._numbers(table.per, "per")
            values = values / np.where(units > 0, units, np.nan)
        if isinstance(table, Amounts) and table.zeros == "skip":
            is_zero = (values == 0) & self.ends.is_between_two
            self._note_left_out(is_zero, f"with a {self._quantity.name} of 0")
            values = np.where(is_zero, np.nan, values)
        return values

    def _numbers(self, column: str, key: str) -> tuple[Vector, Mask]:
        """By row: the number in a column or else NaN, and whether it is marked as missing."""
        cells, parsed = self._column(column, key)
        values, is_marked = numbers(
            cells,
            [0],
            self._subject,
            finite=self._quantity.is_finite,
            blanks=True,
            marks=self._table.missing,
            parsed=parsed,
        )
        is_cut_short = cells.written < 1
        if is_cut_short.any():
            row = int(is_cut_short.argmax())
            raise cells.error(row, 0, f"{self._subject(row)} is missing")
        return values[:, 0], is_marked[:, 0]

    def _coordinates(self, column: str) -> Vector:
        cells, parsed = self._column(column)
        values, _ = numbers(
            cells, [0], lambda *_: "the coordinate", signed=True, blanks=True, parsed=parsed
        )
        return values[:, 0]

    def _column(self, column: str, key: str = "") -> tuple[Sheet, Matrix]:
        """One column in the rows that count: its cells, and their numbers as yet unchecked."""
        at = self.records.at(column, key)
        body = self.records.body
        rows = slice(None) if len(self.ends.rows) == len(body) else self.ends.rows  # saves a copy
        parsed = self.records.parsed(at, body.decimal)
        return body.part(rows, slice(at, at + 1)), parsed[rows, None]

    def _with_infinite_marks(self, values: Vector, is_marked: Mask) -> Vector:
        """The values with `inf` for each pair that has a mark, and no other row with a value."""
        pairs = self.ends.pairs
        is_lone = is_marked & self.ends.is_between_two & ~np.isin(pairs, pairs[~np.isnan(values)])
        if is_lone.any():
            self._note(f"for {counted(int(is_lone.sum()), 'marked row')} {self._quantity.infinity}")
        return np.where(is_lone, np.inf, values)

    def _with_infinite_blanks(self, values: Vector) -> Vector:
        """The values with `inf` for each pair that is listed with an empty cell only.

        A list made from half a matrix keeps its empty cells, so that the reverse pairs stand in.
        """
        pairs = self.ends.pairs
        given = pairs[~np.isnan(values)]
        is_blank = ~np.isin(pairs, given) & self.ends.is_between_two
        has_reverse = np.isin(self.ends.reverse_pairs, given)
        is_half = (has_reverse == is_blank)[self.ends.is_between_two].all()
        if is_half or not is_blank.any():
            return values
        self._note(f"for {counted(int(is_blank.sum()), 'empty cell')} {self._quantity.infinity}")
        return np.where(is_blank, np.inf, values)

    def _directions(self) -> Vector | None:
        """By row: ALONG, AGAINST or BOTH_WAYS, if a column says so."""
        table = self._table
        if not isinstance(table, Amounts):
            return None
        column = table.two_way or table.directed
        if not isinstance(column, str):
            return None
        at = self.records.at(column, "directed")
        body = self.records.body
        cells = body.cells[self.ends.rows, at]
        ways = each(direction, cells, float)
        ways[np.isnan(ways) & np.isin(cells, [*BLANKS, *(table.missing or ())])] = BOTH_WAYS
        if np.isnan(ways).any():
            row = self.ends.rows[np.isnan(ways).argmax()]
            cause = f"the direction is '{body.text(row, at)}'; write yes, no or -1"
            lines = [line_for(self._name, missing=(body.text(row, at),))]
            lines += [line_for(self._name, directed=answer) for answer in (True, False)]
            raise OpenChoice(body.error(row, at, cause), *lines)
        if table.two_way:
            return np.where(ways == BOTH_WAYS, ALONG, BOTH_WAYS)
        return ways

    def _combined(self, rows: pd.DataFrame) -> pd.Series:
        """By pair: the value that its rows give together."""
        how = self._table.repeats or self._usual_repeats()
        by_pair = rows.groupby("pair")["value"]
        combined = by_pair.agg(_FUNCTIONS[how or "least"])
        if len(combined) == len(rows) or self._table.value == COUNT_ROWS:
            return combined
        what = self._quantity.name
        summary = f"{len(rows):,} rows into {counted(len(combined), 'pair')}"
        if how == "sum":
            self._note(f"the {what}s of repeated pairs were summed, {summary}")
            return combined
        differs = by_pair.max() > by_pair.min()
        if differs.any():
            if how is None:
                raise self._conflict(rows[rows["pair"] == differs.idxmax()].drop_duplicates())
            self._note(f"of repeated pairs the {_WORDS[how]} {what} was taken, {summary}")
        return combined

    def _usual_repeats(self) -> str | None:
        if self._quantity is FLOW:
            return "sum"
        return "least" if self._quantity.adds_along_paths else None

    def _conflict(self, rows: pd.DataFrame) -> OpenChoice:
        """The question about rows that give one pair different values."""
        body = self.records.body
        first, second = rows.index[:2]
        cause = f"{self._subject(second)} is also given in row {body.lines[self.ends.rows[first]]}"
        fault = body.error(self.ends.rows[second], self.records.at(str(self._table.value)), cause)
        return OpenChoice(fault, *(line_for(self._name, repeats=how) for how in _WORDS))

    def _note(self, text: str) -> None:
        self._reading.note(f"{self.records.source}: {text}")

    def _note_left_out(self, is_left_out: Mask, why: str) -> None:
        if is_left_out.any():
            line = self.records.body.lines[self.ends.rows[is_left_out.argmax()]]
            self._note(f"{counted(int(is_left_out.sum()), 'row')} {why} left out, from row {line}")

    def _subject(self, row: int, _column: int = 0) -> str:
        origin, destination = (self.ends.names[node] for node in self.ends.nodes[row])
        return f"the {self._quantity.name} from {origin} to {destination}"
