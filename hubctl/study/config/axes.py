"""The axes of a grid and their levels, as a config writes them."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from hubctl.data.readers.formats.documents import Located, fault, place_of
from hubctl.solving.schema import usual_spelling

RESERVED = ("status", "objective", "bound", "hubs", "seconds", "message", "number", "case")
PLACEHOLDER = re.compile(r"\{(\w+)\}")  # in the name of an instance, as in ap{nodes}


@dataclass(frozen=True)
class Level:
    """One step along an axis: the values it sets, and where each was written."""

    name: str | None
    values: dict[str, Any]
    places: dict[str, str]

    def without(self, keys: set[str]) -> "Level":
        values = {key: value for key, value in self.values.items() if key not in keys}
        return Level(self.name, values, self.places)


Axes = dict[str, list[Level]]


def levels_of(grids: Iterable[Axes]) -> Iterator[Level]:
    """Every level of every axis of these grids."""
    for axes in grids:
        for levels in axes.values():
            yield from levels


def keys_of(*grids: Axes) -> set[str]:
    """The names of the axes of these grids, and the keys that their levels set."""
    keys = {axis for axes in grids for axis in axes}
    for level in levels_of(grids):
        keys.update(level.values)
    return keys


def placeholders(instance: Any) -> list[str]:
    """The keys that fill in a name such as ap{nodes}."""
    return PLACEHOLDER.findall(instance) if isinstance(instance, str) else []


def labels_of(levels: Iterable[Level]) -> set[str]:
    """The keys that fill in the instances which these levels name."""
    return {key for level in levels for key in placeholders(level.values.get("instance"))}


def respelled(
    mapping: dict[str, Any], other_keys: tuple[str, ...] = (), own: Collection[str] = ()
) -> Located:
    """The mapping with known keys in their usual letter case. The `own` names stay as they are."""
    result = Located(place_of(mapping))
    for key, value in mapping.items():
        word = key if key in own else usual_spelling(key, other_keys)
        place = place_of(mapping, key)
        if word in result:
            raise fault(place, f"'{word}' is repeated")
        result[word] = value
        result.places[word] = place
    return result


def read_axes(grid: Any, place: str, labels: Collection[str] = ()) -> Axes:
    """The axes of one grid of a config. `labels` are the keys that fill in `instance`."""
    if not isinstance(grid, dict):
        raise fault(place, "grid: expected axes, as in `alpha: [0.2, 0.4]`")
    free_axes = {axis for axis, steps in grid.items() if _sets_only_other_keys(axis, steps)}
    grid = respelled(grid, own={*labels, *free_axes})
    return {
        axis: _read_levels(axis, steps, place_of(grid, axis), labels)
        for axis, steps in grid.items()
    }


def make_level(
    axis: str, name: str | None, step: Any, place: str, labels: Collection[str] = ()
) -> Level:
    """A level from what a config writes for it: several keys, or one value of the axis's key."""
    if not isinstance(step, dict):
        return Level(name, {axis: step}, {axis: place})
    step = respelled(step, own=labels)
    return Level(name, dict(step), {key: place_of(step, key) for key in step})


def write_axes(axes: Axes) -> dict[str, Any]:
    """The axes as a config writes them, for `read_axes` to read."""
    grid: dict[str, Any] = {}
    for axis, levels in axes.items():
        if any(level.name is None for level in levels):
            grid[axis] = [_written_step(axis, level) for level in levels]
        else:
            grid[axis] = {level.name: _written_step(axis, level) for level in levels}
    return grid


def _written_step(axis: str, level: Level) -> Any:
    return level.values[axis] if level.values.keys() == {axis} else level.values


def _read_levels(axis: str, steps: Any, place: str, labels: Collection[str]) -> list[Level]:
    if axis in RESERVED:
        raise fault(place, f"{axis}: results have this column; rename the axis")
    if isinstance(steps, dict):
        levels = [
            make_level(axis, str(name), step, place_of(steps, name), labels)
            for name, step in steps.items()
        ]
    else:
        levels = [make_level(axis, None, step, place, labels) for step in _listed(steps)]
    if not levels:
        raise fault(place, f"{axis}: an axis needs at least one value")
    return levels


def _sets_only_other_keys(axis: str, steps: Any) -> bool:
    """Whether no step, as it is written, gives a value to a key of the axis's own name."""
    word = axis.strip().lower()
    written = steps.values() if isinstance(steps, dict) else _listed(steps)
    return all(isinstance(step, dict) and word not in map(str.lower, step) for step in written)


def _listed(steps: Any) -> list[Any]:
    return steps if isinstance(steps, list) else [steps]
