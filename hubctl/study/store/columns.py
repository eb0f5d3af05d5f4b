"""A case's row of results.csv: which column its settings, its axes and its measures get.

A name that the config chose, for an axis or to fill in `instance`, keeps its column. A setting of
that name moves to NAME_setting, and a measure to NAME_result. So a config's tables stay as they are
when hubctl gains a setting or a measure.
"""

from collections.abc import Collection, Container, Mapping
from typing import Any

from hubctl.core.network import Network
from hubctl.core.spelling import text
from hubctl.core.text import tidy
from hubctl.models import setting_keys
from hubctl.models.common.settings import Settings
from hubctl.models.measures import MEASURES, kind_of
from hubctl.solving.result import OUTCOME_COLUMNS, Result, column_of
from hubctl.study.config.grid import Point
from hubctl.study.store.files import Row

LEVEL = "_level"
SETTING = "_setting"
RESULT = "_result"
UNIT = "_unit"  # after a quantity, as in money_unit
HUB_NAMES = "hub_names"

OPENING_COLUMNS = ("model", "instance")
CLOSING_COLUMNS = ("estimate", "message", "number", "case")
# The reports rely on these, so no name of a config takes them.
_FIXED_COLUMNS = (*OPENING_COLUMNS, *OUTCOME_COLUMNS, "out_of_memory", *CLOSING_COLUMNS)


def columns_of(point: Point, settings: Settings) -> Row:
    """The cells that say which case a row is: its settings, its labels and its levels' names."""
    own = own_columns(point)
    values = settings.model_dump(mode="json")
    written = {key: values[key] for key in (*OPENING_COLUMNS, *point.values) if key in values}

    row = setting_cells(written, own)
    for key, label in point.labels.items():
        column = key if key in own else key + LEVEL
        row[column] = text(label)
    for axis, name in point.level_names.items():
        is_shared_name = axis in values or axis in point.labels or axis in _FIXED_COLUMNS
        keeps_column = axis in own and axis not in point.labels
        if keeps_column or not is_shared_name:
            row[axis] = name
        if is_shared_name:
            row[axis + LEVEL] = name
    for column in own:
        row.setdefault(column, "")  # it may belong to another of the config's grids
    units = {quantity + UNIT: unit for quantity, unit in settings.units.named.items()}
    return row | setting_cells(values | units, own)


def own_columns(point: Point) -> list[str]:
    """The columns that hold a config's own names, whatever setting or measure is called so."""
    return [name for name in point.own_names if name not in _FIXED_COLUMNS]


def setting_cells(values: Mapping[str, Any], own: Container[str]) -> Row:
    """The cells of these settings, beside a config's `own` columns."""
    cells = {}
    for key, value in values.items():
        column = column_of(key)
        if column in own:
            column += SETTING
        cells[column] = text(value)
    return cells


def with_outcome(columns: Row, result: Result, network: Network | None = None) -> Row:
    """A case's columns, followed by those of its result. With a network, its hubs are named."""
    outcome = result.columns()
    if network is not None:
        names = [tidy(network.display_names[hub - 1]) for hub in result.hubs]
        outcome = {HUB_NAMES: "; ".join(names)} | outcome
    row = dict(columns)
    for name, cell in outcome.items():
        column = name + RESULT if name in columns else name
        row[column] = cell
    return row


def setting_column(key: str, columns: Container[str]) -> str:
    """The one of a run's columns that holds this setting."""
    column = column_of(key)
    return column + SETTING if column + SETTING in columns else column


def measure_column(name: str, row: Row) -> str:
    """The column for a measure that is not yet in a row."""
    return name + RESULT if name in row else name


def axis_column(axis: str, columns: Container[str]) -> str:
    """The one of a run's columns that tells the levels of this axis apart."""
    keeps_column = axis + SETTING in columns
    return axis + LEVEL if axis + LEVEL in columns and not keeps_column else axis


def possible_columns() -> set[str]:
    """The columns that a result of any model can have, since an override may change the model."""
    return {*map(column_of, setting_keys()), *_FIXED_COLUMNS, HUB_NAMES, *MEASURES}


def is_among(name: str, columns: Collection[str]) -> bool:
    """Whether a name is one of the columns or a measure, apart from a suffix such as _level."""
    plain = name.removesuffix(RESULT).removesuffix(SETTING).removesuffix(LEVEL)
    return name in columns or plain in columns or kind_of(plain) is not None
