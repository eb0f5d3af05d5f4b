"""Refusals that a line of a description would settle."""

from typing import Any

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.documents import dump_line, scalar

SHOWN = 4  # lines in a message; `--describe` prints all


class OpenChoice(InputError):
    def __init__(self, cause: str, *lines: dict[str, Any], setting: str = "") -> None:
        """Any one of the `lines` settles it. `setting` says how, without a description."""
        super().__init__(cause)
        self.cause, self.lines, self.setting = cause, lines, setting

    @property
    def without_lines(self) -> str:
        return "; ".join(filter(None, (self.cause, self.setting)))

    def __str__(self) -> str:
        lines = " or ".join(f"`{as_line(line)}`" for line in self.lines[:SHOWN])
        return f"{self.without_lines}. In a description, this would settle it: {lines}"


def as_line(keys: dict[str, Any]) -> str:
    return dump_line(plain(keys))[1:-1]


def plain(value: Any) -> Any:
    """As a person would write it: one column is no list, and a number has no quotes."""
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, tuple) and len(value) == 1:
        return plain(value[0])
    if isinstance(value, tuple | list):
        return list(map(plain, value))
    if isinstance(value, str) and type(number := scalar(value)) is int and str(number) == value:
        return number
    return value
