"""The settings for reading an instance, and the record of what was assumed instead."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from hubctl.core.columns import ByColumns
from hubctl.core.errors import InputError
from hubctl.core.notes import warning

DECIMAL_MARKS = {"point": ".", "comma": ","}
LAYOUT_NODE_VALUES = ("hub_cost", "capacity")  # in their usual order
NEEDS_NO_FLOWS = "without flows you can solve model=center, covering or three-stop, which need none"


@dataclass(frozen=True)
class Forecast:
    """Other flows between an instance's places, which a scenario names."""

    name: str  # as it is written
    path: Path | None  # of its file; None for a further column of the instance's list


@dataclass
class Reading:
    """How the user wants an instance to be read, and the notes that are taken on the way."""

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
    needs_flows: bool = True
    spoken_for: tuple[Path, ...] = ()  # files that settings name, and so no guess may take
    named_places: tuple[str, ...] = ()  # which are nodes even without flow, and are never merged
    column_choices: tuple[ByColumns, ...] = ()  # the places that they pick are never merged
    site_choices: tuple[ByColumns, ...] = ()  # the places that they pick count as named
    forecasts: tuple[Forecast, ...] = ()  # which become further scenarios
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        _check_word("decimal", self.decimal, DECIMAL_MARKS)
        _check_word("first_matrix", self.first_matrix, ("flows", "distances"))
        for word in self.node_values or ():
            _check_word("node_values", word, LAYOUT_NODE_VALUES)
        if self.busiest is not None and (type(self.busiest) is not int or self.busiest < 2):
            raise InputError(f"busiest: expected a whole number from 2, found {self.busiest!r}")

    @property
    def decimal_mark(self) -> str | None:
        """The character that `decimal` names."""
        return DECIMAL_MARKS.get(self.decimal or "")

    def note(self, *texts: str) -> None:
        """Record assumptions, each only once."""
        for text in texts:
            if text not in self.notes:
                self.notes.append(text)

    def warn(self, doubt: str) -> None:
        """Record a doubt that could change the hubs."""
        self.note(warning(doubt))

    def afresh(self) -> "Reading":
        """The same settings without the notes, for an attempt that may be given up."""
        return replace(self, notes=[])


def _check_word(key: str, word: str | None, choices: Collection[str]) -> None:
    if word is not None and word not in choices:
        raise InputError(f"{key}: expected {' or '.join(choices)}, found '{word}'")
