"""Price a config's baseline under the settings of each of its cases."""

import queue
from contextlib import suppress
from functools import partial

from hubctl.core.control import Status
from hubctl.core.errors import VerificationError
from hubctl.solving.cases import Case
from hubctl.solving.pricing.price import price
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Result
from hubctl.study.plan import Entry, Solved
from hubctl.study.runner import POLL_SECONDS
from hubctl.study.session import Session
from hubctl.study.store.baselines import StoredBaseline, load_baseline, save_baseline
from hubctl.study.store.files import DamagedFile
from hubctl.study.store.folder import Store
from hubctl.study.workers.messages import News


def priced_baselines(
    cases: list[Solved], store: Store, session: Session
) -> dict[str, StoredBaseline]:
    """The baseline of each case by the key of its file. Those that are not stored are priced."""
    baselines = {}
    for entry, key in cases:
        baseline = None if session.fresh else _stored(entry, key, store)
        if baseline is None and not session.is_ending:
            baseline = _priced(entry, key, store, session)
        if baseline is not None:
            baselines[key] = baseline
    return baselines


def _stored(entry: Entry, key: str, store: Store) -> StoredBaseline | None:
    """None unless the file is sound, and of the network that the config gives now."""
    try:
        baseline = load_baseline(store, key)
        baseline.recheck(entry.case)
    except (DamagedFile, VerificationError):
        return None
    return baseline if baseline.given == entry.baseline else None


def _priced(entry: Entry, key: str, store: Store, session: Session) -> StoredBaseline | None:
    """Price the baseline and store it. None if that was interrupted or failed."""
    assert entry.baseline is not None
    session.observer.notice("Pricing the baseline in each case.")
    priced = price(entry.case, entry.baseline, partial(_solve_in_pool, session))
    if priced.result.status == Status.FAILED:
        session.has_failed = True
        session.observer.notice(f"The baseline of case {entry.number}: {priced.result.message}")
    if not priced.result.is_final:
        return None
    baseline = StoredBaseline.of(entry.baseline, priced)
    save_baseline(store, key, baseline)
    return baseline


def _solve_in_pool(session: Session, case: Case) -> Result:
    """Solve one case and wait for it, since what is solved next depends on its result."""
    if session.is_ending:
        return unsolved(case, Status.INTERRUPTED, "")
    session.pool.submit(case, None)
    while True:
        if session.is_ending:
            session.pool.interrupt(insist=session.interrupted.insisted.is_set())
        with suppress(queue.Empty):
            event = session.pool.events.get(timeout=POLL_SECONDS)
            if event.key == case.key and event.kind is News.RESULT:
                return event.content
