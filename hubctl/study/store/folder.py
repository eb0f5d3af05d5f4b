"""A run's folder. docs/results.md describes its files."""

import errno
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, TypeVar

from filelock import FileLock, Timeout
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.core.network import Network, pack, unpack
from hubctl.models import find_model
from hubctl.models.common.settings import Settings
from hubctl.solving.cases import LIMITS, Case, make_key
from hubctl.solving.result import OUTCOME_COLUMNS, Result, to_record
from hubctl.study.store.files import (
    DamagedFile,
    Row,
    read_csv,
    read_json,
    to_csv,
    write_atomically,
    write_json,
)

Content = TypeVar("Content")

RECORDS = ("config.yaml", "results.csv", "run.json")  # beside the tables and the folders
# What network and cluster file systems answer when they have no locks.
NO_LOCKS = errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL


class Heading(BaseModel):
    """What a case file says ahead of its solution."""

    network: Annotated[str, Field(pattern=r"^[0-9a-f]+$")]
    method_version: int
    settings: dict[str, Any]
    status: Status
    seconds: float
    measures: dict[str, Any]

    @cached_property
    def posed(self) -> Settings:
        return find_model(self.settings.get("model")).settings(**self.settings)

    @property
    def key(self) -> str:
        return make_key(self.posed, self.network, self.method_version)

    @property
    def question(self) -> str:
        return make_key(self.posed, self.network, self.method_version, without=LIMITS)

    @property
    def is_outdated(self) -> bool:
        return self.method_version < find_model(self.posed.model).version

    @property
    def holds_under_any_limits(self) -> bool:
        """A proof does, unless the time ran out on a measure that was to follow it."""
        is_late = self.seconds >= (self.posed.time_limit or float("inf"))
        is_proof = self.status in (Status.OPTIMAL, Status.INFEASIBLE)
        return is_proof and not (is_late and None in self.measures.values())


class Provenance(BaseModel):
    started: str
    versions: dict[str, str]
    hardware: dict[str, Any]


class About(BaseModel):
    """run.json. Its other fields are the config's presentation."""

    model_config = ConfigDict(extra="allow")

    name: str
    provenance: Provenance
    axes: list[str]
    not_run: list[Row]
    shadowed: list[str] = []  # settings whose columns hold the config's own names


# Later versions of filelock would fall back on a marker file, which a killed run leaves behind.
_NO_MARKER: dict[str, Any] = dict.fromkeys({"fallback_to_soft"}.intersection(dir(FileLock)), False)
_HEADING, _RESULT, _ABOUT = TypeAdapter(Heading), TypeAdapter(Result), TypeAdapter(About)


