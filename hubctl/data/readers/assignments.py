"""A table of nodes and their hubs, as the setting `assign` names one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.text import every
from hubctl.data.readers.description.choices import without_lines
from hubctl.data.readers.description.schema import Flows
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import Records, records_of


def read_assignment_file(base: Path, name: str, network: Network, reading: Reading) -> Matrix:
    """By node and hub: 1 where a row of the file joins them."""
    with _opened(base, name, reading) as records:
        has_hub = records.body.filled[:, records.at("hub")]
        if not has_hub.any():
            raise records.body.refusal("no row gives a node its hub")
        rows = np.flatnonzero(has_hub)
        nodes = _nodes(records, "node", rows, network)
        hubs = _nodes(records, "hub", rows, network)
    records.note_unused(["node", "hub"], reading)
    free = records.texts("node", ~has_hub)
    if free:
        reading.note(f"{records.source}: free to choose, as their hub is empty: {every(free)}")
    assigned = np.zeros(network.flows.shape)
    assigned[nodes, hubs] = 1
    return assigned


def places_in_assignment_file(base: Path, name: str, reading: Reading) -> list[int | str]:
    """The nodes and hubs of the rows that join them, by name or number."""
    with _opened(base, name, reading) as records:
        rows = zip(records.texts("node"), records.texts("hub"), strict=True)
        cells = [text for row in rows if all(row) for text in row]
    return [_as_place(text) for text in dict.fromkeys(cells)]


@contextmanager
def _opened(base: Path, name: str, reading: Reading) -> Iterator[Records]:
    """The file's rows. An error about them gets the file's folder."""
    files = FileCache(base, reading)
    table = Flows(file=name, origin=("node",), destination=("hub",))
    try:
        yield records_of(files, table, reading)
    except InputError as error:
        raise InputError(files.located(error, without_lines(error))) from None
    reading.note(*files.sheet(table).remarks)


def _nodes(records: Records, column: str, rows: Indices, network: Network) -> list[int]:
    """The nodes that a column names: by name or code, and failing those by number."""
    cells = records.texts(column, rows)
    distinct = list(dict.fromkeys(cells))
    by_name = locate(distinct, network.names)
    by_label = locate(distinct, network.display_names)
    found = dict(zip(distinct, np.where(by_name >= 0, by_name, by_label).tolist(), strict=True))
    for text in distinct:
        if found[text] >= 0:
            continue
        try:
            found[text] = network.index(_as_place(text))
        except InputError as error:
            cause = str(error) if text else f"the {column} is missing"
            raise records.body.error(rows[cells.index(text)], records.at(column), cause) from None
    return [found[text] for text in cells]


def _as_place(text: str) -> int | str:
    return int(text) if text.isdecimal() else text
