"""The finished results that a run may use: those in its folder, and in the folders beside it."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from hubctl.core.errors import InputError, VerificationError
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.store.files import DamagedFile
from hubctl.study.store.folder import Store
from hubctl.study.store.records import Heading


class Stored(NamedTuple):
    """A result, and the key of its file. That is another case's if it had other limits."""

    key: str
    result: Result


class _Copy(NamedTuple):
    """A case file in one of the folders."""

    store: Store
    heading: Heading


class Archive:
    """Finds a case's result among the stored ones, and copies it to the run's own folder."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def recall(self, case: Case, *, under_any_limits: bool) -> Stored | None:
        """A stored result of the case, or if allowed a proof that was found under other limits."""

        def is_usable(copy: _Copy) -> bool:
            if copy.heading.key == case.key:
                return True
            return under_any_limits and copy.heading.holds_under_any_limits

        def preference(copy: _Copy) -> tuple[bool, bool, bool]:
            is_proof = copy.heading.holds_under_any_limits
            has_same_limits = copy.heading.key == case.key
            is_in_own_folder = copy.store == self._store
            return is_proof, has_same_limits, is_in_own_folder

        usable = filter(is_usable, self._copies[case.question])
        return self._adopt(case, sorted(usable, key=preference, reverse=True))

    def recall_newest(self, case: Case) -> Stored | None:
        """The result of this very case that was stored last."""
        copies = [copy for copy in self._copies[case.question] if copy.heading.key == case.key]
        return self._adopt(case, copies[:1])

    def _adopt(self, case: Case, copies: list[_Copy]) -> Stored | None:
        """The first of the copies that is finished and sound, with its files in the own folder."""
        for store, heading in copies:
            solved = Case(heading.posed, case.network)
            result = sound_result(store, solved)
            if result is None or not result.is_final:
                continue
            self._store.save_network(case.network)
            if store != self._store:
                self._store.save(solved, result)
            return Stored(solved.key, result)
        return None

    @cached_property
    def _copies(self) -> dict[str, list[_Copy]]:
        """All case files, by the question that they answer and newest first."""
        own = self._store.folder
        paths = {*own.glob("cases/*.json"), *own.parent.glob("*/cases/*.json")}
        copies = defaultdict(list)
        for path in sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True):
            store = Store(path.parents[1])
            try:
                heading = store.heading(path.stem)
            except DamagedFile:
                continue
            except InputError:
                # Files of a newer format must not be overwritten, but they may lie next door.
                if store == self._store:
                    raise
                continue
            copies[heading.question].append(_Copy(store, heading))
        return copies


def sound_result(store: Store, case: Case) -> Result | None:
    """The stored result, unless it is absent, damaged, another case's or wrong."""
    try:
        return store.verified_result(case.key, case)
    except (DamagedFile, VerificationError):
        return None
