"""Read a config's `title`, `table`, `figures` and `published`.

Parts are checked innermost first, so that an error names its own line.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from hubctl.core.errors import SettingError
from hubctl.data.readers.formats.documents import fault, place_of
from hubctl.report.presentation.schema import (
    Column,
    Curve,
    Key,
    Layout,
    Presentation,
    Published,
    as_list,
)
from hubctl.solving.schema import Schema, validate


def read_presentation(document: Mapping[str, Any], source: str) -> Presentation:
    """The presentation in a config or a run.json. Errors name `source` where no line is known."""
    given = {
        key: document[key] for key in Presentation.model_fields if document.get(key) is not None
    }
    return _Reader(source).presentation(given)


@dataclass(frozen=True)
class _Reader:
    """Turns each part of a document into its class."""

    source: str

    def presentation(self, value: Any) -> Presentation:
        return self._part(
            Presentation, value, table=self.layout, published=self.published, figures=self.curves
        )

    def layout(self, value: Any) -> Layout:
        return self._part(Layout, value, sections=self.key, rows=self.keys, columns=self.columns)

    def key(self, value: Any) -> Key:
        return self._part(Key, _in_full(value, "by"))

    def keys(self, values: Any) -> list[Key]:
        return [self.key(value) for value in as_list(values)]

    def columns(self, values: Any) -> list[Column]:
        return [
            self._part(Column, _in_full(value, "value"), columns=self.columns)
            for value in as_list(values)
        ]

    def published(self, value: Any) -> Published:
        return self._part(Published, _in_full(value, "table"))

    def curves(self, values: Any) -> list[Curve]:
        return [self._part(Curve, value) for value in as_list(values)]

    def _part(self, schema: type[Schema], value: Any, **readers: Callable[[Any], Any]) -> Schema:
        """Check a mapping against a schema, after the readers have read their keys of it."""
        place = place_of(value) or self.source
        if not isinstance(value, dict):
            raise fault(place, f"{schema.__name__.lower()}: expected keys, found {value!r}")
        inner_parts = {key: read(value[key]) for key, read in readers.items() if key in value}
        try:
            return validate(schema, value | inner_parts)
        except SettingError as error:
            place_of_key = place_of(value, error.key) or place
            raise fault(place_of_key, str(error)) from None


def _in_full(value: Any, main_key: str) -> Any:
    """A part as a mapping, where the config gives only the word for its main key."""
    return {main_key: value} if isinstance(value, str) else value
