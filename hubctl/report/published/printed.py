"""The published tables, and which of their rows a case meets."""

import csv
from itertools import product

from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.report.tables.layout import PUBLISHED
from hubctl.study.store.columns import setting_column
from hubctl.study.store.files import Row

PRINTED_HUBS = "printed_hubs"  # in a run's folder: the run of its cases with the published hubs
NO_HUBS = "none"
_PREFIX = "published_"


class PrintedTable:
    """Its columns are settings and published measures. A | parts a setting's several values."""

    def __init__(self, name: str) -> None:
        with (PUBLISHED / f"{name}.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        self.measures = [key.removeprefix(_PREFIX) for key in rows[0] if key.startswith(_PREFIX)]
        self.instances = [instance for row in rows for instance in row["instance"].split("|")]
        self._settings = [key for key in rows[0] if not key.startswith(_PREFIX)]
        self._values = {
            key: {measure: row[_PREFIX + measure] for measure in self.measures}
            for row in rows
            for key in product(*(row[setting].split("|") for setting in self._settings))
        }

    def values(self, case: Row) -> Row:
        """Empty unless the case has a published row's settings, and no further option."""
        schema = find_model(case["model"]).settings
        for key in schema.departures() - set(self._settings):
            default = schema.model_fields[key].default
            if case.get(setting_column(key, case), "") not in (
                "",
                text([] if default == () else default),
            ):
                return {}
        cells = (case.get(setting_column(key, case), "") for key in self._settings)
        return self._values.get(tuple(cells), {})


def has_printed_hubs(case: Row, theirs: Row) -> bool:
    return bool(case.get("objective")) and theirs.get("hubs") == (case["hubs"] or NO_HUBS)
