"""YAML read strictly: 1.2-style scalars, no repeated keys, limits on size, and line numbers."""

import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading

MAX_BYTES = 2 * 2**20
MAX_DEPTH = 30
MAX_VALUES = 200_000  # after aliases are expanded

_TEXT_KEYS = ("title", "instance", "header", "format")  # 25.10 here is a name, not 25.1
_DECLARED_ENCODING = re.compile(r"^encoding: *['\"]?([\w-]+)", re.MULTILINE)
_LOOKALIKES = str.maketrans({"\u00a0": " ", "\u202f": " "})


class Located(dict[Any, Any]):
    """A mapping that knows where each of its keys was written."""

    def __init__(self, place: str = "") -> None:
        super().__init__()
        self.place = place
        self.places: dict[Any, str] = {}

    def put(self, key: Any, value: Any, place: str) -> None:
        """Set a key, and record where it was written."""
        self[key] = value
        self.places[key] = place


def place_of(mapping: object, key: object = None) -> str:
    """Where a key was written, or else its mapping. Empty if the mapping is not from a file."""
    if not isinstance(mapping, Located):
        return ""
    return mapping.places.get(key, mapping.place)


def fault(place: str, cause: object) -> InputError:
    """An error that begins with its place, if that is known."""
    return InputError(f"{place}: {cause}" if place else str(cause))


def read_document(path: Path, reading: Reading, *, numbers: bool = True) -> Any:
    """The content of a YAML file. Without `numbers` they stay as they are written, such as 007."""
    text = read_text(File.at(path), reading, MAX_BYTES)
    declared = _DECLARED_ENCODING.search(text)
    is_guessed = bool(reading.notes)
    if declared and is_guessed:
        reading.encoding = declared[1]
        reading.notes = []
        text = read_text(File.at(path), reading, MAX_BYTES)
    if "\t" in text:  # YAML forbids tabs, but editors put them in
        for width in (2, 4):
            with suppress(InputError):
                return parse(_without_tabs(text, width), str(path), numbers=numbers)
    return parse(_without_tabs(text, 8), str(path), numbers=numbers)


def _without_tabs(text: str, width: int) -> str:
    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(width), text)
    return text.replace("\t", " ")


def parse(text: str, source: str, *, lines: bool = True, numbers: bool = True) -> Any:
    """The content of a YAML text. With `lines`, its errors and its mappings tell the line."""
    text = text.translate(_LOOKALIKES)
    builder = _Builder(source, lines, numbers)
    try:
        builder.check_depth(yaml.parse(text, yaml.BaseLoader))
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        raise fault(builder.place(error.problem_mark), f"not valid YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        raise fault(source, f"not valid YAML: {' '.join(str(error).split())}") from None
    return None if root is None else builder.build(root)


def scalar(text: str) -> Any:
    """The value of unquoted text. Unlike in YAML 1.1, no is a word, 010 ten and 1e-5 a number."""
    if text.lower() in ("", "~", "null"):
        return None
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    digits = text.replace("\u2212", "-")
    if re.fullmatch(r"[-+]?\d{1,100}(_\d{3}){0,10}", digits):
        return int(digits)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", digits):
        return float(digits)
    return text[1:-1] if re.fullmatch("“.*”|‘.*’", text) else text


def dump(document: Any) -> str:
    """A document as YAML that `parse` reads back."""
    return _dumped(document, default_flow_style=None)


def dump_line(document: Any) -> str:
    """A mapping or a list as one line of YAML, as in `{year: 2020}`."""
    return _dumped(document, default_flow_style=True, width=MAX_BYTES).strip()


def _dumped(document: Any, **style: Any) -> str:
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, **style)


class _Dumper(yaml.SafeDumper):
    """A writer of YAML without aliases, which quotes the text that `scalar` would misread."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        style = None if scalar(text) == text else "'"
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(Located, _Dumper.represent_dict)


class _Builder:
    """Turns the nodes of one YAML text into values, within the limits on their size."""

    def __init__(self, source: str, lines: bool, numbers: bool) -> None:
        self.source = source
        self.numbers = numbers
        self.lines = lines
        self.count = 0

    def place(self, mark: Any) -> str:
        return f"{self.source}, line {mark.line + 1}" if self.lines and mark else self.source

    def check_depth(self, events: Iterator[yaml.Event]) -> None:
        """Refuse deep nesting before the text is composed, which recurses."""
        depth = 0
        for event in events:
            if isinstance(event, yaml.CollectionStartEvent):
                depth += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                depth -= 1
            if depth > MAX_DEPTH:
                raise fault(self.place(event.start_mark), f"nested deeper than {MAX_DEPTH} levels")

    def build(self, node: yaml.Node, depth: int = 0, *, as_text: bool = False) -> Any:
        self.count += 1
        if depth > MAX_DEPTH or self.count > MAX_VALUES:
            limit = f"{MAX_VALUES:,} values or {MAX_DEPTH} levels"
            raise fault(self.place(node.start_mark), f"with its aliases this is more than {limit}")
        if isinstance(node, yaml.ScalarNode):
            return self._scalar(node, as_text=as_text)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_decimal_commas(node)
            return [self.build(item, depth + 1, as_text=as_text) for item in node.value]
        return self._mapping(node, depth)

    def _scalar(self, node: yaml.ScalarNode, *, as_text: bool) -> Any:
        is_quoted = bool(node.style)
        value = node.value if is_quoted else scalar(node.value)
        if not self.numbers:
            return node.value if type(value) in (int, float) else value
        return node.value if as_text and isinstance(value, int | float) else value

    def _mapping(self, node: yaml.Node, depth: int) -> Located:
        mapping = Located(self.place(node.start_mark))
        merged = []
        for key_node, value_node in node.value:
            place = self.place(key_node.start_mark)
            if not isinstance(key_node, yaml.ScalarNode):
                raise fault(place, "a key must be a word; quote a value that starts with { or [")
            key = key_node.value
            value = self.build(value_node, depth + 1, as_text=key in _TEXT_KEYS)
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
            elif key in mapping:
                raise fault(place, f"'{key}' is repeated (first at {mapping.places[key]})")
            else:
                mapping.put(key, value, place)
        for other in merged:
            if not isinstance(other, Located):
                raise fault(mapping.place, "only mappings can be merged with <<")
            for key in [key for key in other if key not in mapping]:
                mapping.put(key, other[key], other.places[key])
        return mapping

    def _refuse_decimal_commas(self, node: yaml.SequenceNode) -> None:
        """Refuse a list such as [0,2, 0,4], whose items come in pairs without a space."""
        items = node.value
        if not node.flow_style or not all(str(item.value).isdecimal() for item in items):
            return
        gaps = [b.start_mark.index - a.end_mark.index for a, b in itertools.pairwise(items)]
        paired = len(items) % 2 == 0 and len(items) > 2 and set(gaps[::2]) == {1}
        if paired and min(gaps[1::2]) > 1:
            raise fault(self.place(node.start_mark), "these look like decimal commas; use points")
