"""An answer in sentences and small tables, for the terminal, the pages and notebooks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hubctl.core.control import Status
from hubctl.core.text import abridged, some
from hubctl.models.common.routes import Route
from hubctl.report.amounts import amounts, of_limit, percent_text, status_in_words
from hubctl.report.answer.block import Block, Content, Heading, Side, paragraphs
from hubctl.report.answer.breaches import breaches
from hubctl.report.answer.doubts import warnings_of
from hubctl.report.answer.facts import Answer, NodeRole
from hubctl.report.answer.money import statement
from hubctl.report.answer.names import MOST_LISTED
from hubctl.report.answer.plan_summary import PlanSummary
from hubctl.report.answer.service import time_steps
from hubctl.report.wording import and_list, heading, units_sentence

MOST_LINKS = 16  # rows of the table of links in a terminal
MOST_UNSERVED_PAIRS = 3
MOST_ARRIVALS = 6
MOST_VIOLATIONS = 3  # places that are named for one limit

_HUB_HEADINGS = [
    Heading("Hub"),
    Heading("Code", is_optional=True),
    Heading("Node", Side.RIGHT),
    Heading("Size", is_optional=True),
    Heading("Flow handled", Side.RIGHT),
    Heading("Load", Side.RIGHT, is_optional=True),
    Heading("Used by", is_abridged=True),
    Heading("", is_optional=True),  # the model's note on the hub
]
_LINK_HEADINGS = [
    Heading("Hub link"),
    Heading("Flow", Side.RIGHT),
    Heading("Type", is_optional=True),
    Heading("Load", Side.RIGHT, is_optional=True),
]
_MONEY_HEADINGS = [Heading("Part"), Heading("Amount", Side.RIGHT)]


@dataclass(frozen=True)
class Summary:
    """The pieces of text in which an answer is told."""

    answer: Answer

    @property
    def plan(self) -> PlanSummary:
        """The pieces that the planning options add."""
        return PlanSummary(self.answer)

    def to_text(self) -> str:
        """All pieces, as `hubctl solve` prints them."""
        answer = self.answer
        opening = [self.first_line(), *(f"Warning: {warning}" for warning in warnings_of(answer))]
        if answer.result.solution is None:
            return paragraphs(*map(abridged, opening)) + "\n"
        text = paragraphs(
            *map(abridged, [*opening, *self._violation_lines(), *self.remarks()]),
            units_sentence(answer.wording.units),
            self.hub_table().to_text() or "No hub opens.",
            self.link_table().to_text(),
            *(table.to_text() for table in self.plan.tables().values()),
            self.money_table().to_text(with_headings=False),
            "\n".join(self.service_lines(MOST_LISTED) + self.limit_lines()),
        )
        return text + "\n"

    def to_json(self) -> dict[str, Any]:
        """What a program should show with the numbers, as far as the case has it."""
        values = {
            "fixed": self.answer.fixed_parts,
            "title": self.answer.case.settings.title,
            "units": self.answer.wording.of_plain_numbers,
        }
        return {key: value for key, value in values.items() if value}

    def first_line(self, *, timed: bool = True) -> str:
        """The headline, after the user's title if there is one."""
        title = self.answer.case.settings.title
        headline = self.headline(timed=timed)
        return f"{title}: {headline}" if title else headline

    def headline(self, *, timed: bool = True) -> str:
        """The objective and how sure it is, or else why there is no solution."""
        result = self.answer.result
        if result.objective is None:
            return f"{self.lack_of_solution()}. {self.answer.message}".strip()
        details = self.certainty()
        if timed:
            details += f"; {result.seconds:.2f} s"
        objective = self.answer.case.objective_name.capitalize()
        return f"{objective} {self.answer.objective_in_words(result.objective)} ({details})"

    def lack_of_solution(self) -> str:
        """The status of a case without a solution, and what the user had fixed."""
        status = status_in_words(self.answer.result.status)
        if parts := self.answer.fixed_parts:
            return f"No solution ({status}) with the fixed {and_list(parts)}"
        return f"No solution ({status})"

    def remarks(self) -> list[str]:
        """What to know before reading the tables: the solve's message, and which flows follow."""
        remarks = []
        if self.answer.message:
            remarks.append(self.answer.message)
        if shown_flows := self.answer.design.shown_flows:
            remarks.append(f"Below: {shown_flows}.")
        return remarks

    def hub_table(self) -> Block:
        """Each open hub with its flow, its load and the nodes that use it."""
        answer = self.answer
        flows = amounts([use.flow for use in answer.hubs])
        rows: list[list[Content]] = [
            [
                answer.names[use.hub],
                answer.codes[use.hub] if answer.codes else "",
                str(use.hub + 1),
                answer.size_of(use.hub) or "",
                flow,
                of_limit(answer.design.hub_loads.get(use.hub)),
                answer.listed(use.users),
                answer.design.hub_notes.get(use.hub, ""),
            ]
            for use, flow in zip(answer.hubs, flows, strict=True)
        ]
        return Block(_HUB_HEADINGS, rows).without_empty_columns()

    def link_table(self) -> Block:
        """The hub links, the busiest first, each with its flow, its type and its load."""
        answer = self.answer
        busiest_first = dict(answer.link_flows.most_common())
        flows = amounts(list(busiest_first.values()))
        rows: list[list[Content]] = [
            [
                answer.pair_name(*link),
                flow,
                answer.link_type(*link) or "",
                of_limit(answer.link_load(*link)),
            ]
            for link, flow in zip(busiest_first, flows, strict=True)
        ]
        return Block(_LINK_HEADINGS, rows, MOST_LINKS).without_empty_columns()

    def money_table(self, *, by_leg: bool = False) -> Block:
        """The parts of the profit or the cost, and their sum."""
        parts = statement(self.answer.design, by_leg=by_leg)
        values = amounts([part.value for part in parts])
        rows: list[list[Content]] = [
            [part.label, value] for part, value in zip(parts, values, strict=True)
        ]
        return Block(_MONEY_HEADINGS, rows)

    def served_line(self) -> str:
        """A sentence on how many of the pairs, and how much of the flow, are served."""
        answer = self.answer
        served_pairs = np.count_nonzero(answer.served)
        pairs = np.count_nonzero(answer.demand)
        return (
            f"Served: {served_pairs:,} of {pairs:,} pairs, {answer.served_pct:z.1f}% of the flow."
        )

    def service_lines(self, most_listed: int | None = None) -> list[str]:
        """Sentences on what is served and what is not. They name all nodes, or at most so many."""
        answer = self.answer
        lines = [self.served_line()]
        if direct_count := len(answer.design.routes.direct):
            lines.append(f"Pairs on direct links: {direct_count:,}.")
        if nodes := answer.nodes_in_role(NodeRole.UNSERVED):
            names = some(answer.listed(nodes), most_listed or len(nodes))
            lines.append(f"Nodes with no service: {names}.")
        if pairs := self._largest_unserved_pairs():
            lines.append(f"Largest unserved flows: {'; '.join(pairs)}.")
        return lines

    def limit_lines(self) -> list[str]:
        """Sentences on times, the investment and the plan, where the case has them."""
        return [*self.figure_lines(), *self._arrival_lines(), *self.plan.lines()]

    def figure_lines(self) -> list[str]:
        """Sentences on the longest time and on the investment, where there are any."""
        answer = self.answer
        lines = []
        if route := answer.slowest_route:
            stops = " > ".join(answer.short_names[node] for node in _stops(route))
            lines.append(f"Longest time: {answer.wording.time(route.time or 0.0)}, on {stops}.")
        if answer.design.investment:
            name = heading("Investment", answer.wording.units.money)
            lines.append(f"{name}: {of_limit(answer.design.investment)}.")
        return lines

    def _violation_lines(self) -> list[str]:
        """A sentence for each limit that a given network breaks, on the worst of its places."""
        lines = []
        for breach in breaches(self.answer):
            places = breach.places[:MOST_VIOLATIONS]
            if left_out := len(breach.places) - len(places):
                places.append(f"and {left_out:,} more")
            lines.append(f"It breaks {breach.limit}: {'; '.join(places)}.")
        return lines

    def certainty(self) -> str:
        """Whether the objective is proven optimal, among which networks, and else what is known."""
        result = self.answer.result
        parts = self.answer.fixed_parts
        if not parts or self.answer.is_given:
            return self._proof()
        if result.status == Status.OPTIMAL and not result.estimate:
            return f"proven optimal only with the fixed {and_list(parts)}"
        return f"only with the fixed {and_list(parts)}; {self._proof()}"

    def _proof(self) -> str:
        result = self.answer.result
        status = status_in_words(result.status)
        if result.estimate:
            if result.status == Status.OPTIMAL:
                return "a statistical estimate"
            return f"a statistical estimate; {status}"
        if result.status == Status.OPTIMAL:
            return "proven optimal"
        if self.answer.is_given:
            return f"of the given network: {status}"
        bound = "no bound"
        if result.bound is not None:
            bound = f"bound {self.answer.objective_in_words(result.bound)}"
        if result.status == Status.UNPROVEN:
            return f"not proven optimal: {bound}"
        return f"not proven optimal: {status}, {bound}"

    def _arrival_lines(self) -> list[str]:
        """Sentences on the mean time, and on the share that has arrived by a few round times."""
        service, wording = self.answer.service, self.answer.wording
        if service.longest_time is None or service.mean_time is None:
            return []
        times = time_steps(service.longest_time, wording.minutes_per_time, MOST_ARRIVALS)
        shares = [
            f"{percent_text(share)} by {wording.time(time)}"
            for time, share in zip(times, service.arrived_pct(times), strict=True)
        ]
        return [f"Mean time: {wording.time(service.mean_time)}.", f"Arrived: {', '.join(shares)}."]

    def _largest_unserved_pairs(self) -> list[str]:
        unserved = self.answer.unserved
        largest = np.argsort(-unserved, axis=None)[:MOST_UNSERVED_PAIRS]
        origins, destinations = np.unravel_index(largest, unserved.shape)
        return [
            f"{self.answer.pair_name(i, j)} ({self.answer.wording.flow(unserved[i, j])})"
            for i, j in zip(origins.tolist(), destinations.tolist(), strict=True)
            if unserved[i, j] > 0
        ]


def _stops(route: Route) -> list[int]:
    """The nodes along a route. An end that is itself a hub comes only once."""
    stops = list(dict.fromkeys([route.origin, *route.hubs]))
    if route.destination != stops[-1]:
        stops.append(route.destination)
    return stops
