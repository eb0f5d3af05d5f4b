"""The types of value that settings are built from."""

import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from hubctl.core.errors import ChoiceError
from hubctl.core.user_code import names_a_function
from hubctl.data.readers.sheets import TABLE_SUFFIXES
from hubctl.models.common.places import Place

UNAVAILABLE = "inf"


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a number")
    if isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value):
        raise ValueError("expected a number, with a decimal point and no thousands separator")
    return value


def _amount(value: Any, expected: str, words: tuple[str, ...]) -> float:
    if isinstance(_number(value), int | float) and 0 <= value < math.inf:
        return float(value)
    raise ChoiceError(f"expected {expected}", words)


def is_file(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith(TABLE_SUFFIXES)


def with_files_replaced(value: Any, replacement: Callable[[str], str]) -> Any:
    """A setting's value as it is written, with each file's name put through a function."""
    if isinstance(value, list | tuple):
        return [with_files_replaced(item, replacement) for item in value]
    if isinstance(value, dict) and "flows" in value:  # a scenario
        return value | {"flows": with_files_replaced(value["flows"], replacement)}
    return replacement(value) if is_file(value) else value


def with_paths_replaced(key: str, value: Any, replacement: Callable[[str], str]) -> Any:
    """As `with_files_replaced`, and with those of a start, a baseline and a user's function."""
    if key in ("start", "baseline") and isinstance(value, str):
        return replacement(value)
    if names_a_function(value) and ":" in value and key != "title":
        file, _, function = value.rpartition(":")
        return f"{replacement(file)}:{function}"
    return with_files_replaced(value, replacement)


def is_own_method(value: object) -> bool:
    """Whether a `method` names a function in the user's file, or a table of networks."""
    return names_a_function(value) or is_file(value)


def _network_source(value: Any) -> str | dict[str, Any]:
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        with suppress(TypeError):
            return json.loads(json.dumps(value))  # as a case file will hold it
    raise ValueError("expected a file, or a network such as {hubs: [4, 12]}")


def percentage(value: object) -> float | None:
    """'15%' as 0.15."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?%", value) if isinstance(value, str) else None
    return float(match[1]) / 100 if match else None


def _as_share(value: Any) -> Any:
    share = percentage(value)
    return value if share is None else share


def finite(limit: float | str | None) -> float | None:
    """The amount of a limit, or None if it is absent or infinite."""
    return None if limit is None or limit == UNAVAILABLE else float(limit)


def amount_or(*words: str, share: bool = False, file: bool = False) -> Callable[[Any], float | str]:
    """A validator for a number of at least 0, or else one of the other forms asked for.

    Infinity is one of the words, and stays a word, as JSON has no such number.
    """
    forms = ["a number of at least 0", *(f"'{word}'" for word in words)]
    if share:
        forms.append("a share such as 10%")
    if file:
        forms.append("a matrix file (.csv or .xlsx)")

    def validate(value: Any) -> float | str:
        if UNAVAILABLE in words and str(value).lower() in ("inf", ".inf", "infinity"):
            return UNAVAILABLE
        if value in words or (file and is_file(value)) or (share and percentage(value) is not None):
            return value
        return _amount(value, " or ".join(forms), words)

    return validate


def node_list(value: Any) -> tuple[int | str, ...]:
    if isinstance(value, str):
        separator = r"[\s,]+" if re.fullmatch(r"[\d\s,]+", value) else ","
        words = [word.strip() for word in re.split(separator, value)]
        value = [int(word) if word.isdecimal() else word for word in words if word]
    nodes = tuple(value) if isinstance(value, list | tuple) else (value,)
    if any(isinstance(node, bool) or not isinstance(node, int | str) for node in nodes):
        raise ValueError("expected a list of node names or numbers")
    return nodes


def _allocation(value: Any) -> int | str:
    if value in ("multiple", "single") or (type(value) is int and value >= 1):
        return value
    raise ChoiceError(
        "expected 'multiple', 'single' or a whole number of at least 1", ("multiple", "single")
    )


def hubs_per_node(allocation: int | str) -> int | None:
    """How many hubs a node may use under an allocation rule; None for any number."""
    return allocation if isinstance(allocation, int) else {"single": 1}.get(allocation)


def _is_node(value: Any) -> bool:
    return isinstance(value, int | str) and not isinstance(value, bool)


def _node_pair(value: Any) -> tuple[int | str, int | str]:
    if isinstance(value, str):  # names may have hyphens, and then need the other forms
        words = [word.strip() for word in re.split(">" if ">" in value else "-", value)]
        value = [int(word) if word.isdecimal() else word for word in words if word]
    if not isinstance(value, list | tuple) or len(value) != 2 or not all(map(_is_node, value)):
        raise ValueError("expected pairs of nodes, as [[1, 4], [4, 6]] or Bonn>Kiel,Kiel>Ulm")
    return value[0], value[1]


def node_pairs(value: Any) -> tuple[tuple[int | str, int | str], ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        items = [items]
    is_one_pair = len(items) == 2 and all(
        _is_node(x) and not re.search("[>-]", str(x)) for x in items
    )
    return tuple(map(_node_pair, [items] if is_one_pair else items))


def _assignment(value: Any) -> Any:
    if isinstance(value, dict):
        value = [
            (node, hub)
            for node, hubs in value.items()
            for hub in (hubs if isinstance(hubs, list | tuple) else [hubs])
        ]
    try:
        return value if is_file(value) else node_pairs(value)
    except ValueError:
        raise ValueError(
            "expected a file with the columns node and hub, or Ulm>Bonn,Kiel>Bonn"
        ) from None


Amount = Annotated[float, BeforeValidator(_number), Field(ge=0, allow_inf_nan=False)]
Positive = Annotated[Amount, Field(gt=0)]
Fraction = Annotated[Amount, Field(le=1)]
OR_PERCENTAGE = BeforeValidator(_as_share)  # 80% may stand for 0.8
Whole = Annotated[int, BeforeValidator(_number), Field(ge=0)]
Count = Annotated[Whole, Field(ge=1)]
Nodes = Annotated[tuple[Place, ...], BeforeValidator(node_list)]
Allocation = Annotated[int | str, PlainValidator(_allocation)]
RouteHubs = Literal["any", 2]
FormulationName = Literal["thesis", "pairs"]
PerPair = Annotated[float | str, PlainValidator(amount_or(file=True))]
Cost = Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE))]
PerHub = Annotated[float | str, PlainValidator(amount_or("instance"))]
PerPairOrInf = Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE, file=True))]
EdgeCost = Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE, share=True, file=True))]
NodePairs = tuple[tuple[Place, Place], ...]
Assignment = Annotated[str | NodePairs, BeforeValidator(_assignment)]
NetworkSource = Annotated[str | dict[str, Any], BeforeValidator(_network_source)]
