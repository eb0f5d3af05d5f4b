"""Hub costs, capacities and the like for each node, from whichever table has them."""

from collections.abc import Sequence

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.errors import InputError
from hubctl.core.network import HANDLING
from hubctl.core.text import every, fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.errors import FileError, NameMismatch, PossibleMark
from hubctl.data.readers.numerals import numbers
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.directions import answer
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.roster import Roster

_AXIS_LIMITS = {"lat": 90, "lon": 360, "x": np.inf, "y": np.inf}
_INFINITY = {"hub_cost": "no hub can open", "capacity": "there is no limit"}


def candidates(roster: Roster) -> Mask | None:
    """By node: whether a hub may open there, if a table says so. The sites have the last word."""
    telling = [one for one in roster.sites_first if one.lists_sites or one.table.candidate]
    if not telling:
        return None
    nodes = telling[0]
    if nodes.table.candidate:
        for row, cell in zip(nodes.rows, nodes.names(nodes.table.candidate), strict=True):
            if answer(cell) not in known.YES + known.NO:
                cause = f"candidate is '{fold(cell)}'; write yes or no, or 1 or 0"
                raise nodes.records.body.error(row, nodes.records.at(nodes.table.candidate), cause)
    return nodes.are_candidates()


def node_values(roster: Roster, key: str, reading: Reading) -> Vector | None:
    """By node: its value from the first table that has one. Only a candidate needs any."""
    tables = [one for one in roster.sites_first if getattr(one.table, key)]
    if not tables:
        return None
    try:
        return _joined(tables, roster, key, reading)
    except InputError as error:
        if key not in HANDLING:
            raise
        # Few cases need these, so one that cannot be read does not stop the others.
        fault = error.fault if isinstance(error, OpenChoice) else error
        reading.note(f"{fault}; the column '{getattr(tables[0].table, key)}' was left out")
        return None


def column_values(nodes: NodeTable, key: str, names: Sequence[str]) -> Vector:
    """By place: its number in the column for `key`, or NaN if its cell is blank or absent."""
    own_names = [name for name, has_row in zip(names, nodes.has_row, strict=True) if has_row]
    body = nodes.records.body.part(nodes.rows[nodes.has_row])
    column = nodes.records.at(getattr(nodes.table, key))
    values = np.full(len(names), np.nan)
    try:
        values[nodes.has_row] = _amounts(body, column, key, own_names, nodes.table.missing)
    except PossibleMark as error:
        raise OpenChoice(error, line_for(nodes.name, missing=(error.mark,))) from None
    return values


def missing_value(tables: Sequence[NodeTable], key: str, at: int, name: str) -> FileError:
    """The error about a place for which none of the tables has a value."""
    for nodes in tables:
        if nodes.has_row[at]:
            column = nodes.records.at(getattr(nodes.table, key))
            cause = f"the {key} of {name} is missing"
            return nodes.records.body.error(nodes.rows[at], column, cause)
    return NameMismatch(tables[0].source, f"it has no row for {name}, whose {key} is needed")


def read_vector(
    sheet: Sheet, key: str, names: Sequence[str], marks: Sequence[str] | None, reading: Reading
) -> Vector:
    """The values in a table with one for each node: in the nodes' order, or beside their names."""
    size = len(names)
    if len(sheet) <= 2 < sheet.width or len(sheet) == 1:
        sheet = sheet.transposed()
    has_header = len(sheet) == size + 1
    body = sheet.from_row(1) if has_header else sheet
    if len(body) != size or body.width > 2:
        raise sheet.refusal(f"expected one {key} for each of the {size} nodes")
    rows = locate(names, body.column(0))
    if body.width == 1 or (rows < 0).any():
        if body.width > 1 and not all(map(str.isdecimal, body.column(0))):
            raise sheet.refusal(f"node '{names[int(rows.argmin())]}' is missing")
        rows = np.arange(size)
    reading.note(f"{sheet.source} was taken as the {key} of each node")
    values = _amounts(body.part(rows), body.width - 1, key, names, marks)
    if np.isnan(values).any():
        at = int(np.isnan(values).argmax())
        raise body.error(rows[at], body.width - 1, f"the {key} of {names[at]} is missing")
    return values


def _joined(tables: Sequence[NodeTable], roster: Roster, key: str, reading: Reading) -> Vector:
    names = roster.names
    values = np.full(len(names), np.nan)
    for nodes in tables:
        values = np.where(np.isnan(values), column_values(nodes, key, names), values)
    is_candidate = candidates(roster)
    if is_candidate is not None:
        values[np.isnan(values) & ~is_candidate] = 0 if key in HANDLING else np.inf
    gaps = np.flatnonzero(np.isnan(values))
    if not len(gaps):
        return values
    first = tables[0]
    cells = first.only(gaps).names(getattr(first.table, key))
    if key in _INFINITY and all(cells):  # each has a word such as N/A
        places = every([names[at] for at in gaps])
        reading.warn(f"{first.source}: {key} is '{cells[0]}', so {_INFINITY[key]} at {places}")
        return np.nan_to_num(values, nan=np.inf, posinf=np.inf)
    fault = missing_value(tables, key, gaps[0], names[gaps[0]])
    if key not in _INFINITY or not first.has_row[gaps[0]]:
        raise fault
    advice = f"write inf if {_INFINITY[key]} there, or no in a column `candidate`"
    raise OpenChoice(fault, line_for(first.name, missing=("",)), setting=advice)


def _amounts(
    body: Sheet, column: int, key: str, names: Sequence[str], marks: Sequence[str] | None
) -> Vector:
    """The numbers of a column, with NaN for blanks. A mark is `inf` where that has a meaning."""
    if key == "capacity":
        marks = (*(marks or ()), "unlimited")
    values, is_marked = numbers(
        body,
        [column],
        lambda row, _: f"the {key} of {names[row]}",
        signed=key in _AXIS_LIMITS,
        finite=key not in _INFINITY,
        blanks=True,
        marks=marks if key not in _AXIS_LIMITS else None,
    )
    if key in _INFINITY:
        values[is_marked] = np.inf
    is_off = np.abs(values[:, 0]) > _AXIS_LIMITS.get(key, np.inf)
    if is_off.any():
        row = int(is_off.argmax())
        cause = f"the {key} of {names[row]} is {values[row, 0]:g}, which is off the globe"
        raise body.error(row, column, cause)
    return values[:, 0]
