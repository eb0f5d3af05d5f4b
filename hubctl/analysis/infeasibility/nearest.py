"""The value of one option, nearest to the given one, at which a case has a network."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from hubctl.solving.cases import Case
from hubctl.solving.result import Result

DIGITS = 5  # of the value that is told
COUNTS = ("max_hubs", "p", "q")
MOST_COUNTS = 50  # tried on either side
_MEASURES = {
    "max_time": "longest_time",
    "link_capacity": "greatest_link_flow",
    "max_investment": "investment",
}

Probe = Callable[[Case], Result | None]  # None if there is no network


class Undecided(Exception):
    """Time ran out before a case was settled."""


def nearest_value(case: Case, key: str, loose: tuple[Case, Result | None], probe: Probe) -> str:
    """A sentence, or nothing if the option is no number. `loose` is the case without it, solved."""
    given = getattr(case.settings, key)
    if key in COUNTS:
        return _nearest_count(case, key, given, probe)
    is_factor = (key, given) == ("capacity", "instance")
    if loose[1] is None or not (is_factor or isinstance(given, float)):
        return ""
    sign = -1 if key == "beta" and case.model.maximises else 1  # of a step that loosens

    def at(value: float) -> Case:
        if not is_factor:
            return case.but(**{key: sign * value})
        own = np.asarray(case.network.capacity)
        return replace(case, network=replace(case.network, capacity=value * own))

    def needed(solved: Case, result: Result, otherwise: float) -> float:
        need = _need(solved, result, key, case.network.capacity if is_factor else None)
        return otherwise if need is None else min(_rounded(need, ROUND_CEILING), otherwise)

    fails = 1.0 if is_factor else sign * given
    works, is_next = needed(loose[0], loose[1], math.inf if sign > 0 else 0.0), False
    try:
        while (below := _just_below(works)) > fails:
            middle = 2 * fails + (not fails) if works == math.inf else (fails + works) / 2
            trial = (
                below
                if is_next and works < math.inf
                else min(_rounded(middle, ROUND_CEILING), below)
            )
            result = probe(at(trial))
            fails, works = (fails, needed(at(trial), result, trial)) if result else (trial, works)
            is_next = bool(result) and works < trial  # a network's own need is often the least
        claim = "is the nearest value that works"
    except Undecided:
        claim = f"works, and {abs(fails):.{DIGITS}g} does not"
    if works == math.inf:
        return ""
    value = np.format_float_positional(abs(works), trim="-")
    return f"{value} times the capacities {claim}" if is_factor else f"{key}={value} {claim}"


def _nearest_count(case: Case, key: str, given: int, probe: Probe) -> str:
    for step in range(1, MOST_COUNTS):
        for count in (given + step, given - step)[: 1 if key == "max_hubs" else 2]:
            if count >= (key == "p") and probe(case.but(**{key: count})):
                return f"{key}={count} is the nearest value that works"
    return ""


def _need(case: Case, result: Result, key: str, capacities: np.ndarray | None) -> float | None:
    """The least value that lets this network pass."""
    if key in _MEASURES:
        return result.measures.get(_MEASURES[key])
    if key not in ("capacity", "max_access") or result.solution is None:
        return None
    design = case.model.describe(problem := case.pose(), result.solution)
    if key == "capacity":
        unit = problem.flows.sum() / case.network.flows.sum()
        loads = [
            usage.used / (1 if capacities is None else unit * capacities[hub] or math.nan)
            for hub, usage in design.hub_loads.items()
            if usage.used
        ]
        return max(loads) if loads and not np.isnan(loads).any() else None
    routes, apart = (
        design.routes.only(design.routes.hub_at(0) >= 0),
        np.where(np.eye(case.network.size), 0, case.network.distances),
    )
    return float(
        np.maximum(
            apart[routes.origin, routes.hub_at(0)], apart[routes.hub_at(-1), routes.destination]
        ).max(initial=0)
    )


def _rounded(value: float, way: str) -> float:
    return float(Context(DIGITS, way).create_decimal(f"{value:.12g}"))


def _just_below(value: float) -> float:
    if value in (0, math.inf):
        return value - 10.0**-DIGITS
    return float(
        Context(DIGITS, ROUND_FLOOR).next_minus(Context(DIGITS).create_decimal(repr(value)))
    )
