"""The text of one table cell, from the cases that fall in it."""

import math
import re
from collections.abc import Iterable
from enum import StrEnum
from itertools import zip_longest
from statistics import fmean, stdev
from typing import NamedTuple

from hubctl.core.control import Status
from hubctl.report.presentation.schema import COUNTS, Aggregate, Column
from hubctl.report.rows import (
    NOT_RUN,
    as_number,
    distinct,
    has_solution,
    hubs_by_name,
    is_estimate,
    is_proven,
    lists_hubs,
    ran_out_of_memory,
)
from hubctl.report.tables.aggregates import best_case, count, worst_case
from hubctl.study.store.columns import HUB_NAMES
from hubctl.study.store.files import Row

NO_VALUE = "-"


class Mark(StrEnum):
    """A sign or a word in a cell that a note under the table explains."""

    UNPROVEN = "*"
    ESTIMATE = "†"
    PARTIAL = "‡"
    TIME = "Time"
    MEMORY = "Mem"


_NOTES = {
    Mark.UNPROVEN: "* Not proven optimal: the best network that was found.",
    Mark.ESTIMATE: "† A statistical estimate, not a proven value.",
    Mark.PARTIAL: "‡ Of only those cases that have a value.",
    Mark.TIME: "Time: stopped at the time limit.",
    Mark.MEMORY: "Mem: too large for the memory allowed.",
}
_WITHOUT_RESULT = (NOT_RUN, Status.FAILED, Status.INFEASIBLE, Status.INTERRUPTED)


class Cell(NamedTuple):
    """The text of a table's cell, and what it was made from."""

    text: str = ""
    marks: tuple[Mark, ...] = ()
    cases: tuple[str, ...] = ()  # their keys
    numbers: tuple[float, ...] = ()
    ungrouped: str | None = None  # the text without thousands separators, if it has numbers
    lacks_result: bool = False  # the text is the status of a case that has no result


class _Value(NamedTuple):
    """One of the values that a cell shows."""

    text: str
    number: float | None = None

    @property
    def ungrouped(self) -> str:
        return self.text if self.number is None else _without_separators(self.text)


def notes_on(cells: Iterable[Cell]) -> list[str]:
    """A note for each mark that any of the cells has."""
    marks = {mark for cell in cells for mark in cell.marks}
    return [note for mark, note in _NOTES.items() if mark in marks]


def format_number(value: float, spec: str | None) -> str:
    """A number in a format such as ",.2f", or else in one that suits its size. No zero is -0."""
    if spec is None:
        spec = _usual_format(value)
    shown = format(value, spec)
    is_shown_as_zero = math.isfinite(value) and not re.search("[1-9]", shown)
    return format(0.0, spec) if is_shown_as_zero else shown


def fill(pattern: str, *values: str) -> str:
    """A pattern with the values in place of each {}. Unlike in str.format, all else is text."""
    pieces = pattern.split("{}")
    pairs = zip_longest(pieces, values[: len(pieces)], fillvalue="")
    return "".join(piece + value for piece, value in pairs)


def number_cell(number: float, spec: str | None = None, suffix: str = "") -> Cell:
    """The cell of a number that belongs to no one case, such as an average."""
    text = format_number(float(number), spec)
    return Cell(text + suffix, numbers=(number,), ungrouped=_without_separators(text) + suffix)


def make_cell(column: Column, rows: list[Row], baseline: list[Row] | None = None) -> Cell:
    """The cell of a column for some cases. With a baseline, numbers are percentages above it."""
    if not rows:
        return Cell()
    if column.aggregate in COUNTS:
        return _count_cell(column, rows)
    usable = [row for row in rows if _has_values(row, column.value)]
    if not usable and any(map(has_solution, rows)):  # they merely lack the measure
        return Cell(NO_VALUE, cases=tuple(row["case"] for row in rows))
    if not usable:
        return _cell_without_value(rows)
    if column.aggregate is Aggregate.BEST:
        rows = usable = [best_case(usable)]
    if column.value == ("seconds",) and _is_one_case_cut_short(rows):
        return _cell_without_value(rows)
    shown = usable
    if column.aggregate is Aggregate.WORST:
        shown = [worst_case(usable, column.value[0])]

    cases = tuple(row["case"] for row in rows)
    values = []
    for name in column.value:
        summarise = _deviation if column.aggregate is Aggregate.DEVIATION else _value
        value = summarise(name, shown, baseline, column.format)
        if value is None:
            return Cell(cases=cases)
        values.append(value)

    marks = _marks(column, rows, usable, baseline or [])
    suffix = "".join(marks)
    is_one_objective = column.value == ("objective",) and baseline is None and len(usable) == 1
    if is_one_objective and Mark.UNPROVEN in marks and usable[0].get("gap"):
        suffix += f" (gap {100 * _gap(usable[0]):.2g}%)"
    numbers = tuple(value.number for value in values if value.number is not None)
    text = _joined(column, [value.text for value in values]) + suffix
    ungrouped = _joined(column, [value.ungrouped for value in values]) + suffix
    return Cell(text, marks, cases, numbers, ungrouped=ungrouped if numbers else None)


