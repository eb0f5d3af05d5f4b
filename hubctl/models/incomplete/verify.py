"""The part of verification that Alumur's models share."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from hubctl.errors import VerificationError
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import checked_hubs, checked_links, positions, require
from hubctl.models.common.routes import Routes
from hubctl.models.common.sites import Sites
from hubctl.network.arrays import Matrix

Paths = dict[tuple[int, int], tuple[float, tuple[int, ...]]]


@dataclass(frozen=True)
class HubNetwork:
    hubs: list[int]
    links: list[tuple[int, int]]
    hubs_of: list[list[int]]

    def paths(self, lengths: Matrix) -> Paths:
        """Between each two hubs: the shortest length over the links, and its hubs."""
        arcs = [arc for k, l in self.links for arc in ((k, l), (l, k))]
        found = shortest_over(self.hubs, arcs, lengths)
        require(len(found) == len(self.hubs) ** 2, "the links do not join all hubs")
        return found

    def radius(self, hub: int, times: Matrix, among: np.ndarray | None = None) -> float:
        """The longest access to a hub; minus infinity if none of the nodes `among` uses it."""
        members = [
            i for i, own in enumerate(self.hubs_of) if own == [hub] and (among is None or among[i])
        ]
        return float(times[members, hub].max(initial=-np.inf))

    def routes(self, flows: Matrix, collect: Matrix, paths: Paths, deliver: Matrix) -> Routes:
        """Each pair with flow takes the cheapest of `paths` between the hubs of its ends."""
        return all_routed(self.cheapest(flows, collect, paths, deliver))

    def cheapest(self, flows: Matrix, collect: Matrix, paths: Paths, deliver: Matrix) -> Routes:
        """The same, at an infinite cost where there is none. The last path is the empty one."""
        hubs, (origins, ends) = self.hubs, np.nonzero(flows)
        ways = [paths.get((k, l), (np.inf, (k, l))) for k in hubs for l in hubs]
        between = np.array([length for length, _ in ways]).reshape(len(hubs), len(hubs))
        may_use = np.array([np.isin(hubs, own) for own in self.hubs_of])
        last_leg = np.where(may_use, deliver[hubs].T, np.inf)
        cost, path = np.full(flows.shape, np.inf), np.full(flows.shape, len(ways))
        for i in np.flatnonzero(flows.any(axis=1) & bool(hubs)).tolist():
            arrivals = np.where(may_use[i], collect[i, hubs], np.inf)[:, None] + between
            costs = arrivals.min(axis=0) + last_leg  # by destination and last hub
            first, last = arrivals.argmin(axis=0), costs.argmin(axis=1)
            cost[i], path[i] = costs[np.arange(len(last)), last], first[last] * len(hubs) + last
        listed, flow = [*(way for _, way in ways), ()], flows[origins, ends]
        return Routes(
            listed, path[origins, ends], origins, ends, flow, 0 * flow, flow * cost[origins, ends]
        )


def all_routed(routes: Routes) -> Routes:
    for i, j, *_ in routes.only(np.flatnonzero(routes.cost == np.inf)[:1]):
        raise VerificationError(f"there is no route from node {i + 1} to node {j + 1}")
    return routes


def shortest_over(hubs: list[int], arcs: Iterable[tuple[int, int]], lengths: Matrix) -> Paths:
    """Between the hubs that these one-way links join. Dijkstra."""
    found: Paths = {}
    onward = defaultdict(list)
    for k, l in arcs:
        onward[k].append(l)
    for start in hubs:
        frontier: list[tuple[float, tuple[int, ...]]] = [(0.0, (start,))]
        while frontier:
            length, path = heappop(frontier)
            if (start, here := path[-1]) not in found:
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
    size, hubs = len(sites.cost), checked_hubs(sites, solution)
    links = checked_links(solution["links"], hubs, size)
    require(all(k < l for k, l in links), "a link is not written smaller node first")
    check_counts(hubs, links, hub_count, link_count)
    hubs_of = checked_allocation(solution, hubs, size, allocation)
    require(all(hubs_of), "a node has no hub")
    return HubNetwork(hubs, links, hubs_of)


def checked_allocation(
    solution: Solution, hubs: list[int], size: int, allocation: int | None
) -> list[list[int]]:
    hubs_of = [positions(own, size) for own in solution["allocation"]]
    require(len(hubs_of) == size, "a node has no hub")
    require(all(set(own) <= set(hubs) for own in hubs_of), "a node is allocated to a closed hub")
    require(all(hub in hubs_of[hub] for hub in hubs), "a hub is not allocated to itself")
    most = "one hub" if allocation == 1 else f"{allocation} hubs"
    require(max(map(len, hubs_of)) <= (allocation or size), f"a node has more than {most}")
    return hubs_of


def check_counts(hubs: list, links: list, hub_count: int | None, link_count: int | None) -> None:
    require(hub_count in (None, len(hubs)), f"there are {len(hubs)} hubs, not {hub_count}")
    require(link_count in (None, len(links)), f"there are {len(links)} links, not {link_count}")
