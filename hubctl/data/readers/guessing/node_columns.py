"""What the columns of a table of nodes mean."""

from collections.abc import Sequence
from difflib import get_close_matches

from hubctl.core.network import HANDLING
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Nodes
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.margins import SEARCHED, first_full_row
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import Records, header_row, records_of
from hubctl.data.readers.vocabulary import keyword, mentions


def with_columns(shelf: FileCache, table: Nodes, reading: Reading) -> Nodes:
    """All but `id` and `name`, which depend on the other tables."""
    sheet = shelf.sheet(table)
    start = find_node_header(sheet) if table.header is True else header_row(sheet, table)
    if start is None:
        cause = sheet.refusal("no header row with a column such as 'name' or 'id'")
        lines = {"id": "COLUMN"}, {"header": False, "id": 1, "lat": 2, "lon": 3}
        raise OpenChoice(str(cause), *({"nodes": line} for line in lines))
    if table.header is False:
        return table
    titles = sheet.row(start)
    columns = node_columns(titles)
    if "lat" in columns and "lon" in columns:
        columns = {key: at for key, at in columns.items() if key not in ("x", "y")}
    for key, at in columns.items():
        if keyword(titles[at]) not in (keyword(key), "latitude", "longitude"):
            reading.note(f"{sheet.source}: the column '{titles[at]}' was taken as {key}")
    for one, other in (("x", "y"), ("y", "x"), ("lat", "lon"), ("lon", "lat")):
        if one in columns and other not in columns:
            cause = sheet.refusal(f"the column '{one}' needs a column '{other}'")
            raise OpenChoice(str(cause), {"nodes": {one: titles[columns[one]], other: "COLUMN"}})
    _refuse_slips(sheet, start)
    for at, word in reversed(list(enumerate(map(keyword, titles)))):
        columns |= {key: at for key in HANDLING if word.startswith(keyword(key))}
    table = table.but(**{key: titles[at] for key, at in columns.items()})
    return table if header_row(sheet, table) == start else table.but(header=int(sheet.lines[start]))


def name_columns(shelf: FileCache, table: Nodes) -> list[str]:
    """Those by which other tables might name the nodes, the likeliest first."""
    records = records_of(shelf, table, Reading())
    taken = {records.find(column) for key, column in table.columns() if key in Nodes.value_keys}
    taken |= set(node_columns(records.titles).values())

    def rank(title: str) -> tuple[int, bool]:
        keys = (*known.NODE_KEYS, keyword(title))
        return keys.index(keyword(title)), not mentions(title, ("id", "code", "name"))

    spare = [at for at in range(len(records.titles)) if at not in taken]
    return sorted(map(records.name_of, spare), key=rank)


def coverage(
    records: Records, column: str, names: Sequence[str], rows: object = slice(None)
) -> int:
    """How many of the names the column has."""
    return int((locate(names, records.body.column(records.find(column) or 0, rows)) >= 0).sum())


def label_column(columns: Sequence[str], key: str) -> str | None:
    """Where the display names are, if the nodes go by a code."""
    if key == columns[0] and keyword(key) in known.NODE_KEYS:
        return None
    hints = ("name", "nodename", "label", "city", "town")
    return next((title for title in columns if title != key and mentions(title, hints)), None)


def _refuse_slips(sheet: Sheet, start: int) -> None:
    """One would quietly change the problem."""
    titles = sheet.row(start)
    columns = node_columns(titles)
    absent = {keyword(key): key for key in known.NODE_COLUMNS if key not in columns}
    for at in set(range(len(titles))) - set(columns.values()):
        for close in get_close_matches(keyword(titles[at]), absent, n=1, cutoff=0.87):
            cause = f"unknown column '{titles[at]}'; did you mean '{absent[close]}'?"
            line = {"id": titles[0], absent[close]: titles[at]}
            raise OpenChoice(str(sheet.error(start, at, cause)), {"nodes": line})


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
