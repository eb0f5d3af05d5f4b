"""Which of a cell's cases is the best or the worst, and how many of them count."""

import math

from hubctl.models import find_model
from hubctl.models.measures import OF_THE_METHOD
from hubctl.report.presentation.schema import Aggregate
from hubctl.report.rows import as_number, is_optimal, is_proven, measure_of, reaches_best
from hubctl.study.comparison import GAP_TO_BEST
from hubctl.study.store.files import Row

_LESS_IS_BETTER = {"seconds", "gap", *OF_THE_METHOD} - {"hubs_eliminated_pct"}


def best_case(rows: list[Row]) -> Row:
    """The case that is nearest to a proof. Among cases without bounds, the nearest to the best."""

    def distance(row: Row) -> tuple[bool, float, float]:
        gap_to_best = measure_of(row, GAP_TO_BEST)
        gap = as_number(row.get("gap"))
        return not is_optimal(row), _or_infinity(gap), _or_infinity(gap_to_best)

    return min(rows, key=distance)


def worst_case(rows: list[Row], column: str) -> Row:
    """The case with the greatest time, gap or effort; for other columns, the worst objective."""
    if column in _LESS_IS_BETTER:
        return max(rows, key=lambda row: float(row[column]))
    return max(rows, key=_loss)


def count(rows: list[Row], aggregate: Aggregate) -> int:
    """How many cases are proven, or else how many have the best objective of any method."""
    counts = is_proven if aggregate is Aggregate.SOLVED else reaches_best
    return len([row for row in rows if counts(row)])


def _loss(row: Row) -> float:
    """A case's cost, or the negative of its profit."""
    objective = as_number(row.get("objective"))
    if objective is None:
        return math.inf
    return -objective if find_model(row["model"]).maximises else objective


def _or_infinity(value: float | None) -> float:
    return math.inf if value is None else value
