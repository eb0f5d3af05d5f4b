"""The best few hub sets of a case, each with its best network."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Mask
from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.methods import can_rank
from hubctl.models import FAMILIES, ModelFamily
from hubctl.solving.cases import Case
from hubctl.solving.proof import recheck, relative_gap, sign_of
from hubctl.solving.result import PROVEN, Ranked, Result, to_record

Solve = Callable[[Case], Result]
MOST_ALTERNATIVES = 1000


class _Part(NamedTuple):
    """The hub sets that have some hubs and lack others, and the best of them."""

    opened: Mask
    allowed: Mask
    best: Result


def check_alternatives(case: Case, count: object) -> None:
    """Raise InputError unless so many of the case's best hub sets can be found and proven."""
    if not isinstance(count, int | np.integer) or not 1 <= count <= MOST_ALTERNATIVES:
        expected = f"a whole number from 1 to {MOST_ALTERNATIVES:,}"
        raise InputError(f"alternatives: expected {expected}, found {count!r}")
    if FAMILIES[case.settings.model] is ModelFamily.UNCERTAIN:
        raise InputError(f"alternatives cannot be proven for {case.settings.model}, which samples")
    if (method := case.settings.method) == "heuristic" or case.own_method:
        raise InputError(
            f"alternatives are proven to be the next best, which method={method} cannot do"
        )
    if case.settings.rows:
        raise InputError("alternatives cannot be ranked under `rows`")
    case.require_comparable_objective("alternatives")


def ranked(case: Case, count: int, solve: Solve) -> list[Result]:
    """The best hub sets, best first. Each one's bound holds for every hub set but those before it.

    If the search was stopped before it could tell whether there are more, the last has no solution.
    """
    if not can_rank(case.settings):
        return _PartitionSearch(case, solve).best(count)
    best = solve(replace(case, ranks=count))
    if isinstance(best, Ranked):
        return [Result(**to_record(best)), *best.runners_up]
    return [best]


class _PartitionSearch:
    """The ranking of Lawler (1972), which works with any method.

    The hub sets that are not ranked yet are split into parts, and the best of each part is found.
    The best of these is the next in rank, and the rest of its part is split in turn.
    """

    def __init__(self, case: Case, solve: Solve) -> None:
        self._case = case
        self._solve = solve
        self._deadline = math.inf
        self._waiting: list[_Part] = []  # the parts whose best is not ranked yet

    def best(self, count: int) -> list[Result]:
        first = self._solve(self._case)
        sites = self._case.pose().sites
        time_limit = self._case.settings.time_limit or math.inf
        self._deadline = case_clock.now() + time_limit - first.seconds

        part = _Part(sites.required, sites.allowed, first)
        results = [first]
        while len(results) < count and results[-1].status == Status.OPTIMAL:
            status = self._split(part)
            is_proven = status == Status.OPTIMAL
            if not self._waiting:
                if not is_proven:
                    results.append(Result(first.settings, status))
                break
            # A part that was not split to the end may still hold better hub sets.
            bound = self._weakest_bound(self._waiting if is_proven else [part, *self._waiting])
            part = self._pop_best_part()
            gap = abs(relative_gap(self._case.model, _objective(part), bound))
            result = replace(
                part.best, settings=first.settings, status=status, bound=bound, gap=gap
            )
            recheck(self._case, result)
            results.append(result)
        return results

    def _split(self, part: _Part) -> str:
        """Solve the parts of what is left of one. The status is optimal if all were proven."""
        has_fixed_count = bool(getattr(self._case.settings, "p", None))
        for opened, allowed in _without_its_best(part, has_fixed_count=has_fixed_count):
            seconds_left = self._deadline - case_clock.now()
            if seconds_left <= 0:
                return Status.TIME_LIMIT.value
            best = self._solve(_within(self._case, opened, allowed, seconds_left))
            if best.solution is not None:
                self._waiting.append(_Part(opened, allowed, best))
            if best.status not in PROVEN:
                return best.status
        return Status.OPTIMAL.value

    def _weakest_bound(self, parts: list[_Part]) -> float:
        bounds = [part.best.bound for part in parts if part.best.bound is not None]
        return max(bounds) if self._case.model.maximises else min(bounds)

    def _pop_best_part(self) -> _Part:
        sign = sign_of(self._case.model)
        self._waiting.sort(key=lambda part: sign * _objective(part))
        return self._waiting.pop()


def _objective(part: _Part) -> float:
    assert part.best.objective is not None
    return part.best.objective


def _without_its_best(part: _Part, *, has_fixed_count: bool) -> Iterator[tuple[Mask, Mask]]:
    """The opened and the allowed hubs of the parts that cover all other hub sets of a part.

    Each agrees with its best set on the first few nodes, and differs at the next.
    """
    opened = part.opened.copy()
    allowed = part.allowed.copy()
    nodes = np.arange(len(opened))
    is_hub = np.isin(nodes + 1, part.best.hubs)
    for hub in np.flatnonzero(is_hub & ~opened):
        yield opened.copy(), allowed & (nodes != hub)
        opened[hub] = True
    if has_fixed_count:
        return  # no other set has all these hubs
    for node in np.flatnonzero(allowed & ~opened):
        yield opened | (nodes == node), allowed.copy()
        allowed[node] = False


def _within(case: Case, opened: Mask, allowed: Mask, seconds: float) -> Case:
    names = np.array(case.network.names)
    return case.but(
        open_hubs=tuple(names[opened].tolist()),
        closed_hubs=tuple(names[~allowed].tolist()),
        time_limit=seconds if seconds < math.inf else None,
    )
