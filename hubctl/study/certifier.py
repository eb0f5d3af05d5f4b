"""Write a certificate for each proven case of a stored run that has none yet."""

import queue
from collections import deque
from contextlib import suppress
from dataclasses import replace

from hubctl.core.errors import VerificationError
from hubctl.core.text import counted
from hubctl.solving.certificates import check_certificate
from hubctl.solving.result import PROVEN, Certified, Result
from hubctl.study.plan import Solved
from hubctl.study.runner import POLL_SECONDS
from hubctl.study.session import COMPILING, Session
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import Store
from hubctl.study.workers.messages import Event, News


class Certifier:
    """The second pass over a run, in the session's pool. The caller holds the store's lock."""

    def __init__(self, name: str, store: Store, session: Session) -> None:
        self.name = name
        self.store = store
        self.session = session
        self._running: dict[str, Solved] = {}  # by the key of the grid's case

    def run(self, cases: list[Solved]) -> None:
        proven = [case for case in cases if self.store.heading(case.key).status in PROVEN]
        waiting = [case for case in proven if not self._has_certificate(case)]
        observer = self.session.observer
        if unproven := len(cases) - len(proven):
            lacking = counted(unproven, "case")
            observer.notice(f"{self.name}: there is no proof to certify in {lacking}")
        title = f"{self.name}, certificates"
        observer.begin(title, total=len(proven), stored=len(proven) - len(waiting))
        try:
            self._certify(deque(waiting))
        finally:
            observer.end()

    def _has_certificate(self, solved: Solved) -> bool:
        """A damaged one is written again, as a damaged case is solved again."""
        path = self.store.certificate_path(solved.key)
        try:
            check_certificate(path, solved.entry.case, self.store.result(solved.key))
        except VerificationError:
            return False
        return True

    def _certify(self, waiting: deque[Solved]) -> None:
        session = self.session
        while waiting or self._running:
            if session.stop_if_ending():
                waiting.clear()
            while waiting and len(self._running) < session.pool.capacity:
                self._submit(waiting.popleft())
            with suppress(queue.Empty):
                self._handle(session.pool.events.get(timeout=POLL_SECONDS))

    def _submit(self, solved: Solved) -> None:
        case = replace(solved.entry.case, to_certify=self.store.result(solved.key))
        self._running[case.key] = solved
        self.session.pool.submit(case, None)

    def _handle(self, event: Event) -> None:
        solved = self._running.get(event.key)
        if solved is None:
            return
        match event.kind:
            case News.COMPILING:
                self.session.observer.notice(COMPILING)
            case News.PROGRESS:
                self.session.observer.progress(solved.entry, event.content)
            case News.RESULT:
                self._finish(self._running.pop(event.key), event.content)

    def _finish(self, solved: Solved, result: Result) -> None:
        if isinstance(result, Certified):
            write_atomically(self.store.certificate_path(solved.key), result.certificate.encode())
        else:
            self.session.has_failed = True
            result = replace(result, message=f"no certificate: {result.message or result.status}")
            where = f"{self.name}, case {solved.entry.number}"
            self.session.uncertified.append(f"{where}: {result.message}")
        self.session.observer.finish(solved.entry, result)
