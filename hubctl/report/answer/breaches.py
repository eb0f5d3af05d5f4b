"""The limits that a given network breaks, in the user's units."""

from collections import defaultdict
from typing import NamedTuple

from hubctl.models.common.traits import quantity_of
from hubctl.models.common.violations import Violation
from hubctl.report.answer.facts import Answer

# By setting: what a reader calls its limit
_NAMES = {
    "p": "the number of hubs",
    "q": "the number of links",
    "max_hubs": "the most hubs allowed",
    "max_changes": "the most changes allowed",
    "hub_rules": "the rules on hubs",
    "min_hub_distance": "the least distance between hubs",
    "candidates": "the list of candidate hubs",
    "open_hubs": "the hubs that must open",
    "closed_hubs": "the hubs that must stay closed",
    "open_links": "the links that must be built",
    "closed_links": "the links that must stay closed",
    "assign": "the fixed allocations",
    "allocation": "the number of hubs for each place",
    "max_access": "the distance to a hub",
    "max_time": "the deadline",
    "beta": "the promise of service",
    "on_time": "the share on time",
    "capacity": "the capacity of hubs",
    "hub_sizes": "the sizes of hubs",
    "min_load": "the least load of hubs",
    "link_capacity": "the capacity of links",
    "vehicles": "the fleet",
    "max_investment": "the budget",
    "max_cost": "the most that all may cost",
}


class Breach(NamedTuple):
    """One broken limit, with every place at which it is broken, the worst first."""

    limit: str  # the setting's key
    places: list[str]

    @property
    def name(self) -> str:
        return _NAMES.get(self.limit, f"the setting {self.limit}")

    @property
    def sentence(self) -> str:
        name = self.name.capitalize()
        if len(self.places) == 1:
            return f"{name}: {self.places[0]}."
        return f"{name}, {len(self.places):,} times. The worst is {self.places[0]}."


def breaches(answer: Answer) -> list[Breach]:
    by_limit = defaultdict(list)
    for violation in answer.violations:
        by_limit[violation.limit].append(violation)
    return [Breach(limit, _places(answer, violations)) for limit, violations in by_limit.items()]


def _places(answer: Answer, violations: list[Violation]) -> list[str]:
    worst_first = sorted(violations, key=lambda violation: -(violation.size or 0))
    places: dict[object, str] = {}
    for violation in worst_first:  # a place comes once, in its worst scenario
        places.setdefault(violation.nodes or violation.message, _place(answer, violation))
    return list(places.values())


def _place(answer: Answer, violation: Violation) -> str:
    quantity = quantity_of(answer.case.settings, violation.limit)
    if quantity is None or violation.value is None or violation.allowed is None:
        return violation.message
    where = " to ".join(answer.short_names[number - 1] for number in violation.nodes)
    amounts = violation.value, violation.allowed
    value, allowed = (answer.wording.in_words(amount, quantity) for amount in amounts)
    if value == allowed:  # rounding would hide the miss
        value, allowed = (answer.wording.precisely(amount, quantity) for amount in amounts)
    return f"{where or 'the network'} with {value}, against a limit of {allowed}"
