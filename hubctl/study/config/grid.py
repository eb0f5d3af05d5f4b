"""Fixed settings and axes, expanded into points."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any

from hubctl.core.errors import suggest
from hubctl.core.spelling import text
from hubctl.data.readers.formats.documents import Located, fault, place_of
from hubctl.solving.schema import usual_spelling
from hubctl.study.store.first_columns import first_settings

MAX_CASES = 100_000
RESERVED = ("status", "objective", "bound", "hubs", "seconds", "message", "number", "case")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Level:
    """One step along an axis: the values it sets, and where each was written."""

    name: str | None
    values: dict[str, Any]
    places: dict[str, str]

    def without(self, keys: set[str]) -> "Level":
        values = {key: value for key, value in self.values.items() if key not in keys}
        return Level(self.name, values, self.places)


@dataclass
class Point:
    values: dict[str, Any]
    places: dict[str, str]
    level_names: dict[str, str] = field(default_factory=dict)  # by axis
    labels: dict[str, Any] = field(default_factory=dict)  # values that only fill in `instance`
    steps: dict[str, Any] = field(default_factory=dict)  # its place on the axes
    keys_in_use: set[str] = field(default_factory=set)  # by any point of its model

    def matches(self, conditions: Mapping[str, Any]) -> bool:
        """Each condition gives a value, a level's name, or a list of either."""
        values = self.values | self.labels
        return all(
            text(values.get(key)) == text(wanted)
            or {text(values.get(key)), self.level_names.get(key)}
            & set(map(text, wanted if isinstance(wanted, list) else [wanted]))
            for key, wanted in conditions.items()
        )


Axes = dict[str, list[Level]]


def respelled(
    mapping: dict[str, Any], other_keys: tuple[str, ...] = (), own: Collection[str] = ()
) -> Located:
    """With known keys in their usual letter case. The config's `own` names stay as they are."""
    result = Located(place_of(mapping))
    for key, value in mapping.items():
        if (word := key if key in own else usual_spelling(key, other_keys)) in result:
            raise fault(place_of(mapping, key), f"'{word}' is repeated")
        result[word], result.places[word] = value, place_of(mapping, key)
    return result


def read_axes(grid: Any, place: str, labels: Collection[str] = ()) -> Axes:
    """`labels` are the keys that fill in `instance`."""
    if not isinstance(grid, dict):
        raise fault(place, "grid: expected axes, as in `alpha: [0.2, 0.4]`")
    axes = {}
    grid = respelled(grid, own={*labels, *(axis for axis in grid if _is_free(axis, grid[axis]))})
    for axis, steps in grid.items():
        if axis in RESERVED:
            raise fault(place_of(grid, axis), f"{axis}: results have this column; rename the axis")
        if isinstance(steps, dict):
            named = [(str(name), step, place_of(steps, name)) for name, step in steps.items()]
        else:
            steps = steps if isinstance(steps, list) else [steps]
            named = [(None, step, place_of(grid, axis)) for step in steps]  # type: ignore[misc]
        if not named:
            raise fault(place_of(grid, axis), f"{axis}: an axis needs at least one value")
        axes[axis] = [make_level(axis, *step, labels) for step in named]
    return axes


def _is_free(axis: str, steps: Any) -> bool:
    """Whether its name is the config's own, whatever setting may have that name by now."""
    word, steps = axis.strip().lower(), steps.values() if isinstance(steps, dict) else steps
    return (
        word not in first_settings()
        and isinstance(steps, Collection)
        and all(isinstance(step, dict) and word not in map(str.lower, step) for step in steps)
    )


def make_level(
    axis: str, name: str | None, step: Any, place: str, labels: Collection[str] = ()
) -> Level:
    if isinstance(step, dict):
        step = respelled(step, own=labels)
        return Level(name, dict(step), {key: place_of(step, key) for key in step})
    return Level(name, {axis: step}, {axis: place})


def write_axes(axes: Axes) -> dict[str, Any]:
    """The inverse of `read_axes`."""
    grid: dict[str, Any] = {}
    for axis, levels in axes.items():
        steps = [
            level.values[axis] if [*level.values] == [axis] else level.values for level in levels
        ]
        names = [level.name for level in levels]
        grid[axis] = steps if None in names else dict(zip(names, steps, strict=True))
    return grid


def expand(
    fixed: Level, grids: list[Axes], exclude: list[dict[str, Any]], source: str
) -> list[Point]:
    count = sum(prod(map(len, axes.values())) for axes in grids)
    if count > MAX_CASES:
        raise fault(source, f"the grid has {count:,} cases; the limit is {MAX_CASES:,}")
    known = {*fixed.values, *(key for axes in grids for key in keys_of(axes))}
    for conditions in exclude:
        for key in conditions.keys() - known:
            cause = f"exclude: '{key}' is not set in this config{suggest(key, known)}"
            raise fault(place_of(conditions, key), cause)
    points: list[Point] = []
    keys_in_use: dict[str, set[str]] = {}  # by model
    for axes in grids:
        for levels in product(*axes.values()):
            point = _combine(fixed, dict(zip(axes, levels, strict=True)))
            if not any(map(point.matches, exclude)):
                model = text(point.values.get("model", "profit")).strip().lower()
                point.keys_in_use = keys_in_use.setdefault(model, set())
                point.keys_in_use.update(point.values)
                points.append(point)
    return points


def placeholders(instance: Any) -> list[str]:
    """The keys that fill in a name such as ap{nodes}."""
    return _PLACEHOLDER.findall(instance) if isinstance(instance, str) else []


def labels_in(document: Any, is_instance: bool = False) -> set[str]:
    """The placeholders of every `instance` in a config, at any depth."""
    if isinstance(document, dict):
        parts = [(part, str(key).strip().lower() == "instance") for key, part in document.items()]
    elif isinstance(document, list):
        parts = [(part, False) for part in document]
    else:
        return set(placeholders(document) if is_instance else ())
    return {label for part, names in parts for label in labels_in(part, is_instance or names)}


def keys_of(axes: Axes) -> set[str]:
    return {*axes, *(key for levels in axes.values() for level in levels for key in level.values)}


def _combine(fixed: Level, levels: dict[str, Level]) -> Point:
    point = Point(dict(fixed.values), dict(fixed.places))
    set_by: dict[str, str] = {}
    for axis, level in levels.items():
        for key in level.values:
            if set_by.setdefault(key, axis) != axis:
                raise fault(level.places[key], f"{key}: set by both {set_by[key]} and {axis}")
        point.values |= level.values
        point.places |= level.places
        if level.name is not None:
            point.level_names[axis] = level.name
        point.steps |= level.values if level.name is None else {axis: level.name}
    template = point.values.get("instance")
    if isinstance(template, str):
        keys = [key for key in point.values if key in placeholders(template)]
        point.labels = {key: point.values.pop(key) for key in keys}
        point.values["instance"] = _PLACEHOLDER.sub(
            lambda slot: text(point.labels.get(slot[1], slot[0])), template
        )
    return point
