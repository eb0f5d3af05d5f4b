"""Amounts as a message writes them: in the user's units, and with all digits that matter."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

import numpy as np
from pydantic import BaseModel

from hubctl.core.text import plain
from hubctl.models.common.units import MINUTES_AN_HOUR, Units, minutes_in, minutes_per_time


class Quantity(Enum):
    """What a number measures."""

    MONEY = auto()
    FLOW = auto()
    DISTANCE = auto()
    TIME = auto()
    PERCENT = auto()
    COUNT = auto()


@dataclass(frozen=True)
class Notation:
    """The units of one case, in which a limit and what misses it are told apart."""

    units: Units
    minutes_per_time: int | None  # None if the case's times are in no known unit

    @classmethod
    def of(cls, settings: BaseModel) -> Self:
        values = dict(settings)
        return cls(values["units"], minutes_per_time(values))

    def precisely(self, value: float, quantity: Quantity) -> str:
        """An amount to six digits, such as "9,300 parcels" or "20 h 31.21 min"."""
        if quantity is Quantity.TIME and (terms := self._time_terms(float(f"{value:.6g}"))):
            return " ".join(f"{plain(count)} {unit}" for count, unit in terms)
        return with_unit(plain(value), self.unit_of(quantity))

    def as_setting(self, value: float, quantity: Quantity) -> str:
        """An amount as a user would type it, such as "23h5.9min". Other units follow a space."""
        if quantity is Quantity.TIME and (terms := self._time_terms(value)):
            return "".join(_in_full(count) + unit for count, unit in terms)
        return with_unit(_in_full(value), self.unit_of(quantity))

    def unit_of(self, quantity: Quantity) -> str:
        """The unit of a quantity's plain numbers. It is empty if it has no name."""
        return {
            Quantity.MONEY: self.units.money,
            Quantity.FLOW: self.units.flow,
            Quantity.DISTANCE: self.units.distance,
            Quantity.TIME: "min" if self.minutes_per_time == 1 else self.units.time,
            Quantity.PERCENT: "%",
            Quantity.COUNT: "",
        }[quantity]

    @property
    def counts_in_minutes(self) -> bool:
        """Whether the user has named minutes as the unit, and so wants no hours."""
        return minutes_in(self.units.time) == 1

    def _time_terms(self, value: float) -> list[tuple[float, str]]:
        """A time as hours and minutes, without a zero. There are none if it cannot be converted."""
        if self.minutes_per_time is None or math.isinf(value):
            return []
        minutes = round(value * self.minutes_per_time, 9)
        if self.counts_in_minutes or minutes < MINUTES_AN_HOUR:
            return [(minutes, "min")]
        hours, rest = divmod(minutes, MINUTES_AN_HOUR)
        return [(hours, "h"), (round(rest, 9), "min")] if rest else [(hours, "h")]


def with_unit(number: str, unit: str) -> str:
    """A number followed by its unit, if that has a name."""
    return f"{number} {unit}".rstrip()


def _in_full(number: float) -> str:
    return np.format_float_positional(number, trim="-")
