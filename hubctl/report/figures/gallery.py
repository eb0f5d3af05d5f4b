"""Which figures a run has, and where they go."""

import re
from collections.abc import Callable, Iterator, Mapping
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from hubctl.core.errors import InputError, suggest
from hubctl.report.answer.facts import Answer
from hubctl.report.figures.bounds import draw_bounds
from hubctl.report.figures.contest import Contest
from hubctl.report.figures.convergence import draw_convergence
from hubctl.report.figures.curves import draw_curve, swept_curve
from hubctl.report.figures.maps import draw_map
from hubctl.report.figures.profiles import draw_profiles, profiles_of
from hubctl.report.figures.style import check_format, save
from hubctl.report.rows import as_number, columns_of, has_solution, measure_of, select
from hubctl.report.runs import Run, open_run
from hubctl.study.comparison import SECONDS_TO_BEST
from hubctl.study.store.files import Row
from hubctl.study.store.outputs import Output, check_outputs

LONGEST_FILE_NAME = 120  # bytes

Drawings = dict[str, Callable[[], Figure]]  # figures that are yet to be drawn, by name


class Kind(StrEnum):
    """The kinds of figure that `hubctl plot` draws."""

    MAP = "map"
    SWEEP = "sweep"
    BOUNDS = "bounds"
    CONVERGENCE = "convergence"
    PROFILE = "profile"


_NEEDS = {
    Kind.CONVERGENCE: "convergence curves need case files with a timeline; run with --fresh",
    Kind.PROFILE: "a profile needs several methods on the same cases, as with method=auto,milp",
}
_USUAL_NEEDS = "maps need solved cases, and curves a swept number"


class NothingToDraw(InputError):
    """A run has none of the figures asked for. In a folder of runs, the others are still drawn."""


class Picture(NamedTuple):
    """A figure that is yet to be drawn, and the file for it."""

    path: Path
    draw: Callable[[], Figure]


def save_pictures(pictures: list[Picture], dpi: int | None = None) -> Iterator[Path]:
    """Draw and save each picture in turn, once it is clear that all can be written."""
    check_outputs([Output(picture.path) for picture in pictures])
    for picture in pictures:
        save(picture.draw(), picture.path, dpi)
        yield picture.path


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
    """The figures of those cases of a run that meet the conditions.

    `output` is a folder, or the file for a single figure. With `in_own_folder`, the figures go to
    a folder inside it that is named after the run.
    """
    asked_kind = _read_kind(kind)
    one_file = output if output and output.suffix and not output.is_dir() else None
    suffix = check_format(one_file.suffix if one_file else file_format)
    run = open_run(path)
    _check_columns(path, run, [*conditions, x, y])
    is_case_file = path.parent.name == "cases"
    rows = select(run.rows, {"case": path.stem} if is_case_file else conditions)

    contest = Contest(run, rows)
    if asked_kind:
        kinds = {asked_kind}
    elif x:
        kinds = {Kind.SWEEP}
    elif one_file:
        kinds = {Kind.MAP if len(rows) == 1 else Kind.SWEEP}
    elif contest.has_rivals:
        kinds = set(Kind)
    else:
        kinds = {Kind.MAP, Kind.SWEEP, Kind.BOUNDS}
    drawings = curves(run, rows, x, y) if Kind.SWEEP in kinds else {}
    for row in rows:
        drawings |= _drawings_of_case(run, row, kinds)
    if Kind.CONVERGENCE in kinds:
        drawings |= _convergence_curves(contest)
    if Kind.PROFILE in kinds:
        drawings |= profile(contest)
    if not drawings:
        needs = _NEEDS.get(asked_kind, _USUAL_NEEDS) if asked_kind else _USUAL_NEEDS
        raise NothingToDraw(f"{path}: nothing to draw; {needs}")

    if one_file:
        return [_only_picture(drawings, one_file)]
    folder = output or run.store.folder / "figures"
    if output and in_own_folder:
        folder /= run.store.folder.resolve().name
    return [
        Picture(folder / f"{_file_name(name)}.{suffix}", draw) for name, draw in drawings.items()
    ]


def curves(run: Run, rows: list[Row], x: str | None = None, y: str = "objective") -> Drawings:
    """The curves of a run's config. If it has none, or `x` or `y` asks for another, that one."""
    if not any(map(has_solution, rows)):
        return {}
    is_other_asked = x is not None or y != "objective"
    if run.presentation.figures and not is_other_asked:
        chosen = list(run.presentation.figures)
    else:
        curve = swept_curve(run, rows, x, y)
        chosen = [curve] if curve else []
    return {curve.name: partial(draw_curve, run, rows, curve) for curve in chosen}


def profile(contest: Contest) -> Drawings:
    """The figure of performance profiles, if there are methods to compare."""
    profiles = profiles_of(contest) if contest.has_rivals else []
    return {"profile": partial(draw_profiles, contest, profiles)} if profiles else {}


def _convergence_curves(contest: Contest) -> Drawings:
    """A figure for each problem that has stored timelines."""
    run = contest.run
    stored = {row["case"] for row in run.stored() if measure_of(row, SECONDS_TO_BEST) is not None}
    drawings: Drawings = {}
    for problem in contest.problems:
        if rows := [row for row in problem if row["case"] in stored]:
            levels = contest.levels_of(problem)
            name = "_".join(["convergence", problem[0]["number"], *levels.values()])
            caption = ", ".join(f"{axis}: {level}" for axis, level in levels.items())
            drawings[name] = partial(draw_convergence, contest, rows, caption or run.title)
    return drawings


def _read_kind(name: str | None) -> Kind | None:
    if name is None:
        return None
    names = [kind.value for kind in Kind]
    if name not in names:
        raise InputError(f"unknown kind of figure '{name}'{suggest(name, names)}")
    return Kind(name)


def _check_columns(path: Path, run: Run, names: list[str | None]) -> None:
    known = columns_of(run.rows)
    for name in names:
        # A run in which nothing is solved lacks the objective, and gets a message of its own.
        if name not in (None, "objective", *known):
            raise NothingToDraw(
                f"{path}: the results have no column '{name}'{suggest(name, known)}"
            )


def _drawings_of_case(run: Run, row: Row, kinds: set[Kind]) -> Drawings:
    """The map and the bounds of one case, as far as they are asked for and stored."""
    key = row["case"]
    if not has_solution(row) or not run.store.case_path(key).exists():
        return {}
    levels = [run.paths.in_text(row[axis]) for axis in run.axes if row.get(axis)]
    name = "_".join([row["number"], *levels])
    caption = run.label(row) or run.title

    def map_of_case() -> Figure:
        return draw_map(Answer(*run.load(row)), caption)

    def bounds_of_case() -> Figure:
        _, result = run.store.load(key)
        return draw_bounds(result, caption)

    drawings: Drawings = {}
    if Kind.MAP in kinds:
        drawings[f"map_{name}"] = map_of_case
    if Kind.BOUNDS in kinds and as_number(row.get("iterations")):
        drawings[f"bounds_{name}"] = bounds_of_case
    return drawings


def _only_picture(drawings: Drawings, file: Path) -> Picture:
    if len(drawings) > 1:
        raise InputError(
            f"that makes {len(drawings)} figures; pick with KEY=VALUE, or name a folder"
        )
    (draw,) = drawings.values()
    return Picture(file, draw)


def _file_name(name: str) -> str:
    """A figure's name in a form that every file system takes."""
    safe = re.sub(r"[^\w.-]+", "_", name)
    return safe.encode()[:LONGEST_FILE_NAME].decode(errors="ignore")
