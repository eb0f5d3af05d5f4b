"""A given network from any source: a dict, a result, an earlier answer's file, or a table."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.text import fold, tidy
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.solving.pricing.given import GivenNetwork, chosen_parts, parts_of_answer
from hubctl.solving.result import Result

_ANSWER_SHEETS = ("Summary", "Hubs", "Links")
_NODES_SHEET = "Nodes"  # the one to edit; older workbooks lack it

Records = list[dict[str, Any]]  # the rows of a sheet, by the titles of its columns


def read_given(
    source: Any, network: Network, folder: Path = Path(), reading: Reading | None = None
) -> GivenNetwork:
    """Raises InputError. A relative path starts from `folder`."""
    if not isinstance(source, str | os.PathLike):
        return given_in(source, network)

    file = File.at(folder / Path(source).expanduser())
    if file.suffix == ".json":
        parts = _read_json(file)
    elif file.suffix == ".xlsx" and (sheets := _answer_sheets(file)):
        parts = _parts_of_workbook(file, sheets, network, reading or Reading())
    else:
        return _read_table(folder, os.fspath(source), network, reading or Reading())
    try:
        return given_in(parts, network)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def given_in(parts: Any, network: Network) -> GivenNetwork:
    """The network in a result, in a dict of its parts, or in a whole answer's JSON object."""
    if isinstance(parts, Result):
        parts = parts_of_answer(parts.settings, parts.solution, network.names)
    if isinstance(parts, Mapping) and "solution" in parts:
        try:
            parts = parts_of_answer(parts.get("settings", parts), parts["solution"], network.names)
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError("its solution is not as hubctl wrote it") from None
    return GivenNetwork.of(parts, network)


def _read_json(file: File) -> Any:
    content = file.read()
    try:
        return json.loads(content)
    except ValueError as error:
        raise InputError(f"{file}: this is not JSON ({error})") from None


def _read_table(folder: Path, name: str, network: Network, reading: Reading) -> GivenNetwork:
    """A table of `node` and `hub`. The hubs are those that it allocates any node to."""
    from hubctl.data.readers.assignments import read_assignment_file  # late, as it needs pandas

    assigned = read_assignment_file(folder, name, network, reading) > 0
    is_hub = assigned.any(axis=0)
    assigned |= np.diag(is_hub & assigned.any(axis=1))
    allocation = tuple((node, hub) for node, hub in np.argwhere(assigned).tolist())
    return GivenNetwork(tuple(np.flatnonzero(is_hub).tolist()), allocation)


def _answer_sheets(file: File) -> dict[str, Records]:
    """The sheets that hold the network of an answer's workbook. Any other workbook has none."""
    import openpyxl

    content = io.BytesIO(file.read())
    try:  # the other sheets may have a million rows, and are not read
        book = openpyxl.load_workbook(content, read_only=True, data_only=True)
        if not set(_ANSWER_SHEETS).issubset(book.sheetnames):
            return {}
        titles = {*_ANSWER_SHEETS, _NODES_SHEET}.intersection(book.sheetnames)
        return {title: _records(book[title].values) for title in titles}
    except Exception as error:  # openpyxl passes on whatever its XML and zip readers raise
        raise InputError(f"{file}: not a readable .xlsx workbook ({error})") from None


def _records(rows: Iterator[tuple]) -> Records:
    titles = next(rows, ())
    return [dict(zip(titles, row, strict=False)) for row in rows if any(row)]


def _parts_of_workbook(
    file: File, sheets: dict[str, Records], network: Network, reading: Reading
) -> dict[str, Any]:
    names = dict(zip(map(tidy, network.display_names), network.names, strict=True))

    as_typed = {fold(shown): node for shown, node in names.items()}

    def name(cell: Any) -> str:
        return names.get(str(cell)) or as_typed.get(fold(str(cell)), str(cell))

    try:
        summary, hubs, links = (sheets[title] for title in _ANSWER_SHEETS)
        settings = {row["item"]: row["value"] for row in summary if row["part"] == "setting"}
        allocation = [
            (name(user), name(row["hub"]))
            for row in hubs
            for user in (row["hub"], *_listed_names(row.get("used_by"), names))
        ]
        parts = chosen_parts(
            settings,
            hubs=[name(row["hub"]) for row in hubs],
            allocation=allocation,
            links=[(name(row["from"]), name(row["to"])) for row in links],
        )
        if _NODES_SHEET not in sheets:
            return parts
        nodes = [row for row in sheets[_NODES_SHEET] if tidy(str(row["hub"] or ""))]
        by_node = [(name(row["node"]), name(row["hub"])) for row in nodes]
    except KeyError as error:
        raise InputError(f"{file}: the column {error} of an answer's workbook is missing") from None
    if set(by_node) == set(allocation):
        return parts
    if not by_node:
        raise InputError(f"{file}: the sheet Nodes gives no node a hub")
    note = f"{file}: the sheets Nodes and Hubs differ, and the hubs are taken from Nodes"
    edited = _with_allocation(parts, by_node)
    if "links" in parts and "links" not in edited:
        note += ". The sheet Links does not suit them, so the links are chosen at their best"
    reading.notes.append(note)
    return edited


def _with_allocation(parts: dict[str, Any], allocation: list[tuple[str, str]]) -> dict[str, Any]:
    """A workbook's network after its nodes were edited. Its links stay if they suit the hubs."""
    hubs = list(dict.fromkeys(hub for _, hub in allocation))
    edited: dict[str, Any] = {"hubs": hubs, "allocation": {}}
    for node, hub in allocation:
        edited["allocation"].setdefault(node, []).append(hub)
    linked = {end for link in parts.get("links", ()) for end in link}
    is_same = set(hubs) in (linked, set(parts["hubs"]))
    if "links" in parts and is_same:
        edited["links"] = parts["links"]
    return edited


def _listed_names(cell: Any, known: Mapping[str, str]) -> list[str]:
    """The names in a cell. Semicolons part them, but a name may have one too."""
    pieces = [] if cell is None else str(cell).split(";")
    listed = []
    while pieces:
        joined = (";".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1))
        name = next((each for each in joined if each in known), pieces[0].strip())
        listed.append(name)
        pieces = pieces[name.count(";") + 1 :]
    return [name for name in listed if name]
