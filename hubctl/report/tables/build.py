"""Arrange a run's cases into a table, as the layout in its config says."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

from hubctl.core.errors import suggest
from hubctl.report.caption import Caption
from hubctl.report.presentation.schema import ANY_VALUE, Column, Key, Layout
from hubctl.report.rows import as_number, columns_of, distinct, is_optimal, select, values_of
from hubctl.report.runs import Run
from hubctl.report.tables.cells import Cell, fill, format_number, make_cell, notes_on, number_cell
from hubctl.report.tables.table import Header, Section, Table
from hubctl.study.store.columns import is_among, possible_columns
from hubctl.study.store.files import Row

Conditions = dict[str, Any]  # the values that cases must have, by column
KeyValues = tuple[str, ...]  # of the keys that name a row of the table


class _ValueColumn(NamedTuple):
    """One column of the finished table, after groups are opened and `each` is repeated."""

    header: Header
    column: Column
    where: Conditions  # its own and those of its groups


def build_table(run: Run) -> Table:
    """The table of a run. If its config describes none, each case gets a row."""
    layout = run.presentation.table or _plain_layout(run)
    if not run.names_hubs:
        run = run.with_hubs_by_number()
    return _Builder(run, layout).table().with_short_paths(run.paths)


def _plain_layout(run: Run) -> Layout:
    keys = tuple(Key(by=axis) for axis in run.axes or ["instance"])
    names = ["status", "objective", "hubs", "seconds"]
    if any(row.get("baseline_objective") for row in run.rows):
        names[2:2] = ["saving", "saving_pct"]
    return Layout(rows=keys, columns=tuple(Column(value=(name,)) for name in names))


@dataclass(frozen=True)
class _Builder:
    """A run and a layout, from which the parts of a table follow."""

    run: Run
    layout: Layout

    def table(self) -> Table:
        layout = self.layout
        sections = self._sections()
        body = [row for section in sections for row in section.rows]
        if layout.average and layout.rows:
            sections.append(Section("", [self._averages(body)]))

        headers: list[Header] = [
            (key.by if key.header is None else key.header,) for key in layout.rows
        ]
        headers += [column.header for column in self._columns]

        notes = notes_on(cell for row in body for cell in row)
        if layout.note:
            notes.append(layout.note)
        notes += self.run.notes_on_units
        notes += self._notes_on_missing_columns()
        return Table(
            title=self.run.title,
            headers=headers,
            key_count=len(layout.rows),
            sections=sections,
            notes=notes,
            label=self.run.table_label,
            captions=self._captions(sections),
        )

    def _captions(self, sections: list[Section]) -> list[Caption]:
        """The caption of each row's cases. A row of averages has that of all."""
        by_key = {case["case"]: case for case in self._cases}
        captions = []
        for row in (row for section in sections for row in section.rows):
            keys = dict.fromkeys(key for cell in row for key in cell.cases)
            captions.append(self.run.caption([by_key[key] for key in keys or by_key]))
        return captions

    @cached_property
    def _cases(self) -> list[Row]:
        """The cases that the table shows."""
        return select(self.run.rows, self.layout.where)

    @cached_property
    def _columns(self) -> list[_ValueColumn]:
        columns: list[_ValueColumn] = []
        for column in self.layout.columns:
            columns += self._expand(column, groups=(), where={})
        return columns

    def _expand(self, column: Column, groups: Header, where: Conditions) -> Iterator[_ValueColumn]:
        """The columns of the table that one column of the layout, within its groups, stands for."""
        for name, conditions in self._copies(column, where | column.where):
            if column.value:
                yield _ValueColumn((*groups, name), column, conditions)
            inner_groups = (*groups, name) if name else groups
            for inner in column.columns:
                yield from self._expand(inner, inner_groups, conditions)

    def _copies(self, column: Column, where: Conditions) -> list[tuple[str, Conditions]]:
        """A column's name and conditions, once for each value of its `each` if it has one."""
        if not column.each:
            return [(column.name, where)]
        key = Key(by=column.each, label=column.header or "{}")
        values = distinct(select(self._cases, where), key.by)
        return [(self._label(key, value), where | {key.by: value}) for value in values]

    def _sections(self) -> list[Section]:
        key = self.layout.sections
        if key is None:
            return [Section("", self._rows(where={}))]
        return [
            Section(self._label(key, value), self._rows(where={key.by: value}))
            for value in distinct(self._cases, key.by)
        ]

    def _rows(self, where: Conditions) -> list[list[Cell]]:
        """The rows of the section whose cases meet some conditions."""
        keys = self.layout.rows
        key_columns = [key.by for key in keys]
        cases_by_row: defaultdict[KeyValues, list[Row]] = defaultdict(list)
        for case in select(self._cases, where):
            cases_by_row[values_of(case, key_columns)].append(case)

        rows = []
        for values in _nested_order(list(cases_by_row)):
            own = dict(zip(key_columns, values, strict=True))
            cases = cases_by_row[values]
            names = [self._name_cell(key, cases[0]) for key in keys]
            cells = [self._cell(column, cases, where | own) for column in self._columns]
            rows.append(names + _without_echoes(cells))
        return rows

    def _cell(self, column: _ValueColumn, cases: list[Row], where: Conditions) -> Cell:
        """The cell of a column in the row that has these cases and these conditions."""
        baseline = None
        if column.column.relative_to is not None:
            conditions = where | column.where | column.column.relative_to
            binding = {key: value for key, value in conditions.items() if value != ANY_VALUE}
            baseline = select(self.run.rows, binding)
        return make_cell(column.column, select(cases, column.where), baseline)

    def _name_cell(self, key: Key, case: Row) -> Cell:
        """A key's cell in a case's row. Unless the layout words it, it is in the user's units."""
        value = case.get(key.by, "")
        label = self._label(key, value)
        if not value or key.format or label != value:
            return Cell(label)
        return Cell(self.run.level(case, key.by), ungrouped=value)

    def _label(self, key: Key, value: str) -> str:
        """How a value of a key is shown: by the layout's own label, or by the key's pattern."""
        labels = self.layout.labels.get(key.by, {})
        if value in labels:
            return labels[value]
        value = self.run.short_name(key.by, value)
        number = as_number(value)
        if key.format and number is not None:
            value = format_number(number, key.format)
        begins_a_phrase = key.label.startswith("{} ")
        if begins_a_phrase:
            value = value[:1].upper() + value[1:]
        return fill(key.label, value)

    def _averages(self, body: list[list[Cell]]) -> list[Cell]:
        key_count = len(self.layout.rows)
        averages = [Cell("Average"), *(Cell() for _ in range(1, key_count))]
        for index, column in enumerate(self._columns, start=key_count):
            cells = [row[index] for row in body if row[index].cases]
            averages.append(_average(cells, column.column.format))
        return averages

    def _notes_on_missing_columns(self) -> Iterator[str]:
        """Notes on columns that no case has, as under another method or in an old release's run."""
        known = columns_of(self.run.rows)
        is_complete = all(map(is_optimal, self.run.rows))
        shown = dict.fromkeys(name for column in self._columns for name in column.column.value)
        for name in shown:
            if name in known:
                continue
            may_yet_come = not is_complete and is_among(name, possible_columns())
            if not may_yet_come:
                yield f"The results have no column '{name}'{suggest(name, known)}"


