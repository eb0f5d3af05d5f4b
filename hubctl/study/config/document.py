"""A config, read from its file and written to a run's folder."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError, suggest
from hubctl.data.readers.formats.documents import dump, fault, place_of, read_document
from hubctl.data.readers.reading import Reading
from hubctl.solving.schema import PRESENTATION, STRUCTURE
from hubctl.study.config.axes import (
    Axes,
    Level,
    labels_of,
    levels_of,
    placeholders,
    read_axes,
    respelled,
    write_axes,
)
from hubctl.study.config.grid import Point, expand

_NOT_SETTINGS = PRESENTATION + STRUCTURE


@dataclass
class Config:
    """A study: its fixed settings, its grids, and how its results are shown."""

    name: str
    source: str
    base: Path  # what paths in it are relative to
    fixed: Level
    grids: list[Axes] = field(default_factory=lambda: [{}])
    exclude: list[dict[str, Any]] = field(default_factory=list)
    presentation: dict[str, Any] = field(default_factory=dict)  # for the reports; opaque here
    notes: list[str] = field(default_factory=list)

    def points(self) -> list[Point]:
        """The values of each case, in the order of the grids."""
        points = expand(self.fixed, self.grids, self.exclude, self.source)
        if not points:
            raise fault(self.source, "every case of the grid is excluded")
        return points

    def levels(self) -> list[Level]:
        """The fixed settings, and then every level of every axis."""
        return [self.fixed, *levels_of(self.grids)]

    def labels(self) -> set[str]:
        """The keys that fill in the names of its instances."""
        return labels_of(self.levels())

    def has_axis(self, name: str) -> bool:
        return any(name in axes for axes in self.grids)

    def resolved(self, folder: Path) -> dict[str, Any]:
        """The config with its overrides applied, as a document that runs from `folder`."""
        document = {"base": relative_path(self.base, folder), **self.fixed.values}
        grids = [write_axes(axes) for axes in self.grids]
        if len(grids) > 1:
            document["grid"] = grids
        elif grids[0]:
            document["grid"] = grids[0]
        if self.exclude:
            document["exclude"] = self.exclude
        return document | self.presentation

    def as_yaml(self, folder: Path) -> bytes:
        """The content of config.yaml in a run's folder."""
        return dump(self.resolved(folder)).encode()


def load_config(path: Path) -> Config:
    """The config in this file. Its structure is checked, but not yet its settings."""
    if not path.exists():
        others = [other.name for other in path.parent.glob("*.y*ml")]
        raise InputError(f"{path}: no such file{suggest(path.name, others)}")
    reading = Reading()
    document = read_document(path, reading)
    if not isinstance(document, dict):
        raise fault(str(path), "expected a config: lines of `key: value`")

    labels = _labels_in(document)
    document = respelled(document, _NOT_SETTINGS, labels)
    settings = {key: value for key, value in document.items() if key not in _NOT_SETTINGS}
    places = {key: place_of(document, key) for key in settings}
    exclude = _read_exclusions(document)
    grids = _read_grids(document, labels)
    for key in settings:
        if all(key in axes for axes in grids):
            raise fault(places[key], f"{key}: is both fixed and an axis of the grid")
    return Config(
        name=path.stem,
        source=str(path),
        base=path.parent / str(document.get("base", "")),
        fixed=Level(None, settings, places),
        grids=grids,
        exclude=exclude,
        presentation={key: document[key] for key in PRESENTATION if key in document},
        notes=reading.notes,
    )


def relative_path(path: Path, start: Path) -> str:
    """The way from a folder to a path, or the whole path if it is on another drive."""
    try:
        return os.path.relpath(path.resolve(), start.resolve())
    except ValueError:
        return str(path.resolve())


def _read_exclusions(document: dict[str, Any]) -> list[dict[str, Any]]:
    exclude = document.get("exclude") or []
    if not isinstance(exclude, list) or not all(isinstance(item, dict) for item in exclude):
        raise fault(place_of(document, "exclude"), "exclude: expected a list such as [{p: 2}]")
    return exclude


def _read_grids(document: dict[str, Any], labels: set[str]) -> list[Axes]:
    written = document.get("grid") or {}
    grids = written if isinstance(written, list) else [written]
    return [read_axes(grid, place_of(document, "grid"), labels) for grid in grids]


def _labels_in(part: Any, *, is_instance: bool = False) -> set[str]:
    """The placeholders of every `instance` in a part of a config, at any depth."""
    labels: set[str] = set()
    if isinstance(part, dict):
        for key, inner in part.items():
            names_instance = is_instance or str(key).strip().lower() == "instance"
            labels |= _labels_in(inner, is_instance=names_instance)
    elif isinstance(part, list):
        for inner in part:
            labels |= _labels_in(inner, is_instance=is_instance)
    elif is_instance:
        labels.update(placeholders(part))
    return labels
