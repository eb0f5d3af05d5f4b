"""Verify a run from its stored files alone."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from hubctl.api.certifying import is_certificate
from hubctl.api.row_checks import (
    check_gap_to_best,
    check_row,
    check_row_without_case_file,
    check_row_without_config,
)
from hubctl.certificate import check
from hubctl.core.control import Status
from hubctl.core.errors import InputError, VerificationError
from hubctl.report.rows import NOT_RUN
from hubctl.report.run_collection import REFERENCE, find_runs
from hubctl.report.runs import Run, open_run
from hubctl.report.tables.build import build_table
from hubctl.report.tables.cells import NO_VALUE, Mark
from hubctl.report.tables.formats import FORMATS
from hubctl.solving.certificates import check_certificate
from hubctl.study.comparison import gaps_to_best
from hubctl.study.config.document import load_config
from hubctl.study.config.grid import Point
from hubctl.study.store.files import DamagedFile, Row

WITHOUT_SOLUTIONS = (
    "the reference runs come without their solutions, so nothing was re-costed. Each row was "
    "checked against its config, its own bound and gap, and the stored table. To verify the "
    "solutions too, run the config"
)


@dataclass
class Verdicts:
    """What the check of one run found."""

    run: Path
    faults: list[str] = field(default_factory=list)  # of its cases, and of the run as a whole
    sound_cases: int = 0
    has_solutions: bool = True
    notes: list[str] = field(default_factory=list)
    # The numbers of the sound cases that claim a bound, by whether a certificate has proven it
    checked_bounds: list[int] = field(default_factory=list)
    trusted_bounds: list[int] = field(default_factory=list)
    proven: check.Verdict | None = None  # of a certificate that was checked alone


def verdicts_by_run(path: Path) -> Iterator[Verdicts]:
    """Check each run at a path. In a folder of runs, one that cannot be opened is just a fault."""
    if is_certificate(path):
        yield _check_certificate_alone(path)
        return
    collection = find_runs(path)
    for place in collection.runs:
        try:
            yield _check_run(place)
        except InputError as error:
            if not collection.is_folder:
                raise
            yield Verdicts(place, faults=[str(error)])


def _check_certificate_alone(path: Path) -> Verdicts:
    try:
        return Verdicts(path, sound_cases=1, proven=check.check(check.read(path)))
    except check.Refusal as refusal:
        return Verdicts(path, faults=[f"{path}: {refusal}"])


def _check_run(path: Path) -> Verdicts:
    run = open_run(path)
    is_reference = run.store.folder.resolve().parent.name == REFERENCE
    if is_reference and not run.stored():
        verdicts = _check_rows(path, run)
    else:
        verdicts = _check_cases(path, run)
    lists_gaps = run.store.about().format > 1
    if lists_gaps and not verdicts.faults and path.parent.name != "cases":
        _check_gaps_to_best(run, verdicts)
    return verdicts


def _check_rows(path: Path, run: Run) -> Verdicts:
    """Check what holds of a run without its solutions and its data."""
    folder = run.store.folder
    file_format = run.store.about().format
    points = _points_by_number(run)
    verdicts = Verdicts(path, has_solutions=False, notes=[WITHOUT_SOLUTIONS])
    verdicts.faults += _numbering_faults(run, points)

    table = folder / "table.csv"
    if not table.exists() or not _is_table_of(run, table.read_text("utf-8")):
        verdicts.faults.append(f"{table}: it is not the table of results.csv")

    for row in run.rows:
        if row["status"] == NOT_RUN:
            continue
        try:
            check_row_without_case_file(row, points.get(int(row["number"])), file_format)
        except (VerificationError, InputError) as error:
            verdicts.faults.append(f"{folder}, case {row['number']}: {error}")
        else:
            verdicts.sound_cases += 1
            if _claims_a_bound(row):
                verdicts.trusted_bounds.append(int(row["number"]))
    return verdicts


def _is_table_of(run: Run, stored: str) -> bool:
    """Whether a CSV text is a run's table. Earlier releases put a word for some dashes."""
    built = FORMATS["csv"].render(build_table(run))
    stored_cells, built_cells = (re.split("([,\n])", text) for text in (stored, built))
    return len(stored_cells) == len(built_cells) and all(
        old == new or (new == NO_VALUE and old in (Mark.TIME, Mark.MEMORY, *Status))
        for old, new in zip(stored_cells, built_cells, strict=True)
    )


