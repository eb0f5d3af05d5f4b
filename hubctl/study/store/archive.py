"""The finished results that a run may use: those in its folder, and in the folders beside it."""

from collections import defaultdict
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from hubctl.core.errors import InputError, VerificationError
from hubctl.solving.cases import Case
from hubctl.solving.proof import recheck
from hubctl.solving.result import Result
from hubctl.study.store.files import DamagedFile
from hubctl.study.store.folder import Heading, Store


class Stored(NamedTuple):
    key: str
    result: Result


class _Copy(NamedTuple):
    store: Store
    heading: Heading


class Archive:
    def __init__(self, store: Store) -> None:
        self._store = store

    def recall(self, case: Case, *, under_any_limits: bool) -> Stored | None:
        """A proof is preferred; then the case's own limits, and its own folder."""
        copies = [
            copy
            for copy in self._copies[case.question]
            if copy.heading.key == case.key
            or (under_any_limits and copy.heading.holds_under_any_limits)
        ]
        copies.sort(
            key=lambda copy: (
                not copy.heading.holds_under_any_limits,
                copy.heading.key != case.key,
                copy.store != self._store,
            )
        )
        return self._adopt(case, copies)

    def recall_newest(self, case: Case) -> Stored | None:
        copies = [copy for copy in self._copies[case.question] if copy.heading.key == case.key]
        return self._adopt(case, copies[:1])

    def _adopt(self, case: Case, copies: list[_Copy]) -> Stored | None:
        """The first that is finished and sound, with its files in this run's folder."""
        for store, heading in copies:
            solved = Case(heading.posed, case.network)
            if (result := sound_result(store, solved)) and result.is_final:
                self._store.save_network(case.network)
                if store != self._store:
                    self._store.save(solved, result)
                return Stored(solved.key, result)
        return None

    @cached_property
    def _copies(self) -> dict[str, list[_Copy]]:
        """By the question that they answer, newest first."""
        own = self._store.folder
        paths = {*own.glob("cases/*.json"), *own.parent.glob("*/cases/*.json")}
        copies = defaultdict(list)
        for path in sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True):
            store = Store(path.parents[1])
            # Files of a newer format must not be overwritten, but they may lie next door.
            with suppress(DamagedFile if store == self._store else InputError):
                heading = store.heading(path.stem)
                copies[heading.question].append(_Copy(store, heading))
        return copies


def sound_result(store: Store, case: Case) -> Result | None:
    """The stored result, unless it is absent, damaged, another case's or wrong."""
    try:
        store.heading(case.key)
        result = store.result(case.key)
        recheck(case, result)
    except (DamagedFile, VerificationError):
        return None
    return result
