"""A description from its YAML file."""

from copy import copy
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from hubctl.core.errors import InputError, suggest
from hubctl.data.readers.description.schema import (
    CLOSING_KEYS,
    LEADING_KEYS,
    TABLE_KINDS,
    Description,
    Layout,
    PairTable,
    Part,
    Table,
    kind_of,
    table_name,
)
from hubctl.data.readers.formats.documents import fault, place_of, read_document
from hubctl.data.readers.reading import NEEDS_NO_FLOWS, Reading

SUFFIXES = (".yaml", ".yml")

_DERIVED = ("coordinates", "times")  # as `distances`, in place of a table
_KEYS = (*LEADING_KEYS, *TABLE_KINDS, "scenarios", "layout", *CLOSING_KEYS)
_SEVERAL = {"flows": "flows", "nodes": "nodes", "scenarios": "scenario"}  # by key: their role
_LIST_KEYS = (
    *("origin", "destination", "value", "back", "per"),
    *("split", "where", "repeats", "blank_ends"),
)

Kind = TypeVar("Kind", bound=Part)


def is_description(path: Path) -> bool:
    """Whether a file is a description. A config may lie beside the data too."""
    if path.suffix.lower() not in SUFFIXES:
        return False
    try:
        document = read_document(path, Reading())
    except InputError:
        return False
    return isinstance(document, dict) and not document.keys().isdisjoint(("flows", "layout"))


def load(path: Path, reading: Reading) -> Description:
    """The description in a file. An error names the line."""
    document = _read(path, reading)
    values = {key: value for key, value in document.items() if value is not None}
    if values.get("distances") in _DERIVED:
        values["distances_from"] = values.pop("distances")
    tables: dict[str, Table] = {}
    for key in [key for key in values if key in TABLE_KINDS or key == "scenarios"]:
        tables |= _tables(key, values.pop(key), place_of(document, key))
    is_whole = not tables if "layout" in values else "flows" in tables or not reading.needs_flows
    if not is_whole:
        raise InputError(
            f"{path}: a description has either `flows` and other tables, or `layout`; "
            f"{NEEDS_NO_FLOWS}"
        )
    if "layout" in values:
        values["layout"] = _part(Layout, "layout", values["layout"], place_of(document, "layout"))
    return _validated(Description, values | {"tables": tables}, document, "")


def _read(path: Path, reading: Reading) -> dict[str, Any]:
    """The file's mapping, if it has only the keys of a description."""
    own = Reading()
    document = read_document(path, own, numbers=False)
    reading.note(*own.notes)
    expected = f"{path}: expected a description, as `flows: {{file: trips.csv}}`"
    if not isinstance(document, dict):
        raise InputError(expected)
    if "instance" in document:
        raise InputError(f"{expected}; this is a config, for `hubctl run`")
    for key in document:
        if key not in _KEYS:
            raise fault(place_of(document, key), f"unknown key '{key}'{suggest(key, _KEYS)}")
    return document


def _tables(key: str, written: Any, place: str) -> dict[str, Table]:
    """The tables under a key, by name. Some keys take a list, or a list of sheets."""
    if key not in _SEVERAL:
        return {key: _part(kind_of(key), key, written, place)}
    role = _SEVERAL[key]
    entries = written if isinstance(written, list) else [written]
    singles = [single for entry in entries for single in _by_sheet(entry)]
    return {
        table_name(role, number): _part(kind_of(role), key, single, place)
        for number, single in enumerate(singles, start=1)
    }


def _by_sheet(entry: Any) -> list[Any]:
    """An entry once for each of its sheets."""
    if not isinstance(entry, dict) or not isinstance(entry.get("sheet"), list):
        return [entry]
    copies = [copy(entry) for _ in entry["sheet"]]  # which know their lines too
    for own, sheet in zip(copies, entry["sheet"], strict=True):
        own["sheet"] = sheet
    return copies


def _part(kind: type[Kind], name: str, written: Any, place: str) -> Kind:
    """A table or a layout, from its keys or the name of its file."""
    if not isinstance(written, dict | str):
        raise fault(place, f"{name}: expected a file's name, or keys such as {{file: data.csv}}")
    keys = {"file": written} if isinstance(written, str) else written
    part = _validated(kind, keys, keys, f"{name}: ")
    given = part.given()
    if isinstance(part, PairTable) and part.is_matrix:
        for key in _LIST_KEYS:
            if key in given:
                cause = f"`{key}` is for a list, and `rows` and `names` for a matrix"
                raise fault(place, f"{name}: {cause}")
    for one, other in (("lat", "lon"), ("x", "y")):
        if (one in given) != (other in given):
            raise fault(place, f"{name}: give both `{one}` and `{other}`")
    return part


def _validated(kind: type[Kind], values: dict[str, Any], written: Any, prefix: str) -> Kind:
    """The part with these values. `written` is the mapping that knows their lines."""
    try:
        return kind.model_validate(dict(values))
    except ValidationError as error:
        # A misspelt key is the cause of the missing one.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    key = str(first["loc"][0])
    if key == "where" and key in kind.model_fields:
        cause = "`where`: expected values to keep, as {year: 2020}, or not, as {mode: {not: air}}"
    elif first["type"] == "extra_forbidden":
        cause = f"unknown key '{key}'{suggest(key, kind.model_fields)}"
    elif first["type"] == "missing":
        cause = f"`{key}` is required"
    else:
        wanted = first["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
        cause = f"`{key}`: {wanted}, found {str(values[key])[:60]!r}"
    raise fault(place_of(written, key), prefix + cause)
