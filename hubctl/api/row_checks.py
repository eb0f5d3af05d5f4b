"""Check one row of results.csv against its case file, its config and its own numbers.

Each check raises VerificationError for the first fault that it finds.
"""

import math
from collections.abc import Iterable

from hubctl.core.control import Status
from hubctl.core.errors import VerificationError
from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.common.settings import Settings
from hubctl.report.rows import as_number, has_solution
from hubctl.solving.cases import LIMITS, Case
from hubctl.solving.proof import relative_gap
from hubctl.solving.result import PROVEN, Result, column_of
from hubctl.solving.schema import read_settings
from hubctl.study.comparison import GAP_TO_BEST
from hubctl.study.config.grid import Point
from hubctl.study.store import migrations
from hubctl.study.store.columns import (
    HUB_NAMES,
    RESULT,
    SETTING,
    columns_of,
    measure_column,
    own_columns,
    setting_cells,
    setting_column,
    with_outcome,
)
from hubctl.study.store.files import Row


def check_row(
    row: Row, case: Case, result: Result, point: Point, file_format: int, of_baseline: Row
) -> None:
    """Check that a row lists the result of its case file, and that the config asks for it."""
    asked = _settings_of(point, case.settings.files_digest)
    limits = _free_limits(result)
    for key in asked.model_dump():
        if key not in limits and getattr(asked, key) != getattr(case.settings, key, None):
            raise VerificationError(f"case {row['number']} of config.yaml has another {key}")

    given = columns_of(point, asked)
    names_its_hubs = HUB_NAMES + RESULT in row or (HUB_NAMES in row and HUB_NAMES not in given)
    expected = with_outcome(given, result, case.network if names_its_hubs else None)
    expected |= {measure_column(name, given): cell for name, cell in of_baseline.items()}
    outcome = [column for column in expected if column not in given]
    expected = migrations.without_later_settings(expected, row, asked, result)
    expected = migrations.in_stored_columns(expected, row, own_columns(point), file_format)
    columns = [*outcome, *row, *map(column_of, point.steps)]
    checked_elsewhere = ("number", "case", _column_of_gap_to_best(row))
    _compare(row, expected, [column for column in columns if column not in checked_elsewhere])


def check_row_without_config(row: Row, result: Result, file_format: int) -> None:
    """Check that a row lists the settings and the result of its case file."""
    own = [column for column in row if column + SETTING in row or column + RESULT in row]
    given = setting_cells(result.settings, own) | {column: row[column] for column in own}
    expected = with_outcome(given, result)
    expected = migrations.in_stored_columns(expected, row, own, file_format)
    limits = [setting_column(key, row) for key in _free_limits(result)]
    _compare(row, expected, [column for column in expected if column not in limits])


def check_row_without_case_file(row: Row, point: Point | None, file_format: int) -> None:
    """Check a row against the config, if there is one, and against its own bound and gap."""
    if point is not None:
        asked = _settings_of(point, row.get(setting_column("files_digest", row)) or None)
        expected = columns_of(point, asked)
        expected = migrations.in_stored_columns(expected, row, own_columns(point), file_format)
        _compare(row, expected, [column for column in expected if column in row])
    _check_proof(row)


def check_gap_to_best(row: Row, gap: float | None) -> None:
    """Check a row against the gap that follows from the objectives of its run."""
    if has_solution(row):
        column = _column_of_gap_to_best(row)
        _compare(row, {column: text(gap)}, [column])


def _settings_of(point: Point, files_digest: str | None) -> Settings:
    """The config's settings. The user's own files may have changed or gone since the run."""
    settings = read_settings(point.values)
    return settings.model_copy(update={"files_digest": files_digest}) if files_digest else settings


def _column_of_gap_to_best(row: Row) -> str:
    return GAP_TO_BEST + RESULT if GAP_TO_BEST + RESULT in row else GAP_TO_BEST


def _free_limits(result: Result) -> tuple[str, ...]:
    """The settings in which a case file may differ from its row.

    A proof is kept when the limits change, and its file has those that it was found under.
    """
    return LIMITS if result.status in PROVEN else ()


def _check_proof(row: Row) -> None:
    objective = as_number(row["objective"])
    bound = as_number(row["bound"])
    is_called_optimal = row["status"] == Status.OPTIMAL
    if objective is None or bound is None:
        is_estimate = objective is not None and row.get("estimate") == "true"
        require(is_estimate or not is_called_optimal, "it is called optimal without a bound")
        return

    scale = as_number(row.get("gap_scale")) or 0
    gap = relative_gap(find_model(row["model"]), objective, bound, scale)
    require(gap >= -TOLERANCE, f"it is worth {objective}, beyond the bound {bound}")

    listed_gap = as_number(row["gap"])
    agrees = listed_gap is not None and math.isclose(listed_gap, gap, rel_tol=1e-6, abs_tol=1e-9)
    require(agrees, f"its gap is {gap:.3g}, not {row['gap'] or 'empty'}")

    gap_limit = as_number(row.get(setting_column("gap", row))) or 0
    is_proven = gap <= gap_limit + TOLERANCE
    require(is_proven or not is_called_optimal, f"it is called optimal at a gap of {gap:.3g}")


def _compare(row: Row, expected: Row, columns: Iterable[str]) -> None:
    for column in columns:
        listed = row.get(column, "")
        value = expected.get(column, "")
        if listed != value:
            raise VerificationError(
                f"results.csv has {column} {listed or 'empty'}, not {value or 'empty'}"
            )
