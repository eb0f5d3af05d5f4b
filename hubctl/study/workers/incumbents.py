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
from hubctl.solving.cases import Case
from hubctl.solving.proof import verified
from hubctl.solving.result import Result

SHARE = 0.03  # of the time, that verifying may take from a running method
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
        self._waiting.append(make_outcome)

    def run_until(self, done: threading.Event) -> None:
        pause = SHORTEST_PAUSE
        while not done.wait(pause):
            started = time.thread_time()
            self.flush()
            pause = max(SHORTEST_PAUSE, (time.thread_time() - started) / SHARE)

    def flush(self) -> None:
        with self._lock:
            if not self._waiting:
                return
            try:
                outcome = replace(self._waiting.pop()(), status=Status.INTERRUPTED)
                latest = verified(self._case, self._problem, outcome, 0.0)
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
    """How `latest` ended, with the better solution and the tighter bound of the two."""
    if earlier is None or latest.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return latest
    sign = 1 if case.model.maximises else -1
    best = latest
    if earlier.objective is not None and (
        latest.objective is None
        # A later estimate rests on more samples, whichever way it moved.
        or (not latest.estimate and sign * (earlier.objective - latest.objective) > 0)
    ):
        best = replace(
            earlier,
            status=latest.status,
            message=latest.message,
            seconds=latest.seconds,
            out_of_memory=latest.out_of_memory,
        )
    bounds = [sign * result.bound for result in (latest, earlier) if result.bound is not None]
    if best.estimate or not bounds or sign * min(bounds) == best.bound:
        return best
    if best.objective is None:
        return replace(best, bound=sign * min(bounds))
    bound = sign * max(min(bounds), sign * best.objective)
    size = max(abs(best.objective), abs(bound), best.measures.get("gap_scale", 0))
    return replace(best, bound=bound, gap=abs(bound - best.objective) / (size or 1))
