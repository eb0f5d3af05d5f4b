"""A table of nodes: their names, and which of its rows stands for each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.core.text import counted, every, fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import AXES, Nodes, role_of
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED, label
from hubctl.data.readers.tables.directions import answer
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import Records, records_of

_AMOUNTS = ("openingcost", "closingcost")  # columns from which a setting reads numbers


@dataclass(frozen=True)
class NodeTable:
    """Some places, each with its row in a table of nodes or of sites."""

    name: str  # in the description
    records: Records
    table: Nodes
    rows: Indices  # by place: its row of the records, or -1 if it has none

    @classmethod
    def of(
        cls, files: FileCache, name: str, table: Nodes, reading: Reading | None = None
    ) -> "NodeTable":
        """A place for each row of a table."""
        records = records_of(files, table, reading)
        for key, column in table.columns():
            records.at(column, key)
        return cls(name, records, table, np.arange(len(records)))

    @property
    def source(self) -> str:
        """What messages call the table."""
        return self.records.source

    @property
    def lists_sites(self) -> bool:
        """Whether it is the table of candidate sites."""
        return role_of(self.name) == "sites"

    @property
    def has_row(self) -> Mask:
        """By place: whether the table has it."""
        return self.rows >= 0

    def only(self, at: Indices) -> "NodeTable":
        """The places at some positions. At -1 is a place that the table lacks."""
        return replace(self, rows=np.append(self.rows, -1)[at])

    def followed_by(self, other: "NodeTable") -> "NodeTable":
        """These places, and then others of the same table."""
        return replace(self, rows=np.append(self.rows, other.rows))

    def names(self, key: str | None = None) -> list[str]:
        """By place: its cell in the column `key`, or else its `id`. Empty if it has no row."""
        cells = np.full(len(self.rows), "", dtype=object)
        columns = [key] if key else self.table.id or ()
        cells[self.has_row] = self.records.places(columns, self.rows[self.has_row])
        names = [label(cell) for cell in cells]
        if UNSAVED in names:
            raise self.records.body.refusal("a node's name is missing")
        if self.table.apart and not key:
            return [f"site {name}" if name else "" for name in names]
        return names

    def columns(self) -> dict[str, tuple[str, ...]]:
        """The text of every column that has a title."""
        columns = {}
        for at, title in enumerate(self.records.titles):
            cells = np.full(len(self.rows), "", dtype=object)
            cells[self.has_row] = self._texts(at, title)
            columns[title] = tuple(cells)
        columns.pop("", None)
        return columns

    def _texts(self, at: int, title: str) -> list[str]:
        """A column's cells. Amounts get a decimal point and no thousands separator."""
        rows = self.rows[self.has_row]
        cells = self.records.body.column(at, rows)
        if known.keyword(title) not in _AMOUNTS:
            return cells
        values = self.records.rough_numbers(at)[rows].tolist()
        pairs = zip(cells, values, strict=True)
        return [cell if np.isnan(value) else repr(value) for cell, value in pairs]

    def are_candidates(self) -> Mask:
        """By place: whether the table says yes to a hub there, or lists it as a site."""
        if self.table.candidate is None:
            return self.has_row if self.lists_sites else np.zeros(len(self.rows), bool)
        cells = self.names(self.table.candidate)
        return np.array([answer(cell) in known.YES for cell in cells], bool)

    def rough_points(self) -> Matrix:
        """By place: whatever coordinates it has, with NaN for what is no number."""
        columns = [column for key, column in self.table.columns() if key in AXES]
        values = [self.records.rough_numbers(self.records.at(one))[self.rows] for one in columns]
        return np.array(values).reshape(len(columns), len(self.rows)).T

    def repeated(self, key: str | None, wanted: Sequence[str] | None = None) -> list[list[int]]:
        """The positions of each name that has several rows, of the `wanted` ones or of all."""
        names = self.names(key)
        positions = defaultdict(list)
        for at, name in enumerate(names):
            positions[fold(name)].append(at)
        found = np.arange(len(names)) if wanted is None else locate(wanted, names)
        spellings = dict.fromkeys(fold(names[at]) for at in found if at >= 0 and names[at])
        return [positions[name] for name in spellings if len(positions[name]) > 1]

    def distinct(
        self, key: str | None, wanted: Sequence[str] | None, reading: Reading
    ) -> "NodeTable":
        """The table with one row for each of the `wanted` names, or for each name."""
        groups = self.repeated(key, wanted)
        if not groups:
            return self
        names = self.names(key)
        if self.table.repeats is None:
            raise self._duplicate(key, groups[0][1], names[groups[0][1]])
        points = self.rough_points()
        is_kept = np.ones(len(names), bool)
        for group in groups:
            offsets = np.linalg.norm(points[group] - points[group].mean(axis=0), axis=1)
            choices = {"first": 0, "last": -1, "central": int(np.nan_to_num(offsets).argmin())}
            is_kept[group] = False
            is_kept[group[choices[self.table.repeats]]] = True
        reading.note(
            f"{self.source}: the {self.table.repeats} row was taken of "
            f"{counted(len(groups), 'place')} with several: "
            f"{every([names[group[0]] for group in groups])}"
        )
        return self.only(np.flatnonzero(is_kept))

    def no_id(self) -> OpenChoice:
        """The question which column names the places."""
        fault = self.records.body.refusal("no column such as 'name' or 'id' names the nodes")
        return OpenChoice(fault, line_for(self.name, id="COLUMN"))

    def check_named(self) -> None:
        """Refuse a table that is joined by name and has none, or a site without one."""
        if not self.table.id:
            raise self.no_id()
        names = self.names()
        if self.lists_sites and not names:
            raise FileError(self.source, "the table of sites has a header, but no rows")
        if self.lists_sites and "" in names:
            column = self.records.at(self.table.id[0])
            raise self.records.body.error(names.index(""), column, "a site's name is missing")

    def _duplicate(self, key: str | None, at: int, name: str) -> OpenChoice:
        column = self.records.at(key or (self.table.id or ("",))[0])
        return OpenChoice(
            self.records.body.error(self.rows[at], column, f"duplicate name '{name}'"),
            line_for(self.name, repeats="last"),
            line_for(self.name, where={"COLUMN": "VALUE"}),
            line_for(self.name, repeats="first"),
            line_for(self.name, repeats="central"),
        )
