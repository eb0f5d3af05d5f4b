"""Which options of an infeasible case conflict, found by solving it without some of them."""

import time
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import combinations
from typing import Any

from hubctl.analysis.infeasibility.feasibility import for_feasibility
from hubctl.analysis.infeasibility.nearest import Undecided, nearest_value
from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.core.spelling import text
from hubctl.models.common.values import UNAVAILABLE
from hubctl.models.design.problem import DesignProblem
from hubctl.solving.cases import Case
from hubctl.solving.result import Explained, Result

NEVER = 1e12  # a deadline, for models that need one
# By option: its value when it is left out. Those that are best to adjust come first.
_LOOSE: dict[str, Any] = {
    **dict.fromkeys(
        ("max_time", "max_access", "capacity", "link_capacity", "max_investment"), UNAVAILABLE
    ),
    **dict.fromkeys(("beta", "beta_express"), NEVER),
    **dict.fromkeys(("max_hubs", "p", "q"), None),
    **dict.fromkeys(("assign", "open_links", "closed_links", "open_hubs", "closed_hubs"), ()),
    "candidates": ("all",),
    "allocation": "multiple",
    "route_hubs": "any",
}


def explained(case: Case, result: Result, solve: Callable[[Case], Result], seconds: float) -> str:
    """The message of an infeasible case, with a conflict unless it names a single cause."""
    message = result.message
    if isinstance(result, Explained):
        return message
    trials = _Trials(case, solve, seconds)
    conflict, is_smallest = trials.smallest_conflict()
    if not conflict:
        return message
    given = [_as_written(case, key) for key in conflict]
    if len(given) == 1:
        sentences = [f"no network meets {given[0]}, even without the other options"]
    else:
        sentences = [f"these options conflict: {', '.join(given[:-1])} and {given[-1]}"]
    if not isinstance(
        case.pose(), DesignProblem
    ):  # then the message says more than a list of options
        sentences = [message, sentences[0][0].upper() + sentences[0][1:]]
    if not is_smallest:
        sentences.append(f"Fewer may conflict too, but {seconds:g} s were too short to tell")
    with suppress(Undecided):
        sentences += trials.remedy(conflict)
    return ". ".join(sentences)


class _Trials:
    def __init__(self, case: Case, solve: Callable[[Case], Result], seconds: float) -> None:
        self._case, self._solve, self._seconds = for_feasibility(case), solve, seconds
        self._deadline = time.monotonic() + seconds
        self._options = [key for key in _LOOSE if self._can_leave_out(case, key)]
        self._feasible: dict[frozenset[str], Result] = {}

    def smallest_conflict(self) -> tuple[list[str], bool]:
        """First one from which none can be dropped; then all smaller sets are tried."""
        conflict, is_certain = self._options, True
        for key in reversed(self._options):
            try:
                fewer = [other for other in conflict if other != key]
                conflict = conflict if self._is_feasible(fewer) else fewer
            except Undecided:
                is_certain = False
        for size in range(1, len(conflict)):
            for keys in combinations(self._options, size):
                try:
                    if not self._is_feasible(keys):
                        return list(keys), is_certain
                except Undecided:
                    return conflict, False
        return conflict, is_certain

    def remedy(self, conflict: list[str]) -> list[str]:
        """With all other options as they are if that can work, or else with the conflict's."""
        for kept, more in ((self._options, ""), (conflict, "; other options then still conflict")):
            for key in conflict:
                if self._is_feasible(others := [other for other in kept if other != key]):
                    loose = self._only(others)
                    value = nearest_value(
                        self._only(kept), key, (loose, self._probe(loose)), self._probe
                    )
                    if value:
                        return [value + more]
            if kept is self._options:
                for key in conflict:
                    if self._is_feasible([other for other in kept if other != key]):
                        return [f"Without {key} there is a network"]
        return []

    def _is_feasible(self, keys: Collection[str]) -> bool:
        """Leaving an option out never hurts, so a set is feasible if a larger one is."""
        if not any(known.issuperset(keys) for known in self._feasible):
            if (result := self._probe(self._only(keys))) is None:
                return False
            self._feasible[frozenset(keys)] = result
        return True

    def _probe(self, case: Case) -> Result | None:
        """Any network will do. No one case may take all the time."""
        left = self._deadline - time.monotonic()
        if left <= 0:
            raise Undecided
        method = "auto" if case.settings.method == "heuristic" else case.settings.method
        result = self._solve(
            case.but(gap=1.0, method=method, time_limit=min(left, self._seconds / 4))
        )
        if result.status == Status.INTERRUPTED:
            self._deadline = 0.0
        if result.solution is None and result.status != Status.INFEASIBLE:
            raise Undecided
        return result if result.solution is not None else None

    def _only(self, keys: Collection[str]) -> Case:
        return _without(self._case, [key for key in self._options if key not in keys])

    def _can_leave_out(self, case: Case, key: str) -> bool:
        settings = case.settings
        value = getattr(settings, key, None) if key in settings.model_fields_set else None
        if value in (None, (), _LOOSE[key]) or (key == "beta" and isinstance(value, str)):
            return False
        try:
            loose = _without(self._case, [key])
            type(loose.settings).model_validate(loose.settings.model_dump())
            loose.pose()
        except (InputError, ValueError):
            return False
        return True


def _without(case: Case, keys: list[str]) -> Case:
    loose = {key: _LOOSE[key] for key in keys}
    if "beta" in keys and case.model.maximises:  # a share to serve
        loose["beta"] = 0.0
    return case.but(**loose)


def _as_written(case: Case, key: str) -> str:
    value = getattr(case.settings, key)
    return key if isinstance(value, tuple) else f"{key}={text(value)}"
