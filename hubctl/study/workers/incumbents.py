"""Keep the best verified answer of a method that may never return one."""

import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

from hubctl.core.control import Status
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.base import Model
from hubctl.solving.cases import Case
from hubctl.solving.proof import relative_gap, sign_of, verified
from hubctl.solving.result import PROVEN, Result

VERIFYING_SHARE = 0.03  # of the time, that verifying may take from a running method
SHORTEST_PAUSE = 0.2  # seconds; a case that ends sooner pays nothing


class Relay:
    """Verifies what a method publishes, and passes it on. Only the latest answer waits its turn."""

    def __init__(self, case: Case, send: Callable[[Result], None] = lambda result: None) -> None:
        self._case = case
        self._send = send
        self._waiting: deque[Callable[[], Outcome]] = deque(maxlen=1)
        self._best: Result | None = None
        self._lock = threading.Lock()

    def publish(self, make_outcome: Callable[[], Outcome]) -> None:
        """Queue an answer, in place of one that is still waiting."""
        self._waiting.append(make_outcome)

    def run_until(self, done: threading.Event) -> None:
        """Verify the waiting answer now and then, with longer pauses if that takes long."""
        pause = SHORTEST_PAUSE
        while not done.wait(pause):
            started = time.thread_time()
            self.flush()
            seconds_taken = time.thread_time() - started
            pause = max(SHORTEST_PAUSE, seconds_taken / VERIFYING_SHARE)

    def flush(self) -> None:
        """Verify the waiting answer, if there is one, and send the best so far."""
        with self._lock:
            if not self._waiting:
                return
            try:
                make_outcome = self._waiting.pop()
                outcome = replace(make_outcome(), status=Status.INTERRUPTED)
                latest = verified(self._case, self._problem, outcome, seconds=0.0)
            except Exception:  # the method goes on, and its final answer is checked by itself
                print("An interim answer was dropped:", traceback.format_exc(), file=sys.stderr)
                return
            self._best = best_known(self._case, latest, self._best)
            self._send(self._best)

    def complete(self, result: Result) -> Result:
        """The method's own result, with the best published network if it has none or a worse."""
        if result.solution is None and result.status != Status.INFEASIBLE:
            self.flush()
        self._waiting.clear()
        return best_known(self._case, result, self._best)

    @cached_property
    def _problem(self) -> Any:
        return self._case.pose()


def best_known(case: Case, latest: Result, earlier: Result | None) -> Result:
    """A result that ends as `latest` did, with the better solution and the tighter bound of two."""
    if earlier is None or latest.status in PROVEN:
        return latest
    best = latest
    if _earlier_is_better(case.model, earlier, latest):
        best = replace(
            earlier,
            status=latest.status,
            message=latest.message,
            seconds=latest.seconds,
            out_of_memory=latest.out_of_memory,
        )

    bounds = [result.bound for result in (latest, earlier) if result.bound is not None]
    if best.estimate or not bounds:
        return best
    tightest = min(bounds) if case.model.maximises else max(bounds)
    return _with_bound(case.model, best, tightest)


def _earlier_is_better(model: Model, earlier: Result, latest: Result) -> bool:
    if earlier.objective is None:
        return False
    if latest.objective is None:
        return True
    if latest.estimate:
        return False  # it rests on more samples, whichever way it moved
    return sign_of(model) * (earlier.objective - latest.objective) > 0


def _with_bound(model: Model, result: Result, bound: float) -> Result:
    if bound == result.bound:
        return result
    if result.objective is None:
        return replace(result, bound=bound)
    gap = relative_gap(model, result.objective, bound, result.measures.get("gap_scale", 0))
    if gap < 0:  # by the solver's tolerance
        return replace(result, bound=result.objective, gap=0.0)
    return replace(result, bound=bound, gap=gap)
