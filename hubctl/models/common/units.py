"""What a user calls money, flow, distance and time, and times that are written with a unit."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from hubctl.core.errors import SettingError, suggest
from hubctl.core.text import tidy

MINUTES_AN_HOUR = 60

_MINUTES_IN = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), MINUTES_AN_HOUR),
    **dict.fromkeys(("d", "day", "days"), 24 * MINUTES_AN_HOUR),
}
_TIME_SETTINGS = ("max_time", "handling_time", "beta", "beta_express", "air_handling")
_SPEED_SETTINGS = ("speed", "link_speed", "air_speed")  # each gives times in minutes
_TERM = re.compile(r"(\d+(?:\.\d+)?) ?([a-z]+) ?")

Words = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(tidy)]


class Units(BaseModel):
    """The name of each unit. One that the user has not named is empty."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    money: Words = ""
    flow: Words = ""
    distance: Words = ""
    time: Words = ""

    @property
    def named(self) -> dict[str, str]:
        """The units that have a name, by their quantity."""
        return self.model_dump(exclude_defaults=True)


def check_quantities(value: Any) -> Any:
    """The value of `units`, unless it is no mapping or has an unknown quantity."""
    if isinstance(value, Units):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("expected {money: EUR, flow: parcels, distance: km, time: h} or a part")
    for quantity in value:
        if quantity not in Units.model_fields:
            hint = suggest(quantity, Units.model_fields)
            raise ValueError(f"there is no unit of '{quantity}'{hint}")
    return value


def minutes_in(unit: str) -> int | None:
    """The length of a unit of time. None if it is not a known one."""
    return _MINUTES_IN.get(unit.strip().lower())


def minutes_per_time(values: Mapping[str, Any]) -> int | None:
    """How many minutes a time of 1 is under some settings. None if they do not say."""
    if any(values.get(key) for key in _SPEED_SETTINGS):
        return 1
    return minutes_in(_named_time_unit(values))


def with_times_as_numbers(values: Mapping[str, Any]) -> dict[str, Any]:
    """Settings whose times, such as 22h or 1h30min, are numbers in the unit of the legs' times."""
    converted = dict(values)
    for key in _TIME_SETTINGS:
        minutes = _minutes_of(values.get(key))
        if minutes is None:
            continue
        scale = minutes_per_time(values)
        if scale is None:
            raise SettingError(
                key,
                f"{values[key]} needs the unit of the legs' times; give `speed`, or name that of "
                "your table of times, as in units: {time: min}",
            )
        converted[key] = minutes / scale
    return converted


def doubts_on_times(values: Mapping[str, Any]) -> list[str]:
    """A warning for each plain number that is read in another unit than the user has named."""
    unit = _named_time_unit(values)
    if minutes_in(unit) in (None, minutes_per_time(values)):
        return []
    return [
        f"{key}={value} is read as minutes, since a speed gives minutes; "
        f"write {value}min or {value}{unit} to say which you mean"
        for key in _TIME_SETTINGS
        if isinstance(value := values.get(key), int | float) and value > 0
    ]


def _named_time_unit(values: Mapping[str, Any]) -> str:
    units = values.get("units")
    return str(dict(units).get("time", "")) if isinstance(units, Mapping | Units) else ""


def _minutes_of(value: Any) -> float | None:
    """The minutes in a time that is written with units. None for any other value."""
    if not isinstance(value, str):
        return None
    written = value.strip().lower()
    terms = _TERM.findall(written)
    is_all_terms = terms and not _TERM.sub("", written)
    if not is_all_terms or any(unit not in _MINUTES_IN for _, unit in terms):
        return None
    minutes = sum(float(number) * _MINUTES_IN[unit] for number, unit in terms)
    return round(minutes, 9)  # so that 1.1h is the same case as 66
