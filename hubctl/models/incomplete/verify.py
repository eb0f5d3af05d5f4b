"""The part of verification that Alumur's models share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from hubctl.core.arrays import IndexMatrix, Mask, Matrix
from hubctl.core.errors import VerificationError
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import checked_hubs, checked_links, positions, require
from hubctl.models.common.routes import Routes
from hubctl.models.common.sites import Sites

# By first and last hub: the length of the path between them, and its hubs.
Paths = dict[tuple[int, int], tuple[float, tuple[int, ...]]]


@dataclass(frozen=True)
class HubNetwork:
    """The hubs and links of a solution, and the hubs that each node may use."""

    hubs: list[int]
    links: list[tuple[int, int]]
    hubs_of: list[list[int]]

    @property
    def arcs(self) -> list[tuple[int, int]]:
        """Both directions of each link, for a network whose links are two-way."""
        return [arc for k, l in self.links for arc in ((k, l), (l, k))]

    def paths(self, lengths: Matrix) -> Paths:
        """The shortest path between each two hubs, over two-way links that must join them all."""
        found = shortest_over(self.hubs, self.arcs, lengths)
        require(len(found) == len(self.hubs) ** 2, "the links do not join all hubs")
        return found

    def radius(self, hub: int, times: Matrix, among: Mask | None = None) -> float:
        """The longest access to a hub; minus infinity if none of the nodes `among` uses it."""
        members = [node for node, own in enumerate(self.hubs_of) if own == [hub]]
        if among is not None:
            members = [node for node in members if among[node]]
        return float(times[members, hub].max(initial=-np.inf))

    def routes(self, flows: Matrix, collect: Matrix, paths: Paths, deliver: Matrix) -> Routes:
        """The cheapest route of each pair with flow. Raises VerificationError if one has none."""
        return all_routed(self.cheapest(flows, collect, paths, deliver))

    def cheapest(self, flows: Matrix, collect: Matrix, paths: Paths, deliver: Matrix) -> Routes:
        """Each pair with flow on the cheapest of `paths` between the hubs of its ends.

        A pair without a route has an infinite cost. The last of the routes' paths is the empty one.
        """
        ways = [paths.get((k, l), (np.inf, (k, l))) for k in self.hubs for l in self.hubs]
        between = np.array([length for length, _ in ways]).reshape(len(self.hubs), len(self.hubs))
        unit_cost, way = self._cheapest_ways(flows, collect, between, deliver)
        origin, destination = np.nonzero(flows)
        flow = flows[origin, destination]
        return Routes(
            paths=[*(hubs for _, hubs in ways), ()],
            path=way[origin, destination],
            origin=origin,
            destination=destination,
            flow=flow,
            revenue=np.zeros_like(flow),
            cost=flow * unit_cost[origin, destination],
        )

    def _cheapest_ways(
        self, flows: Matrix, collect: Matrix, between: Matrix, deliver: Matrix
    ) -> tuple[Matrix, IndexMatrix]:
        """By pair: the least unit cost, and the flat index in `between` of its two hubs."""
        hubs = self.hubs
        unit_cost = np.full(flows.shape, np.inf)
        way = np.full(flows.shape, between.size)
        if not hubs:
            return unit_cost, way
        may_use = np.array([np.isin(hubs, own) for own in self.hubs_of])
        last_leg = np.where(may_use, deliver[hubs].T, np.inf)
        for origin in np.flatnonzero(flows.any(axis=1)).tolist():
            first_leg = np.where(may_use[origin], collect[origin, hubs], np.inf)
            arrivals = first_leg[:, None] + between  # by first and last hub
            costs = arrivals.min(axis=0) + last_leg  # by destination and last hub
            last = costs.argmin(axis=1)
            first = arrivals.argmin(axis=0)[last]
            unit_cost[origin] = costs[np.arange(len(last)), last]
            way[origin] = first * len(hubs) + last
        return unit_cost, way


def all_routed(routes: Routes) -> Routes:
    """The same routes, once it is checked that none has an infinite cost."""
    missing = np.flatnonzero(routes.cost == np.inf)
    if len(missing):
        origin = routes.origin[missing[0]]
        destination = routes.destination[missing[0]]
        raise VerificationError(
            f"there is no route from node {origin + 1} to node {destination + 1}"
        )
    return routes


def shortest_over(hubs: list[int], arcs: Iterable[tuple[int, int]], lengths: Matrix) -> Paths:
    """The shortest paths between the hubs that these one-way links join, by Dijkstra's method."""
    onward = defaultdict(list)
    for k, l in arcs:
        onward[k].append(l)
    found: Paths = {}
    for start in hubs:
        frontier: list[tuple[float, tuple[int, ...]]] = [(0.0, (start,))]
        while frontier:
            length, path = heappop(frontier)
            here = path[-1]
            if (start, here) in found:
                continue
            found[start, here] = length, path
            for other in onward[here]:
                heappush(frontier, (length + lengths[here, other], (*path, other)))
    return found


def check_network(
    sites: Sites,
    solution: Solution,
    hub_count: int | None,
    link_count: int | None,
    allocation: int | None = 1,
) -> HubNetwork:
    """A stored network with two-way links, in which each node has 1 to `allocation` hubs.

    A count or an allocation of None is not limited.
    """
    size = len(sites.cost)
    hubs = checked_hubs(sites, solution)
    links = checked_links(solution["links"], hubs, size)
    require(all(k < l for k, l in links), "a link is not written smaller node first")
    check_counts(hubs, links, hub_count, link_count)
    hubs_of = checked_allocation(solution, hubs, size, allocation)
    require(all(hubs_of), "a node has no hub")
    return HubNetwork(hubs, links, hubs_of)


def checked_allocation(
    solution: Solution,
    hubs: list[int],
    size: int,
    allocation: int | None,
    like_any_node: Iterable[int] = (),
) -> list[list[int]]:
    """Each node's hubs, once it is checked that they are open and at most `allocation`.

    A hub is one of its own, unless it is allocated `like_any_node`.
    """
    hubs_of = [positions(own, size) for own in solution["allocation"]]
    require(len(hubs_of) == size, "a node has no hub")
    require(all(set(own) <= set(hubs) for own in hubs_of), "a node is allocated to a closed hub")
    own_hubs = set(hubs).difference(like_any_node)
    require(all(hub in hubs_of[hub] for hub in own_hubs), "a hub is not allocated to itself")
    most = "one hub" if allocation == 1 else f"{allocation} hubs"
    require(max(map(len, hubs_of)) <= (allocation or size), f"a node has more than {most}")
    return hubs_of


def check_counts(hubs: list, links: list, hub_count: int | None, link_count: int | None) -> None:
    """Check the numbers of hubs and links against those that are given."""
    require(hub_count in (None, len(hubs)), f"there are {len(hubs)} hubs, not {hub_count}")
    require(link_count in (None, len(links)), f"there are {len(links)} links, not {link_count}")
