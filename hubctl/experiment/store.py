"""A run's folder. docs/results.md describes its files."""

import csv
import io
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hubctl.errors import InputError
from hubctl.experiment.cases import Case
from hubctl.experiment.result import FORMAT, Result, from_record, to_record
from hubctl.models import find_model
from hubctl.network.network import pack, unpack

Row = dict[str, str]


class DamagedFile(InputError):
    pass


@dataclass(frozen=True)
class Store:
    folder: Path

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The operating system releases the lock, however the run ends."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.folder / ".lock").acquire(timeout=0)
        except Timeout:
            raise InputError(f"{self.folder}: another run is writing here") from None
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise InputError(f"{self.folder}: cannot write here ({error.strerror})") from None
        with lock:
            for leftover in self.folder.rglob(".*.part"):
                leftover.unlink()
            yield

    def case_path(self, key: str) -> Path:
        return self.folder / "cases" / f"{key}.json"

    def save(self, case: Case, result: Result) -> None:
        network = self._network_path(case.network.digest)
        if not network.exists():
            write_atomically(network, pack(case.network))
        about = {"network": case.network.digest, "method_version": case.model.version}
        write_json(self.case_path(case.key), about | to_record(result))
        if result.is_final:
            self._checkpoint_path(case.key).unlink(missing_ok=True)

    def find(self, key: str) -> Result | None:
        """The stored result, unless it is absent or damaged and so has to be solved again."""
        try:
            return self._read(key)[0]
        except DamagedFile:
            return None

    def load(self, key: str) -> tuple[Case, Result]:
        """A case from the stored files alone."""
        result, digest = self._read(key)
        path = self._network_path(digest)
        try:
            network = unpack(path)
        except Exception as error:  # NumPy passes on whatever its zip reader raises
            raise DamagedFile(f"{path}: cannot be read ({error})") from None
        if network.digest != digest:
            raise DamagedFile(f"{path}: the network has changed since it was stored")
        try:
            settings = find_model(result.settings["model"]).settings(**result.settings)
        except (KeyError, ValueError):
            raise DamagedFile(f"{self.case_path(key)}: its settings are not valid") from None
        return Case(settings, network), result

    def save_checkpoint(self, key: str, state: Any) -> None:
        write_json(self._checkpoint_path(key), {"state": state})

    def checkpoint(self, key: str) -> Any:
        try:
            return read_json(self._checkpoint_path(key)).get("state")
        except DamagedFile:
            return None

    def save_log(self, key: str, log: str) -> Path:
        path = self.folder / "logs" / f"{key}.log"
        write_atomically(path, log.encode())
        return path

    def save_summary(
        self, rows: Sequence[Row], columns: Sequence[str], run: dict[str, Any]
    ) -> None:
        table = [columns, *([row.get(column, "") for column in columns] for row in rows)]
        write_atomically(self.folder / "results.csv", to_csv(table).encode())
        write_json(self.folder / "run.json", run, indent=1)

    def summary(self) -> tuple[list[Row], dict[str, Any]]:
        run = read_json(self.folder / "run.json")
        try:
            with (self.folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
                rows = [
                    {
                        column: re.sub(r"^'(?=[-=+@'])", "", cell or "")
                        for column, cell in row.items()
                    }
                    for row in csv.DictReader(file)
                ]
        except (OSError, UnicodeDecodeError, csv.Error, TypeError) as error:
            raise DamagedFile(f"{self.folder / 'results.csv'}: cannot be read ({error})") from None
        if not all(row.get("number", "").isdecimal() and "status" in row for row in rows):
            raise DamagedFile(f"{self.folder / 'results.csv'}: not as hubctl wrote it; run again")
        return rows, run

    def _read(self, key: str) -> tuple[Result, str]:
        record = read_json(self.case_path(key))
        try:
            return from_record(record), record["network"]
        except KeyError as error:
            raise DamagedFile(f"{self.case_path(key)}: {error} is missing") from None

    def _network_path(self, digest: str) -> Path:
        return self.folder / "networks" / f"{digest}.npz"

    def _checkpoint_path(self, key: str) -> Path:
        return self.folder / "checkpoints" / f"{key}.json"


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


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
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
