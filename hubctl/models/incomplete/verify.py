"""The part of verification that Alumur's models share."""

from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from hubctl.models.common.base import Route, Solution
from hubctl.models.common.checks import checked_hubs, checked_links, positions, require
from hubctl.models.common.sites import Sites
from hubctl.network.arrays import Matrix

Paths = dict[tuple[int, int], tuple[float, tuple[int, ...]]]


@dataclass(frozen=True)
class HubNetwork:
    hubs: list[int]
    links: list[tuple[int, int]]
    hubs_of: list[list[int]]

    def paths(self, lengths: Matrix) -> Paths:
        """Between each two hubs: the shortest length over the links, and its hubs. Dijkstra."""
        found: Paths = {}
        for start in self.hubs:
            frontier: list[tuple[float, tuple[int, ...]]] = [(0.0, (start,))]
            while frontier:
                length, path = heappop(frontier)
                if (start, here := path[-1]) not in found:
                    found[start, here] = length, path
                    for other in (k + l - here for k, l in self.links if here in (k, l)):
                        heappush(frontier, (length + lengths[here, other], (*path, other)))
        require(len(found) == len(self.hubs) ** 2, "the links do not join all hubs")
        return found

    def radius(self, hub: int, times: Matrix, among: np.ndarray | None = None) -> float:
        """The longest access to a hub; minus infinity if none of the nodes `among` uses it."""
        members = [
            i for i, own in enumerate(self.hubs_of) if own == [hub] and (among is None or among[i])
        ]
        return float(times[members, hub].max(initial=-np.inf))

    def routes(self, flows: Matrix, collect: Matrix, paths: Paths, deliver: Matrix) -> list[Route]:
        """Each pair with flow takes the cheapest of `paths` between the hubs of its ends."""
        hubs, routes = self.hubs, []
        may_use = np.array([np.isin(hubs, own) for own in self.hubs_of])
        between = np.array([[paths.get((k, l), (np.inf,))[0] for l in hubs] for k in hubs])
        last_leg = np.where(may_use, deliver[hubs].T, np.inf)
        for i in np.flatnonzero(flows.any(axis=1)).tolist():
            arrivals = np.where(may_use[i], collect[i, hubs], np.inf)[:, None] + between
            costs = arrivals.min(axis=0) + last_leg  # by destination and last hub
            first, last, least = arrivals.argmin(axis=0), costs.argmin(axis=1), costs.min(axis=1)
            for j in np.flatnonzero(flows[i]).tolist():
                require(least[j] < np.inf, f"there is no route from node {i + 1} to node {j + 1}")
                _, path = paths[hubs[first[last[j]]], hubs[last[j]]]
                routes.append(Route(i, j, path, flows[i, j], 0.0, flows[i, j] * least[j]))
        return routes


def check_network(
    sites: Sites,
    solution: Solution,
    hub_count: int | None,
    link_count: int | None,
    allocation: int | None = 1,
) -> HubNetwork:
    size, hubs = len(sites.cost), checked_hubs(sites, solution)
    links = checked_links(solution["links"], hubs, size)
    hubs_of = [positions(own, size) for own in solution["allocation"]]
    require(all(k < l for k, l in links), "a link is not written smaller node first")
    check_counts(hubs, links, hub_count, link_count)
    require(len(hubs_of) == size and all(hubs_of), "a node has no hub")
    require(all(set(own) <= set(hubs) for own in hubs_of), "a node is allocated to a closed hub")
    require(all(hub in hubs_of[hub] for hub in hubs), "a hub is not allocated to itself")
    most = "one hub" if allocation == 1 else f"{allocation} hubs"
    require(max(map(len, hubs_of)) <= (allocation or size), f"a node has more than {most}")
    return HubNetwork(hubs, links, hubs_of)


def check_counts(hubs: list, links: list, hub_count: int | None, link_count: int | None) -> None:
    require(hub_count in (None, len(hubs)), f"there are {len(hubs)} hubs, not {hub_count}")
    require(link_count in (None, len(links)), f"there are {len(links)} links, not {link_count}")