def _check_cases(path: Path, run: Run) -> Verdicts:
    """Check the solution and the row of each case of a run, or of the one case file at `path`."""
    file_format = run.store.about().format
    points = _points_by_number(run)
    verdicts = Verdicts(path, notes=run.notes())
    # A run that was killed may have stored more cases than its results.csv lists.
    stored = {row["case"] for row in run.stored()}
    rows = [row for row in run.rows if row["status"] != NOT_RUN or row["case"] in stored]
    if path.parent.name == "cases":
        unlisted = {"case": path.stem, "status": NOT_RUN}
        rows = [row for row in rows if row["case"] == path.stem] or [unlisted]
    elif rows and not stored:
        raise InputError(f"{path}: the folder has tables but no case files; run its config first")
    else:
        verdicts.faults += _numbering_faults(run, points)

    for row in rows:
        try:
            _check_case(run, row, points, file_format)
        except DamagedFile as error:
            verdicts.faults.append(str(error))
        except (VerificationError, InputError) as error:
            verdicts.faults.append(f"{run.store.case_path(row['case'])}: {error}")
        else:
            verdicts.sound_cases += 1
            if _claims_a_bound(row):
                has_certificate = run.store.certificate_path(row["case"]).exists()
                numbers = verdicts.checked_bounds if has_certificate else verdicts.trusted_bounds
                numbers.append(int(row["number"]))
    return verdicts


def _claims_a_bound(row: Row) -> bool:
    return bool(row.get("bound")) or row["status"] == Status.INFEASIBLE


def _check_case(run: Run, row: Row, points: dict[int, Point], file_format: int) -> None:
    case = run.store.case(row["case"])
    result = run.store.verified_result(row["case"], case)
    if (certificate := run.store.certificate_path(row["case"])).exists():
        check_certificate(certificate, case, result)
    if row["status"] == NOT_RUN:
        return
    baseline = run.baseline(row)
    if baseline:
        baseline.recheck(case)
    point = points.get(int(row["number"]))
    if point is None:
        check_row_without_config(row, result, file_format)
    else:
        of_baseline = baseline.cells(case, result.objective) if baseline else {}
        check_row(row, case, result, point, file_format, of_baseline)


def _check_gaps_to_best(run: Run, verdicts: Verdicts) -> None:
    """Check the column that follows from all rows together, once each is known to be sound."""
    gaps = gaps_to_best(run.rows)
    for row in run.rows:
        try:
            check_gap_to_best(row, gaps.get(row["number"]))
        except VerificationError as error:
            verdicts.faults.append(f"{run.store.folder}, case {row['number']}: {error}")
            verdicts.sound_cases -= 1


def _points_by_number(run: Run) -> dict[int, Point]:
    """The cases of the run's config.yaml, which alone knows their levels. Empty without one."""
    path = run.store.folder / "config.yaml"
    if not path.exists():
        return {}
    return dict(enumerate(load_config(path).points(), start=1))


def _numbering_faults(run: Run, points: dict[int, Point]) -> Iterator[str]:
    """A fault for each row that is missing, repeated, or no case of the config."""
    listing = run.store.folder / "results.csv"
    counts = Counter(int(row["number"]) for row in run.rows)
    wanted = set(points) or {*counts, *range(1, len(counts) + 1)}
    for number in sorted(wanted | counts.keys()):
        due = 1 if number in wanted else 0
        if counts[number] != due:
            yield f"{listing}: {counts[number]} rows have the number {number}, not {due}"
