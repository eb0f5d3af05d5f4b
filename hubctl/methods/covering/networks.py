"""List the networks that meet a service bound within a budget. Both may tighten meanwhile."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.core.control import Control
from hubctl.methods.covering import cost_bounds, link_search, reach
from hubctl.methods.covering.link_search import EXHAUSTED, FOUND, KEPT, PAUSED
from hubctl.models.covering.problem import CoveringProblem

STEPS = 50_000  # of one covering test; an unsettled test just prunes nothing


class Layout(NamedTuple):
    hubs: Indices
    links: list[tuple[int, int]]
    radii: Vector


class NetworkSearch:
    """The budget limits the cost of hubs and links; for `center`, the number of links."""

    def __init__(
        self, problem: CoveringProblem, control: Control, beta: float, budget: float
    ) -> None:
        self.problem = problem
        self.control = control
        self.beta = beta
        self.budget = budget
        self.nodes = 0
        self._legs = problem.legs
        farthest = np.argsort(-np.triu(problem.times), axis=None)[: 2 * len(self._legs)]
        self._far_pairs = np.column_stack(np.divmod(farthest, len(self._legs)))

    @property
    def budget(self) -> float:
        return self._budget

    @budget.setter
    def budget(self, budget: float) -> None:
        """What is beyond the budget is clipped, so that sums of costs lose nothing to rounding."""
        problem, self._budget, beyond = self.problem, budget, 2 * budget or 1.0
        self._hub_cost = np.minimum(problem.sites.cost, beyond)
        self._link_cost = np.minimum(problem.link_cost, beyond)
        if problem.is_center:
            self._link_cost = np.ones_like(problem.link_cost)
        apart = self._link_cost + np.diag(np.full(len(problem.times), np.inf))
        self._least_link = apart[:, problem.sites.allowed].min(axis=1, initial=beyond)

    def layouts(self, nodes: float = math.inf) -> Iterator[Layout]:
        """Each layout must be ruled out, by a lower budget or beta, before the next comes."""
        sites, count = self.problem.sites, self.problem.hub_count
        stack = [
            (np.flatnonzero(sites.required), np.flatnonzero(sites.allowed & ~sites.required), True)
        ]
        last = self.nodes + nodes
        while stack and self.nodes < last and not self.control.expired:
            opened, free, is_new = stack.pop()
            self.nodes += 1
            if len(opened) == count:
                yield from self.link(opened)
                continue
            affordable = self._affordable(opened, free)
            if affordable is None or len(opened) + len(affordable) < (count or 1):
                continue
            free = affordable
            needed = self.cover(opened, free)
            if needed is None:
                continue
            if is_new and count is None and len(opened):
                yield from self.link(opened)
            if len(free):
                hub = needed[0] if len(needed) else self._most_remote(opened, free)
                rest = free[free != hub]
                stack += [(opened, rest, False), (np.append(opened, hub), rest, True)]

    def cover(self, opened: Indices, free: Indices) -> Indices | None:
        """Free hubs that meet the bound with the open ones if all links exist; None if none can.

        cost >= sum over hubs of (its cost + its cheapest link) - the cheapest link of any one hub.
        """
        problem, hubs = self.problem, np.concatenate([opened, free])
        if problem.hub_count:
            cost, budget = np.ones(len(hubs)), float(problem.hub_count - len(opened))
        else:
            cost = self._hub_cost[hubs] + self._least_link[hubs]
            uncharged = self._least_link[opened if len(opened) else hubs].max()
            budget = self.budget - cost[: len(opened)].sum() + uncharged
        radii, is_open = np.full(len(hubs), reach.CLOSED), np.arange(len(hubs)) < len(opened)
        found = budget >= 0 and reach.find_radii(
            self._access(hubs),
            self._legs[hubs[:, None], hubs],
            ~np.eye(len(hubs), dtype=bool),
            problem.is_three_stop,
            is_open,
            cost,
            budget,
            self.beta,
            STEPS,
            radii,
        )
        return hubs[(radii >= 0) & ~is_open] if found else None

    def link(self, hubs: Indices) -> Iterator[Layout]:
        access, legs = self._access(hubs), self._legs[hubs[:, None], hubs]
        ends = np.array(list(combinations(range(len(hubs)), 2)), dtype=np.int64).reshape(-1, 2)
        cost = self._link_cost[hubs[ends[:, 0]], hubs[ends[:, 1]]]
        order = np.lexsort((-legs[ends[:, 0], ends[:, 1]], -cost))
        ends, cost = ends[order], cost[order]
        states, radii = np.zeros(len(ends), np.int64), np.empty(len(hubs))
        paid, outcome = self._hub_cost[hubs].sum(), PAUSED
        while outcome != EXHAUSTED:
            outcome = link_search.next_links(
                access,
                legs,
                self.problem.is_three_stop,
                self.beta,
                ends,
                cost,
                self.budget - paid,
                states,
                radii,
            )
            if outcome == FOUND:
                yield Layout(
                    hubs, [(k, l) for k, l in hubs[ends[states == KEPT]].tolist()], radii.copy()
                )
            if self.control.expired:
                return

    def _affordable(self, opened: Indices, free: Indices) -> Indices | None:
        """The free hubs that the budget leaves room for; None if it is exceeded anyway."""
        if self.problem.is_center:
            return free
        hubs, count = np.concatenate([opened, free]), len(opened)
        hub_of = np.full(len(self._legs), -1)
        hub_of[hubs] = np.arange(len(hubs))
        cost, is_open = self._hub_cost[hubs], np.arange(len(hubs)) < count
        room, left = self.budget - cost[:count].sum(), cost * ~is_open
        link_cost = self._link_cost[hubs[:, None], hubs]
        bound, rises = cost_bounds.tree_ascent(count, left, link_cost) if count else (0.0, left)
        if bound > room:
            return None
        is_affordable = bound + rises <= room
        among_open = np.array(list(combinations(opened, 2)), dtype=np.int64).reshape(-1, 2)
        bound = cost_bounds.journey_ascent(
            self._access(hubs),
            self._legs[hubs[:, None], hubs],
            self.beta,
            hub_of,
            is_open,
            np.vstack([self._far_pairs, among_open]),
            left,
            link_cost,
        )
        return free[(is_affordable & (bound + left <= room))[count:]] if bound <= room else None

    def _most_remote(self, opened: Indices, free: Indices) -> int:
        """Opening it raises the bounds most."""
        return free[self._link_cost[opened[:, None], free].min(axis=0, initial=np.inf).argmax()]

    def _access(self, hubs: Indices) -> np.ndarray:
        return self.problem.times.take(hubs, axis=1)
