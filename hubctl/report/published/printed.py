"""The published tables, and which of their rows a case meets."""

import csv
from itertools import product

from hubctl.core.spelling import text
from hubctl.models import find_model
from hubctl.report.presentation.schema import PUBLISHED
from hubctl.report.rows import has_solution
from hubctl.study.store.columns import setting_column
from hubctl.study.store.files import Row

PRINTED_HUBS = "printed_hubs"  # in a run's folder: the run of its cases with the published hubs
NO_HUBS = "none"

_MEASURE_PREFIX = "published_"
_OR = "|"


class PrintedTable:
    """A published table, read from one of the CSV files beside this module.

    A column that begins with published_ holds a measure, and any other a setting. A row that
    holds for several values of a setting has a | between them.
    """

    def __init__(self, name: str) -> None:
        with (PUBLISHED / f"{name}.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        columns = list(rows[0])
        self._settings = [column for column in columns if not column.startswith(_MEASURE_PREFIX)]
        self.measures = [
            column.removeprefix(_MEASURE_PREFIX)
            for column in columns
            if column not in self._settings
        ]
        self.instances = [instance for row in rows for instance in row["instance"].split(_OR)]

        self._by_settings: dict[tuple[str, ...], Row] = {}
        for row in rows:
            measures = {measure: row[_MEASURE_PREFIX + measure] for measure in self.measures}
            choices = [row[setting].split(_OR) for setting in self._settings]
            for settings in product(*choices):
                self._by_settings[settings] = measures

    def values(self, case: Row) -> Row:
        """The published measures of a case.

        There are none unless the case has the settings of a row, and no further option.
        """
        if self._has_further_option(case):
            return {}
        settings = tuple(_setting(case, key) for key in self._settings)
        return self._by_settings.get(settings, {})

    def _has_further_option(self, case: Row) -> bool:
        """Whether a case departs from the published model in a setting that the table lacks."""
        schema = find_model(case["model"]).settings
        for key in schema.departures() - set(self._settings):
            default = schema.model_fields[key].default
            default_cell = text([] if default == () else default)
            if _setting(case, key) not in ("", default_cell):
                return True
        return False


def has_printed_hubs(case: Row, printed: Row) -> bool:
    """Whether a case's solution opens exactly the published hubs."""
    return has_solution(case) and printed.get("hubs") == (case["hubs"] or NO_HUBS)


def _setting(case: Row, key: str) -> str:
    return case.get(setting_column(key, case), "")
