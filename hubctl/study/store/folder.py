"""A run's folder. docs/results.md describes its files."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from hubctl.core.network import Network, pack, unpack
from hubctl.solving.cases import Case
from hubctl.solving.proof import recheck
from hubctl.solving.result import OUTCOME_COLUMNS, Result, to_record
from hubctl.study.store import migrations
from hubctl.study.store.files import (
    DamagedFile,
    Row,
    read_csv,
    read_json,
    to_csv,
    write_atomically,
    write_json,
)
from hubctl.study.store.records import About, Heading, validated

RECORDS = ("config.yaml", "results.csv", "run.json")  # beside the tables and the folders
_TABLE_STEMS = ("table", "comparison")
_SUBFOLDERS = ("cases", "networks", "logs", "checkpoints", "certificates", "baselines")
_DRAWN_SUFFIXES = (".html", ".htm", ".png", ".svg", ".pdf")

_HEADING = TypeAdapter(Heading)
_RESULT = TypeAdapter(Result)
_ABOUT = TypeAdapter(About)


@dataclass(frozen=True)
class Store:
    """Reads and writes the files of one run. Reading raises DamagedFile for a faulty one."""

    folder: Path
    _networks: dict[str, Network] = field(default_factory=dict, compare=False, repr=False)

    def case_path(self, key: str) -> Path:
        return self.folder / "cases" / f"{key}.json"

    def certificate_path(self, key: str) -> Path:
        return self.folder / "certificates" / f"{key}.json"

    def baseline_path(self, key: str) -> Path:
        return self.folder / "baselines" / f"{key}.json"

    def save(self, case: Case, result: Result) -> None:
        """Store a result with its network. A finished case needs its checkpoint no more."""
        self.save_network(case.network)
        self.certificate_path(case.key).unlink(missing_ok=True)  # it was the earlier result's
        identity = {"network": case.network.digest, "method_version": case.model.version}
        write_json(self.case_path(case.key), identity | to_record(result))
        if result.is_final:
            self._checkpoint_path(case.key).unlink(missing_ok=True)

    def heading(self, key: str) -> Heading:
        """The start of a case file, which must hold the case that its name promises."""
        path = self.case_path(key)
        heading = validated(_HEADING, read_json(path, before="solution"), path)
        try:
            found = heading.key
        except ValueError:
            raise DamagedFile(f"{path}: its settings are not valid") from None
        if found != key:
            raise DamagedFile(f"{path}: it holds the settings or data of another case, {found}")
        return heading

    def result(self, key: str) -> Result:
        """The result in a case file, as it was stored."""
        path = self.case_path(key)
        record = migrations.migrated_case_record(read_json(path))
        for part in fields(Result):
            if part.name not in record:
                raise DamagedFile(f"{path}: {part.name} is missing")
        return validated(_RESULT, record, path)

    def verified_result(self, key: str, case: Case) -> Result:
        """The result in a case file. Raises VerificationError unless its solution bears it out."""
        heading = self.heading(key)
        result = self.result(key)
        recheck(case, migrations.with_gap_scale(case, result, heading.format))
        return result

    def case(self, key: str) -> Case:
        """A case from the stored files alone."""
        heading = self.heading(key)
        return Case(heading.posed, self._network(heading.network))

    def load(self, key: str) -> tuple[Case, Result]:
        """A case and its result, from the stored files alone."""
        return self.case(key), self.result(key)

    def save_network(self, network: Network) -> None:
        """Store a network, unless a sound copy is there."""
        try:
            # The notes are no part of the digest, so those of a sound copy may be stale.
            is_current = self._network(network.digest).notes == network.notes
        except DamagedFile:
            is_current = False
        if not is_current:
            write_atomically(self._network_path(network.digest), pack(network))
        self._networks[network.digest] = network

    def save_checkpoint(self, key: str, state: Any) -> None:
        write_json(self._checkpoint_path(key), {"state": state})

    def checkpoint(self, key: str) -> Any:
        """The state that an unfinished case saved last, or None if there is no sound one."""
        try:
            return read_json(self._checkpoint_path(key)).get("state")
        except DamagedFile:
            return None

    def save_log(self, key: str, log: str) -> Path:
        path = self.folder / "logs" / f"{key}.log"
        write_atomically(path, log.encode())
        return path

    def save_summary(
        self, rows: Sequence[Row], columns: Sequence[str], about: dict[str, Any]
    ) -> None:
        """Write results.csv and run.json."""
        lines = [[row.get(column, "") for column in columns] for row in rows]
        write_atomically(self.folder / "results.csv", to_csv([columns, *lines]).encode())
        write_json(self.folder / "run.json", about, indent=1)

    def about(self) -> About:
        """The content of run.json, as it was stored."""
        path = self.folder / "run.json"
        about = validated(_ABOUT, read_json(path), path)
        _check_rows(about.not_run, (), path)
        return about

    def summary(self) -> tuple[list[Row], About]:
        """The rows of results.csv, and the content of run.json."""
        about = self.about()
        path = self.folder / "results.csv"
        rows = read_csv(path)
        _check_rows(rows, OUTCOME_COLUMNS, path)
        return migrations.migrated_summary(rows, about)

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
    if real.name in RECORDS or real.stem in _TABLE_STEMS:
        folder = real.parent
    elif real.parent.name in _SUBFOLDERS:
        folder = real.parent.parent
    else:
        return False
    is_drawn = real.suffix.lower() in _DRAWN_SUFFIXES
    return not is_drawn and real.exists() and (folder / "run.json").is_file()


def _check_rows(rows: list[Row], further_columns: tuple[str, ...], path: Path) -> None:
    for row in rows:
        for column in ("number", "case", "model", *further_columns):
            if column not in row:
                raise DamagedFile(f"{path}: {column} is missing; run its config again")
        if not row["number"].isdecimal() or not row["case"].isalnum():
            raise DamagedFile(f"{path}: not as hubctl wrote it; run its config again")
