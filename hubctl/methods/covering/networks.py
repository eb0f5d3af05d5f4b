"""List the networks that meet a service bound within a budget. Both may tighten meanwhile."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.covering import cost_bounds, link_search, reach
from hubctl.methods.covering.link_search import KEPT, UNDECIDED
from hubctl.methods.covering.reach import CLOSED, EXHAUSTED, FOUND, UNSETTLED
from hubctl.models.covering.problem import CoveringProblem

COVERING_STEPS = 50_000  # the limit of one covering test; an unsettled test just prunes nothing


class Layout(NamedTuple):
    """A network whose hubs cover every node, at radii that keep all journeys in time."""

    hubs: Indices
    links: list[tuple[int, int]]
    radii: Vector


class _Node(NamedTuple):
    """The sets of hubs that have all of `opened`, and any of `free`."""

    opened: Indices
    free: Indices
    is_new: bool  # whether no node above it had just these hubs open


class NetworkSearch:
    """A depth-first search over the sets of hubs, for networks within `beta` and `budget`.

    The budget limits the cost of hubs and links; for `center`, the number of links.
    """

    def __init__(
        self, problem: CoveringProblem, control: Control, *, beta: float, budget: float
    ) -> None:
        self.problem = problem
        self.control = control
        self.beta = beta
        self.budget = budget
        self.nodes = 0  # of the tree, in all searches so far
        self._legs = problem.legs
        size = len(problem.times)
        farthest = np.argsort(-np.triu(problem.times), axis=None)[: 2 * size]
        self._far_pairs = np.column_stack(np.divmod(farthest, size))

    @property
    def budget(self) -> float:
        return self._budget

    @budget.setter
    def budget(self, budget: float) -> None:
        problem = self.problem
        self._budget = budget
        # What is beyond the budget is clipped, so that sums of costs lose nothing to rounding.
        too_dear = 2 * budget if budget else 1.0
        self._hub_cost = np.minimum(problem.sites.cost, too_dear)
        if problem.is_center:
            self._link_cost = np.ones_like(problem.link_cost)
        else:
            self._link_cost = np.minimum(problem.link_cost, too_dear)
        to_others = self._link_cost.copy()
        np.fill_diagonal(to_others, np.inf)
        self._cheapest_link = to_others[:, problem.sites.allowed].min(axis=1, initial=too_dear)

    def layouts(self, node_limit: float = math.inf) -> Iterator[Layout]:
        """Search afresh. A lower budget or beta must rule out each layout before the next comes."""
        sites = self.problem.sites
        hub_count = self.problem.hub_count
        optional = np.flatnonzero(sites.allowed & ~sites.required)
        stack = [_Node(opened=np.flatnonzero(sites.required), free=optional, is_new=True)]
        last_node = self.nodes + node_limit
        while stack and self.nodes < last_node and not self.control.expired:
            opened, free, is_new = stack.pop()
            self.nodes += 1
            if len(opened) == hub_count:
                yield from self._with_links(opened)
                continue
            affordable = self._affordable(opened, free)
            if affordable is None or len(opened) + len(affordable) < (hub_count or 1):
                continue
            needed = self._cover(opened, affordable)
            if needed is None:
                continue
            if is_new and hub_count is None and len(opened):
                yield from self._with_links(opened)
            if len(affordable):
                hub = needed[0] if len(needed) else self._most_remote(opened, affordable)
                rest = affordable[affordable != hub]
                stack.append(_Node(opened=opened, free=rest, is_new=False))
                stack.append(_Node(opened=np.append(opened, hub), free=rest, is_new=True))

    def _affordable(self, opened: Indices, free: Indices) -> Indices | None:
        """The free hubs that the budget leaves room for; None if it is exceeded anyway."""
        if self.problem.is_center:
            return free
        hubs = np.concatenate([opened, free])
        is_open = np.arange(len(hubs)) < len(opened)
        room = self.budget - self._hub_cost[opened].sum()
        hub_cost = np.where(is_open, 0.0, self._hub_cost[hubs])
        link_cost = self._link_cost[hubs[:, None], hubs]

        if len(opened):
            tree_bound, rises = cost_bounds.tree_ascent(len(opened), hub_cost, link_cost)
        else:
            tree_bound = 0.0
            rises = hub_cost
        if tree_bound > room:
            return None
        is_affordable = tree_bound + rises <= room

        hub_of = np.full(len(self._legs), -1)
        hub_of[hubs] = np.arange(len(hubs))
        journey_bound = cost_bounds.journey_ascent(
            access=self._access(hubs),
            legs=self._legs_among(hubs),
            beta=self.beta,
            hub_of=hub_of,
            opened=is_open,
            pairs=np.vstack([self._far_pairs, _all_pairs(opened)]),
            hub_cost=hub_cost,
            link_cost=link_cost,
        )
        if journey_bound > room:
            return None
        is_affordable &= journey_bound + hub_cost <= room  # now what is uncharged of that cost
        return hubs[is_affordable & ~is_open]

    def _cover(self, opened: Indices, free: Indices) -> Indices | None:
        """Free hubs that meet the bound with the open ones if all links exist; None if none can.

        cost >= sum over hubs of (its cost + its cheapest link) - the cheapest link of any one hub.
        """
        hubs = np.concatenate([opened, free])
        if self.problem.hub_count:
            cost = np.ones(len(hubs))
            budget = float(self.problem.hub_count - len(opened))
        else:
            cost = self._hub_cost[hubs] + self._cheapest_link[hubs]
            spared_link = self._cheapest_link[opened if len(opened) else hubs].max()
            budget = self.budget - cost[: len(opened)].sum() + spared_link
        if budget < 0:
            return None
        is_open = np.arange(len(hubs)) < len(opened)
        radii = np.full(len(hubs), CLOSED)
        outcome = reach.find_radii(
            access=self._access(hubs),
            legs=self._legs_among(hubs),
            links=~np.eye(len(hubs), dtype=bool),
            three_stop=self.problem.is_three_stop,
            opened=is_open,
            cost=cost,
            budget=budget,
            beta=self.beta,
            steps=COVERING_STEPS,
            radii=radii,
        )
        if outcome == EXHAUSTED:
            return None
        return hubs[(radii != CLOSED) & ~is_open]

    def _with_links(self, hubs: Indices) -> Iterator[Layout]:
        """The layouts that have just these hubs."""
        access = self._access(hubs)
        legs = self._legs_among(hubs)
        ends = _all_pairs(range(len(hubs)))
        cost = self._link_cost[hubs[ends[:, 0]], hubs[ends[:, 1]]]
        dearest_first = np.lexsort((-legs[ends[:, 0], ends[:, 1]], -cost))
        ends = ends[dearest_first]
        cost = cost[dearest_first]
        paid = self._hub_cost[hubs].sum()
        states = np.full(len(ends), UNDECIDED, np.int64)
        radii = np.empty(len(hubs))
        outcome = UNSETTLED
        while outcome != EXHAUSTED:
            outcome = link_search.next_links(
                access=access,
                legs=legs,
                three_stop=self.problem.is_three_stop,
                beta=self.beta,
                ends=ends,
                cost=cost,
                budget=self.budget - paid,
                states=states,
                radii=radii,
            )
            if outcome == FOUND:
                links = [(k, l) for k, l in hubs[ends[states == KEPT]].tolist()]
                yield Layout(hubs=hubs, links=links, radii=radii.copy())
            if self.control.expired:
                return

    def _most_remote(self, opened: Indices, free: Indices) -> int:
        """The free hub that is dearest to link to an open one, which raises the bounds most."""
        cheapest_link = self._link_cost[opened[:, None], free].min(axis=0, initial=np.inf)
        return free[cheapest_link.argmax()]

    def _access(self, hubs: Indices) -> Matrix:
        return self.problem.times.take(hubs, axis=1)

    def _legs_among(self, hubs: Indices) -> Matrix:
        return self._legs[hubs[:, None], hubs]


def _all_pairs(members: Indices | range) -> IndexMatrix:
    """Each two of the members, as the rows of a matrix."""
    return np.array(list(combinations(members, 2)), dtype=np.int64).reshape(-1, 2)
