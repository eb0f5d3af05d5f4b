"""A setting that picks nodes: as a list, or by columns of their table, as in `{region: East}`."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, PlainSerializer, PlainValidator, SerializationInfo, TypeAdapter

from hubctl.core.arrays import Mask
from hubctl.core.columns import ByColumns, are_any_of, find_title
from hubctl.core.errors import InputError, suggest
from hubctl.core.network import Network
from hubctl.core.spelling import text
from hubctl.models.common.values import Nodes

Choice = tuple[int | str, ...] | ByColumns

_LISTED = TypeAdapter[tuple[int | str, ...]](Nodes)
_EXPECTED = "expected a list of nodes, or a column of their table as in {region: [East, North]}"


def _validated(value: Any) -> Choice:
    if isinstance(value, ByColumns):
        return value
    if not isinstance(value, Mapping):
        try:
            return _LISTED.validate_python(value)
        except ValueError:
            raise ValueError(_EXPECTED) from None
    if not value:
        raise ValueError(_EXPECTED)
    return ByColumns(tuple((text(title), _values(wanted)) for title, wanted in value.items()))


def _values(wanted: Any) -> tuple[str, ...]:
    values = wanted if isinstance(wanted, list | tuple) else [wanted]
    if not values or not all(isinstance(value, str | int | float) for value in values):
        raise ValueError(_EXPECTED)
    return tuple(map(text, values))


def _dumped(choice: Choice, info: SerializationInfo) -> Any:
    """The choice as it may be written. Visitors ride on the dump, as they do for a `Place`."""
    if not isinstance(choice, ByColumns):
        return _LISTED.dump_python(choice, mode="json", context=info.context)
    if visit := (info.context or {}).get("visit_column_choice"):
        visit(choice)
    return {title: list(values) for title, values in choice.wanted}


NodeChoice = Annotated[Choice, PlainValidator(_validated), PlainSerializer(_dumped)]


def column_choices(settings: BaseModel) -> tuple[ByColumns, ...]:
    """Each choice by columns that the settings make, at any depth."""
    choices: list[ByColumns] = []
    settings.model_dump(exclude_defaults=True, context={"visit_column_choice": choices.append})
    return tuple(choices)


def chosen_nodes(network: Network, choice: Choice) -> Mask:
    """Whether each node is picked. Raises InputError for an unknown node, column or value."""
    if isinstance(choice, ByColumns):
        for title, values in choice.wanted:
            _check_column(network, title, values)
        return choice.among(network.columns, network.size)
    is_chosen = np.zeros(network.size, bool)
    is_chosen[[network.index(place) for place in choice]] = True
    return is_chosen


def _check_column(network: Network, title: str, values: tuple[str, ...]) -> None:
    if not network.columns:
        raise InputError(
            f"nodes cannot be picked by '{title}', as the instance has no table of nodes; "
            "list them by name"
        )
    found = find_title(title, network.columns)
    if found is None:
        raise InputError(f"the nodes have no column '{title}'{suggest(title, network.columns)}")
    cells = network.columns[found]
    for value in values:
        if not are_any_of(cells, [value]).any():
            raise InputError(f"no node's {found} is '{value}'{suggest(value, filter(None, cells))}")
