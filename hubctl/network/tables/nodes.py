"""The table of nodes: their names, and what is known of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from hubctl.errors import InputError
from hubctl.network import vocabulary as known
from hubctl.network.arrays import Indices, Vector
from hubctl.network.network import HANDLING
from hubctl.network.numerals import is_number, numbers
from hubctl.network.sheets import Sheet
from hubctl.network.tables.margins import (
    SEARCHED,
    check_named_once,
    check_widths,
    distinct_names,
    first_full_row,
    from_row,
    note_unused_columns,
)
from hubctl.network.tables.pairs import locate
from hubctl.network.text import Reading, fold
from hubctl.network.vocabulary import keyword, mentions

_LIMITS = {"lat": 90, "lon": 360, "x": np.inf, "y": np.inf}


@dataclass(frozen=True)
class NodeTable:
    body: Sheet
    titles: list[str]
    keys: list[int]  # the columns by which other tables might name the nodes, the likeliest first
    columns: dict[str, int]  # hub_cost, lat, ...

    @property
    def source(self) -> str:
        return self.body.source

    def key_for(self, names: Sequence[str]) -> int:
        """The column that has the most of these names. Zones may be numbered among junctions."""

        def merit(at: int) -> tuple[int, bool, bool]:
            column = self.body.column(at)
            are_zones = keyword(self.titles[at]) == "zoneid" and "" in column
            is_distinct = bool(names) or len(set(column)) == len(column)
            return int((locate(names, column) >= 0).sum()), are_zones, is_distinct

        return max(self.keys, key=merit)

    def only(self, rows: Indices) -> "NodeTable":
        return replace(self, body=self.body.part(rows))

    def names(self, key: int) -> list[str]:
        return distinct_names(self.body, ((row, key) for row in range(len(self.body))))

    def label_column(self, key: int) -> int | None:
        """Where the display names are, if the nodes go by a code."""
        if key == self.keys[0] and keyword(self.titles[key]) in known.NODE_KEYS:
            return None
        hints = ("name", "nodename", "label", "city", "town")
        return next(
            (at for at in self.keys if at != key and mentions(self.titles[at], hints)), None
        )

    def values(self, names: Sequence[str]) -> dict[str, Vector]:
        for first, second in (("x", "y"), ("y", "x"), ("lat", "lon"), ("lon", "lat")):
            if first in self.columns and second not in self.columns:
                raise self.body.refusal(f"the column '{first}' needs a column '{second}'")
        return {key: node_values(self.body, at, key, names) for key, at in self.columns.items()}

    def handling(self, names: Sequence[str], reading: Reading) -> dict[str, Any]:
        """Few cases need these columns, so one that cannot be read does not stop the others."""
        found = {}
        for key, at in self._handling_columns().items():
            try:
                found[key] = node_values(self.body, at, key, names)
            except InputError as error:
                reading.note(f"{error}; the column '{self.titles[at]}' was left out")
        return found

    def _handling_columns(self) -> dict[str, int]:
        titles = list(enumerate(map(keyword, self.titles)))[::-1]
        return {key: at for at, word in titles for key in HANDLING if word.startswith(keyword(key))}

    def note_unused(self, used: set[int | None], reading: Reading) -> None:
        used = used | {*self.columns.values(), *self._handling_columns().values()}
        unused = [title for at, title in enumerate(self.titles) if title and at not in used]
        note_unused_columns(self.source, unused, reading)


def read_nodes(sheet: Sheet, reading: Reading) -> NodeTable:
    start = find_node_header(sheet)
    if start is None:
        raise sheet.refusal("no header row with a column such as 'name' or 'id'")
    table = from_row(sheet, start, reading)
    titles, body = table.row(0), table.part(slice(1, None))
    columns = node_columns(titles)
    for key, at in list(columns.items()):
        check_named_once(table, 0, at)
        if keyword(titles[at]) not in (keyword(key), "latitude", "longitude"):
            reading.note(f"{sheet.source}: the column '{titles[at]}' was taken as {key}")
    spare = [at for at in range(len(titles)) if at not in columns.values()]
    absent = {keyword(key): key for key in known.NODE_COLUMNS if key not in columns}
    for at in spare:  # a slip of the pen, which would quietly change the problem
        for close in get_close_matches(keyword(titles[at]), absent, n=1, cutoff=0.87):
            cause = f"unknown column '{titles[at]}'; did you mean '{absent[close]}'?"
            raise table.error(0, at, cause)
    check_widths(body, len(titles))

    def rank(at: int) -> tuple[int, bool]:
        key = keyword(titles[at])
        order = known.NODE_KEYS.index(key) if key in known.NODE_KEYS else len(known.NODE_KEYS)
        return order, not mentions(titles[at], ("id", "code", "name"))

    return NodeTable(body, titles, sorted(spare, key=rank), columns)


def find_node_header(sheet: Sheet) -> int | None:
    """The first row that names a column we know. Of titles, only a full row can be the header."""
    full = first_full_row(sheet)
    full = 0 if full == len(sheet) else full
    for row in range(min(SEARCHED, len(sheet))):
        titles = sheet.row(row)
        if any(keyword(title) in known.NODE_KEYS for title in titles) and row >= full:
            return row
        hints = (*known.NODE_KEYS, "code", *known.PLACES)
        is_hinted = row == full and any(mentions(title, hints) for title in titles)
        if row >= full and (is_hinted or node_columns(titles)) and not any(map(is_number, titles)):
            return row
    return next(
        (row for row in range(full) if keyword(sheet.text(row, 0)) in known.NODE_KEYS), None
    )


def node_columns(titles: list[str]) -> dict[str, int]:
    keys, columns = list(map(keyword, titles)), {}
    for key, spellings in known.NODE_COLUMNS.items():
        hits = [keys.index(word) for word in spellings if word in keys]
        if not hits and key in ("lat", "lon"):  # stop_lat, latitude_deg
            hits = [at for at, title in enumerate(titles) if mentions(title, spellings)]
        elif not hits:  # hub_cost_eur, capacity_tonnes
            long = tuple(word for word in spellings if len(word) > 6)
            hits = [at for at, word in enumerate(keys) if word.startswith(long)]
            hits = hits if len(hits) == 1 else []
        if hits:
            columns[key] = hits[0]
    for one, other in (("lat", "lon"), ("lon", "lat")):  # long_name is no longitude
        if (
            other not in columns
            and one in columns
            and keys[columns[one]] not in known.NODE_COLUMNS[one]
        ):
            del columns[one]
    return columns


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
