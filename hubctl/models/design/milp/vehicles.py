"""One scenario's vehicles in a MILP."""

import math
from collections import defaultdict

from pulp import LpVariable, lpSum

from hubctl.models.common.formulation import Formulation, total
from hubctl.models.design.milp.traffic import Pair, Terms, Traffic
from hubctl.models.design.parts.fleet import Fleet, Leg


class Vehicles:
    """vehicles[leg, kind]: how many run there."""

    def __init__(
        self, milp: Formulation, fleet: Fleet | None, traffics: list[Traffic], tag: tuple[str, ...]
    ) -> None:
        self._milp = milp
        self._tag = tag
        self._kinds = fleet.kinds if fleet else ()
        self._counts: dict[Leg, dict[int, LpVariable]] = {}  # by the leg that they count under
        if fleet:
            for run, legs in _loads_by_run(fleet, traffics).items():
                self._cover(run, legs)
            self._limit_the_fleet()
        self.cost = total(
            (count, self._kinds[at].cost[run.start, run.end])
            for run, counts in self._counts.items()
            for at, count in counts.items()
        )

    def chosen(self) -> dict[Leg, list[int]]:
        """In the solution: the number of each kind, on the legs that have any."""
        found = {}
        for run, counts in self._counts.items():
            numbers = [0] * len(self._kinds)
            for at, count in counts.items():
                numbers[at] = round(count.varValue or 0)
            if any(numbers):
                found[run] = numbers
        return found

    def _cover(self, run: Leg, legs: dict[Leg, dict[Pair, Terms]]) -> None:
        heaviest = max(map(_most_flow, legs.values()))
        counts = self._counts[run] = {}
        for at, kind in enumerate(self._kinds):
            if run.kind in kind.legs and kind.cost[run.start, run.end] < math.inf:
                key, most = (*self._tag, *run, at), math.ceil(heaviest / kind.capacity)
                counts[at] = self._milp.whole_number("vehicles", key, most)
        for leg, by_pair in legs.items():
            load = total(term for terms in by_pair.values() for term in terms)
            most_flow = _most_flow(by_pair)
            room = total((n, min(self._kinds[at].capacity, most_flow)) for at, n in counts.items())
            self._milp.require("vehicles_cover_flow", (*self._tag, *leg), load <= room)
            # Without these rows, the LP would pay for a sliver of a vehicle on a thin leg.
            for pair, terms in by_pair.items():
                row = lpSum(x for x, _ in terms) <= lpSum(counts.values())
                self._milp.require("flow_needs_vehicle", (*self._tag, *leg, *pair), row)

    def _limit_the_fleet(self) -> None:
        for at, kind in enumerate(self._kinds):
            in_use = [counts[at] for counts in self._counts.values() if at in counts]
            if in_use and kind.available is not None:
                row = lpSum(in_use) <= kind.available
                self._milp.require("vehicles_available", (*self._tag, at), row)


def _loads_by_run(fleet: Fleet, traffics: list[Traffic]) -> dict[Leg, dict[Leg, dict[Pair, Terms]]]:
    """The legs that need vehicles, with the flow of each pair, grouped by those that share them."""
    runs: dict = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for traffic in traffics:
        for leg, by_pair in traffic.on_leg.items():
            if fleet.serves(leg):
                for pair, terms in by_pair.items():
                    runs[fleet.run_of(leg)][leg][pair] += terms
    return runs


def _most_flow(by_pair: dict[Pair, Terms]) -> float:
    return sum(max(flow for _, flow in terms) for terms in by_pair.values())
