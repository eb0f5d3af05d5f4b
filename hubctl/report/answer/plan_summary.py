"""What the planning options add to an answer, in sentences and small tables."""

import math
from dataclasses import dataclass

import numpy as np

from hubctl.core.text import counted, tidy
from hubctl.models.common.base import Design, Usage
from hubctl.models.common.checks import percent
from hubctl.models.common.planning import LegVehicles
from hubctl.report.amounts import amounts, of_limit
from hubctl.report.answer.block import Block, Content, Heading, Side, on_one_line
from hubctl.report.answer.facts import Answer

MOST_LEGS = 16  # rows of the table of vehicles in a terminal

_VEHICLE_HEADINGS = [
    Heading("Leg"),
    Heading("Kind"),
    Heading("Vehicles"),
    Heading("Load", Side.RIGHT),
]
_PRICE_HEADINGS = [
    Heading("Price"),
    Heading("Revenue scale", Side.RIGHT),
    Heading("Flow scale", Side.RIGHT),
    Heading("Pairs", Side.RIGHT),
    Heading("Flow served", Side.RIGHT),
    Heading("Revenue", Side.RIGHT),
]


@dataclass(frozen=True)
class PlanSummary:
    """Each piece is empty unless the case has its option."""

    answer: Answer

    def tables(self) -> dict[str, Block]:
        """The tables that have rows, by their titles."""
        tables = {
            "Scenarios": self.scenario_table(),
            "Vehicles": self.vehicle_table(),
            "Prices": self.price_table(),
        }
        return {title: table for title, table in tables.items() if table.rows}

    def lines(self) -> list[str]:
        """Sentences on the changes of hubs, on punctuality and on the fleet."""
        return [*self._change_lines(), *self.figure_lines()]

    def figure_lines(self) -> list[str]:
        """Those of the sentences that no mark on a map can tell."""
        design = self.answer.design
        lines = []
        if design.on_time_pct is not None:
            least = "at least " if design.scenarios else ""
            lines.append(f"On time: {least}{design.on_time_pct:z.1f}% of the served flow.")
        if design.fleet:
            lines.append(f"Vehicles: {self._fleet()}.")
        return lines

    def scenario_table(self) -> Block:
        """How the network fares in each scenario."""
        scenarios = self.answer.design.scenarios
        headings = [
            Heading("Scenario"),
            Heading("Probability", Side.RIGHT),
            Heading(self.answer.objective_heading, Side.RIGHT),
            Heading("Served", Side.RIGHT),
            Heading("On time", Side.RIGHT, is_optional=True),
            Heading("Fullest hub", Side.RIGHT, is_optional=True),
            Heading("Vehicles", Side.RIGHT, is_optional=True),
            Heading("Failed hubs", is_optional=True),
        ]
        objectives = amounts([scenario.objective for scenario in scenarios])
        rows: list[list[Content]] = []
        for scenario, objective in zip(scenarios, objectives, strict=True):
            design = scenario.design
            row: list[Content] = [
                tidy(scenario.name),
                _share(100 * scenario.probability),
                objective,
                _share(self.answer.in_scenario(scenario).served_pct),
                _share(design.on_time_pct),
                _share(design.greatest_hub_load_pct),
                f"{design.vehicle_count:,}" if design.fleet else "",
                self.answer.listed(design.failed_hubs),
            ]
            rows.append(row)
        return Block(headings, rows).without_empty_columns()

    def vehicle_table(self) -> Block:
        """The legs, the busiest first, each with its vehicles and how full they are."""
        design = self.answer.design
        busiest_first = sorted(design.vehicles, key=lambda each: -each.load)
        rows: list[list[Content]] = [
            [
                self._leg_name(each),
                each.leg.kind.value,
                vehicle_mix(design, each),
                of_limit(Usage(each.load, each.capacity)),
            ]
            for each in busiest_first
        ]
        return Block(_VEHICLE_HEADINGS, rows, MOST_LEGS)

    def price_table(self) -> Block:
        """Each price, with the pairs that take it and what they bring."""
        prices, routes = self.answer.design.prices, self.answer.design.routes
        if prices is None:
            return Block(_PRICE_HEADINGS, [])
        level_of_route = prices.level_of[routes.origin, routes.destination]
        flows = amounts(np.bincount(level_of_route, routes.flow, len(prices.levels)).tolist())
        revenues = amounts(np.bincount(level_of_route, routes.revenue, len(prices.levels)).tolist())
        rows: list[list[Content]] = [
            [
                tidy(level.name),
                f"{level.revenue_scale:g}",
                f"{level.flow_scale:g}",
                f"{prices.pairs_at(at):,}",
                flows[at],
                revenues[at],
            ]
            for at, level in enumerate(prices.levels)
        ]
        return Block(_PRICE_HEADINGS, rows)

    def vehicle_line(self, vehicles: LegVehicles) -> str:
        """One leg's vehicles and their load, on one line."""
        mix = vehicle_mix(self.answer.design, vehicles)
        load = of_limit(Usage(vehicles.load, vehicles.capacity))
        return f"{self._leg_name(vehicles)}: {mix}; load {load}"

    def _change_lines(self) -> list[str]:
        changes = self.answer.design.hub_changes
        if changes is None:
            return []
        lines = [
            f"{verb}: {on_one_line(self.answer.listed(hubs))}."
            for verb, hubs in (("Opens", changes.opened), ("Closes", changes.closed))
            if hubs
        ]
        return lines or ["The current hubs stay, and no other opens."]

    def _fleet(self) -> str:
        design = self.answer.design
        if not design.vehicles:
            return "none"
        kinds = []
        for name, (running, available) in design.fleet.items():
            limit = f" (of {available:,.0f})" if available < math.inf else ""
            kinds.append(f"{running:,.0f} {tidy(name)}{limit}")
        most = "at most " if design.scenarios else ""
        legs = counted(len(design.vehicles), "leg")
        return f"{most}{', '.join(kinds)} on {legs}, {percent(*design.vehicle_fill):z.0f}% full"

    def _leg_name(self, vehicles: LegVehicles) -> str:
        name = self.answer.pair_name(vehicles.leg.start, vehicles.leg.end)
        return f"{name} and back" if self.answer.design.has_round_trips else name


def vehicle_mix(design: Design, vehicles: LegVehicles) -> str:
    """The vehicles of a leg in words, such as "2 rigid, 1 artic"."""
    counts = zip(design.fleet, vehicles.counts, strict=True)
    return ", ".join(f"{count:,} {tidy(name)}" for name, count in counts if count)


def _share(in_percent: float | None) -> str:
    return "" if in_percent is None else f"{in_percent:z.1f}%"
