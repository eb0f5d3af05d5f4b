"""One scenario's vehicles in a MILP."""

import math
from collections import defaultdict

from pulp import LpAffineExpression, LpInteger, lpSum

from hubctl.models.common.formulation import Formulation, sum_at_most, total
from hubctl.models.design.milp.traffic import Terms, Traffic
from hubctl.models.design.parts.fleet import Fleet, Leg
from hubctl.models.design.vehicle_mix import cheapest_mix, offers_on

Loads = dict[Leg, dict[tuple, Terms]]  # by leg and commodity
Counts = dict[int, LpAffineExpression]  # by kind of vehicle


class Vehicles:
    """vehicles[leg, kind]: how many run there."""

    def __init__(
        self, milp: Formulation, fleet: Fleet | None, traffics: list[Traffic], tag: tuple[str, ...]
    ) -> None:
        self._milp = milp
        self._tag = tag
        self._kinds = fleet.kinds if fleet else ()
        self._counts: dict[Leg, Counts] = {}  # by the leg that they count under
        if fleet:
            for run, loads in _loads_by_run(fleet, traffics).items():
                self._counts[run] = _known_mix(fleet, run, loads) or self._cover(fleet, run, loads)
            self._limit_the_fleet()
        self.cost = lpSum(
            float(self._kinds[at].cost[run.start, run.end]) * count
            for run, counts in self._counts.items()
            for at, count in counts.items()
        )

    def chosen(self) -> dict[Leg, list[int]]:
        """In the solution: the number of each kind, on the legs that have any."""
        found = {}
        for run, counts in self._counts.items():
            numbers = [0] * len(self._kinds)
            for at, count in counts.items():
                numbers[at] = round(count.value() or 0)
            if any(numbers):
                found[run] = numbers
        return found

    def _cover(self, fleet: Fleet, run: Leg, loads: Loads) -> Counts:
        heaviest = max(map(_most_flow, loads.values()))
        counts = {}
        for offer in offers_on(fleet, run):
            key, most = (*self._tag, *run, offer.kind), math.ceil(heaviest / offer.capacity)
            counts[offer.kind] = self._milp.whole_number("vehicles", key, most)
        for leg, by_commodity in loads.items():
            load = total(term for terms in by_commodity.values() for term in terms)
            most_flow = _most_flow(by_commodity)
            room = total((n, min(self._kinds[at].capacity, most_flow)) for at, n in counts.items())
            self._milp.require("vehicles_cover_flow", (*self._tag, *leg), load <= room)
            # Without these rows, the LP would pay for a sliver of a vehicle on a thin leg.
            for commodity, terms in by_commodity.items():
                if _fills_a_vehicle(fleet, terms):
                    continue
                row = sum_at_most((x for x, _ in terms), counts.values())
                self._milp.require("flow_needs_vehicle", (*self._tag, *leg, *commodity), row)
        return {at: LpAffineExpression(count) for at, count in counts.items()}

    def _limit_the_fleet(self) -> None:
        for at, kind in enumerate(self._kinds):
            in_use = [counts[at] for counts in self._counts.values() if at in counts]
            if in_use and kind.available is not None:
                row = lpSum(in_use) <= kind.available
                self._milp.require("vehicles_available", (*self._tag, at), row)


def _known_mix(fleet: Fleet, run: Leg, loads: Loads) -> Counts | None:
    """The cheapest vehicles, if one binary brings all of the flow and no kind is scarce."""
    by_leg = [[term for terms in own.values() for term in terms] for own in loads.values()]
    binary = by_leg[0][0][0]
    if binary.cat != LpInteger or any(x is not binary for terms in by_leg for x, _ in terms):
        return None
    if any(kind.available is not None and run.kind in kind.legs for kind in fleet.kinds):
        return None
    heaviest = max(sum(flow for _, flow in terms) for terms in by_leg)
    mix = cheapest_mix(fleet, run, heaviest)
    return {at: count * binary for at, count in enumerate(mix.counts) if count}


def _fills_a_vehicle(fleet: Fleet, terms: Terms) -> bool:
    return min(flow for _, flow in terms) >= max(kind.capacity for kind in fleet.kinds)


def _loads_by_run(fleet: Fleet, traffics: list[Traffic]) -> dict[Leg, Loads]:
    """The legs that need vehicles, grouped by those that share them."""
    runs: dict = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for traffic in traffics:
        for leg, by_commodity in traffic.on_leg.items():
            for commodity, terms in by_commodity.items():
                if terms and fleet.serves(leg):
                    runs[fleet.run_of(leg)][leg][commodity] += terms
    return runs


def _most_flow(by_commodity: dict[tuple, Terms]) -> float:
    return sum(max(flow for _, flow in terms) for terms in by_commodity.values())
