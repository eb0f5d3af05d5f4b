"""A description as the YAML text that `--describe` prints."""

from collections.abc import Iterator, Sequence

from hubctl.core.errors import InputError
from hubctl.data.readers.description.choices import OpenChoice, as_line, fault_of
from hubctl.data.readers.description.schema import (
    CLOSING_KEYS,
    LEADING_KEYS,
    TABLE_KINDS,
    Description,
    Part,
)


def to_text(description: Description, errors: Sequence[InputError], notes: Sequence[str]) -> str:
    """The description, with what is still open and the notes of its reading as comments."""
    lines = [
        *_keys(description, LEADING_KEYS),
        *_tables(description),
        *_keys(description, CLOSING_KEYS),
    ]
    for error in errors:
        lines += ["", *_open_choice(error)]
    if notes:
        lines += ["", *map(_comment, notes)]
    return "\n".join(lines) + "\n"


def _keys(description: Description, keys: Sequence[str]) -> list[str]:
    values = description.but(tables={}).given()
    return [as_line({key: values[key]}) for key in keys if key in values]


def _tables(description: Description) -> Iterator[str]:
    for name in TABLE_KINDS:
        names = description.names_of(name)
        if len(names) > 1:
            yield from _list(name, [description.tables[one] for one in names])
        elif names:
            yield from _block(name, description.tables[name])
        elif name == "distances" and description.distances_from:
            yield f"distances: {description.distances_from}"
    if description.layout:
        yield from _block("layout", description.layout)
    scenarios = [description.tables[name] for name in description.names_of("scenario")]
    if scenarios:
        yield from _list("scenarios", scenarios)


def _block(name: str, part: Part) -> Iterator[str]:
    yield f"{name}:"
    for key, value in part.given().items():
        yield f"  {as_line({key: value})}"


def _list(name: str, parts: Sequence[Part]) -> Iterator[str]:
    yield f"{name}:"
    for part in parts:
        yield f"  - {{{as_line(part.given())}}}"


def _open_choice(error: InputError) -> Iterator[str]:
    yield _comment(f"OPEN: {fault_of(error)}")
    if isinstance(error, OpenChoice):
        if error.assumed:
            yield _comment(f"This may follow from a guess: {error.assumed}")
        yield _comment("Add or change one of these above:")
        for line in error.lines:
            yield _comment(f"  {as_line(line)}")


def _comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)
