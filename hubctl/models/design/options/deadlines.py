"""`max_time`: the longest that a route may take, and how much may be late at what cost."""

from typing import Annotated, Literal

import numpy as np

from hubctl.core.arrays import IndexMatrix, Matrix
from hubctl.core.errors import SettingError
from hubctl.core.late_imports import csgraph
from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.sites import Legs, read_per_hub, read_per_pair
from hubctl.models.common.traits import Dial, Limit, Reads, Subject
from hubctl.models.common.values import (
    OR_PERCENTAGE,
    UNAVAILABLE,
    Amount,
    Fraction,
    PerHub,
    PerPairOrInf,
    Positive,
)
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.commodities import Deadlines
from hubctl.models.design.parts.load_limits import LateLimit
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.reach import needs_hubs
from hubctl.models.incomplete.problem import read_leg_times


def _longest_time(problem: DesignProblem, design: Design) -> float | None:
    if problem.scenarios or design.routes.time is None:
        return None
    return float(design.routes.time.max(initial=0))


def _is_timed(settings: "Keys") -> bool:
    return bool(
        settings.max_time or settings.speed or settings.link_speed or settings.handling_time
    )


class Keys(OptionKeys):
    max_time: Annotated[
        PerPairOrInf | None,
        Limit(UNAVAILABLE, Dial(_longest_time, subject=Subject.PROMISE), Quantity.TIME),
        Reads("times", _is_timed, "max_time"),
    ] = None
    times: PerPairOrInf | None = None
    speed: Positive | None = None
    link_speed: Positive | None = None
    handling_time: Annotated[
        PerHub, Reads("handling_time", lambda own: own.handling_time, "handling_time=instance")
    ] = 0.0
    on_time: Annotated[
        Fraction | None,
        OR_PERCENTAGE,
        Limit(off=0.0, adjusted=Dial(loosens_upward=False, subject=Subject.PROMISE)),
    ] = None
    on_time_by: Literal["all", "origin"] = "all"
    late_cost: Amount | None = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    _check_together(problem, settings)
    if settings.max_time is None and settings.times is None and not _is_timed(settings):
        return problem
    network = problem.network
    leg_time = link_time = read_leg_times(network, settings.times, settings.speed)
    if settings.link_speed is not None:
        link_time = read_leg_times(network, None, settings.link_speed)
    handling_time = read_per_hub(network, "handling_time", settings.handling_time)
    if settings.max_time is None:  # the times are only reported
        return problem
    max_time = read_per_pair(network, "max_time", settings.max_time)
    if np.isinf(max_time).all():
        return problem
    deadlines = Deadlines(max_time, leg_time, link_time, handling_time)
    may_be_late = (
        settings.late_cost is not None if settings.on_time is None else settings.on_time < 1
    )
    if may_be_late:
        deadlines = deadlines._replace(late_cost=settings.late_cost or 0.0)
    if may_be_late and settings.on_time:
        by_origin = settings.on_time_by == "origin"
        problem = problem.with_load_limit(LateLimit("on_time", 1 - settings.on_time, by_origin))
    return problem.with_commodities(deadlines=deadlines)


def _check_together(problem: DesignProblem, settings: Keys) -> None:
    for key in "on_time", "late_cost":
        if getattr(settings, key) is not None and settings.max_time is None:
            raise SettingError(key, "it needs max_time, which says what is late")
    if settings.on_time_by != "all" and settings.on_time is None:
        raise SettingError("on_time_by", "it says where `on_time` holds; give that")
    has_times = settings.speed or settings.times is not None or "times" in problem.network.matrices
    if settings.link_speed is not None and not has_times:
        raise SettingError("link_speed", "give `speed` or `times` for the other legs too")


def cause(problem: DesignProblem, settings: Keys) -> str:
    """The pair that is latest on its fastest route, with every candidate and link open."""
    deadlines, needs = problem.commodities.deadlines, needs_hubs(problem)
    if deadlines is None or not deadlines.are_hard or not needs.any():
        return ""
    times, deadline = _available_times(problem), problem.commodities.deadline
    origins = np.flatnonzero((needs & (_by_nearest_hubs(times) > deadline)).any(axis=1))
    if not len(origins):
        return ""
    between, previous = _between_hubs(times.transfer, problem.commodities.transit)
    lateness = np.full(needs.shape, -np.inf)
    for i in origins.tolist():
        arrivals = (times.collect[i, :, None] + between).min(axis=0)
        fastest = (arrivals[:, None] + times.deliver).min(axis=0)
        is_late = needs[i] & (fastest > deadline[i]) & np.isfinite(fastest)
        lateness[i, is_late] = fastest[is_late] - deadlines.max_time[i, is_late]
    if not (count := np.isfinite(lateness).sum()):
        return ""

    i, j = divmod(int(lateness.argmax()), problem.size)
    journeys = times.collect[i, :, None] + between + times.deliver[:, j]
    first, last = divmod(int(journeys.argmin()), len(between))
    path = [last]
    while path[0] != first:
        path.insert(0, previous[first, path[0]])
    why = _too_late(problem, deadlines, i, problem.sites.candidates[path].tolist(), j)
    return why if count == 1 else f"{why}. It is the latest of {count:,} such pairs"


def _available_times(problem: DesignProblem) -> Legs:
    """To, between and from the candidate hubs. They are infinite on legs that cannot be used."""
    hubs, costs, times = (
        problem.sites.candidates,
        problem.cheapest_legs,
        problem.commodities.time_legs,
    )
    is_closed = np.isinf(costs.transfer + problem.resources.links.cost)
    np.fill_diagonal(is_closed, False)
    return Legs(
        collect=np.where(np.isinf(costs.collect), np.inf, times.collect)[:, hubs],
        transfer=np.where(is_closed, np.inf, times.transfer)[np.ix_(hubs, hubs)],
        deliver=np.where(np.isinf(costs.deliver), np.inf, times.deliver)[hubs],
    )


def _by_nearest_hubs(times: Legs) -> Matrix:
    """By pair: the time of one good route, which spares most origins the exact search."""
    first, last = times.collect.argmin(axis=1), times.deliver.argmin(axis=0)
    collection, distribution = times.collect.min(axis=1), times.deliver.min(axis=0)
    over_both = collection[:, None] + times.transfer[np.ix_(first, last)] + distribution
    return np.minimum(over_both, collection[:, None] + times.deliver[first])


def _between_hubs(transfer: Matrix, transit: bool) -> tuple[Matrix, IndexMatrix]:
    """The least time from hub to hub, and the hub before the last on the way."""
    if transit:
        graph = csgraph.csgraph_from_dense(transfer, np.inf)
        return csgraph.shortest_path(graph, return_predecessors=True)
    return transfer, np.indices(transfer.shape)[0]


def _too_late(problem: DesignProblem, deadlines: Deadlines, i: int, hubs: list[int], j: int) -> str:
    label = problem.sites.label
    stops = [*({i} - {hubs[0]}), *hubs, *({j} - {hubs[-1]})]
    return (
        f"{label(i)} to {label(j)} cannot arrive within "
        f"max_time = {problem.told(deadlines.max_time[i, j], Quantity.TIME)}: "
        f"its fastest route, {' > '.join(map(label, stops))}, "
        f"takes {problem.told(deadlines.time_of(i, hubs, j), Quantity.TIME)}"
    )


OPTION = Option(Keys, add, cause=cause)
