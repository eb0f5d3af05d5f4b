"""A set of networks: the resources that all of them have, and those that none has.

A resource is whatever a route may need and a network may lack: a hub, a link, the allocation of a
node to a hub, or, for a direct link, a node's being a spoke and not a hub.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from hubctl.methods.search.market import Market
from hubctl.network.arrays import Indices, Mask

CLOSED, FREE, OPEN = range(3)


@dataclass(frozen=True)
class Region:
    """`states` has the hubs, their nodes as spokes, the allocations, and the links, in that order.

    Hubs are positions in `hubs`. A resource that costs nothing and competes with nothing is OPEN
    even while its hubs are FREE. So is a hub's allocation to itself, for which the hub answers.
    """

    market: Market
    hubs: Indices  # the candidates that are left
    states: np.ndarray

    @classmethod
    def whole(cls, market: Market) -> "Region | None":
        hubs, among = market.sites.candidates, np.ix_(*[market.sites.candidates] * 2)
        allocations = np.full((market.size * market.limits_allocation, len(hubs)), FREE)
        if market.limits_allocation:
            allocations[hubs, np.arange(len(hubs))] = OPEN
        links = np.where(market.limits_links | (market.link_cost[among] > 0), FREE, OPEN)
        links[~market.linkable[among]] = CLOSED
        if market.two_way:
            links = np.triu(links)
        parts = (
            np.where(market.sites.required[hubs], OPEN, FREE),
            np.full(len(hubs), OPEN if market.direct_cost is None else FREE),
            allocations,
            links[: len(hubs) * market.chooses_links],
        )
        return cls(market, hubs, np.concatenate(parts, axis=None).astype(np.int8)).settled()

    def parts(self, values: np.ndarray) -> tuple[Any, Any, Any, Any]:
        """Views of an array by resource: hubs, spokes, node by hub, and hub by hub.

        The last two have no rows where the market leaves nothing to choose. Two-way links are
        in the upper triangle.
        """
        count, nodes = len(self.hubs), self.market.size * self.market.limits_allocation
        first_link = (2 + nodes) * count
        return (
            values[:count],
            values[count : 2 * count],
            values[2 * count : first_link].reshape(nodes, count),
            values[first_link:].reshape(count * self.market.chooses_links, count),
        )

    @cached_property
    def free(self) -> Mask:
        return self.states == FREE

    def decided(self, closed: Mask, opened: Mask) -> "Region | None":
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

    def settled(self) -> "Region | None":
        """Draw every consequence of the counts, and forget the closed hubs."""
        region: Region | None = self
        before = self.states[:0]
        while region and not np.array_equal(region.states, before):
            region = region._without_closed_hubs()
            before = region.states.copy()
            region = region if region._obeys_counts() else None
        return region if region and region._can_connect() else None

    def places_in(self, wider: "Region") -> Indices:
        """Where each resource stands in a region that includes this one."""
        kept = np.isin(wider.hubs, self.hubs)
        hubs, spokes, allocations, links = wider.parts(np.arange(len(wider.states)))
        parts = hubs[kept], spokes[kept], allocations[:, kept], links[kept[: len(links)]][:, kept]
        return np.concatenate(parts, axis=None)

    def linked(self, least: int) -> np.ndarray:
        """By hub and hub: whether the link's state is at least this."""
        if not self.market.chooses_links:
            return self.market.linkable[np.ix_(self.hubs, self.hubs)]
        links = self.parts(self.states)[3] >= least
        return links | links.T if self.market.two_way else links

    def _without_closed_hubs(self) -> "Region":
        fewer = replace(self, hubs=self.hubs[self.parts(self.states)[0] != CLOSED])
        return replace(fewer, states=self.states[fewer.places_in(self)])

    def _obeys_counts(self) -> bool:
        """Settles, in place, the resources that a count leaves no choice about."""
        market = self.market
        hubs, spokes, allocations, links = self.parts(self.states)
        if market.direct_cost is not None:
            spokes[hubs == OPEN] = CLOSED
        if market.limits_links and not _at_most(links.reshape(1, -1), market.link_count or 0):
            return False
        if market.limits_allocation:
            own = self.hubs, np.arange(len(hubs))
            allocations[own] = hubs
            fits = _at_most(allocations, market.allocation or 0)
            hubs[allocations[own] == CLOSED], allocations[own] = CLOSED, OPEN
            if not fits:
                return False
        if market.hub_count is None:
            return True
        return _at_most(hubs[None], market.hub_count) and (hubs != CLOSED).sum() >= market.hub_count

    def _can_connect(self) -> bool:
        market, is_open = self.market, self.parts(self.states)[0] == OPEN
        if not market.two_way or len(self.hubs) == 0:
            return not market.two_way
        groups = connected_components(self.linked(FREE), directed=False)[1]
        return len(set(groups[is_open])) <= 1


def _at_most(states: np.ndarray, count: int) -> bool:
    """Allow no more than `count` resources of each row. False if too many are open already."""
    opened, free = (states == OPEN).sum(axis=1, keepdims=True), states == FREE
    states[free & (opened == count)] = CLOSED
    states[free & (opened + free.sum(axis=1, keepdims=True) <= count)] = OPEN
    return bool((opened <= count).all())
