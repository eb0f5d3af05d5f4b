"""One network in one scenario, as a case's page shows it when a reader has chosen it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hubctl.core.text import counted, tidy
from hubctl.report.amounts import percent_text
from hubctl.report.answer.breaches import Breach, breaches
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.lineup import Contender
from hubctl.report.answer.nodes import difference
from hubctl.report.answer.service import time_steps
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.frame import Frame
from hubctl.report.html import page_tables
from hubctl.report.html.page_map import Layer
from hubctl.report.html.page_tables import PageTable
from hubctl.report.wording import and_list

MOST_ARRIVAL_ROWS = 48


class KeyFigure(NamedTuple):
    """A figure that stands large above the map."""

    name: str
    value: str
    remark: str = ""


class Arrival(NamedTuple):
    """The share of the flow that has arrived by a time, here and in the network before."""

    time: str
    share: str
    share_before: str = ""


@dataclass(frozen=True)
class View:
    """The heading, the figures, the map and the tables that change together."""

    contender: Contender
    network_index: int
    scenario_index: int | None  # None for all scenarios together, or if there are none
    frame: Frame

    @cached_property
    def answer(self) -> Answer:
        return self._in_scenario(self.contender.answer)

    @cached_property
    def before(self) -> Answer | None:
        """The network with which this one is compared, in the same scenario."""
        before = self.contender.before
        return self._in_scenario(before.answer) if before else None

    @property
    def before_name(self) -> str:
        return self.contender.before.name if self.contender.before else ""

    @cached_property
    def changes(self) -> Changes:
        return Changes.between(self.before, self.answer)

    @property
    def summary(self) -> Summary:
        return Summary(self.answer)

    @property
    def name(self) -> str:
        if self.scenario_index is None:
            return self.contender.name
        scenario = self.contender.answer.design.scenarios[self.scenario_index]
        return f"{self.contender.name}, scenario {tidy(scenario.name)}"

    @property
    def heading(self) -> str:
        """The network's name and objective, and what is known of its rank."""
        answer = self.answer
        if answer.objective is None:
            return self.contender.standing
        value = answer.objective_in_words(answer.objective)
        standing = self.contender.standing
        if self.scenario_index is not None:  # its rank holds for all scenarios together
            standing = f"over all scenarios: {standing}"
        return f"{self.name}: {answer.case.objective_name} {value} ({standing})"

    @cached_property
    def layer(self) -> Layer:
        return Layer(self.answer, self.frame, self.changes)

    @property
    def breaches(self) -> list[Breach]:
        """The limits that the network breaks in any scenario."""
        return breaches(self.contender.answer)

    def key_figures(self) -> list[KeyFigure]:
        answer = self.answer
        served = KeyFigure("Flow served", percent_text(answer.served_pct))
        hubs = KeyFigure("Hubs", f"{len(answer.design.hubs):,}", self._hub_count_before())
        figures = [self._objective(), hubs, self._mean_time(), served]
        return [figure for figure in figures if figure]

    def changes_in_words(self) -> str:
        """Sentences on the hubs that open and close, and on the places that move."""
        opened, closed, moves = self.changes
        names = self.answer.names
        sentences = []
        for hubs, verb in ((opened, "open"), (closed, "close")):
            if hubs:
                ending = "s" if len(hubs) == 1 else ""
                sentences.append(f"{and_list([names[hub] for hub in hubs])} {verb}{ending}.")
        if moves:
            verb = "moves" if len(moves) == 1 else "move"
            sentences.append(f"{counted(len(moves), 'place')} {verb} to another hub.")
        if self.before and not sentences:
            return "The hubs stay the same, and no place moves."
        return " ".join(sentences)

    def money_table(self) -> PageTable:
        return page_tables.money_table(self.answer, self.before, self.before_name)

    def hub_table(self) -> PageTable:
        return page_tables.hub_table(self.answer, self.changes)

    def link_table(self) -> PageTable:
        return page_tables.link_table(self.answer)

    def node_table(self) -> PageTable:
        return page_tables.node_table(self.answer, self.before, self.changes)

    def service_lines(self) -> list[str]:
        """Sentences on what is served and on the limits. The table of places has who is not."""
        summary = self.summary
        return [summary.served_line(), *summary.figure_lines(), *summary.plan.figure_lines()]

    def arrivals(self) -> list[Arrival]:
        """For each hour, the share that has arrived. There are none unless routes have times."""
        answers = [self.answer, self.before] if self.before else [self.answer]
        longest = max(answer.service.longest_time or 0.0 for answer in answers)
        if not longest:
            return []
        wording = self.answer.wording
        times = time_steps(longest, wording.minutes_per_time, MOST_ARRIVAL_ROWS)
        shares = zip(*(answer.service.arrived_pct(times) for answer in answers), strict=True)
        return [
            Arrival(wording.time(time), *map(percent_text, own_and_before))
            for time, own_and_before in zip(times, shares, strict=True)
        ]

    def _in_scenario(self, answer: Answer) -> Answer:
        return (
            answer
            if self.scenario_index is None
            else answer.in_scenario(answer.design.scenarios[self.scenario_index])
        )

    def _objective(self) -> KeyFigure:
        answer = self.answer
        value = answer.objective or 0.0
        old_value = self.before.objective if self.before else None
        change = difference(value, old_value)
        remark = ""
        if change is not None:
            remark = self._against(change, answer.objective_in_words(abs(change)))
        return KeyFigure(
            answer.case.objective_name.capitalize(), answer.objective_in_words(value), remark
        )

    def _mean_time(self) -> KeyFigure | None:
        value = self.answer.service.mean_time
        if value is None:
            return None
        wording = self.answer.wording
        change = difference(value, self.before.service.mean_time if self.before else None)
        remark = "" if change is None else self._against(change, wording.time(abs(change)))
        return KeyFigure("Mean time", wording.time(value), remark)

    def _hub_count_before(self) -> str:
        if self.before is None:
            return ""
        return f"{self.before_name.lower()}: {len(self.before.design.hubs):,}"

    def _against(self, change: float, size: str) -> str:
        if change == 0:
            return f"the same as {self.before_name.lower()}"
        return f"{size} {'more' if change > 0 else 'less'} than {self.before_name.lower()}"
