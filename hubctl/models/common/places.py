"""The places that a case's settings name.

A setting says that it names places by having `Place` in its type, at any depth.
"""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BaseModel, PlainSerializer, SerializationInfo

Visit = Callable[[int | str], int | str]

_KEYWORDS = ("all", "others")  # which stand in a list of places, and are none


def _visited(place: int | str, info: SerializationInfo) -> int | str:
    """Pydantic's dump is the walk that knows the type of each value, so a visitor rides on it."""
    visit = (info.context or {}).get("visit_place")
    return visit(place) if visit and place not in _KEYWORDS else place


Place = Annotated[int | str, PlainSerializer(_visited)]  # a node's name, or its number from 1


def with_places_replaced(settings: BaseModel, replacement: Visit) -> dict[str, Any]:
    """The settings that differ from their defaults, with each place put through a function."""
    context = {"visit_place": replacement}
    return settings.model_dump(mode="json", exclude_defaults=True, context=context)


def named_places(settings: BaseModel) -> list[int | str]:
    """Each place that the settings name, as it is written there."""
    places: list[int | str] = []

    def record(place: int | str) -> int | str:
        places.append(place)
        return place

    with_places_replaced(settings, record)
    return places
