"""A table of nodes and their hubs, as the setting `assign` names one."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.text import some
from hubctl.data.readers.description.schema import Flows
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.records import Records, records_of


def read_assignment_file(base: Path, name: str, network: Network, reading: Reading) -> Matrix:
    """By node and hub: 1 where a row joins them."""
    with _opened(base, name, reading) as records:
        has_hub = np.array([text != "" for text in records.body.column(records.at("hub"))], bool)
        if not has_hub.any():
            raise records.body.refusal("no row gives a node its hub")
        nodes, hubs = (
            _nodes(records, key, np.flatnonzero(has_hub), network) for key in ("node", "hub")
        )
    records.note_unused(["node", "hub"], reading)
    if free := records.body.column(records.at("node"), ~has_hub):
        reading.note(f"{records.source}: free to choose, as their hub is empty: {some(free)}")
    assigned = np.zeros(network.flows.shape)
    assigned[nodes, hubs] = 1
    return assigned


def places_in_assignment_file(base: Path, name: str, reading: Reading) -> list[int | str]:
    """The nodes and hubs of the rows that join them, by name or number."""
    with _opened(base, name, reading) as records:
        columns = (records.body.column(records.at(key)) for key in ("node", "hub"))
        cells = [text for row in zip(*columns, strict=True) if all(row) for text in row]
    return [int(text) if text.isdecimal() else text for text in dict.fromkeys(cells)]


@contextmanager
def _opened(base: Path, name: str, reading: Reading) -> Iterator[Records]:
    """The file's rows. An error about them gets the file's folder."""
    shelf = FileCache(base, reading)
    table = Flows(file=name, origin=("node",), destination=("hub",))
    try:
        yield records_of(shelf, table, reading)
    except InputError as error:
        raise InputError(shelf.located(InputError(getattr(error, "cause", error)))) from None
    reading.note(*shelf.sheet(table).remarks)


def _nodes(records: Records, column: str, rows: np.ndarray, network: Network) -> list[int]:
    """By name or code, and failing those by number."""
    at = records.at(column)
    cells = records.body.column(at, rows)
    distinct = list(dict.fromkeys(cells))
    found: dict[str, int] = {}
    for names in (network.display_names, network.names):
        found |= {
            text: node
            for text, node in zip(distinct, locate(distinct, names), strict=True)
            if node >= 0
        }
    for text in (text for text in distinct if text not in found):
        try:
            found[text] = network.index(int(text) if text.isdecimal() else text)
        except InputError as error:
            cause = str(error) if text else f"the {column} is missing"
            raise records.body.error(rows[cells.index(text)], at, cause) from None
    return [found[text] for text in cells]
