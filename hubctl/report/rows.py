"""What the rows of results.csv say. A row holds text, as it is stored."""

from collections.abc import Iterable, Mapping
from typing import Any

from hubctl.core.control import Status
from hubctl.core.spelling import text
from hubctl.models.measures import Kind, kind_of
from hubctl.study.comparison import GAP_TO_BEST
from hubctl.study.store.columns import LEVEL, RESULT, SETTING
from hubctl.study.store.files import Row

NOT_RUN = "not run"  # the status of a case of the grid that has no result yet

AT_BEST_PCT = 1e-4  # the gap to the best that counts as none; a proof is no finer by default

_TRUE = text(True)
_LISTS_OF_HUBS = ("hubs", "open_hubs", "closed_hubs", "current_hubs")  # beside the measures


def as_number(cell: str | None) -> float | None:
    """The number in a cell. None if the cell is missing, empty or a word."""
    try:
        return float(cell or "")
    except ValueError:
        return None


def has_solution(row: Row) -> bool:
    return bool(row.get("objective"))


def is_optimal(row: Row) -> bool:
    return row["status"] == Status.OPTIMAL


def is_infeasible(row: Row) -> bool:
    return row["status"] == Status.INFEASIBLE


def is_proven(row: Row) -> bool:
    return is_optimal(row) or is_infeasible(row)


def is_estimate(row: Row) -> bool:
    """Whether a case's objective is a statistical estimate."""
    return row.get("estimate") == _TRUE


def measure_cell(row: Row, name: str) -> str:
    """A case's cell for a measure, also where a config's own name has taken its column."""
    return row.get(name + RESULT, row.get(name, ""))


def measure_of(row: Row, name: str) -> float | None:
    """A case's number for a measure."""
    return as_number(measure_cell(row, name))


def reaches_best(row: Row) -> bool:
    """Whether no method of the run has found a better network for a case's problem."""
    gap = measure_of(row, GAP_TO_BEST)
    if gap is None:
        return is_optimal(row)
    return gap <= AT_BEST_PCT


def ran_out_of_memory(row: Row) -> bool:
    return row.get("out_of_memory") == _TRUE


def axis_name(column: str) -> str:
    """The name in the config of the axis whose levels a column holds."""
    return column.removesuffix(LEVEL)


def kind_in(column: str) -> Kind | None:
    """The kind of the measure that a column holds. None if it holds none."""
    return kind_of(column.removesuffix(RESULT))


def lists_hubs(column: str) -> bool:
    """Whether a column holds nodes with spaces between them, as `hubs` and `open_hubs` do."""
    return column.removesuffix(SETTING) in _LISTS_OF_HUBS or kind_in(column) is Kind.HUBS


def hubs_by_name(cell: str) -> str:
    """A cell of `hub_names` as a table shows it: with commas, unless a name has one."""
    return cell if "," in cell else cell.replace(";", ",")


def is_percentage(column: str) -> bool:
    kind = kind_in(column)
    return kind is not None and kind.is_percent


def columns_of(rows: Iterable[Row]) -> set[str]:
    """The columns that any of the rows has."""
    return {column for row in rows for column in row}


def values_of(row: Row, columns: Iterable[str]) -> tuple[str, ...]:
    """A row's cells in some columns. A column that it lacks gives an empty cell."""
    return tuple(row.get(column, "") for column in columns)


def distinct(rows: Iterable[Row], column: str) -> list[str]:
    """The different cells of a column, in the order in which they first appear."""
    return list(dict.fromkeys(row.get(column, "") for row in rows))


def select(rows: Iterable[Row], conditions: Mapping[str, Any]) -> list[Row]:
    """The rows that have each key's value, or one of its values. A level's name counts too."""
    selected = list(rows)
    for key, wanted in conditions.items():
        values = wanted if isinstance(wanted, list) else [wanted]
        cells = {text(value) for value in values}
        selected = [
            row for row in selected if row.get(key, "") in cells or row.get(key + LEVEL) in cells
        ]
    return selected
