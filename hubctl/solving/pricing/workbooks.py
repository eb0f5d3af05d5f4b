"""The network in an answer's workbook, which a planner may have edited."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.text import every, fold, tidy, without_padding
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.solving.pricing.given import chosen_parts

# The sheets that are read, each with the columns that it needs
_COLUMNS = {
    "Summary": ("part", "item", "value"),
    "Hubs": ("hub",),
    "Links": ("from", "to"),
    "Nodes": ("node", "hub"),  # the one to edit; older workbooks lack it
}
_AS_SOLVED = {"Summary", "Hubs", "Links"}

Records = list[dict[str, str]]  # the rows of a sheet, by the titles of its columns
Pairs = list[tuple[str, str]]


def answer_sheets(file: File) -> dict[str, Records]:
    """The sheets that hold the network of an answer's workbook. Any other workbook has none."""
    import openpyxl

    content = io.BytesIO(file.read())
    try:  # the other sheets may have a million rows, and are not read
        book = openpyxl.load_workbook(content, read_only=True, data_only=True)
        pages = {tidy(page.title).capitalize(): page for page in book.worksheets}
        if _AS_SOLVED.issubset(pages):
            titles = [title for title in _COLUMNS if title in pages]
        else:
            titles = ["Nodes"] if "Nodes" in pages and len(pages) > 1 else []
        return {title: _records(file, title, pages[title].values) for title in titles}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise InputError(f"{file}: not a readable .xlsx workbook ({error})") from None


def parts_of_workbook(
    file: File, sheets: dict[str, Records], network: Network, reading: Reading
) -> dict[str, Any]:
    """The network as a dict. Where the sheet Nodes differs from the others, it counts."""
    names = _Names(network)
    solved, allocation = _as_solved(sheets, names) if "Hubs" in sheets else ({}, [])
    if "Nodes" not in sheets:
        return solved
    rows = [row for row in sheets["Nodes"] if row["hub"]]
    if not all(row["node"] for row in rows):
        raise InputError(f"{file}: a row of the sheet Nodes has a hub and no node")
    by_node = [(names.of(row["node"]), names.of(row["hub"])) for row in rows]
    if solved and set(by_node) == set(allocation):
        return solved
    if not by_node:
        raise InputError(f"{file}: the sheet Nodes gives no node a hub")

    edited = _with_allocation(solved, by_node)
    if solved:
        note = f"{file}: the sheets Nodes and Hubs differ, and the hubs are taken from Nodes"
        if "links" in solved and "links" not in edited:
            note += ". The sheet Links does not suit them, so the links are chosen at their best"
        reading.note(note)
    if free := [row["node"] for row in sheets["Nodes"] if row["node"] and not row["hub"]]:
        reading.note(f"{file}: free to choose, as their hub is empty: {every(free)}")
    return edited


class _Names:
    """Finds the node that a cell means, by its name or its code, however that was typed."""

    def __init__(self, network: Network) -> None:
        self._shown = dict(zip(map(tidy, network.display_names), network.names, strict=True))
        self._exact = {name: name for name in network.names} | self._shown
        self._as_typed = {_loosely(text): name for text, name in self._exact.items()}

    def of(self, cell: str) -> str:
        """The network's own name for a node. An unknown one stays as it is."""
        return self._exact.get(cell) or self._as_typed.get(_loosely(cell), cell)

    def listed_in(self, cell: str) -> list[str]:
        """The nodes in a cell. Semicolons part them, but a name may have one too."""
        pieces = cell.split(";")
        listed = []
        while pieces:
            joined = (";".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1))
            name = next((each for each in joined if each in self._shown), pieces[0].strip())
            listed.append(name)
            pieces = pieces[name.count(";") + 1 :]
        return [self.of(name) for name in listed if name]


def _loosely(name: str) -> str:
    """A spreadsheet turns a typed 007 into 7, so zeros around a number do not count."""
    return without_padding(fold(name))


def _records(file: File, title: str, rows: Iterator[tuple]) -> Records:
    """The rows under the first one that has the sheet's columns. Others may stand above it."""
    needed = _COLUMNS[title]
    texts = ([tidy("" if cell is None else str(cell)) for cell in row] for row in rows)
    for row in texts:
        header = [fold(cell) for cell in row]
        if set(needed).issubset(header):
            break
    else:
        raise InputError(f"{file}: the sheet {title} needs the columns {every(needed)}")
    for column in needed:
        if header.count(column) > 1:
            raise InputError(f"{file}: the sheet {title} has two columns '{column}'; rename one")
    blank = dict.fromkeys(header, "")
    return [blank | dict(zip(header, row, strict=False)) for row in texts if any(row)]


def _as_solved(sheets: dict[str, Records], names: _Names) -> tuple[dict[str, Any], Pairs]:
    """The network as hubctl wrote it, and each node with each hub that it used."""
    listed = [row for row in sheets["Summary"] if row["part"] == "setting" and row["value"]]
    settings = {row["item"]: row["value"] for row in listed}
    hubs = [row for row in sheets["Hubs"] if row["hub"]]
    links = [row for row in sheets["Links"] if row["from"] and row["to"]]
    allocation = [
        (user, names.of(row["hub"]))
        for row in hubs
        for user in (names.of(row["hub"]), *names.listed_in(row.get("used_by", "")))
    ]
    parts = chosen_parts(
        settings,
        hubs=[names.of(row["hub"]) for row in hubs],
        allocation=allocation,
        links=[(names.of(row["from"]), names.of(row["to"])) for row in links],
    )
    return parts, allocation


def _with_allocation(parts: Mapping[str, Any], allocation: Pairs) -> dict[str, Any]:
    """A workbook's network after its nodes were edited. Its links stay if they suit the hubs."""
    hubs = list(dict.fromkeys(hub for _, hub in allocation))
    edited: dict[str, Any] = {"hubs": hubs, "allocation": {}}
    for node, hub in allocation:
        edited["allocation"].setdefault(node, []).append(hub)
    if "links" in parts:
        linked = {end for link in parts["links"] for end in link}
        if set(hubs) in (linked, set(parts["hubs"])):
            edited["links"] = parts["links"]
    return edited
