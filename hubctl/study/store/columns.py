"""A case's row of results.csv: which column its settings, its axes and its measures get.

A name that the config chose keeps its column when a later release has a setting or a measure of
that name, so that the config's tables stay as they were.
"""

from hubctl.core.spelling import text
from hubctl.models.common.settings import Settings
from hubctl.solving.result import Result, column_of
from hubctl.study.config.grid import Point
from hubctl.study.store.files import Row
from hubctl.study.store.first_columns import first_measures, first_settings

# Release ad6fc21 gave a free axis of such a name the column NAME_level, so it now has both.
ONCE_DISPLACED = (
    "flow_column",
    "distance_column",
    "distance_scale",
    "formulation",
    "route_hubs",
    "link_capacity",
    "correlation",
    "complete",
)


def columns_of(point: Point, settings: Settings) -> Row:
    """The settings, the values that filled in `instance`, and the names of the levels."""
    values = {key: text(value) for key, value in settings.model_dump(mode="json").items()}
    shadowed = shadowed_settings(point, settings)
    columns = {key: values[key] for key in ("model", "instance", *point.values)}
    columns |= {key: text(value) for key, value in point.labels.items()}
    for axis, name in point.level_names.items():
        is_taken = axis in point.labels or (axis in values and axis not in shadowed)
        columns[f"{axis}_level" if is_taken else axis] = name
        if axis.lower() in ONCE_DISPLACED and axis.lower() in values:
            columns[f"{axis.lower()}_level"] = name
    columns |= {key: value for key, value in values.items() if key not in shadowed}
    return {column_of(key): cell for key, cell in columns.items()}


def shadowed_settings(point: Point, settings: Settings) -> set[str]:
    """Those whose names the config uses for something else. It leaves them at their defaults."""
    own = {*point.level_names, *point.labels} - point.keys_in_use - first_settings(settings.model)
    return own & type(settings).model_fields.keys()


def with_outcome(columns: Row, result: Result) -> Row:
    """A measure whose name is taken becomes NAME_result."""
    taken = columns.keys() - first_measures(result.settings["model"])
    return columns | {
        f"{name}_result" if name in taken else name: cell for name, cell in result.columns().items()
    }
