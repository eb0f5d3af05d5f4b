"""Settings whose value `instance` stands for a column of the nodes' table."""

from typing import Any

import numpy as np
from pydantic import SerializationInfo, SerializerFunctionWrapHandler, WrapSerializer

from hubctl.core.arrays import Mask, Vector
from hubctl.core.columns import ByColumns, are_any_of, find_title
from hubctl.core.errors import SettingError
from hubctl.core.network import Network

INSTANCE = "instance"
_TITLES = {"current_hubs": ("current", "current_hub", "current hub", "current hubs")}
_YES, _NO = ("yes", "y", "x", "1"), ("no", "n", "0", "")


def from_column(key: str) -> WrapSerializer:
    """Marks such a setting, so that a case's network keeps its column."""

    def dumped(value: Any, dump: SerializerFunctionWrapHandler, info: SerializationInfo) -> Any:
        if value != INSTANCE:
            return dump(value)
        if visit := (info.context or {}).get("visit_column"):
            visit(key)
        return value

    return WrapSerializer(dumped)


def column_title(network: Network, key: str) -> str | None:
    """The title of the column that the setting `key` reads, if the network has one."""
    spellings = key, key.replace("_", " "), *_TITLES.get(key, ())
    return next(filter(None, (find_title(one, network.columns) for one in spellings)), None)


def columns_read(settings: Any, network: Network) -> tuple[ByColumns, ...]:
    """The columns that these settings read, each as a choice that picks no node."""
    keys: list[str] = []
    settings.model_dump(exclude_defaults=True, context={"visit_column": keys.append})
    titles = filter(None, (column_title(network, key) for key in keys))
    return tuple(ByColumns(((title, ()),)) for title in titles)


def marked_sites(settings: Any, network: Network) -> tuple[ByColumns, ...]:
    """The current hubs, if the settings take them from a column. They are always nodes."""
    title = column_title(network, "current_hubs")
    if title is None or getattr(settings, "current_hubs", None) != INSTANCE:
        return ()
    return (ByColumns(((title, _YES),)),)


def flags_in(network: Network, key: str) -> Mask:
    """Whether each node has yes in the setting's column."""
    cells = _cells(network, key)
    is_yes = are_any_of(cells, _YES)
    for node in np.flatnonzero(~is_yes & ~are_any_of(cells, _NO)):
        raise SettingError(
            key, f"expected yes or no for {network.names[node]}, not '{cells[node]}'"
        )
    return is_yes


def amounts_in(network: Network, key: str) -> Vector:
    """Each node's number in the setting's column. An empty cell is 0."""
    amounts = np.zeros(network.size)
    for node, cell in enumerate(_cells(network, key)):
        try:
            amounts[node] = float(cell or 0)
        except ValueError:
            amounts[node] = np.nan
        if not 0 <= amounts[node] < np.inf:
            name = network.names[node]
            raise SettingError(key, f"expected a number of at least 0 for {name}, not '{cell}'")
    return amounts


def _cells(network: Network, key: str) -> tuple[str, ...]:
    if (title := column_title(network, key)) is None:
        raise SettingError(key, f"the nodes' table has no column {key}")
    return tuple(network.columns[title])
