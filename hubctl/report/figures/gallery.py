"""Which figures a run has, and where they go."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from hubctl.core.errors import InputError, suggest
from hubctl.report.answer.facts import Answer
from hubctl.report.figures.curves import draw_bounds, draw_curve, swept_curve
from hubctl.report.figures.maps import draw_map
from hubctl.report.figures.style import check_format, save
from hubctl.report.runs import Run, open_run, select
from hubctl.study.store.files import Row
from hubctl.study.store.outputs import Output, check_outputs

KINDS = ("map", "sweep", "bounds")

Drawings = dict[str, Callable[[], Figure]]


class NothingToDraw(InputError):
    """In a folder of runs, this is no reason to stop."""


class Picture(NamedTuple):
    """A figure that is yet to be drawn, and the file for it."""

    path: Path
    draw: Callable[[], Figure]


def save_pictures(pictures: list[Picture], dpi: int | None = None) -> Iterator[Path]:
    """Draw each in turn, once it is clear that all can be written."""
    check_outputs([Output(picture.path) for picture in pictures])
    for path, draw in pictures:
        yield save(draw(), path, dpi)


def pictures_of(
    path: Path,
    conditions: Mapping[str, Any],
    kind: str | None,
    file_format: str,
    output: Path | None,
    x: str | None,
    y: str,
    *,
    in_own_folder: bool = False,
) -> list[Picture]:
    """The figures of one run. With `in_own_folder`, they go to a folder inside `output`."""
    if kind not in (None, *KINDS):
        raise InputError(f"unknown kind of figure '{kind}'{suggest(kind, KINDS)}")
    is_one_file = output is not None and bool(output.suffix) and not output.is_dir()
    suffix = check_format(output.suffix if output and is_one_file else file_format)
    run = open_run(path)
    known = {name for row in run.rows for name in row}
    for key in {*conditions, x, y} - known - {None, "objective"}:
        raise NothingToDraw(f"{path}: the results have no column '{key}'{suggest(key, known)}")
    rows = select(run.rows, {"case": path.stem} if path.parent.name == "cases" else conditions)
    if kind is None and (x or is_one_file):
        kind = "map" if len(rows) == 1 and not x else "sweep"
    drawings = curves(run, rows, x, y) if kind in (None, "sweep") else {}
    for row in rows if kind != "sweep" else ():
        drawings |= _of_case(run, row, kind)
    if not drawings:
        raise NothingToDraw(
            f"{path}: nothing to draw; maps need solved cases, and curves a swept number"
        )
    if output and is_one_file:
        if len(drawings) > 1:
            raise InputError(
                f"that makes {len(drawings)} figures; pick with KEY=VALUE, or name a folder"
            )
        return [Picture(output, *drawings.values())]
    folder = output or run.store.folder / "figures"
    if output and in_own_folder:
        folder /= run.store.folder.resolve().name
    return [
        Picture(folder / f"{_file_name(name)}.{suffix}", draw) for name, draw in drawings.items()
    ]


def _file_name(name: str) -> str:
    return re.sub(r"[^\w.-]+", "_", name).encode()[:120].decode(errors="ignore")


def curves(run: Run, rows: list[Row], x: str | None = None, y: str = "objective") -> Drawings:
    """Those of the config, unless another is asked for."""
    if not any(row.get("objective") for row in rows):
        return {}
    asked = x is not None or y != "objective"
    chosen = (not asked and run.presentation.figures) or [swept_curve(run, rows, x, y)]
    return {curve.name: partial(draw_curve, run, rows, curve) for curve in chosen if curve}


def _of_case(run: Run, row: Row, kind: str | None) -> Drawings:
    if not row.get("objective") or not run.store.case_path(row["case"]).exists():
        return {}
    name = "_".join([row["number"], *map(run.paths.in_text, filter(None, map(row.get, run.axes)))])
    caption, drawings = run.label(row) or run.title, {}
    if kind != "bounds":
        drawings[f"map_{name}"] = lambda: draw_map(Answer(*run.store.load(row["case"])), caption)
    if kind != "map" and row.get("iterations", "0") not in ("", "0"):
        drawings[f"bounds_{name}"] = lambda: draw_bounds(run.store.load(row["case"])[1], caption)
    return drawings
