"""Solve one case in this process, and accept the answer only once it is verified."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hubctl.core import case_clock
from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError, TooLargeError, VerificationError
from hubctl.core.timeline import Moment, Timeline
from hubctl.methods import find_method
from hubctl.methods.common.outcome import Outcome
from hubctl.solving.cases import Case
from hubctl.solving.certificates import certified_as_stored
from hubctl.solving.proof import unsolved, verified
from hubctl.solving.result import Explained, Ranked, Result, to_record


def execute(
    case: Case,
    control: Control,
    on_clock: Callable[[bool], None] = lambda running: None,
    *,
    solve: Callable[[Any, Control], Outcome] | None = None,
) -> Result:
    """`on_clock` is told when the time limit starts and stops counting.

    `solve` takes the place of the case's own method.
    """
    # Both price networks, and so come back here for cases that have neither.
    from hubctl.solving.own_method.scoring import solve_by_own_method
    from hubctl.solving.pricing.start import Start

    started = case_clock.now()
    try:
        problem = case.pose()
        if case.to_certify is not None:
            start = partial(start_clock, case, control, on_clock)
            return certified_as_stored(case, case.to_certify, start)
        if case.own_method is not None:
            return solve_by_own_method(case, control, on_clock)
        solve = solve or _method_of(case)
        first = Start.of(case)
        on_clock(True)
        started = case_clock.now()
        stopwatch = _Stopwatch(control_for(case, control, started), started, case)
        outcome = solve(problem, first.handed_to(stopwatch.control))
        outcome = stopwatch.timed(first.or_better(outcome))
        seconds = case_clock.now() - started
        on_clock(False)
        lacks_a_measure = outcome.status is Status.OPTIMAL and None in outcome.statistics.values()
        if lacks_a_measure and control.stop.is_set():  # or no later run would fill it in
            outcome = replace(outcome, status=Status.INTERRUPTED)
        return _result(case, problem, outcome, seconds)
    except (TooLargeError, MemoryError) as error:
        message = f"out of memory: {error}".rstrip(": ")
        failed = unsolved(case, Status.FAILED, message, case_clock.now() - started)
        return replace(failed, out_of_memory=True)
    except SolverError as error:
        message = f"solver error: {error}"
    except VerificationError as error:
        message = f"the solution failed verification: {error}"
    return unsolved(case, Status.FAILED, message, case_clock.now() - started)


def _method_of(case: Case) -> Callable[[Any, Control], Outcome]:
    method = find_method(case.settings.model, case.settings.method)  # loads before the clock starts
    if not case.settings.rows:
        return method
    from hubctl.solving.own_rows.function import solve_under_function  # late, as it needs PuLP

    return lambda _, control: solve_under_function(case, control)


def start_clock(
    case: Case, control: Control, on_clock: Callable[[bool], None] = lambda running: None
) -> Control:
    """The control of a search that starts now."""
    on_clock(True)
    return control_for(case, control, case_clock.now())


def control_for(case: Case, control: Control, started: float) -> Control:
    """The control with the case's solver and limits."""
    settings = case.settings
    return replace(
        control,
        solver=settings.solver,
        gap=settings.gap,
        threads=settings.threads,
        ranks=case.ranks,
        deadline=started + (settings.time_limit or math.inf),
        memory_limit=settings.memory_limit,
    )


class _Stopwatch:
    """Puts what a method tracks on a timeline, and gives that to each of its outcomes."""

    def __init__(self, control: Control, started: float, case: Case) -> None:
        self._started = started
        self._timeline = Timeline(maximise=case.model.maximises)
        self._pass_on = control.publish
        self.control = replace(control, track=self._track, publish=self._publish)

    def timed(self, outcome: Outcome, seconds: float | None = None) -> Outcome:
        """An outcome with the timeline that led to it after so many seconds, or else by now."""
        if outcome.timeline:
            return outcome
        end = Moment(seconds or self._seconds(), outcome.objective, outcome.bound)
        return replace(outcome, timeline=self._timeline.until(end))

    def _track(self, objective: float | None, bound: float | None) -> None:
        self._timeline.note(self._seconds(), objective, bound)

    def _publish(self, make_outcome: Callable[[], Outcome]) -> None:
        seconds = self._seconds()
        self._pass_on(lambda: self.timed(make_outcome(), seconds))

    def _seconds(self) -> float:
        return case_clock.now() - self._started


def _result(case: Case, problem: Any, outcome: Outcome, seconds: float) -> Result:
    best = verified(case, problem, outcome, seconds)
    if outcome.has_single_cause:
        return Explained(**to_record(best))
    if others := [verified(case, problem, other, seconds) for other in outcome.runners_up]:
        return Ranked(**to_record(best), runners_up=others)
    return best
