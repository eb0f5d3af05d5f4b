"""Fixed settings and axes, expanded into the points of a grid."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any

from hubctl.core.errors import suggest
from hubctl.core.spelling import text
from hubctl.data.readers.formats.documents import fault, place_of
from hubctl.study.config.axes import (
    PLACEHOLDER,
    Axes,
    Level,
    keys_of,
    labels_of,
    levels_of,
    placeholders,
)

MAX_CASES = 100_000


@dataclass
class Point:
    """One combination of levels: the values of a case, before they are checked."""

    values: dict[str, Any]
    places: dict[str, str]  # where each value was written
    own_names: tuple[str, ...]  # those that its config uses for something other than a setting
    level_names: dict[str, str] = field(default_factory=dict)  # by axis
    labels: dict[str, Any] = field(default_factory=dict)  # values that only fill in `instance`
    steps: dict[str, Any] = field(default_factory=dict)  # its place on the axes

    def matches(self, conditions: Mapping[str, Any]) -> bool:
        """Whether it meets each condition: a value, a level's name, or a list of either."""
        return all(self._has(key, wanted) for key, wanted in conditions.items())

    def _has(self, key: str, wanted: Any) -> bool:
        value = text(self.labels.get(key, self.values.get(key)))
        if value == text(wanted):
            return True
        choices = wanted if isinstance(wanted, list) else [wanted]
        return any(text(choice) in (value, self.level_names.get(key)) for choice in choices)


def expand(
    fixed: Level, grids: list[Axes], exclude: list[dict[str, Any]], source: str
) -> list[Point]:
    """All combinations of each grid's levels, less the excluded ones."""
    count = sum(prod(map(len, axes.values())) for axes in grids)
    if count > MAX_CASES:
        raise fault(source, f"the grid has {count:,} cases; the limit is {MAX_CASES:,}")
    _check_exclusions(exclude, {*fixed.values, *keys_of(*grids)})

    labels = labels_of([fixed, *levels_of(grids)])
    own_names = tuple(sorted(labels | _free_axes(grids)))
    points = []
    for axes in grids:
        for levels in product(*axes.values()):
            point = _combine(fixed, dict(zip(axes, levels, strict=True)), own_names)
            if not any(map(point.matches, exclude)):
                points.append(point)
    return points


def _check_exclusions(exclude: list[dict[str, Any]], known: set[str]) -> None:
    for conditions in exclude:
        for key in conditions:
            if key not in known:
                cause = f"exclude: '{key}' is not set in this config{suggest(key, known)}"
                raise fault(place_of(conditions, key), cause)


def _free_axes(grids: list[Axes]) -> set[str]:
    """The axes whose levels have names and set other keys, but never one of the axis's name."""
    keys_set: defaultdict[str, set[str]] = defaultdict(set)
    named = set()
    for axes in grids:
        for axis, levels in axes.items():
            for level in levels:
                keys_set[axis].update(level.values)
                if level.name is not None:
                    named.add(axis)
    return {axis for axis in named if keys_set[axis] and axis not in keys_set[axis]}


def _combine(fixed: Level, levels: dict[str, Level], own_names: tuple[str, ...]) -> Point:
    point = Point(dict(fixed.values), dict(fixed.places), own_names)
    set_by: dict[str, str] = {}
    for axis, level in levels.items():
        for key in level.values:
            if key in set_by:
                raise fault(level.places[key], f"{key}: set by both {set_by[key]} and {axis}")
            set_by[key] = axis
        point.values |= level.values
        point.places |= level.places
        if level.name is None:
            point.steps |= level.values
        else:
            point.level_names[axis] = level.name
            point.steps[axis] = level.name
    _fill_in_instance(point)
    return point


def _fill_in_instance(point: Point) -> None:
    """Move the values that a name such as ap{nodes} asks for into it, and into the labels."""
    template = point.values.get("instance")
    if not isinstance(template, str):
        return
    wanted = placeholders(template)
    keys = [key for key in point.values if key in wanted]
    point.labels = {key: point.values.pop(key) for key in keys}
    point.values["instance"] = PLACEHOLDER.sub(
        lambda slot: text(point.labels.get(slot[1], slot[0])), template
    )
