"""Which limits of an infeasible case conflict, found by solving it without some of them."""

from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import combinations

from hubctl.analysis.infeasibility.nearest import nearest_value
from hubctl.analysis.infeasibility.probes import Prober, Undecided
from hubctl.core.errors import InputError
from hubctl.core.spelling import text
from hubctl.models.common.notation import Notation
from hubctl.models.common.traits import Limit, limits_in_force, quantity_of, with_trait
from hubctl.models.design.problem import DesignProblem
from hubctl.solving.cases import Case
from hubctl.solving.result import Explained, Result


def explained(case: Case, result: Result, solve: Callable[[Case], Result], seconds: float) -> str:
    """The message of an infeasible case, with a conflict unless it names a single cause."""
    if isinstance(result, Explained):
        return result.message
    search = _ConflictSearch(case, Prober(solve, seconds))
    conflict, is_smallest = search.smallest_conflict()
    if not conflict:
        return result.message
    *others, last = (_as_written(case, key) for key in conflict)
    if others:
        finding = f"these options conflict: {', '.join(others)} and {last}"
    else:
        finding = f"no network meets {last}, even without the other options"
    sentences = [finding]
    if not isinstance(case.pose(), DesignProblem):  # then the message says more than a list of keys
        sentences = [result.message, finding[0].upper() + finding[1:]]
    if not is_smallest:
        sentences.append(f"Fewer may conflict too, but {seconds:g} s were too short to tell")
    with suppress(Undecided):
        sentences += search.remedy(conflict)
    return ". ".join(sentences)


class _ConflictSearch:
    def __init__(self, case: Case, prober: Prober) -> None:
        self._case = _spelled_out(case)
        self._prober = prober
        limits = limits_in_force(case.settings).items()
        self._limits = {key: limit for key, limit in limits if self._can_leave_out(key, limit)}
        self._feasible: list[set[str]] = []

    def smallest_conflict(self) -> tuple[list[str], bool]:
        """Some limits that no network meets, and whether no fewer will do.

        First it finds a set from which none can be dropped, and then tries all smaller sets.
        """
        conflict, is_certain = list(self._limits), True
        for key in reversed(self._limits):
            try:
                if not self._is_feasible(fewer := _without(conflict, key)):
                    conflict = fewer
            except Undecided:
                is_certain = False
        try:
            for size in range(1, len(conflict)):
                for keys in combinations(self._limits, size):
                    if not self._is_feasible(keys):
                        return list(keys), is_certain
        except Undecided:
            is_certain = False
        return conflict, is_certain

    def remedy(self, conflict: list[str]) -> list[str]:
        """A sentence on one change that helps, if possible with all other limits as they are."""
        every = list(self._limits)
        if sentence := self._adjustment(conflict, every):
            return [sentence]
        for key in conflict:
            if self._is_feasible(_without(every, key)):
                return [f"Without {key} there is a network"]
        if sentence := self._adjustment(conflict, conflict):
            return [f"{sentence}; other options then still conflict"]
        return []

    def _adjustment(self, conflict: list[str], kept: list[str]) -> str:
        for key in conflict:
            others, adjusted = _without(kept, key), self._limits[key].adjusted
            if adjusted and self._is_feasible(others):
                case, loose = self._only(kept), self._only(others)
                if sentence := nearest_value(case, key, adjusted, loose, self._prober):
                    return sentence
        return ""

    def _is_feasible(self, keys: Collection[str]) -> bool:
        """Leaving a limit out never hurts, so a set is feasible if a larger one is."""
        if any(known.issuperset(keys) for known in self._feasible):
            return True
        if self._prober.network_of(self._only(keys)) is None:
            return False
        self._feasible.append(set(keys))
        return True

    def _only(self, keys: Collection[str]) -> Case:
        off = {key: limit.off for key, limit in self._limits.items() if key not in keys}
        return self._case.but(**off)

    def _can_leave_out(self, key: str, limit: Limit) -> bool:
        if not limit.is_looser_off(getattr(self._case.settings, key)):
            return False
        try:
            self._case.but(**{key: limit.off}).pose()
        except InputError:
            return False
        return True


def _spelled_out(case: Case) -> Case:
    """The same case, in which leaving out one limit changes the meaning of no other."""
    problem, limits = case.pose(), with_trait(type(case.settings), Limit)
    return case.but(
        **{
            key: one.spelled_out(case.network, problem)
            for key, one in limits.items()
            if one.spelled_out
        }
    )


def _without(keys: list[str], key: str) -> list[str]:
    return [other for other in keys if other != key]


def _as_written(case: Case, key: str) -> str:
    value = getattr(case.settings, key)
    if isinstance(value, tuple):
        return key
    if isinstance(value, float) and (quantity := quantity_of(case.settings, key)):
        return f"{key}={Notation.of(case.settings).as_setting(value, quantity)}"
    return f"{key}={text(value)}"
