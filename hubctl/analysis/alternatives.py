"""The best few hub sets of a case, each with its best network."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.core.control import Status
from hubctl.core.errors import InputError
from hubctl.methods import can_rank
from hubctl.solving.cases import Case
from hubctl.solving.proof import recheck
from hubctl.solving.result import Ranked, Result, to_record

Solve = Callable[[Case], Result]
MOST = 1000


class _Part(NamedTuple):
    """The hub sets that have some hubs and lack others, and the best of them."""

    opened: Mask
    allowed: Mask
    best: Result


def check_alternatives(case: Case, count: object) -> None:
    if not isinstance(count, int | np.integer) or not 1 <= count <= MOST:
        raise InputError(
            f"alternatives: expected a whole number from 1 to {MOST:,}, found {count!r}"
        )
    if "samples" in type(case.settings).model_fields:
        raise InputError(f"alternatives cannot be proven for {case.settings.model}, which samples")
    if case.settings.method == "heuristic":
        raise InputError(
            "alternatives are proven to be the next best, which method=heuristic cannot do"
        )
    case.require_comparable_objective("alternatives")


def ranked(case: Case, count: int, solve: Solve) -> list[Result]:
    """The best first. Each one's bound holds for every hub set but those before it.

    If the search was stopped before it could tell whether there are more, the last has no solution.
    """
    if not can_rank(case.settings):
        return _by_parts(case, count, solve)
    best = solve(replace(case, ranks=count))
    if isinstance(best, Ranked):
        return [Result(**to_record(best)), *best.runners_up]
    return [best]


def _by_parts(case: Case, count: int, solve: Solve) -> list[Result]:
    """Lawler (1972), for any method: the next best is the best of the parts that are left."""
    first, sites = solve(case), case.pose().sites
    deadline = time.monotonic() + (case.settings.time_limit or np.inf) - first.seconds
    sign, has_count = 1 if case.model.maximises else -1, bool(dict(case.settings).get("p"))
    part, results = _Part(sites.required, sites.allowed, first), [first]
    waiting: list[_Part] = []
    while len(results) < count and (status := results[-1].status) == Status.OPTIMAL:
        for opened, allowed in _without_its_best(part, fixed_count=has_count):
            if (left := deadline - time.monotonic()) <= 0:
                status = Status.TIME_LIMIT.value
                break
            best = solve(_within(case, opened, allowed, left))
            waiting += [_Part(opened, allowed, best)] * (best.solution is not None)
            if best.status not in (Status.OPTIMAL, Status.INFEASIBLE):
                status = best.status
                break
        if not waiting:
            return results + [Result(first.settings, status)] * (status != Status.OPTIMAL)
        unfinished = [] if status == Status.OPTIMAL else [part]
        bounds = (one.best.bound for one in unfinished + waiting)
        bound = sign * max(sign * one for one in bounds if one is not None)
        waiting.sort(key=lambda one: sign * (one.best.objective or 0.0))
        value = (part := waiting.pop()).best.objective or 0.0
        gap = abs(bound - value) / (max(abs(bound), abs(value)) or 1)
        results.append(
            replace(part.best, settings=first.settings, status=status, bound=bound, gap=gap)
        )
        recheck(case, results[-1])
    return results


def _without_its_best(part: _Part, *, fixed_count: bool) -> Iterator[tuple[Mask, Mask]]:
    """Each agrees with that set on the first few hubs, and differs at the next."""
    opened, allowed = part.opened.copy(), part.allowed.copy()
    is_hub = np.isin(np.arange(len(opened)) + 1, part.best.hubs)
    for node in np.flatnonzero(is_hub & ~opened):
        yield opened.copy(), allowed & (np.arange(len(opened)) != node)
        opened[node] = True
    for node in () if fixed_count else np.flatnonzero(allowed & ~opened):
        yield opened | (np.arange(len(opened)) == node), allowed.copy()
        allowed[node] = False


def _within(case: Case, opened: Mask, allowed: Mask, seconds: float) -> Case:
    names = np.array(case.network.names)
    return case.but(
        open_hubs=tuple(names[opened].tolist()),
        closed_hubs=tuple(names[~allowed].tolist()),
        time_limit=seconds if seconds < np.inf else None,
    )
