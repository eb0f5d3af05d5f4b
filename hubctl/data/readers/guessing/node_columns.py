"""What the columns of a table of nodes mean."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from hubctl.core.network import HANDLING, NODE_VALUES
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import AXES, PART, Nodes
from hubctl.data.readers.guessing.compound_cells import point_pattern
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.margins import SEARCHED, first_full_row
from hubctl.data.readers.tables.pairs import count_among
from hubctl.data.readers.tables.records import Records, header_row, records_of
from hubctl.data.readers.vocabulary import keyword, mentions

_PARTNERS = {"x": "y", "y": "x", "lat": "lon", "lon": "lat"}
_LABEL_HINTS = ("name", "nodename", "label", "city", "town")
_HEADER_HINTS = (*known.NODE_KEYS, "code", "site", "hub", "depot", *known.PLACES)


def with_columns(files: FileCache, name: str, table: Nodes, reading: Reading) -> Nodes:
    """The table with all its columns but `id` and `name`, which depend on the other tables."""
    if table.header is False or table.id:
        return table
    sheet = files.sheet(table)
    start = find_node_header(sheet) if table.header is True else header_row(sheet, table)
    if start is None:
        raise OpenChoice(
            sheet.refusal("no header row with a column such as 'name' or 'id'"),
            line_for(name, id="COLUMN"),
            line_for(name, header=False, id=1, lat=2, lon=3),
        )
    titles = sheet.row(start)
    columns = node_columns(titles)
    if "lat" in columns and "lon" in columns:
        columns = {key: at for key, at in columns.items() if key not in ("x", "y")}
    for key, at in columns.items():
        if keyword(titles[at]) not in (keyword(key), "latitude", "longitude"):
            reading.note(f"{sheet.source}: the column '{titles[at]}' was taken as {key}")
    for axis, partner in _PARTNERS.items():
        if axis in columns and partner not in columns:
            fault = sheet.refusal(f"the column '{axis}' needs a column '{partner}'")
            keys = {axis: titles[columns[axis]], partner: "COLUMN"}
            raise OpenChoice(fault, line_for(name, **keys))
    _refuse_slips(name, sheet, start)
    for at, title in enumerate(titles):
        for key in HANDLING:
            if keyword(title).startswith(keyword(key)):
                columns.setdefault(key, at)
    table = table.but(**{key: titles[at] for key, at in columns.items()})
    return table if header_row(sheet, table) == start else table.but(header=int(sheet.lines[start]))


def with_points_split(files: FileCache, name: str, table: Nodes) -> Nodes:
    """A table that has no columns of coordinates, with both from one column if it has such."""
    if table.has_points:
        return table
    if not table.split:
        records = records_of(files, table)
        for at in range(len(records.titles)):
            pattern = point_pattern(records, at, name)
            if pattern:
                table = table.but(split={records.name_of(at): pattern})
                break
    parts = [part for pattern in table.split.values() for part in PART.findall(pattern)]
    axes = {part.rpartition(" ")[2]: part for part in parts}
    for pair in (("lat", "lon"), ("x", "y")):
        if set(pair) <= axes.keys():
            return table.but(**{axis: axes[axis] for axis in pair})
    return table


def name_columns(files: FileCache, table: Nodes) -> list[str]:
    """The columns by which other tables might name the nodes, the likeliest first."""
    records = records_of(files, table)
    values = [column for key, column in table.columns() if key in (*AXES, *NODE_VALUES)]
    taken = {*map(records.find, values), *node_columns(records.titles).values()}

    def rank(title: str) -> tuple[int, bool]:
        keys = (*known.NODE_KEYS, keyword(title))
        return keys.index(keyword(title)), not mentions(title, ("id", "code", "name"))

    spare = [at for at in range(len(records.titles)) if at not in taken]
    return sorted(map(records.name_of, spare), key=rank)


def cells_of(records: Records, column: str, rows: Any = slice(None)) -> list[str]:
    """The text of a column, even if its title is repeated."""
    return records.body.column(records.find(column) or 0, rows)


def coverage(records: Records, column: str, names: Sequence[str], rows: Any = slice(None)) -> int:
    """How many of the names a column has."""
    return count_among(names, cells_of(records, column, rows))


def label_column(columns: Sequence[str], key: str) -> str | None:
    """The column of the display names, if the nodes go by a code."""
    if not columns or (key == columns[0] and keyword(key) in known.NODE_KEYS):
        return None
    return next((one for one in columns if one != key and mentions(one, _LABEL_HINTS)), None)


def find_node_header(sheet: Sheet) -> int | None:
    """The first full row that names a known column, or else a line above that begins with one."""
    full = first_full_row(sheet)
    if full == len(sheet):
        full = 0
    for row in range(full, min(SEARCHED, len(sheet))):
        titles = sheet.row(row)
        if any(keyword(title) in known.NODE_KEYS for title in titles):
            return row
        is_hinted = row == full and any(mentions(title, _HEADER_HINTS) for title in titles)
        if (is_hinted or node_columns(titles)) and not any(map(is_number, titles)):
            return row
    above = (row for row in range(full) if keyword(sheet.text(row, 0)) in known.NODE_KEYS)
    return next(above, None)


def node_columns(titles: list[str]) -> dict[str, int]:
    """The position of each known column among some titles."""
    columns = {}
    for key in known.NODE_COLUMNS:
        found = _columns_for(key, titles)
        if found:
            columns[key] = found[0]
    if columns.get("lat", -1) == columns.get("lon"):  # one column holds both
        del columns["lat"], columns["lon"]
    for axis in ("lat", "lon"):  # long_name is no longitude
        is_alone = axis in columns and _PARTNERS[axis] not in columns
        if is_alone and keyword(titles[columns[axis]]) not in known.NODE_COLUMNS[axis]:
            del columns[axis]
    return columns


def _columns_for(key: str, titles: list[str]) -> list[int]:
    spellings = known.NODE_COLUMNS[key]
    keys = list(map(keyword, titles))
    exact = [keys.index(word) for word in spellings if word in keys]
    if exact:
        return exact
    if key in ("lat", "lon"):  # stop_lat, latitude_deg
        return [at for at, title in enumerate(titles) if mentions(title, spellings)]
    long_words = tuple(word for word in spellings if len(word) > 6)
    longer = [at for at, word in enumerate(keys) if word.startswith(long_words)]  # hub_cost_eur
    return longer if len(longer) == 1 else []


def _refuse_slips(name: str, sheet: Sheet, start: int) -> None:
    """Refuse a title that is nearly a known one, since to ignore it would change the problem."""
    titles = sheet.row(start)
    columns = node_columns(titles)
    absent = {keyword(key): key for key in known.NODE_COLUMNS if key not in columns}
    for at, title in enumerate(titles):
        close = get_close_matches(keyword(title), absent, n=1, cutoff=0.87)
        if close and at not in columns.values():
            meant = absent[close[0]]
            fault = sheet.error(start, at, f"unknown column '{title}'; did you mean '{meant}'?")
            raise OpenChoice(fault, line_for(name, id=titles[0], **{meant: title}))
