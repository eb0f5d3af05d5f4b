"""Variable elimination for the formulation by pairs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices, Mask, MaskMatrix
from hubctl.core.geometry import shortest_paths
from hubctl.models.common.sites import Legs
from hubctl.models.design.problem import DesignProblem


class UsefulLegs:
    """The legs that a pair may need, by position among the candidate hubs.

    A leg is useless if, with every hub and link open, no route over it is in time, or none costs
    less than the pair's revenue. Under multiple allocation a link from k to l is also useless if
    entering at l, or leaving at k, is no dearer than the cheapest way to do so over that link;
    unless that may be too slow, or fill another hub.
    """

    def __init__(self, problem: DesignProblem) -> None:
        self._problem, self._hubs, closed = (
            problem,
            problem.sites.candidates,
            np.isinf(problem.link_cost),
        )
        is_collected = problem.capacity is not None and problem.capacity_counts == "collected"
        self._multiple = (
            problem.allocation is None and problem.max_time is None and not is_collected
        )
        self._multiple &= not problem.keeps_all_routes
        self._cost = _Lengths(problem.cheapest_legs, self._hubs, closed, problem.transit)
        self._time = _Lengths(problem.time_legs, self._hubs, closed, problem.transit)

    def may_be_late(self, i: int, j: int) -> bool:
        """False if the pair is in time even on the slowest link out of every hub."""
        time = self._time
        on_links = time.transfer.max(axis=1, where=time.transfer < np.inf, initial=0).sum()
        slowest = time.collect[i].max(initial=0) + on_links + time.deliver[j].max(initial=0)
        return bool(slowest > self._problem.deadline[i, j])

    def first(self, i: int, j: int) -> Mask:
        return self._is_of_use(i, j, lambda legs: legs.collect[i] + legs.onward[j])

    def last(self, i: int, j: int) -> Mask:
        return self._is_of_use(i, j, lambda legs: legs.reach[i] + legs.deliver[j])

    def links(self, i: int, j: int) -> MaskMatrix:
        useful = self._is_of_use(
            i, j, lambda legs: legs.before[i][:, None] + legs.transfer + legs.after[j]
        )
        if self._multiple:
            cost = self._cost
            useful &= cost.before[i][:, None] + cost.transfer < cost.collect[i]
            useful &= cost.transfer + cost.after[j] < cost.deliver[j][:, None]
        np.fill_diagonal(useful, False)
        return useful

    def paths(self, i: int, j: int) -> Iterator[tuple[int, ...]]:
        """Every route over useful legs that is in time, as nodes."""
        problem, time, links, last = self._problem, self._time, self.links(i, j), self.last(i, j)
        deadline = problem.deadline[i, j]
        waiting: list[tuple[tuple, float]] = [
            ((k,), time.collect[i, k]) for k in np.flatnonzero(self.first(i, j))
        ]
        while waiting:
            path, so_far = waiting.pop()
            if last[k := path[-1]] and so_far + time.deliver[j, k] <= deadline:
                yield tuple(self._hubs[list(path)].tolist())
            for l in np.flatnonzero(links[k]) if problem.transit or len(path) == 1 else ():
                if l not in path and so_far + time.transfer[k, l] + time.after[j][l] <= deadline:
                    waiting.append(((*path, l), so_far + time.transfer[k, l]))

    def _is_of_use(self, i: int, j: int, least: Callable[["_Lengths"], np.ndarray]) -> np.ndarray:
        pays = least(self._cost) < self._problem.worth_below[i, j]
        return pays & (least(self._time) <= self._problem.deadline[i, j])


class _Lengths:
    """Of legs, and the least ones over any links: by node and hub, but for `transfer`."""

    def __init__(self, legs: Legs, hubs: Indices, closed: MaskMatrix, transit: bool) -> None:
        self.collect, self.deliver = legs.collect[:, hubs], legs.deliver[hubs].T
        self.transfer = np.where(closed, np.inf, legs.transfer)[np.ix_(hubs, hubs)]
        np.fill_diagonal(self.transfer, 0)
        between = shortest_paths(self.transfer) if transit else self.transfer
        self.reach = [(row[:, None] + between).min(axis=0, initial=np.inf) for row in self.collect]
        self.onward = [(between + row).min(axis=1, initial=np.inf) for row in self.deliver]
        # What a route over a link has before it, and after it
        self.before: Any = self.reach if transit else self.collect
        self.after: Any = self.onward if transit else self.deliver
