"""Variable elimination for the formulation by pairs."""

from collections.abc import Callable, Iterator

import numpy as np

from hubctl.core.arrays import Mask, MaskMatrix, Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.models.common.sites import Legs
from hubctl.models.design.milp.traffic import useless_from
from hubctl.models.design.parts.load_limits import HubLimit, HubMinimum, SizeLimit
from hubctl.models.design.problem import DesignProblem


def may_take_shortcuts(problem: DesignProblem) -> bool:
    """Whether a pair may always enter the hubs later, or leave them sooner, if that is no dearer.

    Premises: it may use any hub, has no deadline, and no row, load limit or vehicle minds the
    change.
    """
    hub_loads = [x.load for x in problem.load_limits if isinstance(x, HubLimit | SizeLimit)]
    return (
        problem.resources.hubs_per_node is None
        and problem.commodities.deadlines is None
        and not problem.has_rows_on_flows
        and problem.fleet is None
        and not problem.limits(HubMinimum)
        and all(load.collection <= load.arrival for load in hub_loads)
    )


class UsefulLegs:
    """The legs that a pair may need, by position among the candidate hubs.

    A leg is useless if, with every hub and link open, no route over it is in time, or none costs
    less than turning the pair away. Where shortcuts may be taken, so is a link from k to l if
    entering at l, or leaving at k, is no dearer than the cheapest way to do so over that link.
    """

    def __init__(self, problem: DesignProblem) -> None:
        self._hubs = problem.sites.candidates
        self._transit = problem.commodities.transit
        self._deadline = problem.commodities.deadline
        self._useless_from = useless_from(problem)
        self._takes_shortcuts = may_take_shortcuts(problem)
        self._cost = _Lengths(problem, problem.cheapest_legs)
        self._time = _Lengths(problem, problem.commodities.time_legs)

    def may_be_late(self, i: int, j: int) -> bool:
        """False if the pair is in time even on the slowest link out of every hub."""
        time = self._time
        on_links = time.transfer.max(axis=1, where=time.transfer < np.inf, initial=0).sum()
        slowest = time.collect[i].max(initial=0) + on_links + time.deliver[j].max(initial=0)
        return bool(slowest > self._deadline[i, j])

    def first(self, i: int, j: int) -> Mask:
        return self._is_of_use(i, j, lambda legs: legs.collect[i] + legs.onward[j])

    def last(self, i: int, j: int) -> Mask:
        return self._is_of_use(i, j, lambda legs: legs.reach[i] + legs.deliver[j])

    def links(self, i: int, j: int) -> MaskMatrix:
        useful = self._is_of_use(
            i, j, lambda legs: legs.before_link[i][:, None] + legs.transfer + legs.after_link[j]
        )
        if self._takes_shortcuts:
            cost = self._cost
            useful &= cost.before_link[i][:, None] + cost.transfer < cost.collect[i]
            useful &= cost.transfer + cost.after_link[j] < cost.deliver[j][:, None]
        np.fill_diagonal(useful, False)
        return useful

    def paths(self, i: int, j: int) -> Iterator[tuple[int, ...]]:
        """Every route over useful legs that is in time, as nodes."""
        time, deadline = self._time, self._deadline[i, j]
        links, may_be_last = self.links(i, j), self.last(i, j)
        waiting: list[tuple[tuple, float]] = [
            ((k,), time.collect[i, k]) for k in np.flatnonzero(self.first(i, j))
        ]
        while waiting:
            path, so_far = waiting.pop()
            k = path[-1]
            if may_be_last[k] and so_far + time.deliver[j, k] <= deadline:
                yield tuple(self._hubs[list(path)].tolist())
            if len(path) > 1 and not self._transit:
                continue
            for l in np.flatnonzero(links[k]):
                arrival = so_far + time.transfer[k, l]
                if l not in path and arrival + time.after_link[j][l] <= deadline:
                    waiting.append(((*path, l), arrival))

    def _is_of_use(self, i: int, j: int, least: Callable[["_Lengths"], np.ndarray]) -> np.ndarray:
        pays = least(self._cost) < self._useless_from[i, j]
        return pays & (least(self._time) <= self._deadline[i, j])


class _Lengths:
    """The lengths of legs, and the least over any links: by node and hub, except `transfer`."""

    def __init__(self, problem: DesignProblem, legs: Legs) -> None:
        hubs, transit = problem.sites.candidates, problem.commodities.transit
        is_closed = np.isinf(problem.resources.links.cost)
        self.collect = legs.collect[:, hubs]
        self.deliver = legs.deliver[hubs].T
        self.transfer = np.where(is_closed, np.inf, legs.transfer)[np.ix_(hubs, hubs)]
        np.fill_diagonal(self.transfer, 0)
        between = shortest_paths(self.transfer) if transit else self.transfer
        self.reach = _extended(self.collect, between)
        self.onward = _extended(self.deliver, between.T)
        self.before_link = self.reach if transit else self.collect
        self.after_link = self.onward if transit else self.deliver


def _extended(access: Matrix, between: Matrix) -> Matrix:
    """By node and hub: the least length of an access leg and a way between hubs together."""
    return np.array([(row[:, None] + between).min(axis=0, initial=np.inf) for row in access])
