"""Load a network for use in Python."""

import os
from collections.abc import Mapping, Sequence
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
    needs_flows: bool = True,
) -> Network:
    """A benchmark by name; a folder, file or description; or DataFrames. Raises InputError.

    DataFrames have the shapes that files may have, and come by name, as in
    `{"flows": trips, "nodes": cities}`. One list of pairs with flows and distances may come alone.
    `keep` names places that must be nodes, even without flow or beyond the `busiest`.
    With `needs_flows=False`, an instance without flows gets zeros, which will do for `center`.
    The network's `notes` say what was assumed, and its `warnings` which of that could matter.
    """
    reading = Reading(
        encoding=encoding,
        decimal=decimal,
        first_matrix=first_matrix,
        node_values=_as_words(node_values or ()) or None,
        origin_column=_as_title(origin_column),
        destination_column=_as_title(destination_column),
        flow_column=_as_title(flow_column),
        back_column=_as_title(back_column),
        distance_column=_as_title(distance_column),
        busiest=busiest,
        needs_flows=needs_flows,
        named_places=_as_words(keep),
    )
    if isinstance(instance, str | os.PathLike):
        network = catalogue.load(os.fspath(instance), reading=reading)
    else:
        from hubctl.data.readers.dataframes import read_frames

        network = read_frames(instance, reading)
    return network.with_distances_scaled(distance_scale)


def _as_title(column: str | int | None) -> str | None:
    return None if column is None else str(column)


def _as_words(given: str | Sequence[str | int]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given))
