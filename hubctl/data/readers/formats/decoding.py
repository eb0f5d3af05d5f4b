"""From the bytes of a file, however it was saved, to text."""

import codecs
import unicodedata

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.files import MAX_FILE_BYTES, File
from hubctl.data.readers.formats.signatures import binary_format
from hubctl.data.readers.reading import Reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The only letters on which the Turkish and Western code pages differ (the West has Icelandic).
_TURKISH_LETTERS = frozenset("ĞİŞğış".encode("cp1254"))


def read_text(file: File, reading: Reading, limit: int = MAX_FILE_BYTES) -> str:
    if kind := binary_format(file):
        raise InputError(f"{file}: this is {kind}")
    content = file.read(limit)
    encoding = _unicode_encoding(content, reading.encoding)
    if encoding is None:
        encoding = "cp1254" if _TURKISH_LETTERS.intersection(content) else "cp1252"
        reading.note(
            f"{file} is not Unicode and was read as {encoding}; "
            "if names look wrong, set `encoding` or save it as UTF-8"
        )
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"encoding: '{encoding}' is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{file}, line {line}: not {encoding} text; save it as UTF-8 or set `encoding`"
        ) from None
    if "\0" in text:
        raise InputError(f"{file}: not a text file")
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
