"""The networks of one study side by side: today's, the recommended one, and the others."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hubctl.models.common.base import Usage
from hubctl.models.common.notation import Quantity
from hubctl.report.amounts import amounts, of_limit
from hubctl.report.answer import money
from hubctl.report.answer.baseline import saving_of
from hubctl.report.answer.block import Block, Content, Heading, Side
from hubctl.report.answer.breaches import breaches
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing
from hubctl.report.answer.service import time_steps
from hubctl.report.wording import heading

Value = float | Usage | None


@dataclass(frozen=True)
class Contender:
    """One of the networks of a study."""

    name: str
    answer: Answer
    standing: str  # what is known of its rank, such as "proven optimal"
    before: "Contender | None" = None  # the network from which its changes are counted

    @property
    def has_network(self) -> bool:
        return self.answer.result.solution is not None

    def in_scenario(self, index: int) -> "Contender":
        """The same network in one of its scenarios."""
        answer = self.answer.in_scenario(self.answer.design.scenarios[index])
        before = self.before.in_scenario(index) if self.before else None
        return Contender(self.name, answer, self.standing, before)

    @cached_property
    def changes(self) -> Changes:
        return Changes.between(self.before.answer if self.before else None, self.answer)


class Figure(NamedTuple):
    """Something in which the networks are compared, with its value for each."""

    label: str
    quantity: Quantity
    values: list[Value]


@dataclass(frozen=True)
class Lineup:
    """Contenders that each have a network. If today's is among them, it is the first."""

    contenders: list[Contender]
    has_baseline: bool

    @cached_property
    def figures(self) -> list[Figure]:
        """All figures that at least one network has."""
        figures = (*self._of_money(), *self._of_service(), *self._of_hubs(), *self._of_changes())
        return [each for each in figures if any(value is not None for value in each.values)]

    @property
    def has_transport_by_leg(self) -> bool:
        return any(any(answer.design.transport.values()) for answer in self._answers)

    def in_scenario(self, index: int) -> "Lineup":
        return Lineup([each.in_scenario(index) for each in self.contenders], self.has_baseline)

    def table(self) -> Block:
        """A row for each figure and a column for each network."""
        headings = [Heading(""), *(Heading(each.name, Side.RIGHT) for each in self.contenders)]
        return Block(headings, [self._row(figure) for figure in self.figures])

    def listing(self) -> Listing:
        """The figures as plain values, and how the second network differs from the first."""
        wording = self._answers[0].wording
        names = [each.name.lower() for each in self.contenders]
        rows = []
        for figure in self.figures:
            values = [value.used if isinstance(value, Usage) else value for value in figure.values]
            first, second, *others = values
            difference = None if first is None or second is None else second - first
            unit = wording.unit_of(figure.quantity)
            rows.append((figure.label, unit, first, second, difference, *others))
        numbers = dict.fromkeys([*names[:2], "difference", *names[2:]], object)
        return Listing({"item": str, "unit": str} | numbers, rows)

    def arrivals_listing(self) -> Listing | None:
        """The share of the flow that has arrived by each hour. None unless routes have times."""
        longest = max(answer.service.longest_time or 0.0 for answer in self._answers)
        if not longest:
            return None
        times = time_steps(longest, self._answers[0].wording.minutes_per_time)
        shares = [answer.service.arrived_pct(times) for answer in self._answers]
        columns = {f"{each.name.lower()} (% arrived)": float for each in self.contenders}
        return Listing({"time": float} | columns, list(zip(times, *shares, strict=True)))

    @property
    def _answers(self) -> list[Answer]:
        return [each.answer for each in self.contenders]

    def _figure(self, label: str, quantity: Quantity, value: Callable[[Answer], Value]) -> Figure:
        return Figure(label, quantity, [value(answer) for answer in self._answers])

    def _of_money(self) -> Iterator[Figure]:
        first = self._answers[0]
        model = first.case.model
        quantity = Quantity.TIME if model.objective_is_time else Quantity.MONEY
        name = first.case.objective_name.capitalize()
        yield self._figure(name, quantity, lambda answer: answer.objective)
        if self.has_baseline:
            savings = [saving_of(answer, first) for answer in self._answers[1:]]
            name = "Gain" if model.maximises else "Saving"
            gains = [each.value if each else None for each in savings]
            yield Figure(name, quantity, [None, *gains])
            percents = [each.percent if each else None for each in savings]
            yield Figure(f"{name} as a share of today", Quantity.PERCENT, [None, *percents])

        splits = [_split(answer) for answer in self._answers]
        fullest_first = sorted(splits, key=len, reverse=True)  # it has the parts in their order
        for label in dict.fromkeys(label for split in fullest_first for label in split):
            values: list[Value] = [split.get(label) for split in splits]
            if any(values):
                yield Figure(label, Quantity.MONEY, values)
        for index, scenario in enumerate(first.design.scenarios):
            label = f"{first.case.objective_name.capitalize()} in scenario {scenario.name}"
            values = [answer.design.scenarios[index].objective for answer in self._answers]
            yield Figure(label, quantity, values)

    def _of_service(self) -> Iterator[Figure]:
        yield self._figure("Flow served", Quantity.PERCENT, lambda answer: answer.served_pct)
        yield self._figure("Mean time", Quantity.TIME, lambda answer: answer.service.mean_time)
        yield self._figure("Longest time", Quantity.TIME, _longest_time)
        yield self._figure("On time", Quantity.PERCENT, lambda answer: answer.design.on_time_pct)
        yield self._figure("Vehicles", Quantity.COUNT, _vehicle_count)

    def _of_hubs(self) -> Iterator[Figure]:
        """A row for each hub of any network: its load, or without capacities its flow."""
        first = self._answers[0]
        yield self._figure("Open hubs", Quantity.COUNT, lambda answer: len(answer.design.hubs))
        has_loads = any(answer.design.hub_loads for answer in self._answers)
        by_answer: list[dict[int, Value]] = [
            dict(answer.design.hub_loads) if has_loads else _handled(answer)
            for answer in self._answers
        ]
        for hub in sorted(set().union(*by_answer)):
            label = f"{'Load' if has_loads else 'Handled'} at {first.short_names[hub]}"
            yield Figure(label, Quantity.FLOW, [values.get(hub) for values in by_answer])

    def _of_changes(self) -> Iterator[Figure]:
        moves: list[Value] = [
            len(each.changes.moves) if each.before else None for each in self.contenders
        ]
        yield Figure("Places that move", Quantity.COUNT, moves)
        is_over_all_scenarios = self._answers[0].scenario is None
        if self.has_baseline and is_over_all_scenarios:
            broken: list[Value] = [len(breaches(answer)) for answer in self._answers]
            yield Figure("Limits broken", Quantity.COUNT, broken)

    def _row(self, figure: Figure) -> list[Content]:
        wording = self._answers[0].wording
        numbers = [value for value in figure.values if isinstance(value, int | float)]
        # Written together, so that a row has the same decimals throughout.
        as_amounts = dict(zip(numbers, amounts(numbers), strict=True))

        def cell(value: Value) -> str:
            if value is None:
                return "-"
            if isinstance(value, Usage):
                return of_limit(value)
            if figure.quantity in (Quantity.TIME, Quantity.PERCENT):
                return wording.in_words(value, figure.quantity)
            return as_amounts[value]

        has_unit_in_cells = figure.quantity in (Quantity.TIME, Quantity.PERCENT)
        unit = "" if has_unit_in_cells else wording.unit_of(figure.quantity)
        return [heading(figure.label, unit), *map(cell, figure.values)]


def _longest_time(answer: Answer) -> float | None:
    return answer.slowest_route.time if answer.slowest_route else None


def _vehicle_count(answer: Answer) -> float | None:
    return answer.design.vehicle_count if answer.design.fleet else None


def _handled(answer: Answer) -> dict[int, Value]:
    return {use.hub: use.flow for use in answer.hubs}


def _split(answer: Answer) -> dict[str, float]:
    """The parts of an objective. There are none if the flows are for one sample only."""
    if answer.design.shown_flows and not answer.design.scenarios:
        return {}
    return {part.label: part.value for part in money.split(answer.design)}
