"""A set of networks: the resources that all of them have, and those that none has.

A resource is whatever a route may need and a network may lack: a hub, a link, the allocation of a
node to a hub, or, for a direct link, a node's being a spoke and not a hub.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.network.arrays import Indices, Mask

CLOSED, FREE, OPEN = range(3)


@dataclass(frozen=True)
class Domain:
    """`states` has the hubs, their nodes as spokes, the allocations, and the links, in that order.

    Hubs are positions in `hubs`. A resource that costs nothing and competes with nothing is OPEN
    even while its hubs are FREE. So is a hub's allocation to itself, for which the hub answers.
    """

    problem: Presolved
    hubs: Indices  # the candidates that are left
    states: np.ndarray

    @classmethod
    def whole(cls, problem: Presolved) -> "Domain | None":
        hubs, among = problem.sites.candidates, np.ix_(*[problem.sites.candidates] * 2)
        allocations = np.full((problem.size * problem.limits_allocation, len(hubs)), FREE)
        if problem.limits_allocation:
            allocations[hubs, np.arange(len(hubs))] = OPEN
        links = np.where(problem.limits_links | (problem.link_cost[among] > 0), FREE, OPEN)
        links[~problem.linkable[among]] = CLOSED
        if problem.two_way:
            links = np.triu(links)
        parts = (
            np.where(problem.sites.required[hubs], OPEN, FREE),
            np.full(len(hubs), OPEN if problem.direct_cost is None else FREE),
            allocations,
            links[: len(hubs) * problem.chooses_links],
        )
        return cls(problem, hubs, np.concatenate(parts, axis=None).astype(np.int8)).settled()

    def parts(self, values: np.ndarray) -> tuple[Any, Any, Any, Any]:
        """Views of an array by resource: hubs, spokes, node by hub, and hub by hub.

        The last two have no rows where the problem leaves nothing to choose. Two-way links are
        in the upper triangle.
        """
        count, nodes = len(self.hubs), self.problem.size * self.problem.limits_allocation
        first_link = (2 + nodes) * count
        return (
            values[:count],
            values[count : 2 * count],
            values[2 * count : first_link].reshape(nodes, count),
            values[first_link:].reshape(count * self.problem.chooses_links, count),
        )

    @cached_property
    def free(self) -> Mask:
        return self.states == FREE

    def decided(self, closed: Mask, opened: Mask) -> "Domain | None":
        """The networks with these resources and without those; None if there are none."""
        closed, opened = closed.copy(), opened.copy()
        closed_hubs, closed_spokes, _, _ = self.parts(closed)
        hubs, spokes, allocations, links = self.parts(opened)
        closed_hubs |= spokes
        hubs |= closed_spokes | allocations.any(axis=0) | links.any(axis=0)
        hubs[: len(links)] |= links.any(axis=1)
        if (closed & (opened | (self.states == OPEN))).any():
            return None
        states = np.where(closed, CLOSED, np.where(opened, OPEN, self.states)).astype(np.int8)
        return replace(self, states=states).settled()

    def settled(self) -> "Domain | None":
        """Draw every consequence of the counts, and forget the closed hubs."""
        domain: Domain | None = self
        before = self.states[:0]
        while domain and not np.array_equal(domain.states, before):
            domain = domain._without_closed_hubs()
            before = domain.states.copy()
            domain = domain if domain._obeys_counts() else None
        return domain if domain and domain._can_connect() else None

    def places_in(self, wider: "Domain") -> Indices:
        """Where each resource stands in a domain that includes this one."""
        kept = np.isin(wider.hubs, self.hubs)
        hubs, spokes, allocations, links = wider.parts(np.arange(len(wider.states)))
        parts = hubs[kept], spokes[kept], allocations[:, kept], links[kept[: len(links)]][:, kept]
        return np.concatenate(parts, axis=None)

    def linked(self, least: int) -> np.ndarray:
        """By hub and hub: whether the link's state is at least this."""
        if not self.problem.chooses_links:
            return self.problem.linkable[np.ix_(self.hubs, self.hubs)]
        links = self.parts(self.states)[3] >= least
        return links | links.T if self.problem.two_way else links

    def _without_closed_hubs(self) -> "Domain":
        fewer = replace(self, hubs=self.hubs[self.parts(self.states)[0] != CLOSED])
        return replace(fewer, states=self.states[fewer.places_in(self)])

    def _obeys_counts(self) -> bool:
        """Settles, in place, the resources that a count leaves no choice about."""
        problem = self.problem
        hubs, spokes, allocations, links = self.parts(self.states)
        if problem.direct_cost is not None:
            spokes[hubs == OPEN] = CLOSED
        if problem.limits_links and not _at_most(links.reshape(1, -1), problem.link_count or 0):
            return False
        if problem.limits_allocation:
            own = self.hubs, np.arange(len(hubs))
            allocations[own] = hubs
            fits = _at_most(allocations, problem.allocation or 0)
            hubs[allocations[own] == CLOSED], allocations[own] = CLOSED, OPEN
            if not fits:
                return False
        if problem.hub_count is None:
            return True
        return (
            _at_most(hubs[None], problem.hub_count) and (hubs != CLOSED).sum() >= problem.hub_count
        )

    def _can_connect(self) -> bool:
        problem, is_open = self.problem, self.parts(self.states)[0] == OPEN
        if not problem.two_way or len(self.hubs) == 0:
            return not problem.two_way
        groups = connected_components(self.linked(FREE), directed=False)[1]
        return len(set(groups[is_open])) <= 1


def _at_most(states: np.ndarray, count: int) -> bool:
    """Allow no more than `count` resources of each row. False if too many are open already."""
    opened, free = (states == OPEN).sum(axis=1, keepdims=True), states == FREE
    states[free & (opened == count)] = CLOSED
    states[free & (opened + free.sum(axis=1, keepdims=True) <= count)] = OPEN
    return bool((opened <= count).all())
