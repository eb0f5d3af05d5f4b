"""Published values beside ours, with a verdict on each case."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hubctl.core.errors import InputError
from hubctl.models import find_model
from hubctl.report.published.printed import PRINTED_HUBS, PrintedTable, has_printed_hubs
from hubctl.report.runs import NOT_RUN, Run, as_number, open_run
from hubctl.report.tables.cells import NOTES, Cell, format_number, make_cell
from hubctl.report.tables.layout import Column, Published
from hubctl.report.tables.table import Section, Table
from hubctl.study.store.files import Row

NOT_PUBLISHED = "not published"
PERCENT_TOLERANCE = 0.01  # they are printed with two decimals
CAUSES = {
    "figure": "the printed hubs are optimal, but do not give the printed value",
    "network": "they give the printed value, but are not optimal",
    "both": "they are not optimal, and do not give it",
}


class _Line(NamedTuple):
    cases: list[Row]  # several where the published value is a mean
    theirs: Row


def build_comparison(run: Run) -> Table:
    published = run.presentation.published
    if published is None:
        raise InputError(
            f"{run.store.folder}: its config names no `published` table to compare with"
        )
    printed = PrintedTable(published.table)
    axes = [axis for axis in run.axes if axis not in published.mean_over] or ["instance"]
    lines = _lines(run, printed, axes, is_mean=bool(published.mean_over))
    verdicts = [_verdict(line.cases[0], line.theirs, published) for line in lines]
    columns: dict[tuple[str, ...], list[Cell]] = {
        (axis.removesuffix("_level"),): [Cell(line.cases[0].get(axis, "")) for line in lines]
        for axis in axes
    }
    keys, notes = len(columns), [_tally(Counter(verdicts))]
    if published.mean_over:
        columns[("cases",)] = [_number(len(line.cases)) for line in lines]
    for name in printed.measures:
        column = Column(value=(name,), format=_format(name))
        columns[name, "ours"] = [make_cell(column, line.cases) for line in lines]
        columns[name, "published"] = [_printed(name, line.theirs.get(name, "")) for line in lines]
    columns[("verdict",)] = list(map(Cell, verdicts))
    if any(reached := _with_printed_hubs(run, lines) if published.audits_hubs else []):
        best = [make_cell(Column(value=("objective",)), rows) for rows in reached]
        causes = [_cause(*each, published) for each in zip(lines, reached, strict=True)]
        columns["printed hubs", "at best"] = best
        columns["printed hubs", "differs in"] = list(map(Cell, causes))
        notes += [
            f"Differs in {cause}: {causes.count(cause)}; {meaning}."
            for cause, meaning in CAUSES.items()
            if cause in causes
        ]
    marks = {mark for column in columns.values() for cell in column for mark in cell.marks}
    notes += [note for mark, note in NOTES.items() if mark in marks]
    if set(verdicts) == {NOT_PUBLISHED}:
        theirs_on = " to ".join(dict.fromkeys([printed.instances[0], printed.instances[-1]]))
        notes.append(f"No case has the network and settings of a published row ({theirs_on}).")
    else:
        notes += _caveats(published, printed.measures, lines)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    title = f"{run.title}: compared with the published values"
    return Table(title, list(columns), keys, [Section("", rows)], notes).with_short_paths(run.paths)


def _lines(run: Run, printed: PrintedTable, axes: list[str], *, is_mean: bool) -> list[_Line]:
    groups: dict[object, list[Row]] = defaultdict(list)
    for row in run.rows:
        is_shared = is_mean and printed.values(row)
        groups[tuple(map(row.get, axes)) if is_shared else row["number"]].append(row)
    return [_Line(cases, printed.values(cases[0])) for cases in groups.values()]


def _with_printed_hubs(run: Run, lines: list[_Line]) -> list[list[Row]]:
    """For each line: the case that has the published hubs, if it was solved."""
    folder = run.store.folder / PRINTED_HUBS
    fixed = open_run(folder).rows if (folder / "run.json").exists() else []
    by_case = {row.get(PRINTED_HUBS): [row] for row in fixed}
    return [
        [case] if has_printed_hubs(case, theirs) else by_case.get(case["case"], [])
        for (case, *_), theirs in lines
    ]


def _cause(line: _Line, reached: list[Row], published: Published) -> str:
    """Empty where the values agree, or are not proven."""
    cases = [line.cases[0], *reached]
    printed = as_number(line.theirs.get("objective"))
    if printed is None or not reached or any(case["status"] != "optimal" for case in cases):
        return ""
    optimum, theirs = (float(case["objective"]) for case in cases)
    if abs(optimum - printed) <= published.tolerance:
        return ""
    if abs(theirs - printed) <= published.tolerance:
        return "network"
    return "figure" if abs(theirs - optimum) <= published.tolerance else "both"


def _tally(verdicts: Counter[str]) -> str:
    return "; ".join(f"{verdict}: {count}" for verdict, count in verdicts.most_common()) + "."


def _caveats(published: Published, measures: list[str], lines: list[_Line]) -> Iterator[str]:
    for name in () if published.different_instance else measures:
        if name == published.judge:
            yield f"Values of {name} within {published.tolerance:g} agree."
        elif name.endswith("_pct"):
            sides = [(as_number(case.get(name)), as_number(t.get(name))) for (case, *_), t in lines]
            gaps = [abs(a - b) for a, b in sides if a is not None and b is not None]
            agreeing = sum(gap <= PERCENT_TOLERANCE for gap in gaps)
            yield f"Values of {name} are within {PERCENT_TOLERANCE} in {agreeing} of {len(gaps)}."
    if "seconds" in measures:
        instances = ", and for other instances" * published.different_instance
        yield f"Published times are from CPLEX on other hardware{instances}."
    if published.note:
        yield published.note


def _format(name: str) -> str | None:
    return ".2f" if name.startswith(("served", "direct")) and name.endswith("_pct") else None


def _number(value: float, spec: str | None = None) -> Cell:
    return Cell(format_number(float(value), spec), numbers=(value,))


def _printed(name: str, value: str) -> Cell:
    if name == "hubs" or (number := as_number(value)) is None:
        return Cell(value.replace(" ", ","))
    return _number(number, _format(name))


def _verdict(row: Row, theirs: dict[str, str], published: Published) -> str:
    if not any(theirs.values()):
        return NOT_PUBLISHED
    if row["status"] == NOT_RUN or not row.get("objective"):
        return row["status"].replace("_", " ")
    if published.different_instance:
        return "different instance"
    ours, printed = as_number(row.get(published.judge)), as_number(theirs.get(published.judge))
    if ours is None or printed is None:
        if not theirs.get("hubs"):
            return "no value published"
        return "same hubs" if has_printed_hubs(row, theirs) else "other hubs"
    if abs(ours - printed) <= published.tolerance:
        return "agree"
    if published.judge != "objective":
        return "differ"
    sign = 1 if find_model(row["model"]).maximises else -1
    if sign * (ours - printed) > 0:
        return "ours is better"
    bound = as_number(row.get("bound"))
    if bound is None or sign * (printed - bound) <= 0:
        return "undecided"
    return "published exceeds our bound" if sign > 0 else "published is below our bound"
