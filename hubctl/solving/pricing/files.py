"""A given network from any source: a dict, a result, an earlier answer's file, or a table."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import WORKBOOK_SUFFIXES
from hubctl.solving.pricing.given import GivenNetwork, parts_of_answer
from hubctl.solving.pricing.workbooks import answer_sheets, parts_of_workbook
from hubctl.solving.result import Result


def read_given(
    source: Any, network: Network, folder: Path = Path(), reading: Reading | None = None
) -> GivenNetwork:
    """Raises InputError. A relative path starts from `folder`."""
    if not isinstance(source, str | os.PathLike):
        return given_in(source, network)

    file = File.at(folder / Path(source).expanduser())
    if file.suffix == ".json":
        parts = _read_json(file)
    elif file.suffix in WORKBOOK_SUFFIXES and (sheets := answer_sheets(file)):
        parts = parts_of_workbook(file, sheets, network, reading or Reading())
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
