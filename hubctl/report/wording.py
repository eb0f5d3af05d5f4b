"""Amounts in the units that a user has named."""

import math
from collections.abc import Sequence

from hubctl.models.common.notation import Notation, Quantity, with_unit
from hubctl.models.common.units import MINUTES_AN_HOUR, Units
from hubctl.report.amounts import amount, percent_text


class Wording(Notation):
    """Writes the amounts of one case, rounded for a reader."""

    def money(self, value: float) -> str:
        return with_unit(amount(value), self.units.money)

    def flow(self, value: float) -> str:
        return with_unit(amount(value), self.units.flow)

    def distance(self, value: float) -> str:
        return with_unit(amount(value), self.units.distance)

    def time(self, value: float) -> str:
        """A time such as "21 h 40 min", unless the user counts in minutes or in an unknown unit."""
        if self.minutes_per_time is None or math.isinf(value):
            return with_unit(amount(value), self.units.time)
        minutes = abs(value) * self.minutes_per_time
        sign = "-" if value < 0 else ""
        if self.counts_in_minutes or minutes < 1:
            return f"{sign}{amount(minutes)} min"
        hours, rest = divmod(round(minutes), MINUTES_AN_HOUR)
        parts = [f"{count:,} {unit}" for count, unit in ((hours, "h"), (rest, "min")) if count]
        return sign + " ".join(parts)

    def in_words(self, value: float, quantity: Quantity) -> str:
        """Any number with its unit."""
        if quantity is Quantity.TIME:
            return self.time(value)
        if quantity is Quantity.PERCENT:
            return percent_text(value)
        return with_unit(amount(value), self.unit_of(quantity))

    @property
    def of_plain_numbers(self) -> dict[str, str]:
        """The user's units, as they hold for the numbers in files and JSON."""
        named = self.units.named
        return named | {"time": self.unit_of(Quantity.TIME)} if "time" in named else named


def heading(name: str, unit: str) -> str:
    """The name of a column or a row with its unit, as in "Flow (parcels)"."""
    return f"{name} ({unit})" if unit else name


def units_sentence(units: Units) -> str:
    """A sentence that names the units. It is empty if none has a name."""
    parts = [f"{quantity} in {unit}" for quantity, unit in units.named.items()]
    return f"Units: {', '.join(parts)}." if parts else ""


def and_list(words: Sequence[str]) -> str:
    """All of some words, as in "Bonn, Kiel and Ulm"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
