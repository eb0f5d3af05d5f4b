"""The limits that a given network breaks, in the user's units."""

from collections import defaultdict
from typing import NamedTuple

from hubctl.models.common.violations import Violation
from hubctl.report.answer.facts import Answer
from hubctl.report.wording import Quantity

# By setting: what a reader calls its limit, and what that measures
_LIMITS = {
    "max_time": ("The deadline", Quantity.TIME),
    "capacity": ("The capacity of hubs", Quantity.FLOW),
    "link_capacity": ("The capacity of links", Quantity.FLOW),
    "max_investment": ("The budget", Quantity.MONEY),
}


class Breach(NamedTuple):
    """One broken limit, with every place at which it is broken, the worst first."""

    name: str
    places: list[str]

    @property
    def sentence(self) -> str:
        if len(self.places) == 1:
            return f"{self.name}: {self.places[0]}."
        return f"{self.name}, {len(self.places):,} times. The worst is {self.places[0]}."


def breaches(answer: Answer) -> list[Breach]:
    by_limit = defaultdict(list)
    for violation in answer.violations:
        by_limit[violation.limit].append(violation)
    return [_breach(answer, limit, violations) for limit, violations in by_limit.items()]


def _breach(answer: Answer, limit: str, violations: list[Violation]) -> Breach:
    worst_first = sorted(violations, key=lambda violation: -(violation.size or 0))
    name, quantity = _LIMITS.get(limit, (f"The setting {limit}", None))
    places: dict[object, str] = {}
    for violation in worst_first:  # a place comes once, in its worst scenario
        places.setdefault(violation.nodes or violation.message, _place(answer, violation, quantity))
    return Breach(name, list(places.values()))


def _place(answer: Answer, violation: Violation, quantity: Quantity | None) -> str:
    if quantity is None or violation.value is None or violation.allowed is None:
        return violation.message
    where = " to ".join(answer.short_names[number - 1] for number in violation.nodes)
    value = answer.wording.in_words(violation.value, quantity)
    allowed = answer.wording.in_words(violation.allowed, quantity)
    return f"{where or 'the network'} with {value}, against a limit of {allowed}"
