"""Load a network for use in Python."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hubctl.core.network import Network
from hubctl.data import catalogue
from hubctl.data.readers.reading import Reading

if TYPE_CHECKING:
    from pandas import DataFrame


def load_network(
    instance: "str | os.PathLike[str] | DataFrame | Mapping[str, Any]",
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    first_matrix: str | None = None,
    flow_column: str | int | None = None,
    distance_column: str | int | None = None,
    distance_scale: float = 1.0,
    origin_column: str | int | None = None,
    destination_column: str | int | None = None,
    back_column: str | int | None = None,
    node_values: str | Sequence[str] | None = None,
    busiest: int | None = None,
    keep: str | Sequence[str | int] = (),
) -> Network:
    """A benchmark by name; a folder, file or description; or DataFrames. Raises InputError.

    DataFrames have the shapes that files may have, and come by name, as in
    `{"flows": trips, "nodes": cities}`. One list of pairs with flows and distances may come alone.
    `keep` names places that must be nodes, even without flow or beyond the `busiest`.
    The network's `notes` say what was assumed, and its `warnings` which of that could matter.
    """
    columns = origin_column, destination_column, flow_column, back_column, distance_column
    listed = [node_values] if isinstance(node_values, str) else node_values
    reading = Reading(
        encoding,
        decimal,
        first_matrix,
        tuple(listed) if listed else None,
        *(None if name is None else str(name) for name in columns),  # type: ignore[arg-type]
    )
    named = [keep] if isinstance(keep, str) else keep
    reading = replace(reading, busiest=busiest, named_places=tuple(map(str, named)))
    if isinstance(instance, str | os.PathLike):
        network = catalogue.load(os.fspath(instance), reading=reading)
    else:
        from hubctl.data.readers.instances import read_frames

        network = read_frames(instance, reading)
    return network.with_distances_scaled(distance_scale)
