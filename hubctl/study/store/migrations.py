"""All that lets the results of earlier releases open and verify. No stored file is changed.

Releases 0.1.0 and 0.2.0 wrote format 1. It differs from format 2 in these ways:

- Only its message told that a case ran out of memory.
- A setting or a measure could take the column of a config's own name. Where the name kept its
  column instead, the setting had none, and run.json listed it under `shadowed`.
- A result had no timeline, and no rows of a user's own.
- 0.1.0 stored no `gap_scale`.

In any format, a result lacks the settings that were added after it was stored.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from hubctl.core.control import Status
from hubctl.models.common.settings import Settings
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.store.columns import LEVEL, RESULT, SETTING, setting_column
from hubctl.study.store.files import Row
from hubctl.study.store.records import About


def migrated_case_record(record: dict[str, Any]) -> dict[str, Any]:
    """The content of a case file, with the fields of today's format."""
    if record["format"] > 1:
        return record
    return record | {"out_of_memory": _ran_out_of_memory(record), "timeline": [], "own_rows": {}}


def migrated_summary(rows: list[Row], about: About) -> tuple[list[Row], About]:
    """The content of results.csv and run.json, with the columns that today's reports read."""
    if about.format > 1:
        return rows, about
    record = about.model_dump()
    # Such settings were at their defaults, which an empty cell stands for.
    moved_settings = {key + SETTING: "" for key in record.pop("shadowed", ())}
    record["not_run"] = [row | moved_settings for row in about.not_run]

    migrated_rows = [row | moved_settings for row in rows]
    for row in migrated_rows:
        if _ran_out_of_memory(row):
            row["out_of_memory"] = "true"
    return migrated_rows, About(**record)


def with_gap_scale(case: Case, result: Result, file_format: int) -> Result:
    """A result in the form in which its proof can be checked.

    No gap is a share of an objective of zero. If no scale was stored, the money at stake is one.
    """
    if file_format > 1 or result.solution is None:
        return result
    if result.objective != 0 or "gap_scale" in result.measures:
        return result
    stake = case.model.audit(case.pose(), result.solution).stake
    return replace(result, measures=result.measures | {"gap_scale": stake})


def without_later_settings(expected: Row, row: Row, asked: Settings, result: Result) -> Row:
    """The expected cells, less the settings that neither the result nor its row knows of."""
    later_keys = type(asked).model_fields.keys() - result.settings.keys() - asked.model_fields_set
    later_columns = {setting_column(key, expected) for key in later_keys}
    return {
        column: cell
        for column, cell in expected.items()
        if column not in later_columns or row.get(column)
    }


def in_stored_columns(expected: Row, row: Row, own: Iterable[str], file_format: int) -> Row:
    """The cells that are expected of a row, in the columns where its release put them.

    `own` are the config's own names. The row itself shows what became of each.
    """
    if file_format > 1:
        return expected
    older = dict(expected)
    for name in own:
        level = expected[name]
        for moved in (name + SETTING, name + RESULT):
            if moved in older and not row.get(moved):
                value = older.pop(moved)
                if row.get(name) == value:
                    older[name] = value

        older.pop(name + LEVEL, None)
        level_column = name.lower() + LEVEL
        if row.get(level_column):
            older[level_column] = level
            if name not in row:  # it was taken for a setting in another letter case
                del older[name]
    return older


def _ran_out_of_memory(record: dict[str, Any]) -> bool:
    has_failed = record.get("status") == Status.FAILED
    return has_failed and str(record.get("message")).startswith("out of memory")
