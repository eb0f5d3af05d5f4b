"""The text of one table cell, from the cases that fall in it."""

import math
import re
from statistics import fmean
from typing import NamedTuple

from hubctl.report.runs import NOT_RUN, as_number
from hubctl.report.tables.layout import Column
from hubctl.study.store.files import Row

UNPROVEN, ESTIMATE, PARTIAL = "*", "†", "‡"
PROVEN = ("optimal", "infeasible")
NOTES = {
    UNPROVEN: "* Not proven optimal: the best network that was found.",
    ESTIMATE: "† A statistical estimate, not a proven value.",
    PARTIAL: "‡ The mean of only those cases that have a value.",
    "Time": "Time: stopped at the time limit.",
    "Mem": "Mem: too large for the memory allowed.",
}


class Cell(NamedTuple):
    text: str = ""
    marks: tuple[str, ...] = ()  # keys of NOTES
    cases: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()


def format_number(value: float, spec: str | None) -> str:
    if spec is None:
        spec = ",.0f" if value.is_integer() else ",.2f" if abs(value) >= 0.1 else ".3g"
    shown = format(value, spec)
    is_shown_as_zero = math.isfinite(value) and not re.search("[1-9]", shown)
    return format(0.0, spec) if is_shown_as_zero else shown


def fill(pattern: str, *values: str) -> str:
    """Put the values in place of each {}. Unlike str.format, any other text is just text."""
    parts = pattern.split("{}")
    return "".join(
        part + value for part, value in zip(parts, [*values, *[""] * len(parts)], strict=False)
    )


def make_cell(column: Column, rows: list[Row], baseline: list[Row] | None = None) -> Cell:
    if not rows:
        return Cell()
    usable = [row for row in rows if _has_value(row, column.value)]
    if not usable:
        return _absent(rows)
    if column.aggregate == "best":
        rows = usable = [min(usable, key=lambda row: (row["status"] != "optimal", _gap(row)))]
    marks = [UNPROVEN] * any(row["status"] not in PROVEN for row in usable + (baseline or []))
    marks += [PARTIAL] * (len(usable) < len(rows))
    if "objective" in column.value and any(row.get("estimate") == "true" for row in usable):
        marks.append(ESTIMATE)
    cases = tuple(row["case"] for row in rows)
    is_cut_short = len(rows) == 1 and rows[0]["status"] in ("time_limit", "failed")
    if column.value == ("seconds",) and is_cut_short:
        return _absent(rows)

    parts, numbers = [], []
    for name in column.value:
        mean = None if name == "hubs" else _mean(usable, name)
        if mean is not None and baseline is not None:
            if not (reference := _mean(baseline, name)):
                return Cell(cases=cases)
            mean = 100 * (mean - reference) / abs(reference)
        if mean is None:
            words = dict.fromkeys(row.get(name, "") for row in usable)
            hubs = (word.replace(" ", ",") or "none" for word in words)
            parts.append("; ".join(hubs if name.endswith("hubs") else words))
        else:
            numbers.append(mean)
            parts.append(format_number(mean, column.format))
    shown = (fill(column.pattern, *parts) if column.pattern else " ".join(parts)) + "".join(marks)
    is_objective = column.value == ("objective",) and baseline is None
    if is_objective and UNPROVEN in marks and len(usable) == 1 and usable[0].get("gap"):
        shown += f" (gap {100 * _gap(usable[0]):.2g}%)"
    return Cell(shown, tuple(marks), cases, tuple(numbers))


def _has_value(row: Row, names: tuple[str, ...]) -> bool:
    if row["status"] in (NOT_RUN, "failed") and not row.get("objective"):
        return False
    return all(row.get("objective" if name == "hubs" else name) for name in names)


def _absent(rows: list[Row]) -> Cell:
    """A word for why there is no value."""
    row = max(rows, key=lambda row: row["status"] != NOT_RUN)
    word = {"time_limit": "Time", "optimal": "-"}.get(row["status"], row["status"])
    if row.get("out_of_memory") == "true":
        word = "Mem"
    return Cell(word, (word,) * (word in NOTES), tuple(row["case"] for row in rows))


def _gap(row: Row) -> float:
    return float(row.get("gap") or "inf")


def _mean(rows: list[Row], name: str) -> float | None:
    values = [number for row in rows if (number := as_number(row.get(name))) is not None]
    return fmean(values) if values and len(values) == len(rows) else None
