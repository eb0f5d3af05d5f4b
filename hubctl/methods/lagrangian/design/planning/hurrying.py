"""The late pairs that take a faster route, or are turned away, for the sake of punctuality."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.paths import best_routes, hubs_on
from hubctl.methods.lagrangian.design.evaluation.solutions import levels_built
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.parts.load_limits import LateLimit
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution, Route


class Remedy(NamedTuple):
    """A way to keep one pair from being late."""

    price: float  # what it loses, beyond the cost of lateness, for each unit of `relief`
    at: int  # the pair's place among the routes
    relief: float  # how much less flow is late beyond the share that may be
    route: Route | None  # None turns the pair away


def hurried(
    problem: DesignProblem,
    network: DesignSolution,
    routes: Sequence[Route],
    flows: Matrix,
    worth: Matrix,
) -> list[Route]:
    """These routes, with every remedy that pays, and with the cheapest that a share calls for.

    `worth` is by pair: what is lost on a unit that is turned away.
    """
    deadlines, deadline = problem.commodities.deadlines, problem.commodities.deadline
    assert deadlines is not None
    limit = next(iter(problem.limits(LateLimit)), LateLimit("", 1.0, by_origin=False))
    group_of = np.arange(problem.size) if limit.by_origin else np.zeros(problem.size, int)
    excess = np.zeros(problem.size)  # by group: the flow that is late beyond the share
    late = []
    for at, (i, j, _, path) in enumerate(routes):
        excess[group_of[i]] -= limit.share * flows[i, j]
        if deadlines.time_of(i, path, j) > deadline[i, j]:
            excess[group_of[i]] += flows[i, j]
            if path:
                late.append(at)

    changed: list[Route | None] = list(routes)
    remedies = _remedies(problem, network, {at: routes[at] for at in late}, worth, limit.share)
    for price, at, relief, route in sorted(remedies, key=lambda remedy: remedy.price):
        i, j, _, _ = routes[at]
        if price < 0 or excess[group_of[i]] > 0:
            excess[group_of[i]] -= relief * flows[i, j]
            changed[at] = route
    return [route for route in changed if route]


def _remedies(
    problem: DesignProblem,
    network: DesignSolution,
    late: dict[int, Route],
    worth: Matrix,
    share: float,
) -> Iterator[Remedy]:
    """The better one for each late pair that has any. Its relief is for each unit of flow."""
    deadlines = problem.commodities.deadlines
    if not late or deadlines is None:
        return
    plain = Presolved.of(replace(problem, rows=(), load_limits=(), price_levels=()))
    hub_set = HubSet(plain, np.array(network.hubs, int), WorkLimit(Control()))
    uses = np.array([np.isin(hub_set.hubs, own) for own in network.hubs_of])
    paths, timing = hub_set.paths(levels_built(hub_set, network)), hub_set.timing
    in_time, fast_path = best_routes(hub_set.network.access, timing, paths, uses)
    at_leisure = timing._replace(deadline=np.full_like(timing.deadline, np.inf))
    cheapest, _ = best_routes(hub_set.network.access, at_leisure, paths, uses)

    for at, (i, j, cost, _) in late.items():
        own = []
        if in_time[i, j] < np.inf:
            further_cost = in_time[i, j] - cheapest[i, j]
            hubs = hub_set.hubs[list(hubs_on(paths, fast_path[i, j]))].tolist()
            faster = i, j, cost + further_cost, hubs
            own.append(Remedy(further_cost - deadlines.late_cost, at, 1.0, faster))
        if worth[i, j] < np.inf:
            relief = max(1 - share, 1e-9)
            lost = worth[i, j] - cost - deadlines.late_cost
            own.append(Remedy(lost / relief, at, relief, None))
        if own:
            yield min(own, key=lambda remedy: remedy.price)
