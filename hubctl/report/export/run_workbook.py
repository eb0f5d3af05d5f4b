"""A run's cases, and what they say together, as an Excel workbook."""

import math
from pathlib import Path

from hubctl.models.common.units import Units
from hubctl.models.measures import OF_THE_METHOD
from hubctl.report.answer.listings import Listing
from hubctl.report.export.workbook import workbook_of
from hubctl.report.file_kinds import is_earlier_answer
from hubctl.report.rows import as_number, distinct, lists_hubs
from hubctl.report.runs import Run
from hubctl.report.sweep import Sweep
from hubctl.report.wording import Wording
from hubctl.solving.result import OUTCOME_COLUMNS
from hubctl.study.store.columns import HUB_NAMES
from hubctl.study.store.files import write_atomically
from hubctl.study.store.outputs import Output, check_outputs

_OF_THE_SOLVE = (*OF_THE_METHOD, "seconds", "number", "case")


def write_run_workbook(run: Run, path: Path) -> None:
    check_outputs([Output(path, (".xlsx",), is_renewal=is_earlier_answer(path))])
    sweep = Sweep(run)
    sheets = {
        "Summary": _summary(run),
        "Cases": _cases(run),
        "Hubs that open": sweep.hub_listing(),
        "Changes": sweep.step_listing(),
    }
    # The cases may differ in their units, so the summary names them and the cells do not.
    write_atomically(path, workbook_of(sheets, Wording(Units(), None)))


def _summary(run: Run) -> Listing:
    rows = [("title", run.title), ("cases", len(run.rows))]
    rows += [("units", note) for note in run.notes_on_units]
    rows += [("warning", run.paths.in_message(note)) for note in run.notes()]
    return Listing({"item": str, "value": object}, rows)


def _cases(run: Run) -> Listing:
    """A row for each case: its place in the grid, its outcome and its measures."""
    all_columns = list(dict.fromkeys(column for row in run.rows for column in row))
    first_outcome = min(all_columns.index(c) for c in OUTCOME_COLUMNS if c in all_columns)
    outcomes = [
        column
        for column in all_columns[first_outcome:]
        if column not in _OF_THE_SOLVE and any(distinct(run.rows, column))
    ]
    columns = list(dict.fromkeys([*run.axes, *outcomes]))
    rows = [tuple(_value(run, row.get(name, ""), name) for name in columns) for row in run.rows]
    return Listing(dict.fromkeys(columns, object), rows)


def _value(run: Run, cell: str, column: str) -> float | int | str:
    number = None if lists_hubs(column) or column == HUB_NAMES else as_number(cell)
    if number is None or not math.isfinite(number):
        return run.paths.in_text(cell)
    return int(number) if number.is_integer() and abs(number) < 1000 else number