def _count_cell(column: Column, rows: list[Row]) -> Cell:
    """How many of some cases count. A pattern may also show how many there are."""
    number = count(rows, column.aggregate)
    pattern = column.pattern or "{}"
    counts = [str(number), str(len(rows))]
    text = fill(pattern, *counts[: pattern.count("{}")])
    return Cell(text, cases=tuple(row["case"] for row in rows), numbers=(number,))


def _has_values(row: Row, names: tuple[str, ...]) -> bool:
    """Whether a case has something to show in each of some columns."""
    if row["status"] in (NOT_RUN, Status.FAILED) and not has_solution(row):
        return False
    # A solution may have no hubs, so there an empty cell is a value.
    return all(has_solution(row) if name == "hubs" else row.get(name) for name in names)


def _is_one_case_cut_short(rows: list[Row]) -> bool:
    return len(rows) == 1 and rows[0]["status"] in (Status.TIME_LIMIT, Status.FAILED)


def _cell_without_value(rows: list[Row]) -> Cell:
    """A word for why some cases have no value, taken from the first of them that was run."""
    cases = tuple(row["case"] for row in rows)
    first = next((row for row in rows if row["status"] != NOT_RUN), rows[0])
    status = first["status"]
    if ran_out_of_memory(first):
        return Cell(Mark.MEMORY.value, (Mark.MEMORY,), cases)
    if status == Status.TIME_LIMIT:
        return Cell(Mark.TIME.value, (Mark.TIME,), cases)
    if status == Status.OPTIMAL:
        return Cell(NO_VALUE, cases=cases)
    return Cell(status, cases=cases, lacks_result=status in _WITHOUT_RESULT)


def _value(
    name: str, rows: list[Row], baseline: list[Row] | None, spec: str | None
) -> _Value | None:
    """The mean of a column, or its different words. None if the baseline gives no percentage."""
    mean = None if name == "hubs" else _mean(rows, name)
    if mean is None:
        return _Value(_words(rows, name))
    if baseline is not None:
        reference = _mean(baseline, name)
        if not reference:
            return None
        mean = 100 * (mean - reference) / abs(reference)
    return _Value(format_number(mean, spec), mean)


def _deviation(
    name: str, rows: list[Row], baseline: list[Row] | None, spec: str | None
) -> _Value | None:
    """The sample's standard deviation. With a baseline, as a percentage of that one's mean."""
    mean = None if name == "hubs" else _mean(rows, name)
    if mean is None or not math.isfinite(mean) or len(rows) < 2:
        return _Value(NO_VALUE)
    deviation = stdev(float(row[name]) for row in rows)
    if baseline is not None:
        reference = _mean(baseline, name)
        if not reference:
            return None
        deviation *= 100 / abs(reference)
    return _Value(format_number(deviation, spec), deviation)


def _words(rows: list[Row], name: str) -> str:
    if name == "hubs" and all(row.get(HUB_NAMES) for row in rows):
        return " | ".join(map(hubs_by_name, distinct(rows, HUB_NAMES)))
    words = distinct(rows, name)
    if lists_hubs(name):
        words = [",".join(hubs.split(" ")) or "none" for hubs in words]
    return "; ".join(words)


def _marks(
    column: Column, rows: list[Row], usable: list[Row], baseline: list[Row]
) -> tuple[Mark, ...]:
    marks = []
    if not all(map(is_proven, usable + baseline)):
        marks.append(Mark.UNPROVEN)
    if len(usable) < len(rows):
        marks.append(Mark.PARTIAL)
    if "objective" in column.value and any(map(is_estimate, usable)):
        marks.append(Mark.ESTIMATE)
    return tuple(marks)


def _joined(column: Column, texts: list[str]) -> str:
    return fill(column.pattern, *texts) if column.pattern else " ".join(texts)


def _usual_format(value: float) -> str:
    if value.is_integer():
        return ",.0f"
    return ",.2f" if abs(value) >= 0.1 else ".3g"


def _without_separators(number: str) -> str:
    return number.replace(",", "")


def _gap(row: Row) -> float:
    return float(row.get("gap") or math.inf)


def _mean(rows: list[Row], name: str) -> float | None:
    """The mean of a column over some cases. None unless each of them has a number there."""
    cells = [as_number(row.get(name)) for row in rows]
    numbers = [number for number in cells if number is not None]
    if not numbers or len(numbers) < len(rows):
        return None
    return fmean(numbers)
