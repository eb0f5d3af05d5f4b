"""A config file, and the overrides given with it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError, suggest
from hubctl.core.spelling import text
from hubctl.data.readers.formats.documents import dump, fault, parse, place_of, read_document
from hubctl.data.readers.reading import Reading
from hubctl.models.common.values import is_file
from hubctl.solving.schema import PRESENTATION, STRUCTURE, takes_list
from hubctl.study.config.grid import (
    Axes,
    Level,
    Point,
    expand,
    keys_of,
    labels_in,
    make_level,
    placeholders,
    read_axes,
    respelled,
    write_axes,
)


@dataclass
class Config:
    name: str
    source: str
    base: Path  # what paths in it are relative to
    fixed: Level
    grids: list[Axes] = field(default_factory=lambda: [{}])
    exclude: list[dict[str, Any]] = field(default_factory=list)
    presentation: dict[str, Any] = field(default_factory=dict)  # for the reports; opaque here
    notes: list[str] = field(default_factory=list)

    def points(self) -> list[Point]:
        points = expand(self.fixed, self.grids, self.exclude, self.source)
        if not points:
            raise fault(self.source, "every case of the grid is excluded")
        return points

    def resolved(self, folder: Path) -> dict[str, Any]:
        """The config with its overrides applied, as a document that runs from `folder`."""
        grids = [write_axes(axes) for axes in self.grids]
        base = _relative(self.base, folder)
        structure = {"grid": grids if len(grids) > 1 else grids[0], "exclude": self.exclude}
        structure = {key: value for key, value in structure.items() if value}
        return {"base": base, **self.fixed.values, **structure, **self.presentation}

    def as_yaml(self, folder: Path) -> bytes:
        """The content of config.yaml in a run's folder."""
        return dump(self.resolved(folder)).encode()

    def override(self, key: str, value: Any) -> None:
        """Narrow the axis of that name; or fix the setting, or sweep it if given several values."""
        place = f"override {key}={text(value)}"
        if key in PRESENTATION:
            self.presentation[key] = value
            return
        wanted = self.values_of(key, value)
        if any(key in axes for axes in self.grids):
            grids = [self._narrowed(axes, key, wanted, place) for axes in self.grids]
            self.grids = [axes for axes in grids if all(axes.values())]
            return
        if any(key in keys_of(axes) for axes in self.grids):
            # A key that levels set: keep the levels with these values, or else change them all.
            grids = [_with_values(axes, key, wanted) for axes in self.grids]
            if kept := [axes for axes in grids if key in keys_of(axes) and all(axes.values())]:
                self.grids = kept
                return
            self.grids = [_without_key(axes, key) for axes in self.grids]
        if len(wanted) == 1:
            self.fixed.values[key], self.fixed.places[key] = wanted[0], place
            return
        self.fixed.values.pop(key, None)
        for axes in self.grids:
            axes[key] = [make_level(key, None, item, place) for item in wanted]

    def values_of(self, key: str, override: Any) -> list[Any]:
        """The one or more values that an override gives its key."""
        model = None if self._is_own_name(key) else self._models()[0]
        return [self._from_base(key, item) for item in _as_values(key, override, model)]

    def levels(self) -> list[Level]:
        steps = (level for axes in self.grids for axis in axes.values() for level in axis)
        return [self.fixed, *steps]

    def _from_base(self, key: str, value: Any) -> Any:
        """A path in an override is typed from the working folder, not from the config's."""
        if isinstance(value, list):
            return [self._from_base(key, item) for item in value]
        is_path = is_file(value) or (key == "instance" and isinstance(value, str))
        if is_path and not Path(value).is_absolute() and Path(value).exists():
            return _relative(Path(value), self.base)
        return value

    def _narrowed(self, axes: Axes, key: str, wanted: list[Any], place: str) -> Axes:
        everywhere = [level for grid in self.grids for level in grid.get(key, [])]
        levels = []
        for item in wanted:
            if any(_is_level(level, key, item) for level in everywhere):
                levels += [level for level in axes.get(key, []) if _is_level(level, key, item)]
                continue
            names = [level.name for level in everywhere if level.name]
            if all(key not in level.values for level in everywhere) or (
                names and isinstance(item, str) and "did you mean" in suggest(item, names)
            ):
                raise fault(place, f"the axis has no level '{item}'{suggest(item, names)}")
            levels.append(make_level(key, text(item) if names else None, item, place))
        return axes | {key: levels}

    def _is_own_name(self, key: str) -> bool:
        """Of a free axis, or of a key that fills in `instance`: not a setting, whatever it says."""
        levels = self.levels()
        if any(key in placeholders(level.values.get("instance")) for level in levels):
            return True
        is_axis = any(key in axes for axes in self.grids)
        return is_axis and all(key not in level.values for level in levels)

    def _models(self) -> list[Any]:
        models = [level.values["model"] for level in self.levels() if "model" in level.values]
        return models or ["profit"]


