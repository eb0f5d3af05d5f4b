"""A stored run, as the reports read it."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError, suggest
from hubctl.core.spelling import text
from hubctl.models.common.values import is_file
from hubctl.report.paths import ShortPaths, leads_outside, paths_in
from hubctl.report.run_collection import REFERENCE
from hubctl.report.tables.layout import Presentation, read_presentation
from hubctl.study.store.columns import axis_column
from hubctl.study.store.files import Row
from hubctl.study.store.folder import Store
from hubctl.study.store.provenance import Provenance

NOT_RUN = "not run"


@dataclass(frozen=True)
class Run:
    store: Store
    name: str
    rows: list[Row]  # the whole grid in its order, cases not run included
    axes: list[str]  # the columns that tell its cases apart
    presentation: Presentation
    provenance: Provenance

    @property
    def title(self) -> str:
        return self.paths.in_text(self.presentation.title or self.name)

    @cached_property
    def paths(self) -> ShortPaths:
        """Those in its rows that lead out of the config's folder."""
        cells = {cell for row in self.rows for cell in row.values()}
        messages = {row.get("message", "") for row in self.rows}
        values = (value for cell in cells - messages for value in _values_in(cell))
        mentioned = (path for message in messages for path in paths_in(message))
        return ShortPaths([*filter(leads_outside, values), *mentioned])

    def label(self, row: Row) -> str:
        steps = ((axis.removesuffix("_level"), row.get(axis)) for axis in self.axes)
        return self.paths.in_text(", ".join(f"{axis}: {step}" for axis, step in steps if step))

    def stored(self) -> list[Row]:
        """The rows whose case files are in the folder."""
        return [row for row in self.rows if self.store.case_path(row["case"]).exists()]

    def outdated_count(self) -> int:
        """How many of its cases were solved before a correction that may change them."""
        count = 0
        for row in self.stored():
            with suppress(InputError):
                count += self.store.heading(row["case"]).is_outdated
        return count

    def notes(self) -> list[str]:
        """What to know before trusting its numbers."""
        count = self.outdated_count()
        note = (
            f"{self.store.folder}: {count} of its cases were solved before a correction that may "
            "change them; run its config again"
        )
        return [note] * bool(count)


def open_run(path: Path) -> Run:
    """`path` is a run's folder, a file in it, or a config whose results are in results/."""
    folders = [path, *path.parents[:2]] if path.is_file() else [path]
    if path.suffix in (".yaml", ".yml"):
        folders = [path.parent] * (path.name == "config.yaml") + [Path("results", path.stem)]
    folder = next((folder for folder in folders if (folder / "run.json").is_file()), None)
    if folder is None:
        reference = folders[-1].parent / REFERENCE / folders[-1].name
        if (reference / "run.json").is_file():
            raise InputError(f"{path}: no results here yet; the reference run is {reference}")
        near = path.parent.glob("*/run.json")
        hint = suggest(path, (str(file.parent) for file in near))
        raise InputError(f"{path}: no results here{hint or '; make them with `hubctl run`'}")
    store = Store(folder)
    rows, about = store.summary()
    done = {row["number"] for row in rows}
    rows += [row | {"status": NOT_RUN} for row in about.not_run if row["number"] not in done]
    rows.sort(key=lambda row: int(row["number"]))
    columns = {column for row in rows for column in row}
    axes = [axis_column(axis, columns) for axis in about.axes]
    presentation = read_presentation(about.model_extra or {}, str(folder / "run.json"))
    return Run(store, about.name, rows, axes, presentation, about.provenance)


def _values_in(cell: str) -> list[str]:
    """The cell itself, or the texts in it if it is a list that may name files."""
    if cell.startswith("["):
        return re.findall(r'"([^"]*)"', cell)
    files = [word for word in cell.split(" ") if is_file(word)]
    is_one_path = leads_outside(cell) and len(files) < 2
    return [cell] if is_one_path else files


def select(rows: Iterable[Row], conditions: Mapping[str, Any]) -> list[Row]:
    """The rows that have each key's value, or one of its values; a level's name counts too."""
    wanted = {
        key: set(map(text, value if isinstance(value, list) else [value]))
        for key, value in conditions.items()
    }
    return [
        row
        for row in rows
        if all(
            row.get(key, "") in values or row.get(f"{key}_level") in values
            for key, values in wanted.items()
        )
    ]


def distinct(rows: Iterable[Row], key: str) -> list[str]:
    return list(dict.fromkeys(row.get(key, "") for row in rows))


def as_number(cell: str | None) -> float | None:
    try:
        return float(cell or "")
    except ValueError:
        return None
