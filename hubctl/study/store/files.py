"""Files that are written whole or not at all, and that say which format they are in."""

import csv
import io
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError
from hubctl.solving.result import FORMAT

Row = dict[str, str]


class DamagedFile(InputError):
    pass


def write_atomically(path: Path, content: bytes) -> None:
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
    """`before` names a large field that is not needed; nor are those that follow it."""
    try:
        with path.open("rb") as file:
            start = file.read(2**14)
            head, is_cut, _ = start.partition(f',"{before}":'.encode())
            content = json.loads(head + b"}" if before and is_cut else start + file.read())
        is_newer = content["format"] > FORMAT
    except OSError as error:
        raise DamagedFile(f"{path}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise DamagedFile(f"{path}: the file is damaged") from None
    if is_newer:
        raise InputError(f"{path}: written by a newer hubctl (format {content['format']}); upgrade")
    return content


def to_csv(rows: Sequence[Sequence[str]]) -> str:
    """CSV in which no text is a formula to a spreadsheet."""

    def guarded(cell: str) -> str:
        is_number = re.fullmatch(r"[-+]?[\d.,]*(e[-+]?\d+)?", cell)
        return f"'{cell}" if cell.startswith(tuple("=+-@'")) and not is_number else cell

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return buffer.getvalue()


def read_csv(path: Path) -> list[Row]:
    """The inverse of `to_csv`."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [
                {column: re.sub(r"^'(?=[-=+@'])", "", cell) for column, cell in row.items()}
                for row in csv.DictReader(file)
            ]
    except TypeError:
        raise DamagedFile(f"{path}: a row has too many or too few cells") from None
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise DamagedFile(f"{path}: cannot be read ({error})") from None