def load_config(path: Path, overrides: Mapping[str, Any] | None = None) -> Config:
    if not path.exists():
        others = path.parent.glob("*.y*ml")
        raise InputError(f"{path}: no such file{suggest(path.name, (p.name for p in others))}")
    reading = Reading()
    document = read_document(path, reading)
    if not isinstance(document, dict):
        raise fault(str(path), "expected a config: lines of `key: value`")
    labels = labels_in(document)
    document = respelled(document, PRESENTATION + STRUCTURE, labels)
    settings = {
        key: value for key, value in document.items() if key not in PRESENTATION + STRUCTURE
    }
    grids, exclude = document.get("grid") or {}, document.get("exclude") or []
    if not isinstance(exclude, list) or not all(isinstance(item, dict) for item in exclude):
        raise fault(place_of(document, "exclude"), "exclude: expected a list such as [{p: 2}]")
    config = Config(
        name=path.stem,
        source=str(path),
        base=path.parent / str(document.get("base", "")),
        fixed=Level(None, settings, {key: place_of(document, key) for key in settings}),
        grids=[
            read_axes(grid, place_of(document, "grid"), labels)
            for grid in (grids if isinstance(grids, list) else [grids])
        ],
        exclude=exclude,
        presentation={key: document[key] for key in PRESENTATION if key in document},
        notes=reading.notes,
    )
    for key in settings.keys() & {axis for axes in config.grids for axis in axes}:
        if all(key in axes for axes in config.grids):
            raise fault(place_of(document, key), f"{key}: is both fixed and an axis of the grid")
    for key, value in sorted((overrides or {}).items(), key=lambda item: item[0] != "model"):
        config.override(key, value)
    return config


def parse_overrides(words: Sequence[str]) -> dict[str, Any]:
    overrides = {}
    for word in words:
        key, is_pair, value = word.partition("=")
        if not is_pair or not key:
            raise InputError(f"expected key=value, found '{word}'")
        if key in overrides:
            raise InputError(f"{key} is given twice; for several values write {key}=a,b")
        if key in ("title", "instance") and not value.startswith("["):
            overrides[key] = value
            continue
        # Without its brackets a list is easier to type in a shell, but 0,5 may mean a half.
        bare_list = "," in value and value[0] not in "[{'\"" and not value.startswith("0,")
        overrides[key] = parse(f"[{value}]" if bare_list else value, word, lines=False)
    return overrides


def _relative(path: Path, start: Path) -> str:
    try:
        return os.path.relpath(path.resolve(), start.resolve())
    except ValueError:  # another drive
        return str(path.resolve())


def _as_values(key: str, value: Any, model: Any) -> list[Any]:
    """`model` is None if the key is not a setting."""
    if isinstance(value, tuple):
        value = list(value)
    if key == "instance" and isinstance(value, str) and not Path(value).exists():
        return value.split(",")
    if not isinstance(value, list) or not value or (model and takes_list(model, key, value)):
        return [value]
    return value


def _is_level(level: Level, key: str, item: Any) -> bool:
    return text(item) == level.name or (
        key in level.values and text(item) == text(level.values[key])
    )


def _with_values(axes: Axes, key: str, wanted: list[Any]) -> Axes:
    spellings = set(map(text, wanted))
    return {
        axis: [
            level
            for level in levels
            if key in level.values and text(level.values[key]) in spellings
        ]
        if any(key in level.values for level in levels)
        else levels
        for axis, levels in axes.items()
    }


def _without_key(axes: Axes, key: str) -> Axes:
    return {axis: [level.without({key}) for level in levels] for axis, levels in axes.items()}