@dataclass(frozen=True)
class Store:
    folder: Path
    _networks: dict[str, Network] = field(default_factory=dict, compare=False, repr=False)

    @contextmanager
    def locked(self) -> Iterator[bool]:
        """The operating system releases the lock, however the run ends. False if it has none."""
        with ExitStack() as held:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self.folder / ".lock", **_NO_MARKER).acquire(timeout=0))
                is_locked = True
            except Timeout:
                if _has_locks(self.folder):
                    raise InputError(f"{self.folder}: another run is writing here") from None
                is_locked = False
            except (NotImplementedError, OSError) as error:
                if isinstance(error, OSError) and error.errno not in NO_LOCKS:
                    cause = f"cannot write here ({error.strerror})"
                    raise InputError(f"{self.folder}: {cause}") from None
                is_locked = False
            for leftover in self.folder.rglob(".*.part") if is_locked else ():
                leftover.unlink()
            yield is_locked

    def case_path(self, key: str) -> Path:
        return self.folder / "cases" / f"{key}.json"

    def save(self, case: Case, result: Result) -> None:
        self.save_network(case.network)
        about = {"network": case.network.digest, "method_version": case.model.version}
        write_json(self.case_path(case.key), about | to_record(result))
        if result.is_final:
            self._checkpoint_path(case.key).unlink(missing_ok=True)

    def heading(self, key: str) -> Heading:
        """Raises DamagedFile unless the file holds the case that its name promises."""
        path = self.case_path(key)
        heading = _validated(_HEADING, read_json(path, before="solution"), path)
        try:
            found = heading.key
        except ValueError:
            raise DamagedFile(f"{path}: its settings are not valid") from None
        if found != key:
            raise DamagedFile(f"{path}: it holds the settings or data of another case, {found}")
        return heading

    def result(self, key: str) -> Result:
        record = read_json(path := self.case_path(key))
        for part in fields(Result):
            if part.name not in record:
                raise DamagedFile(f"{path}: {part.name} is missing")
        return _validated(_RESULT, record, path)

    def load(self, key: str) -> tuple[Case, Result]:
        """A case from the stored files alone."""
        heading = self.heading(key)
        return Case(heading.posed, self._network(heading.network)), self.result(key)

    def save_network(self, network: Network) -> None:
        """Unless a sound copy is there. Its notes are no part of the digest, and may be stale."""
        try:
            is_current = self._network(network.digest).notes == network.notes
        except DamagedFile:
            is_current = False
        if not is_current:
            write_atomically(self._network_path(network.digest), pack(network))
        self._networks[network.digest] = network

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

    def summary(self) -> tuple[list[Row], About]:
        about_path, rows_path = self.folder / "run.json", self.folder / "results.csv"
        about, rows = _validated(_ABOUT, read_json(about_path), about_path), read_csv(rows_path)
        _check_rows(rows, OUTCOME_COLUMNS, rows_path)
        _check_rows(about.not_run, (), about_path)
        return rows, about

    def _network(self, digest: str) -> Network:
        if digest not in self._networks:
            path = self._network_path(digest)
            try:
                network = unpack(path)
            except Exception as error:  # NumPy passes on whatever its zip reader raises
                raise DamagedFile(f"{path}: cannot be read ({error})") from None
            if network.digest != digest:
                raise DamagedFile(f"{path}: the network has changed since it was stored")
            self._networks[digest] = network
        return self._networks[digest]

    def _network_path(self, digest: str) -> Path:
        return self.folder / "networks" / f"{digest}.npz"

    def _checkpoint_path(self, key: str) -> Path:
        return self.folder / "checkpoints" / f"{key}.json"


def is_file_of_a_run(path: Path) -> bool:
    """Whether a run has written this file. Its page and its figures do not count."""
    real = Path(os.path.realpath(path))
    if real.name in RECORDS or real.stem in ("table", "comparison"):
        folder = real.parent
    elif real.parent.name in ("cases", "networks", "logs", "checkpoints"):
        folder = real.parent.parent
    else:
        return False
    is_drawn = real.suffix.lower() in (".html", ".htm", ".png", ".svg", ".pdf")
    return not is_drawn and real.exists() and (folder / "run.json").is_file()


def _validated(schema: TypeAdapter[Content], record: dict[str, Any], path: Path) -> Content:
    try:
        return schema.validate_python(record)
    except ValidationError as error:
        fault = error.errors()[0]
    state = "missing" if fault["type"] == "missing" else "not as hubctl wrote it"
    raise DamagedFile(f"{path}: {'.'.join(map(str, fault['loc']))} is {state}")


def _check_rows(rows: list[Row], columns: tuple[str, ...], path: Path) -> None:
    for row in rows:
        for column in ("number", "case", "model", *columns):
            if column not in row:
                raise DamagedFile(f"{path}: {column} is missing; run its config again")
        if not row["number"].isdecimal() or not row["case"].isalnum():
            raise DamagedFile(f"{path}: not as hubctl wrote it; run its config again")


def _has_locks(folder: Path) -> bool:
    """Early versions of filelock take a refused lock for a busy one."""
    with TemporaryDirectory(dir=folder) as private, suppress(Timeout):
        lock = FileLock(Path(private, "probe"))
        lock.acquire(timeout=0)
        lock.release()
        return True
    return False
