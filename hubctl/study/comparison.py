"""Which rows of results.csv are attempts at one problem, and how far each is from the best."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from hubctl.core.spelling import text
from hubctl.core.timeline import SAME_VALUE
from hubctl.models import FAMILIES, ModelFamily, find_model
from hubctl.solving.cases import LIMITS
from hubctl.study.store.columns import measure_column, setting_column
from hubctl.study.store.files import Row

GAP_TO_BEST = "gap_to_best_pct"
SECONDS_TO_BEST = "seconds_to_best"

# The settings that say how a problem is solved, and leave its optimum as it is
_HOW_SOLVED = {
    *LIMITS,
    *("method", "solver", "gap", "start", "files_digest"),
    *("formulation", "strengthen", "inequalities", "reuse_cuts", "p_q", "n_q"),
    *("lp_gap", "cost_increase"),
}
_DRAW_DATA = (ModelFamily.CAPACITY, ModelFamily.UNCERTAIN, ModelFamily.SERVICE)


def by_problem(rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of one run, in groups whose cases differ only in how they are solved."""
    groups: defaultdict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in rows:
        keys = _keys_of_problem(row["model"])
        groups[tuple(row.get(setting_column(key, row), "") for key in keys)].append(row)
    return list(groups.values())


def gaps_to_best(rows: Iterable[Row]) -> dict[str, float]:
    """The percentage by which each row is worse than the best for its problem, by its number.

    A row without an objective has none. Nor has an estimate, which may be the best by chance.
    """
    gaps: dict[str, float] = {}
    for attempts in by_problem(filter(_has_exact_objective, rows)):
        choose = max if find_model(attempts[0]["model"]).maximises else min
        best = choose(float(row["objective"]) for row in attempts)
        gaps |= {row["number"]: _gap_in_percent(row, best) for row in attempts}
    return gaps


def with_gaps_to_best(rows: list[Row]) -> list[Row]:
    """The rows of a run, each with its gap to the best if it has one."""
    gaps = gaps_to_best(rows)
    return [
        row | {measure_column(GAP_TO_BEST, row): text(gaps[row["number"]])}
        if row["number"] in gaps
        else row
        for row in rows
    ]


@cache
def _keys_of_problem(model: str) -> list[str]:
    """The settings that state a model's problem. The seed is one where data may be drawn."""
    fields = find_model(model).settings.model_fields
    keys = [key for key, field in fields.items() if key not in _HOW_SOLVED and not field.exclude]
    if FAMILIES[model] not in _DRAW_DATA:
        keys.remove("seed")
    return keys


def _has_exact_objective(row: Row) -> bool:
    return bool(row.get("objective")) and row.get("estimate") != text(True)


def _gap_in_percent(row: Row, best: float) -> float:
    distance = abs(float(row["objective"]) - best)
    size = max(abs(best), float(row.get("gap_scale") or 0))
    if distance <= SAME_VALUE * size:
        return 0.0
    return 100 * distance / size if size else math.inf
