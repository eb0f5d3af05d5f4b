"""What a run's cases say together: how often each hub opens, and where the network changes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from hubctl.report.amounts import status_in_words
from hubctl.report.answer.block import Block, Content, Heading, Side
from hubctl.report.answer.listings import Listing
from hubctl.report.rows import (
    NOT_RUN,
    as_number,
    axis_name,
    has_solution,
    is_optimal,
    measure_cell,
    values_of,
)
from hubctl.report.runs import Run
from hubctl.report.wording import and_list
from hubctl.study.store.columns import HUB_NAMES
from hubctl.study.store.files import Row

_PARTS = {"links": "links", "allocation": "allocations"}  # by their keys in a solution


class HubCount(NamedTuple):
    """How often one hub opens, among the cases of one instance that have a network."""

    instance: str
    hub: str
    opened: int
    cases: int


class Step(NamedTuple):
    """Two neighbouring levels of an axis between which the network changes."""

    axis: str
    others: str  # the levels of the other axes, which stay the same
    start: str
    end: str
    change: str


@dataclass(frozen=True)
class Sweep:
    run: Run

    @cached_property
    def hub_counts(self) -> list[HubCount]:
        """Each hub of any case, the most often open first."""
        by_instance = defaultdict(list)
        for row in filter(has_solution, self.run.rows):
            by_instance[self.run.paths.in_text(row["instance"])].append(row)
        return [
            HubCount(instance, hub, opened, len(rows))
            for instance, rows in by_instance.items()
            for hub, opened in Counter(hub for row in rows for hub in _hubs(row)).most_common()
        ]

    @cached_property
    def steps(self) -> list[Step]:
        return [step for axis in self.run.axes for step in self._steps_along(axis)]

    def hub_table(self) -> Block:
        has_several_instances = len({count.instance for count in self.hub_counts}) > 1
        rows: list[list[Content]] = [
            [
                instance if has_several_instances else "",
                hub,
                f"{opened:,} of {cases:,}",
                f"{opened / cases:.0%}",
            ]
            for instance, hub, opened, cases in self.hub_counts
        ]
        headings = [
            Heading("Instance", is_optional=True),
            Heading("Hub"),
            Heading("Cases", Side.RIGHT),
            Heading("Share", Side.RIGHT),
        ]
        return Block(headings, rows).without_empty_columns()

    def step_tables(self) -> dict[str, Block]:
        """A table for each axis, by its name. It has no rows if nothing changes along it."""
        headings = [
            Heading("With", is_optional=True),
            Heading("From"),
            Heading("To"),
            Heading("What changes"),
        ]
        tables = {}
        for axis in map(axis_name, self.run.axes):
            rows: list[list[Content]] = [[*step[1:]] for step in self.steps if step.axis == axis]
            tables[axis] = Block(headings, rows).without_empty_columns()
        return tables

    def hub_listing(self) -> Listing:
        columns = {
            "instance": str,
            "hub": str,
            "opens_in": int,
            "of_cases": int,
            "opens_pct": float,
        }
        rows = [(*count, 100 * count.opened / count.cases) for count in self.hub_counts]
        return Listing(columns, rows)

    def step_listing(self) -> Listing:
        columns = dict.fromkeys(("axis", "with", "from", "to", "change"), str)
        return Listing(columns, [*self.steps])

    def _steps_along(self, axis: str) -> Iterator[Step]:
        other_axes = [other for other in self.run.axes if other != axis]
        lines = defaultdict(list)
        for row in self.run.rows:
            if row.get(axis) is not None and row["status"] != NOT_RUN:
                lines[values_of(row, other_axes)].append(row)
        for rows in lines.values():
            for before, after in pairwise(_in_order(rows, axis)):
                if change := self._change(before, after):
                    others = self.run.label(before | {axis: ""})
                    start, end = (self.run.level(row, axis) or "not set" for row in (before, after))
                    yield Step(axis_name(axis), others, start, end, change)

    def _change(self, before: Row, after: Row) -> str:
        """How one case's network differs from another's. It is empty if they are the same."""
        if not has_solution(after):
            return (
                f"No network ({status_in_words(after['status'])})." if has_solution(before) else ""
            )
        old, new = _hubs(before), _hubs(after)
        if not has_solution(before):
            return f"A network is found. Its hubs: {', '.join(new) or 'none'}."
        opened = [hub for hub in new if hub not in old]
        closed = [hub for hub in old if hub not in new]
        sentences = [
            f"{verb}: {', '.join(hubs)}."
            for verb, hubs in (("Opens", opened), ("Closes", closed))
            if hubs
        ]
        if not sentences and (parts := self._other_parts(before, after)):
            sentences.append(f"The same hubs, with other {and_list(parts)}.")
        if sentences and not (is_optimal(before) and is_optimal(after)):
            sentences.append("Not both are proven optimal.")
        return " ".join(sentences)

    def _other_parts(self, before: Row, after: Row) -> list[str]:
        """Those parts that both stored solutions list, and in which they differ."""
        old, new = self._parts(before), self._parts(after)
        return [name for name in old if name in new and old[name] != new[name]]

    def _parts(self, row: Row) -> dict[str, Any]:
        store = self.run.store
        if not store.case_path(row["case"]).exists():
            return {}
        solution = store.result(row["case"]).solution or {}
        return {name: solution[key] for key, name in _PARTS.items() if key in solution}


def _in_order(rows: list[Row], axis: str) -> list[Row]:
    """Cases by rising level if all are numbers, and else as the config lists them."""
    if any(as_number(row[axis]) is None for row in rows):
        return rows
    return sorted(rows, key=lambda row: float(row[axis]))


def _hubs(row: Row) -> list[str]:
    """A case's hubs by name, or by number if its row does not tell the names apart."""
    numbers = row["hubs"].split()
    names = measure_cell(row, HUB_NAMES).split("; ")
    return names if all(names) and len(names) == len(numbers) else numbers
