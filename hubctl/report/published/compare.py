"""A table of published values beside ours, with a verdict on each case."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hubctl.core.errors import InputError
from hubctl.models import find_model
from hubctl.models.measures import Kind, kind_of
from hubctl.report.presentation.schema import Column, Published
from hubctl.report.published.printed import PRINTED_HUBS, PrintedTable, has_printed_hubs
from hubctl.report.published.verdicts import Discrepancy, Verdict, find_discrepancy, judge
from hubctl.report.rows import as_number, axis_name, is_percentage
from hubctl.report.runs import Run, open_run
from hubctl.report.tables.cells import Cell, make_cell, notes_on, number_cell
from hubctl.report.tables.table import Header, Section, Table
from hubctl.study.store.files import Row

PERCENT_TOLERANCE = 0.01  # percentages are printed with two decimals

Columns = dict[Header, list[Cell]]


class _Line(NamedTuple):
    """One row of the comparison."""

    cases: list[Row]  # several where the published value is a mean
    printed: Row  # the published measures, if there are any
    verdict: Verdict
    with_printed_hubs: Row | None  # the case solved with the published hubs, where that was done
    discrepancy: Discrepancy | None

    @property
    def case(self) -> Row:
        """The first of the cases, which stands for them all."""
        return self.cases[0]

    @property
    def verdict_in_words(self) -> str:
        return self.verdict.in_words(self.case)

    @property
    def objective(self) -> str:
        """The name of the objective, such as profit."""
        return find_model(self.case["model"]).objective


def build_comparison(run: Run, *, is_brief: bool = False) -> Table:
    """The comparison of a run with the published table that its config names.

    A brief one, which fits a printed page, has only the measure that decides the verdict.
    """
    published = run.presentation.published
    if published is None:
        raise InputError(
            f"{run.store.folder}: its config names no `published` table to compare with"
        )
    # The published hubs are numbers, so ours must be too.
    run = run.with_hubs_by_number()
    comparison = _Comparison(run, published, PrintedTable(published.table), is_brief)
    return comparison.table().with_short_paths(run.paths)


@dataclass(frozen=True)
class _Comparison:
    """A run and a published table, from which the parts of their comparison follow."""

    run: Run
    published: Published
    printed_table: PrintedTable
    is_brief: bool

    def table(self) -> Table:
        keys = self._key_columns()
        columns = keys | self._value_columns()
        columns[("verdict",)] = [Cell(line.verdict_in_words) for line in self._lines]
        if not self.is_brief and any(line.with_printed_hubs for line in self._lines):
            columns |= self._printed_hub_columns()
        rows = [list(row) for row in zip(*columns.values(), strict=True)]

        notes = [
            self._tally(),
            *self._notes_on_discrepancies(),
            *notes_on(cell for row in rows for cell in row),
            *self._caveats(),
        ]
        title = f"{self.run.title}: compared with the published values"
        label = f"{self.run.table_label}:compared"
        return Table(title, list(columns), len(keys), [Section("", rows)], notes, label)

    # Lines

    @cached_property
    def _axes(self) -> list[str]:
        """The columns that tell the lines apart."""
        axes = [axis for axis in self.run.axes if axis not in self.published.mean_over]
        return axes or ["instance"]

    @cached_property
    def _lines(self) -> list[_Line]:
        """A line for each case, except that the cases of one published mean share theirs."""
        groups: defaultdict[object, list[Row]] = defaultdict(list)
        for case in self.run.rows:
            if self.published.mean_over and self.printed_table.values(case):
                levels = tuple(case.get(axis) for axis in self._axes)
                groups[levels].append(case)
            else:
                groups[case["number"]].append(case)
        return [self._line(cases) for cases in groups.values()]

    def _line(self, cases: list[Row]) -> _Line:
        case = cases[0]
        printed = self.printed_table.values(case)
        verdict = judge(case, printed, self.published)
        with_printed_hubs = self._with_printed_hubs(case, printed)
        discrepancy = None
        if with_printed_hubs:
            discrepancy = find_discrepancy(case, with_printed_hubs, printed, self.published)
        return _Line(cases, printed, verdict, with_printed_hubs, discrepancy)

    def _with_printed_hubs(self, case: Row, printed: Row) -> Row | None:
        if not self.published.audits_hubs:
            return None
        if has_printed_hubs(case, printed):
            return case
        return self._solved_with_printed_hubs.get(case["case"])

    @cached_property
    def _solved_with_printed_hubs(self) -> dict[str, Row]:
        """The cases whose hubs were fixed to the published ones, by the key of the free case."""
        folder = self.run.store.folder / PRINTED_HUBS
        if not (folder / "run.json").exists():
            return {}
        return {row.get(PRINTED_HUBS, ""): row for row in open_run(folder).rows}

    # Columns

    @cached_property
    def _measures(self) -> list[str]:
        """The published measures that are shown."""
        measures = list(self.printed_table.measures)
        is_judged = self.published.judge in measures and not self.published.different_instance
        return [self.published.judge] if self.is_brief and is_judged else measures

    def _key_columns(self) -> Columns:
        return {
            (axis_name(axis),): [Cell(line.case.get(axis, "")) for line in self._lines]
            for axis in self._axes
        }

    def _value_columns(self) -> Columns:
        lines = self._lines
        columns: Columns = {}
        if self.published.mean_over:
            columns[("cases",)] = [number_cell(len(line.cases)) for line in lines]
        for measure in self._measures:
            ours = Column(value=(measure,), format=_format_of(measure))
            columns[measure, "ours"] = [make_cell(ours, line.cases) for line in lines]
            columns[measure, "published"] = [_printed_cell(line, measure) for line in lines]
            if measure == self.published.judge and not self.published.different_instance:
                pairs = zip(columns[measure, "ours"], columns[measure, "published"], strict=True)
                columns[measure, "difference"] = [_difference(*pair) for pair in pairs]
        return columns

    def _printed_hub_columns(self) -> Columns:
        """What the published hubs are worth at best, and what that says of the published row."""
        objective = Column(value=("objective",))
        values = [
            make_cell(objective, [line.with_printed_hubs]) if line.with_printed_hubs else Cell()
            for line in self._lines
        ]
        findings = [
            Cell(line.discrepancy.label(line.objective)) if line.discrepancy else Cell()
            for line in self._lines
        ]
        return {("printed hubs", "at best"): values, ("printed hubs", "finding"): findings}

    # Notes

    def _tally(self) -> str:
        counts = Counter(line.verdict_in_words for line in self._lines)
        return "; ".join(f"{verdict}: {count}" for verdict, count in counts.most_common()) + "."

    def _notes_on_discrepancies(self) -> Iterator[str]:
        for discrepancy in Discrepancy:
            lines = [line for line in self._lines if line.discrepancy is discrepancy]
            for objective, count in Counter(line.objective for line in lines).items():
                yield discrepancy.note(objective, count)

    def _caveats(self) -> Iterator[str]:
        """Notes on what counts as agreement, and on what cannot be compared."""
        published = self.published
        if all(line.verdict is Verdict.NOT_PUBLISHED for line in self._lines):
            first = self.printed_table.instances[0]
            last = self.printed_table.instances[-1]
            instances = first if first == last else f"{first} to {last}"
            yield f"No case has the network and settings of a published row ({instances})."
            return
        if not published.different_instance:
            yield from self._notes_on_agreement()
        if "seconds" in self._measures:
            if published.different_instance:
                yield "Published times are from CPLEX on other hardware, and for other instances."
            else:
                yield "Published times are from CPLEX on other hardware."
        if published.note:
            yield published.note

    def _notes_on_agreement(self) -> Iterator[str]:
        for measure in self._measures:
            if measure == self.published.judge:
                yield f"Values of {measure} within {self.published.tolerance:g} agree."
            elif is_percentage(measure):
                differences = list(self._differences(measure))
                close = [value for value in differences if value <= PERCENT_TOLERANCE]
                how_often = f"{len(close)} of {len(differences)}"
                yield f"Values of {measure} are within {PERCENT_TOLERANCE} in {how_often}."

    def _differences(self, measure: str) -> Iterator[float]:
        """How far our value of a measure is from the published one, in each line that has both."""
        for line in self._lines:
            ours = as_number(line.case.get(measure))
            theirs = as_number(line.printed.get(measure))
            if ours is not None and theirs is not None:
                yield abs(ours - theirs)


def _format_of(measure: str) -> str | None:
    """Two decimals for the shares of pairs and of flow, as they are printed. None for the rest."""
    return ".2f" if kind_of(measure) is Kind.PERCENT_OF_DEMAND else None


def _difference(ours: Cell, printed: Cell) -> Cell:
    """Our value less the published one, if there are both."""
    if not ours.numbers or not printed.numbers:
        return Cell()
    return number_cell(ours.numbers[0] - printed.numbers[0], ",.2f", suffix="".join(ours.marks))


def _printed_cell(line: _Line, measure: str) -> Cell:
    cell = line.printed.get(measure, "")
    number = as_number(cell)
    if measure == "hubs" or number is None:
        return Cell(cell.replace(" ", ","))
    return number_cell(number, _format_of(measure))
