"""Solve one case in this process, and accept the answer only once it is verified."""

import time
from collections.abc import Callable
from dataclasses import replace

from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError, TooLargeError, VerificationError
from hubctl.methods import find_method, prepare
from hubctl.solving.cases import Case
from hubctl.solving.causes import with_single_cause
from hubctl.solving.proof import unsolved, verified
from hubctl.solving.result import Explained, Ranked, Result, to_record


def execute(
    case: Case, control: Control, on_clock: Callable[[bool], None] = lambda running: None
) -> Result:
    """`on_clock` is told when the time limit starts and stops counting."""
    settings = case.settings
    solve = find_method(settings.model, settings.method)
    prepare(settings)  # before the clock starts
    on_clock(True)
    started = time.monotonic()
    control = replace(
        control,
        solver=settings.solver,
        gap=settings.gap,
        threads=settings.threads,
        ranks=case.ranks,
        deadline=started + (settings.time_limit or float("inf")),
        memory_limit=settings.memory_limit,
    )
    try:
        problem = case.pose()
        outcome = solve(problem, control)
        seconds = time.monotonic() - started
        on_clock(False)
        lacks_a_measure = outcome.status is Status.OPTIMAL and None in outcome.statistics.values()
        if lacks_a_measure and control.stop.is_set():  # or no later run would fill it in
            outcome = replace(outcome, status=Status.INTERRUPTED)
        if outcome.status is Status.INFEASIBLE:
            outcome = with_single_cause(problem, outcome)
        best, *others = (
            verified(case, problem, one, seconds) for one in (outcome, *outcome.runners_up)
        )
        if outcome.has_single_cause:
            return Explained(**to_record(best))
        return Ranked(**to_record(best), runners_up=others) if others else best
    except (TooLargeError, MemoryError) as error:
        message = f"out of memory: {error}".rstrip(": ")
    except SolverError as error:
        message = f"solver error: {error}"
    except VerificationError as error:
        message = f"the solution failed verification: {error}"
    return unsolved(case, Status.FAILED, message, time.monotonic() - started)
