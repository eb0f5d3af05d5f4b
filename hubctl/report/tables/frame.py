"""The rows of stored runs as one DataFrame, each column with a type of its own."""

from collections.abc import Iterable
from typing import Any, Literal, get_args, get_origin

import pandas as pd

from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.report.runs import NOT_RUN, Run, as_number
from hubctl.solving.result import OUTCOME_COLUMNS, column_of
from hubctl.study.store.columns import setting_column

_TEXT = ("run", "case", "status", "message")
_AMOUNTS = ("objective", "bound", "gap", "seconds")


def to_frame(runs: Iterable[Run]) -> pd.DataFrame:
    rows = [{"run": run.name} | row for run in runs for row in run.rows if row["status"] != NOT_RUN]
    columns = dict.fromkeys([*(column for row in rows for column in row), "run", *OUTCOME_COLUMNS])
    types = _declared_types({row["model"] for row in rows})
    declared = {setting_column(key, columns): types[key] for key in types}
    return pd.DataFrame(
        {
            column: _typed(column, [row.get(column, "") for row in rows], declared.get(column))
            for column in columns
        }
    )


def _typed(column: str, cells: list[str], declared: set[Any] | None) -> pd.Series:
    """Only what is spelled as hubctl spells a number becomes one: 007 and 12e345 are names."""
    is_nodes = all(cell.replace(" ", "").isdecimal() for cell in cells if cell)
    if column.rpartition("_")[2] == "hubs" and declared is None and is_nodes:
        return pd.Series([[int(hub) for hub in cell.split()] for cell in cells], dtype=object)
    given, values = set(cells) - {""}, pd.Series([cell or None for cell in cells], dtype="string")
    if column in _TEXT or (declared and not declared & {bool, int, float}):
        return values
    if given <= {"true", "false"} and (given or declared == {bool}):
        return (values == "true").astype("boolean")
    if any(text(as_number(cell)) != cell for cell in given):
        return values
    numbers = pd.Series([as_number(cell) for cell in cells], dtype=float)
    is_amount = column in _AMOUNTS or column.endswith("_pct") or column.startswith("total_")
    if is_amount or float in (declared or ()) or not (numbers.dropna() % 1 == 0).all():
        return numbers
    return numbers.astype("Int64") if numbers.abs().max() < 2**53 or not given else numbers


def _declared_types(models: set[str]) -> dict[str, set[Any]]:
    """For each setting, the types that it may have. Lists, of nodes for example, count as text."""
    declared: dict[str, set[Any]] = {}
    for model in models:
        for key, field in find_model(model).settings.model_fields.items():
            declared.setdefault(column_of(key), set()).update(_scalars(field.annotation))
    return declared


def _scalars(annotation: Any) -> set[Any]:
    if annotation in (bool, int, float, str):
        return {annotation}
    if get_origin(annotation) is Literal:
        return set(map(type, get_args(annotation)))
    if get_origin(annotation) is tuple:
        return {tuple}
    if annotation is Any:
        return {float, str}
    return {scalar for part in get_args(annotation) for scalar in _scalars(part)}
