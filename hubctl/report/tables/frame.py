"""The rows of stored runs as one DataFrame, each column with a type of its own."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Literal, get_args, get_origin

import pandas as pd

from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.models.measures import Kind
from hubctl.report.rows import NOT_RUN, as_number, kind_in, lists_hubs
from hubctl.report.runs import Run
from hubctl.solving.result import OUTCOME_COLUMNS, column_of
from hubctl.study.store.columns import HUB_NAMES, setting_column

_TEXT_COLUMNS = ("run", "case", "status", "message", HUB_NAMES)
_AMOUNT_COLUMNS = ("objective", "bound", "gap", "seconds")
_TRUTH_VALUES = {"true", "false"}
_EXACT_INTEGERS = 2**53  # a float holds every whole number below this

Types = set[Any]  # those that the values of a setting may have


def to_frame(runs: Iterable[Run]) -> pd.DataFrame:
    """A DataFrame with a row for each case that was run, which begins with the name of its run."""
    rows = [{"run": run.name} | row for run in runs for row in run.rows if row["status"] != NOT_RUN]
    found = [column for row in rows for column in row]
    columns = list(dict.fromkeys([*found, "run", *OUTCOME_COLUMNS]))
    types = _types_of_settings({row["model"] for row in rows})
    declared = {setting_column(key, columns): types[key] for key in types}
    series = {}
    for column in columns:
        cells = [row.get(column, "") for row in rows]
        series[column] = _typed(column, cells, declared.get(column))
    return pd.DataFrame(series)


def _typed(column: str, cells: list[str], declared: Types | None) -> pd.Series:
    """A column's cells as lists of hubs, text, truth values or numbers.

    `declared` is None unless the column is a setting's.
    """
    given = set(cells) - {""}
    if lists_hubs(column) and declared is None and all(map(_is_list_of_nodes, given)):
        return pd.Series([[int(hub) for hub in cell.split()] for cell in cells], dtype=object)

    texts = pd.Series([cell or None for cell in cells], dtype="string")
    is_declared_text = declared and declared.isdisjoint({bool, int, float})
    if column in _TEXT_COLUMNS or is_declared_text:
        return texts
    are_truth_values = given <= _TRUTH_VALUES if given else declared == {bool}
    if are_truth_values:
        return (texts == "true").astype("boolean")
    if not all(map(_is_spelled_as_a_number, given)):
        return texts

    numbers = pd.Series([as_number(cell) for cell in cells], dtype=float)
    may_have_decimals = _is_amount(column) or float in (declared or ())
    if may_have_decimals or not _are_integers(numbers.dropna()):
        return numbers
    return numbers.astype("Int64")


def _is_list_of_nodes(cell: str) -> bool:
    return cell.replace(" ", "").isdecimal()


def _is_spelled_as_a_number(cell: str) -> bool:
    """Whether hubctl would write a number like this. 007 and 12e345 are names."""
    return text(as_number(cell)) == cell


def _is_amount(column: str) -> bool:
    """Whether a column holds a measure that is whole only by chance."""
    return column in _AMOUNT_COLUMNS or kind_in(column) not in (None, Kind.COUNT)


def _are_integers(numbers: pd.Series) -> bool:
    return bool((numbers % 1 == 0).all() and (numbers.abs() < _EXACT_INTEGERS).all())


def _types_of_settings(models: set[str]) -> dict[str, Types]:
    """The types that each setting may have in any of some models."""
    types: defaultdict[str, Types] = defaultdict(set)
    for model in models:
        for key, field in find_model(model).settings.model_fields.items():
            types[column_of(key)] |= _types_in(field.annotation)
    return types


def _types_in(annotation: Any) -> Types:
    """The types that an annotation allows. Any list, such as one of nodes, counts as a tuple."""
    if annotation in (bool, int, float, str):
        return {annotation}
    if get_origin(annotation) is Literal:
        return {type(value) for value in get_args(annotation)}
    if get_origin(annotation) is tuple:
        return {tuple}
    if annotation is Any:
        return {float, str}
    return {allowed for part in get_args(annotation) for allowed in _types_in(part)}
