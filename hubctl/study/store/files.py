"""Files that are written whole or not at all, and that say which format they are in."""

import csv
import io
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

from hubctl.core.errors import InputError

Row = dict[str, str]

FORMAT = 2  # of the JSON files; migrations.py reads the earlier ones
_HEAD_BYTES = 2**14  # a case file's fields before its solution seldom take more

_FORMULA_STARTS = ("=", "+", "-", "@", "'")  # the apostrophe too, so that the guard can be undone
_NUMBER = re.compile(r"[-+]?[\d.,]*(e[-+]?\d+)?")


class DamagedFile(InputError):
    """A stored file is missing, or is not as hubctl wrote it."""


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that it has its old content or all of the new, whenever the process ends."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with part.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        part.replace(path)
    except OSError as error:
        part.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


def write_json(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    separators = None if indent else (",", ":")
    document = json.dumps({"format": FORMAT} | content, indent=indent, separators=separators)
    write_atomically(path, f"{document}\n".encode())


def read_json(path: Path, before: str | None = None) -> dict[str, Any]:
    """The fields of a JSON file. The field `before`, and those after it, may be left out."""
    try:
        with path.open("rb") as file:
            document = file.read() if before is None else _read_until_field(file, before)
        content = json.loads(document)
        is_newer = content["format"] > FORMAT
    except OSError as error:
        raise DamagedFile(f"{path}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise DamagedFile(f"{path}: the file is damaged") from None
    if is_newer:
        raise InputError(f"{path}: written by a newer hubctl (format {content['format']}); upgrade")
    return content


def _read_until_field(file: BinaryIO, name: str) -> bytes:
    """The JSON object in a file, closed before the named field if that comes early."""
    start = file.read(_HEAD_BYTES)
    head, separator, _ = start.partition(f',"{name}":'.encode())
    if separator:
        return head + b"}"
    return start + file.read()


def to_csv(rows: Sequence[Sequence[str]]) -> str:
    """CSV in which no text is a formula to a spreadsheet."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in rows:
        writer.writerow(map(_guarded, row))
    return buffer.getvalue()


def read_csv(path: Path) -> list[Row]:
    """The rows of a file that `to_csv` wrote, each by the names in its first line."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise DamagedFile(f"{path}: cannot be read ({error})") from None
    if any(None in row or None in row.values() for row in rows):
        raise DamagedFile(f"{path}: a row has too many or too few cells")
    return [{column: _unguarded(cell) for column, cell in row.items()} for row in rows]


def _guarded(cell: str) -> str:
    if cell.startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS):
        return cell[1:]
    return cell
