"""Refusals that a line of a description would settle."""

from typing import Any

from hubctl.core.errors import InputError
from hubctl.data.readers.description.schema import role_of
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.documents import dump_line, scalar

SHOWN = 4  # lines in a message; `--describe` prints all

Line = dict[str, Any]  # keys of a description, as {"flows": {"value": "tonnes"}}


class OpenChoice(InputError):
    """A refusal that any one of some lines in a description would settle."""

    def __init__(
        self, fault: InputError | str, *lines: Line, setting: str = "", assumed: str = ""
    ) -> None:
        """`setting` says how to settle it without one, and `assumed` what it may follow from."""
        super().__init__(fault)
        self.fault = InputError(fault) if isinstance(fault, str) else fault
        self.lines = lines
        self.setting = setting
        self.assumed = assumed

    def __str__(self) -> str:
        lines = " or ".join(f"`{as_line(line)}`" for line in self.lines[:SHOWN])
        return (
            f"{_as_sentence(without_lines(self))} In a description, this would settle it: {lines}"
        )


def line_for(name: str, **keys: Any) -> Line:
    """The line that gives some keys to the table of this name."""
    role = role_of(name)
    return {"scenarios" if role == "scenario" else role: keys}


def fault_of(error: InputError) -> InputError:
    """What is wrong, without the ways to settle it."""
    return error.fault if isinstance(error, OpenChoice) else error


def source_of(error: InputError) -> str | None:
    """The file or sheet that an error's message begins with."""
    fault = fault_of(error)
    return fault.source if isinstance(fault, FileError) else None


def without_lines(error: InputError) -> str:
    """An error's message for tables that no description can reach."""
    if not isinstance(error, OpenChoice):
        return str(error)
    message = "; ".join(filter(None, (str(error.fault), error.setting)))
    if error.assumed:
        message = f"{_as_sentence(message)} This may follow from a guess: {error.assumed}"
    return message


def as_line(keys: Line) -> str:
    """Keys as one line of a description."""
    return dump_line(_as_written(keys))[1:-1]


def _as_sentence(message: str) -> str:
    return message if message.endswith("?") else f"{message}."


def _as_written(value: Any) -> Any:
    """A value as a person would write it: one column is no list, and a number has no quotes."""
    if isinstance(value, dict):
        return {key: _as_written(each) for key, each in value.items()}
    if isinstance(value, tuple) and len(value) == 1:
        return _as_written(value[0])
    if isinstance(value, tuple | list):
        return list(map(_as_written, value))
    if isinstance(value, str):
        number = scalar(value)
        if type(number) is int and str(number) == value:
            return number
    return value
