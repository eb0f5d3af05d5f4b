"""The settings for reading an instance, and the record of what was assumed instead."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from hubctl.core.columns import ByColumns
from hubctl.core.errors import InputError
from hubctl.core.notes import warning

DECIMALS = {"point": ".", "comma": ","}
NODE_VALUES = ("hub_cost", "capacity")


@dataclass(frozen=True)
class Forecast:
    """Other flows between an instance's places, which a scenario names."""

    name: str  # as it is written
    path: Path | None  # of its file; None for a further column of the instance's list


@dataclass
class Reading:
    encoding: str | None = None
    decimal: str | None = None
    first_matrix: str | None = None
    node_values: tuple[str, ...] | None = None
    origin_column: str | None = None
    destination_column: str | None = None
    flow_column: str | None = None
    back_column: str | None = None
    distance_column: str | None = None
    busiest: int | None = None
    spoken_for: tuple[Path, ...] = ()  # files that settings name, and so no guess may take
    named_places: tuple[str, ...] = ()  # which are nodes even without flow, and are never merged
    column_choices: tuple[ByColumns, ...] = ()  # the places that they pick are never merged
    site_choices: tuple[ByColumns, ...] = ()  # the places that they pick count as named
    forecasts: tuple[Forecast, ...] = ()  # which become further scenarios
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for key, words, given in (
            ("decimal", DECIMALS, [self.decimal]),
            ("first_matrix", ("flows", "distances"), [self.first_matrix]),
            ("node_values", NODE_VALUES, self.node_values or ()),
        ):
            for word in set(given) - {None, *words}:
                raise InputError(f"{key}: expected {' or '.join(words)}, found '{word}'")
        if self.busiest is not None and (type(self.busiest) is not int or self.busiest < 2):
            raise InputError(f"busiest: expected a whole number from 2, found {self.busiest!r}")

    @property
    def decimal_mark(self) -> str | None:
        return DECIMALS.get(self.decimal or "")

    def note(self, *texts: str) -> None:
        self.notes += [text for text in dict.fromkeys(texts) if text not in self.notes]

    def warn(self, text: str) -> None:
        self.note(warning(text))

    def afresh(self) -> "Reading":
        """The same settings without the notes, for an attempt that may be given up."""
        return replace(self, notes=[])
