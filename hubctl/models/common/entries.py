"""Settings that are lists of mappings, such as `link_types`."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, BeforeValidator, ValidationError

from hubctl.core.errors import EntryError, SettingError, suggest
from hubctl.core.spelling import text


def list_of(entry: type[BaseModel], noun: str, *, example: str) -> BeforeValidator:
    """A validator whose messages say which entry is at fault. One entry needs no list around it."""

    def validate(value: Any) -> list[BaseModel]:
        if value is None:  # as in `vehicles=`, which overrides a file's
            return []
        items = [value] if isinstance(value, dict) else value
        is_list = isinstance(items, list | tuple)
        if not is_list or not all(isinstance(item, dict | entry) for item in items):
            raise ValueError(f"expected a list such as [{example}]")
        return [_checked(entry, item, f"{noun} {at}") for at, item in enumerate(items, start=1)]

    return BeforeValidator(validate)


def unique_names(key: str, noun: str, entries: Sequence[Any]) -> list[str]:
    """Each entry's `name`, or else its noun and number. Raises SettingError if two are alike."""
    names = [entry.name or f"{noun} {number}" for number, entry in enumerate(entries, start=1)]
    for name in names:
        if names.count(name) > 1:
            raise SettingError(key, f"their names must differ, but two are called '{name}'")
    return names


def _checked(entry: type[BaseModel], item: Any, name: str) -> BaseModel:
    try:
        return entry.model_validate(item)
    except ValidationError as error:
        # A mistyped key also leaves the real one missing, and is the more useful of the two.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    key = str(fault["loc"][0]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden":
        hint = "; put a space after the colon" if ":" in key else suggest(key, entry.model_fields)
        raise EntryError(f"{name} has the unknown key {key}{hint}")
    if fault["type"] == "missing":
        raise EntryError(f"{name} needs its {key}")
    cause = fault.get("ctx", {}).get("error") or fault["msg"].replace("Input should be", "expected")
    if not key:
        raise EntryError(f"{name} {cause}")
    raise EntryError(f"{key} of {name}: {cause}, found '{text(fault['input'])}'")
