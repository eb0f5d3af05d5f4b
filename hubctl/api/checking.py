"""Verify a run from its stored files alone."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hubctl.core.errors import InputError, VerificationError
from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.report.run_collection import REFERENCE, find_runs
from hubctl.report.runs import NOT_RUN, Run, as_number, open_run
from hubctl.report.tables.render import FORMATS
from hubctl.report.tables.table import build_table
from hubctl.solving.cases import LIMITS, Case
from hubctl.solving.proof import recheck
from hubctl.solving.result import Result, column_of
from hubctl.solving.schema import read_settings
from hubctl.study.config.document import load_config
from hubctl.study.config.grid import Point
from hubctl.study.store.columns import columns_of, shadowed_settings, with_outcome
from hubctl.study.store.files import DamagedFile, Row

WITHOUT_SOLUTIONS = (
    "the reference runs come without their solutions, so nothing was re-costed. Each row was "
    "checked against its config, its own bound and gap, and the stored table. To verify the "
    "solutions too, run the config"
)


class Verdicts(NamedTuple):
    run: Path
    faults: list[str]  # one for each case, empty if it holds; and any of the run as a whole
    has_solutions: bool = True
    notes: tuple[str, ...] = ()


def verdicts_by_run(path: Path) -> Iterator[Verdicts]:
    """In a folder, a run that cannot be opened is a fault, and the others are still checked."""
    shelf = find_runs(path)
    for place in shelf.runs:
        try:
            run = open_run(place)
            if run.store.folder.resolve().parent.name == REFERENCE and not run.stored():
                yield Verdicts(place, list(_row_verdicts(run)), False, (WITHOUT_SOLUTIONS,))
            else:
                yield Verdicts(place, list(_verdicts(place, run)), True, tuple(run.notes()))
        except InputError as error:
            if not shelf.is_folder:
                raise
            yield Verdicts(place, [str(error)])


def _row_verdicts(run: Run) -> Iterator[str]:
    """What holds of a run without its solutions and its data."""
    folder, points = run.store.folder, _grid(run)
    yield from _missing_and_repeated(run, points)
    table = folder / "table.csv"
    if not table.exists() or table.read_text("utf-8") != FORMATS["csv"][1](build_table(run)):
        yield f"{table}: it is not the table of results.csv"
    for row in (row for row in run.rows if row["status"] != NOT_RUN):
        try:
            if point := points.get(int(row["number"])):
                asked = columns_of(point, read_settings(point.values))
                _compare(row, asked, [column for column in asked if column in row])
            _check_proof(row)
            yield ""
        except (VerificationError, InputError) as error:
            yield f"{folder}, case {row['number']}: {error}"


def _check_proof(row: Row) -> None:
    objective, bound, gap = (as_number(row[key]) for key in ("objective", "bound", "gap"))
    if objective is None or bound is None:
        is_estimate = objective is not None and row.get("estimate") == "true"
        require(is_estimate or row["status"] != "optimal", "it is called optimal without a bound")
        return
    size = max(abs(objective), abs(bound), as_number(row.get("gap_scale")) or 0) or 1
    found = (bound - objective) / size * (1 if find_model(row["model"]).maximises else -1)
    require(found >= -TOLERANCE, f"it is worth {objective}, beyond the bound {bound}")
    agrees = gap is not None and math.isclose(gap, found, rel_tol=1e-6, abs_tol=1e-9)
    require(agrees, f"its gap is {found:.3g}, not {row['gap'] or 'empty'}")
    is_proven = found <= (as_number(row.get("gap_limit")) or 0) + TOLERANCE
    require(
        is_proven or row["status"] != "optimal", f"it is called optimal at a gap of {found:.3g}"
    )


def _verdicts(path: Path, run: Run) -> Iterator[str]:
    """For each case: its fault, or an empty string."""
    # A run that was killed may have stored more cases than its results.csv lists.
    stored = {row["case"] for row in run.stored()}
    rows = [row for row in run.rows if row["status"] != NOT_RUN or row["case"] in stored]
    points = _grid(run)
    if path.parent.name == "cases":
        unlisted = {"case": path.stem, "status": NOT_RUN}
        rows = [row for row in rows if row["case"] == path.stem] or [unlisted]
    elif rows and not stored:
        raise InputError(f"{path}: the folder has tables but no case files; run its config first")
    else:
        yield from _missing_and_repeated(run, points)
    for row in rows:
        try:
            case, result = run.store.load(row["case"])
            recheck(case, result)
            if row["status"] != NOT_RUN:
                _check_row(row, case, result, points.get(int(row["number"])), run)
            yield ""
        except DamagedFile as error:
            yield str(error)
        except (VerificationError, InputError) as error:
            yield f"{run.store.case_path(row['case'])}: {error}"


def _grid(run: Run) -> dict[int, Point]:
    """Only the config knows the names of levels, by which tables are arranged."""
    path = run.store.folder / "config.yaml"
    return dict(enumerate(load_config(path).points(), start=1)) if path.exists() else {}


def _missing_and_repeated(run: Run, points: dict[int, Point]) -> Iterator[str]:
    counts = Counter(int(row["number"]) for row in run.rows)
    for number in sorted({*counts, *range(1, len(points or counts) + 1)}):
        due = int(number in points or not points)
        if counts[number] != due:
            listing = run.store.folder / "results.csv"
            yield f"{listing}: {counts[number]} rows have the number {number}, not {due}"


def _check_row(row: Row, case: Case, result: Result, point: Point | None, run: Run) -> None:
    # A proof is kept when the limits change, and its file has those it was found under.
    free = [*LIMITS] if result.status in ("optimal", "infeasible") else []
    if point is None:
        given = {column_of(key): text(value) for key, value in result.settings.items()}
        given |= {key: row.get(key, "") for key in (*run.shadowed, *run.axes) if key not in given}
        expected = with_outcome(given, result)
        _compare(row, expected, [key for key in expected if key not in (*free, *run.shadowed)])
        return
    asked = read_settings(point.values)
    for key, value in asked:
        if key not in free and value != getattr(case.settings, key, None):
            raise VerificationError(f"case {row['number']} of config.yaml has another {key}")
    given, steps = columns_of(point, asked), [*map(column_of, point.steps)]
    expected = with_outcome(given, result)
    # An earlier release lacked some settings, and let its new columns replace an axis.
    free = [key for key, _ in asked if key not in result.settings and key not in steps]
    if run.provenance.versions.get("hubctl") == "0.1.0":
        expected = given | result.columns()
        free += shadowed_settings(point, asked) & result.settings.keys()
    columns = [*result.columns(), *row, *steps, *(expected.keys() - given.keys())]
    _compare(row, expected, [key for key in columns if key not in ("number", "case", *free)])


def _compare(row: Row, expected: Row, columns: list[str]) -> None:
    for column in columns:
        listed, value = row.get(column, ""), expected.get(column, "")
        if listed != value:
            raise VerificationError(
                f"results.csv has {column} {listed or 'empty'}, not {value or 'empty'}"
            )