def _average(cells: list[Cell], spec: str | None) -> Cell:
    """The mean of some cells, with all their marks. It is empty unless each holds one number."""
    if not cells or any(len(cell.numbers) != 1 for cell in cells):
        return Cell()
    marks = dict.fromkeys(mark for cell in cells for mark in cell.marks)
    mean = fmean(cell.numbers[0] for cell in cells)
    return number_cell(mean, spec, suffix="".join(marks))


def _without_echoes(cells: list[Cell]) -> list[Cell]:
    """A row's cells, which say once and not in each column that a case has no result."""
    shown = cells[:1]
    for before, cell in pairwise(cells):
        is_repeat = cell.cases == before.cases and cell.text == before.text
        is_echo = is_repeat and (cell.lacks_result or before.lacks_result)
        shown.append(cell._replace(text="") if is_echo else cell)
    return shown


def _nested_order(rows: list[KeyValues]) -> list[KeyValues]:
    """Rows sorted so that those with the same first keys stand together, and else as they came."""
    first_seen: dict[KeyValues, int] = {}
    for index, values in enumerate(rows):
        for prefix in _prefixes(values):
            first_seen.setdefault(prefix, index)
    return sorted(rows, key=lambda values: [first_seen[prefix] for prefix in _prefixes(values)])


def _prefixes(values: KeyValues) -> list[KeyValues]:
    return [values[:length] for length in range(1, len(values) + 1)]
