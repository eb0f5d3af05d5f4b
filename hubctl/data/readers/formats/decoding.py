"""From the bytes of a file, however it was saved, to text."""

import math
import unicodedata

import charset_normalizer

from hubctl.core.errors import InputError
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import MAX_FILE_BYTES, File
from hubctl.data.readers.formats.signatures import unread_format
from hubctl.data.readers.reading import Reading

_UNICODE = ("utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32")
_WESTERN = "cp1252"
_TURKISH = "cp1254"  # which has its own letters in place of the Icelandic ones, and wins a tie


def read_text(file: File, reading: Reading, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text, with composed accents and `\\n` at the end of each line."""
    kind = unread_format(file)
    if kind:
        raise FileError(file, f"this is {kind}")
    text = _decoded(file.read(limit), file, reading)
    if "\0" in text:
        raise FileError(file, "not a text file")
    text = text.replace("\ufeff", "").rstrip("\x1a")  # byte-order marks, and DOS's end of file
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _decoded(content: bytes, file: File, reading: Reading) -> str:
    """The text. `encoding` overrules the guess, but a folder may have Unicode files as well."""
    encodings = [*_UNICODE, _WESTERN, _TURKISH]
    matches = charset_normalizer.from_bytes(
        content, cp_isolation=encodings, threshold=math.inf, preemptive_behaviour=False
    )
    best = min(matches, key=_rank, default=None)
    is_certain = best is not None and (best.bom or best.encoding == "utf_8")
    if reading.encoding and not is_certain:
        return _decoded_as(reading.encoding, content, file)
    if best is None:
        raise FileError(file, "not text in a usual encoding; save it as UTF-8 or set `encoding`")
    if best.encoding not in _UNICODE:
        reading.note(
            f"{file} is not Unicode and was read as {best.encoding}; "
            "if names look wrong, set `encoding` or save it as UTF-8"
        )
    return str(best)


def _rank(match: charset_normalizer.CharsetMatch) -> tuple[bool, float, bool]:
    """The order of likely encodings. No other text is valid UTF-8 by chance, however tidy."""
    is_utf_8 = match.encoding == "utf_8" and b"\0" not in match.raw
    return not is_utf_8, match.chaos, match.encoding != _TURKISH


def _decoded_as(encoding: str, content: bytes, file: File) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise InputError(f"encoding: '{encoding}' is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        cause = f"not {encoding} text; save it as UTF-8 or set `encoding`"
        raise FileError(file, cause, f"line {line}") from None
