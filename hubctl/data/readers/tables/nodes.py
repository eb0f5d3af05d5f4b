"""The table of nodes: their names, and what is known of each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.core.errors import InputError
from hubctl.core.network import HANDLING
from hubctl.core.text import counted, fold, some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Nodes
from hubctl.data.readers.numerals import numbers, parse_all
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, Sheet, label
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import Records

_LIMITS = {"lat": 90, "lon": 360, "x": np.inf, "y": np.inf}
_AMOUNTS = ("openingcost", "closingcost")  # columns from which a setting reads numbers


@dataclass(frozen=True)
class NodeTable:
    records: Records
    table: Nodes
    rows: Indices  # of the records

    @classmethod
    def of(cls, records: Records, table: Nodes) -> "NodeTable":
        for key, column in table.columns():
            records.at(column, key)
        return cls(records, table, np.arange(len(records)))

    @property
    def source(self) -> str:
        return self.records.source

    def only(self, at: Indices) -> "NodeTable":
        return replace(self, rows=self.rows[at])

    def names(self, key: str | None = None) -> list[str]:
        """By the column `key`, or else by `id`."""
        columns = [key] if key else self.table.id or ()
        names = [label(cell) for cell in self.records.places(columns, self.rows)]
        if UNSAVED in names:
            raise self.records.body.refusal("a node's name is missing")
        return names

    def columns(self) -> dict[str, tuple[str, ...]]:
        """The text of every column that has a title."""
        body = self.records.body
        titles = enumerate(self.records.titles)
        columns = {title: tuple(body.column(at, self.rows)) for at, title in titles if title}
        for title, cells in columns.items():
            if known.keyword(title) in _AMOUNTS:
                columns[title] = _in_plain_digits(cells, body.decimal or ".")
        return columns

    def are_candidates(self) -> Mask:
        """By row: whether the table says yes to a hub there."""
        if self.table.candidate is None:
            return np.zeros(len(self.rows), bool)
        answers = self.records.body.column(self.records.at(self.table.candidate), self.rows)
        return np.array([fold(text).removesuffix(".0") in known.YES for text in answers], bool)

    def repeated(self, key: str | None, wanted: Sequence[str] | None = None) -> list[list[int]]:
        """The positions of each name that has several rows, of the `wanted` ones or of all."""
        rows, names = defaultdict(list), self.names(key)
        for at, name in enumerate(names):
            rows[fold(name)].append(at)
        found = np.arange(len(names)) if wanted is None else locate(wanted, names)
        keys = dict.fromkeys(fold(names[at]) for at in found if at >= 0 and names[at])
        return [rows[name] for name in keys if len(rows[name]) > 1]

    def distinct(
        self, key: str | None, wanted: Sequence[str] | None, reading: Reading
    ) -> "NodeTable":
        """With one row for each name that matters."""
        if not (groups := self.repeated(key, wanted)):
            return self
        how, names = self.table.repeats, self.names(key)
        if how is None:
            column = self.records.at(key or (self.table.id or ("",))[0])
            row, cause = self.rows[groups[0][1]], f"duplicate name '{names[groups[0][1]]}'"
            ways: list[dict] = [{"repeats": way} for way in ("last", "first", "central")]
            ways.insert(1, {"where": {"COLUMN": "VALUE"}})
            error = self.records.body.error(row, column, cause)
            raise OpenChoice(str(error), *({"nodes": way} for way in ways))
        places, kept = self.rough("lon", "lat", "x", "y"), np.ones(len(names), bool)
        for group in groups:
            offsets = np.nan_to_num(np.linalg.norm(places[group] - places[group].mean(0), axis=1))
            kept[group] = False
            kept[group[{"first": 0, "last": -1, "central": int(offsets.argmin())}[how]]] = True
        reading.note(
            f"{self.source}: the {how} row was taken of {counted(len(groups), 'place')} with "
            f"several: {some([names[group[0]] for group in groups])}"
        )
        return self.only(np.flatnonzero(kept))

    def rough(self, *keys: str) -> np.ndarray:
        """By row and key that the table has, with NaN for what is no number."""
        columns = [self.records.at(name) for key, name in self.table.columns() if key in keys]
        body = self.records.body
        return parse_all(body.cells[:, columns][self.rows], body.decimal or ".")

    def values(self, key: str, names: Sequence[str], reading: Reading) -> Vector | None:
        if (column := getattr(self.table, key)) is None:
            return None
        try:
            return node_values(
                self.records.body.part(self.rows), self.records.at(column), key, names
            )
        except InputError as error:
            if key not in HANDLING:
                raise
            # Few cases need these, so one that cannot be read does not stop the others.
            reading.note(f"{error}; the column '{column}' was left out")
            return None


def _in_plain_digits(cells: tuple[str, ...], decimal: str) -> tuple[str, ...]:
    """The cells, with each number written with a point and no thousands separator."""
    values = parse_all(np.array(cells, dtype=object), decimal).tolist()
    return tuple(
        cell if np.isnan(value) else repr(value) for cell, value in zip(cells, values, strict=True)
    )


def node_values(body: Sheet, column: int, key: str, names: Sequence[str]) -> Vector:
    answers = [fold(text) for text in body.column(column)]
    if key == "candidate":
        for row, word in enumerate(answers):
            if word.removesuffix(".0") not in known.YES + known.NO:
                raise body.error(row, column, f"candidate is '{word}'; write yes or no, or 1 or 0")
        return np.array([word.removesuffix(".0") in known.YES for word in answers], dtype=float)
    rows = np.flatnonzero([key != "capacity" or word != "unlimited" for word in answers])
    values, is_place = np.full(len(body), np.inf), key in _LIMITS
    values[rows] = numbers(
        body.part(rows),
        [column],
        lambda row, _: f"the {key} of {names[rows[row]]}",
        signed=is_place,
        finite=is_place or key in HANDLING,
    )[:, 0]
    for row in np.flatnonzero(np.abs(values) > _LIMITS.get(key, np.inf))[:1]:
        cause = f"the {key} of {names[row]} is {values[row]:g}, which is off the globe"
        raise body.error(row, column, cause)
    return values


def read_vector(sheet: Sheet, key: str, names: Sequence[str], reading: Reading) -> Vector:
    """A table with one value for each node: in the nodes' order, or beside their names."""
    size = len(names)
    if len(sheet) <= 2 < sheet.cells.shape[1] or len(sheet) == 1:
        sheet = sheet.transposed()
    body = sheet.part(slice(len(sheet) == size + 1, None))
    if len(body) != size or body.cells.shape[1] > 2:
        raise sheet.refusal(f"expected one {key} for each of the {size} nodes")
    rows = locate(names, body.column(0))
    if body.cells.shape[1] == 1 or (rows < 0).any():
        if body.cells.shape[1] > 1 and not all(map(str.isdecimal, body.column(0))):
            raise sheet.refusal(f"node '{names[int(rows.argmin())]}' is missing")
        rows = np.arange(size)
    reading.note(f"{sheet.source} was taken as the {key} of each node")
    return node_values(body.part(rows), body.cells.shape[1] - 1, key, names)
