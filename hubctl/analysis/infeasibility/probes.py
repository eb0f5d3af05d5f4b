"""Solves that only ask whether a case has a network, within one limit on their time."""

from collections.abc import Callable
from dataclasses import replace

from hubctl.core import case_clock
from hubctl.core.control import Status
from hubctl.models.common.base import Solution
from hubctl.solving.cases import Case
from hubctl.solving.result import Result

LONGEST_PROBE = 0.25  # of all the time
_FURTHER_SOLVES = ("lp_gap", "cost_increase")  # settings that ask for measures of an optimum


class Undecided(Exception):
    """Time ran out before a case was settled."""


class Prober:
    def __init__(self, solve: Callable[[Case], Result], seconds: float) -> None:
        self._solve = solve
        self._seconds = seconds
        self._deadline = case_clock.now() + seconds

    def network_of(self, case: Case) -> Solution | None:
        """Any network of the case, or None if it has none. Raises Undecided."""
        left = self._deadline - case_clock.now()
        if left <= 0:
            raise Undecided
        limit = min(left, LONGEST_PROBE * self._seconds)
        plain = {key: False for key in _FURTHER_SOLVES if hasattr(case.settings, key)}
        case = case.but(gap=1.0, method="auto", time_limit=limit, **plain)
        result = self._solve(replace(case, seeks_any_network=True))
        if result.status == Status.INTERRUPTED:
            self._deadline = 0.0
        if result.solution is None and result.status != Status.INFEASIBLE:
            raise Undecided
        return result.solution
