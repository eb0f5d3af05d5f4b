"""Arrange a run's rows as its layout says, into a table that any format can draw."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import fmean
from typing import Any

from hubctl.core.errors import suggest
from hubctl.report.paths import ShortPaths
from hubctl.report.runs import NOT_RUN, Run, as_number, distinct, select
from hubctl.report.tables.cells import NOTES, Cell, fill, format_number, make_cell
from hubctl.report.tables.layout import Column, Key, Layout
from hubctl.study.store.columns import is_among, possible_columns
from hubctl.study.store.files import Row


@dataclass
class Section:
    heading: str
    rows: list[list[Cell]] = field(default_factory=list)


@dataclass
class Table:
    title: str
    headers: list[tuple[str, ...]]  # by column: its groups, outermost first, then its own name
    keys: int  # the leading columns that name a row
    sections: list[Section]
    notes: list[str]

    def with_short_paths(self, paths: ShortPaths) -> "Table":
        def shortened(section: Section) -> Section:
            rows = [
                [cell._replace(text=paths.in_text(cell.text)) for cell in row]
                for row in section.rows
            ]
            return Section(paths.in_text(section.heading), rows)

        headers = [tuple(map(paths.in_text, header)) for header in self.headers]
        return replace(self, headers=headers, sections=list(map(shortened, self.sections)))

    def header_rows(self) -> list[list[tuple[str, int]]]:
        """From the top: each heading with the number of columns under it."""
        depth = max(map(len, self.headers))
        padded = [(*path[:-1], *[""] * (depth - len(path)), path[-1]) for path in self.headers]
        groups = [
            [(path[-1], len(list(run))) for path, run in groupby(p[: level + 1] for p in padded)]
            for level in range(depth - 1)
        ]
        return [*groups, [(path[-1], 1) for path in padded]]

    def text_columns(self) -> list[bool]:
        rows = [row for section in self.sections for row in section.rows]
        return [
            at < self.keys or not any(row[at].numbers for row in rows)
            for at in range(len(self.headers))
        ]


@dataclass(frozen=True)
class _Leaf:
    path: tuple[str, ...]
    column: Column
    where: dict[str, Any]


def build_table(run: Run) -> Table:
    layout = run.presentation.table or _plain_layout(run)
    rows = select(run.rows, layout.where)
    leaves = [leaf for column in layout.columns for leaf in _leaves(layout, column, rows, (), {})]
    sections = []
    for value in distinct(rows, layout.sections.by) if layout.sections else [""]:
        fixed = {layout.sections.by: value} if layout.sections else {}
        section = Section(_label(layout, layout.sections, value) if layout.sections else "")
        lines: dict[tuple[str, ...], list[Row]] = {}
        for row in select(rows, fixed):
            lines.setdefault(tuple(row.get(key.by, "") for key in layout.rows), []).append(row)
        for values in _nested_order(list(lines)):
            where = fixed | {key.by: value for key, value in zip(layout.rows, values, strict=True)}
            names = [Cell(_label(layout, key, where[key.by])) for key in layout.rows]
            cells = [_cell(leaf, lines[values], where, run.rows) for leaf in leaves]
            section.rows.append(names + _without_echoes(cells))
        sections.append(section)
    body = [row for section in sections for row in section.rows]
    marks = {mark for row in body for cell in row for mark in cell.marks}
    notes = [note for mark, note in NOTES.items() if mark in marks]
    notes += [*filter(None, [layout.note]), *_unknown_values(leaves, run.rows)]
    if layout.average and layout.rows:
        sections.append(Section("", [_averages(body, leaves, len(layout.rows))]))
    headers = [(key.by if key.header is None else key.header,) for key in layout.rows]
    table = Table(
        run.title, headers + [leaf.path for leaf in leaves], len(headers), sections, notes
    )
    return table.with_short_paths(run.paths)


def _plain_layout(run: Run) -> Layout:
    keys = tuple(Key(by=axis) for axis in run.axes or ["instance"])
    values = ("status", "objective", "hubs", "seconds")
    return Layout(rows=keys, columns=tuple(Column(value=(name,)) for name in values))


def _leaves(
    layout: Layout, column: Column, rows: list[Row], path: tuple[str, ...], where: dict[str, Any]
) -> Iterator[_Leaf]:
    where = where | column.where
    if column.each:
        key = Key(by=column.each, label=column.header or "{}")
        values = distinct(select(rows, where), column.each)
        copies = [(_label(layout, key, value), where | {key.by: value}) for value in values]
    else:
        copies = [(" ".join(column.value) if column.header is None else column.header, where)]
    for header, conditions in copies:
        if column.value:
            yield _Leaf((*path, header), column, conditions)
        for inner in column.columns:
            yield from _leaves(layout, inner, rows, (*path, header) if header else path, conditions)


def _cell(leaf: _Leaf, line: list[Row], where: dict[str, Any], everything: list[Row]) -> Cell:
    baseline = None
    if leaf.column.relative_to is not None:
        conditions = where | leaf.where | leaf.column.relative_to
        baseline = select(everything, {k: v for k, v in conditions.items() if v != "any"})
    return make_cell(leaf.column, select(line, leaf.where), baseline)


def _without_echoes(cells: list[Cell]) -> list[Cell]:
    """Say once, not in each of its columns, that a case has no result."""
    return [
        cell._replace(text="")
        if cell == before and cell.text in (NOT_RUN, "failed", "infeasible", "interrupted")
        else cell
        for before, cell in zip([None, *cells], cells, strict=False)
    ]


def _nested_order(lines: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Keep together the lines that share their first keys, each in order of first appearance."""
    first: dict[tuple[str, ...], int] = {}
    ranks = {
        line: [first.setdefault(line[: depth + 1], at) for depth in range(len(line))]
        for at, line in enumerate(lines)
    }
    return sorted(lines, key=ranks.__getitem__)


def _label(layout: Layout, key: Key, value: str) -> str:
    if value in layout.labels.get(key.by, {}):
        return layout.labels[key.by][value]
    if key.format and (number := as_number(value)) is not None:
        value = format_number(number, key.format)
    is_sentence = key.label.startswith("{} ")
    return fill(key.label, value[:1].upper() + value[1:] if is_sentence else value)


def _averages(body: list[list[Cell]], leaves: list[_Leaf], keys: int) -> list[Cell]:
    cells = [Cell("Average"), *[Cell()] * (keys - 1)]
    for at, leaf in enumerate(leaves, start=keys):
        column = [row[at] for row in body if row[at].cases]
        if column and all(len(cell.numbers) == 1 for cell in column):
            mean = fmean(cell.numbers[0] for cell in column)
            marks = "".join(dict.fromkeys(mark for cell in column for mark in cell.marks))
            cells.append(Cell(format_number(mean, leaf.column.format) + marks, numbers=(mean,)))
        else:
            cells.append(Cell())
    return cells


def _unknown_values(leaves: list[_Leaf], rows: list[Row]) -> Iterator[str]:
    """Notes on columns that no case has, as under another method or in a run of an old release."""
    known = {name for row in rows for name in row}
    is_complete = all(row["status"] == "optimal" for row in rows)
    for name in dict.fromkeys(name for leaf in leaves for name in leaf.column.value):
        if name not in known and (is_complete or not is_among(name, possible_columns())):
            yield f"The results have no column '{name}'{suggest(name, known)}"
