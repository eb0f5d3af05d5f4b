"""Amounts in the units that a user has named."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from hubctl.models.common.settings import Settings
from hubctl.models.common.units import MINUTES_AN_HOUR, Units, minutes_in, minutes_per_time
from hubctl.report.amounts import amount, percent_text


class Quantity(Enum):
    """What a number measures."""

    MONEY = auto()
    FLOW = auto()
    TIME = auto()
    PERCENT = auto()
    COUNT = auto()


@dataclass(frozen=True)
class Wording:
    """Writes the amounts of one case."""

    units: Units
    minutes_per_time: int | None  # None if the case's times are in no known unit

    @classmethod
    def of(cls, settings: Settings) -> "Wording":
        return cls(settings.units, minutes_per_time(dict(settings)))

    def money(self, value: float) -> str:
        return with_unit(amount(value), self.units.money)

    def flow(self, value: float) -> str:
        return with_unit(amount(value), self.units.flow)

    def distance(self, value: float) -> str:
        return with_unit(amount(value), self.units.distance)

    def time(self, value: float) -> str:
        """A time such as "21 h 40 min", unless the user counts in minutes or in an unknown unit."""
        if self.minutes_per_time is None:
            return with_unit(amount(value), self.units.time)
        minutes = abs(value) * self.minutes_per_time
        sign = "-" if value < 0 else ""
        if minutes_in(self.units.time) == 1 or minutes < 1:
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

    def unit_of(self, quantity: Quantity) -> str:
        """The unit of a quantity's plain numbers. It is empty if it has no name."""
        return {
            Quantity.MONEY: self.units.money,
            Quantity.FLOW: self.units.flow,
            Quantity.TIME: self.unit_of_plain_times,
            Quantity.PERCENT: "%",
            Quantity.COUNT: "",
        }[quantity]

    @property
    def unit_of_plain_times(self) -> str:
        """The unit of the times that files and JSON give as numbers."""
        return "min" if self.minutes_per_time == 1 else self.units.time

    @property
    def of_plain_numbers(self) -> dict[str, str]:
        """The user's units, as they hold for the numbers in files and JSON."""
        named = self.units.named
        return named | {"time": self.unit_of_plain_times} if "time" in named else named


def with_unit(number: str, unit: str) -> str:
    """A number followed by its unit, if that has a name."""
    return f"{number} {unit}".rstrip()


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
