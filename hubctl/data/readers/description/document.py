"""A description as a YAML file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from hubctl.core.errors import InputError, suggest
from hubctl.data.readers.description.choices import OpenChoice, as_line
from hubctl.data.readers.description.schema import (
    TABLE_KINDS,
    Description,
    Layout,
    PairTable,
    Part,
    is_scenario,
    kind_of,
)
from hubctl.data.readers.formats.documents import fault, place_of, read_document
from hubctl.data.readers.reading import Reading

SUFFIXES = (".yaml", ".yml")

_DERIVED = ("coordinates", "times")  # as `distances`, in place of a table
_LEADING = ("folder", "encoding", "decimal")
_CLOSING = ("distance_scale", "nodes_from", "busiest")
_KEYS = (*_LEADING, *TABLE_KINDS, "scenarios", "layout", *_CLOSING)
_LIST_KEYS = ("origin", "destination", "value", "back", "where", "repeats", "blank_ends", "per")

Kind = TypeVar("Kind", bound=Part)


def is_description(path: Path) -> bool:
    """A config may lie beside the data too, and has none of these keys."""
    try:
        document = read_document(path, Reading()) if path.suffix.lower() in SUFFIXES else None
    except InputError:
        return False
    return isinstance(document, dict) and not document.keys().isdisjoint(("flows", "layout"))


def load(path: Path, reading: Reading) -> Description:
    own = Reading()
    document = read_document(path, own, numbers=False)
    reading.note(*own.notes)
    if not isinstance(document, dict) or "instance" in document:
        is_config = "; this is a config, for `hubctl run`" * isinstance(document, dict)
        raise InputError(
            f"{path}: expected a description, as `flows: {{file: trips.csv}}`{is_config}"
        )
    for key in [key for key in document if key not in _KEYS]:
        raise fault(place_of(document, key), f"unknown key '{key}'{suggest(key, _KEYS)}")
    places = {key: place_of(document, key) for key in document}
    values = {key: value for key, value in document.items() if value is not None}
    scenarios = values.pop("scenarios", [])
    for number, table in enumerate(scenarios if isinstance(scenarios, list) else [scenarios], 1):
        values[f"scenario {number}"], places[f"scenario {number}"] = table, places["scenarios"]
    if values.get("distances") in _DERIVED:
        values["distances_from"] = values.pop("distances")
    tables = {
        name: _part(kind_of(name), name, values.pop(name), places[name])
        for name in list(values)
        if name in TABLE_KINDS or is_scenario(name)
    }
    if ("layout" in values) == ("flows" in tables) or ("layout" in values and tables):
        raise InputError(f"{path}: a description has either `flows` and other tables, or `layout`")
    if "layout" in values:
        values["layout"] = _part(Layout, "layout", values["layout"], places["layout"])
    return _checked(Description, values | {"tables": tables}, document, "")


def _part(kind: type[Kind], name: str, value: Any, place: str) -> Kind:
    if not isinstance(value, dict | str):
        raise fault(place, f"{name}: expected a file's name, or keys such as {{file: data.csv}}")
    keys = {"file": value} if isinstance(value, str) else value
    part = _checked(kind, keys, keys, f"{name}: ")
    if isinstance(part, PairTable) and (part.rows or part.names is not None):
        for key in (key for key in _LIST_KEYS if key in part.given()):
            raise fault(
                place, f"{name}: `{key}` is for a list, and `rows` and `names` for a matrix"
            )
    for one, other in (("lat", "lon"), ("x", "y")):
        if (one in part.given()) != (other in part.given()):
            raise fault(place, f"{name}: give both `{one}` and `{other}`")
    return part


def _checked(kind: type[Kind], values: dict[str, Any], written: Any, prefix: str) -> Kind:
    try:
        return kind.model_validate(dict(values))
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    key = str(first["loc"][0])
    if first["type"] == "extra_forbidden":
        cause = f"unknown key '{key}'{suggest(key, kind.model_fields)}"
    elif first["type"] == "missing":
        cause = f"`{key}` is required"
    else:
        wanted = first["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
        cause = f"`{key}`: {wanted}, found {str(values[key])[:60]!r}"
    raise fault(place_of(written, key), prefix + cause)


def to_text(description: Description, errors: Sequence[InputError], notes: Sequence[str]) -> str:
    """With what is still open, and the notes of the reading, as comments."""
    lines = [*_keys(description, _LEADING), *_tables(description), *_keys(description, _CLOSING)]
    for error in errors:
        cause, choices = (
            (error.cause, error.lines) if isinstance(error, OpenChoice) else (error, ())
        )
        lines += ["", _comment(f"OPEN: {cause}")]
        lines += ["# Add or change one of these above:"] * bool(choices)
        lines += [_comment(f"  {as_line(choice)}") for choice in choices]
    return "\n".join([*lines, *[""] * bool(notes), *map(_comment, notes)]) + "\n"


def _keys(description: Description, keys: Sequence[str]) -> list[str]:
    values = description.but(tables={}).given()
    return [as_line({key: values[key]}) for key in keys if key in values]


def _tables(description: Description) -> Iterator[str]:
    tables: dict[str, Any] = description.tables | {"layout": description.layout}
    for name in (*TABLE_KINDS, "layout"):
        if table := tables.get(name):
            yield f"{name}:"
            yield from (f"  {as_line({key: value})}" for key, value in table.given().items())
        elif name == "distances" and description.distances_from:
            yield f"distances: {description.distances_from}"
    for at, name in enumerate(filter(is_scenario, tables)):
        yield "scenarios:\n" * (at == 0) + f"  - {{{as_line(tables[name].given())}}}"


def _comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)
