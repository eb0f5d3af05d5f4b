"""From the bytes of a file, however it was saved, to text."""

import codecs
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from hubctl.errors import InputError

MAX_FILE_BYTES = 200 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The only letters on which the Turkish and Western code pages differ (the West has Icelandic).
_TURKISH_LETTERS = frozenset("ĞİŞğış".encode("cp1254"))


@dataclass
class Reading:
    """The user's answers to what a file leaves open, and a record of what was assumed instead."""

    encoding: str | None = None
    decimal: str | None = None
    first_matrix: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def from_words(
        cls, encoding: str | None, decimal: str | None, first_matrix: str | None
    ) -> "Reading":
        marks = {None: None, "point": ".", "comma": ","}
        if decimal not in marks:
            raise InputError(f"decimal: expected point or comma, found '{decimal}'")
        if first_matrix not in (None, "flows", "distances"):
            raise InputError(f"first_matrix: expected flows or distances, found '{first_matrix}'")
        return cls(encoding, marks[decimal], first_matrix)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1) if path.stat().st_size <= limit else None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if content is None or len(content) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit // 2**20} MB")
    return content


def read_text(path: Path, reading: Reading, limit: int = MAX_FILE_BYTES) -> str:
    content = read_bytes(path, limit)
    encoding = _unicode_encoding(content, reading.encoding)
    if encoding is None:
        encoding = "cp1254" if _TURKISH_LETTERS.intersection(content) else "cp1252"
        reading.notes.append(
            f"{path.name} is not Unicode and was read as {encoding}; "
            "if names look wrong, set `encoding` or save it as UTF-8"
        )
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"encoding: '{encoding}' is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: not {encoding} text; save it as UTF-8 or set `encoding`"
        ) from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\r\n", "\n")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _unicode_encoding(content: bytes, otherwise: str | None) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        # Code pages hardly ever form UTF-8 by chance, so this much of it means a damaged file.
        text = content.decode("utf-8", "replace")
        return otherwise or ("utf-8" if len(content) - len(text) > text.count("\ufffd") else None)
    return "utf-8"


def tidy(cell: str) -> str:
    """Text without stray spaces, line breaks and control characters."""
    text = " ".join(cell.split())
    return text if text.isprintable() else "".join(filter(str.isprintable, text)).strip()


def fold(name: str) -> str:
    """What two spellings of one name share. The four Turkish i's count as one letter."""
    return unicodedata.normalize("NFC", tidy(name)).replace("İ", "i").replace("ı", "i").casefold()
