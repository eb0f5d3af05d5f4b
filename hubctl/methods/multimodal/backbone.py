"""Hubs and air links, with what is settled of the ground links, and the paths over them."""

import heapq
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix
from hubctl.core.late_imports import hierarchy
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem

Link = tuple[int, int]  # between positions in a set of hubs


# A path's unit cost, its time and its hubs. The order of the fields is that of the search.
_Path = tuple[float, float, tuple[int, ...]]


class EfficientPaths(NamedTuple):
    """The paths between each two hubs that no other beats in both cost and time.

    They are by first hub, last hub and rank. Each is dearer than the one before it, and faster.
    """

    times: Cube  # infinite past the last
    unit_costs: Cube
    stops: dict[tuple[int, int], list[tuple[int, ...]]]


@dataclass(frozen=True)
class Backbone:
    """A set of hubs with its air links. Each ground link is built, ruled out or undecided.

    Its matrices are by the positions of a link's ends among the hubs.
    """

    hubs: Indices
    air: tuple[Link, ...]
    times: Matrix  # in the link's mode, like the next
    unit_costs: Matrix
    unpaid: Matrix  # a link's fixed cost: 0 once it is built, and infinite if it is ruled out
    paid: float  # for the hubs and the links built
    is_direct: bool  # whether every path is one link

    @classmethod
    def of(cls, problem: MultimodalProblem, hubs: Indices, air: tuple[Link, ...]) -> "Backbone":
        """These hubs and air links, with ground links undecided unless the network is complete."""
        is_flown = np.zeros((len(hubs), len(hubs)), bool)
        for a, b in air:
            is_flown[a, b] = is_flown[b, a] = True
        among = np.ix_(hubs, hubs)

        def in_own_mode(table: Cube) -> Matrix:
            return np.where(is_flown, table[AIR][among], table[GROUND][among])

        is_air_hub = is_flown.any(axis=0)
        hub_costs = np.where(is_air_hub, problem.air_hub_cost[hubs], problem.sites.cost[hubs])
        is_built = ~np.eye(len(hubs), dtype=bool) if problem.is_complete else is_flown
        link_costs = in_own_mode(problem.link_cost)
        return cls(
            hubs=hubs,
            air=air,
            times=in_own_mode(problem.link_time),
            unit_costs=in_own_mode(problem.unit_cost),
            unpaid=np.where(is_built, 0.0, link_costs),
            paid=hub_costs.sum() + link_costs[is_built].sum() / 2,
            is_direct=problem.is_complete,
        )

    def with_link(self, link: Link) -> "Backbone":
        """This backbone with a ground link built."""
        return replace(
            self, unpaid=self._unpaid_with(link, 0.0), paid=self.paid + self.unpaid[link]
        )

    def without_link(self, link: Link) -> "Backbone":
        """This backbone with a ground link ruled out."""
        return replace(self, unpaid=self._unpaid_with(link, np.inf))

    @cached_property
    def least_cost(self) -> float:
        """A bound on the fixed cost: what is paid, and the cheapest links that join the hubs."""
        positions = range(len(self.hubs))
        joined = hierarchy.DisjointSet(positions)
        cheapest_first = sorted(combinations(positions, 2), key=lambda link: self.unpaid[link])
        tree = [link for link in cheapest_first if joined.merge(*link)]
        return self.paid + sum(self.unpaid[link] for link in tree)

    @cached_property
    def paths(self) -> EfficientPaths:
        """The efficient paths over the links that are not ruled out."""
        found = self._search_paths()
        shape = len(self.hubs), len(self.hubs), max(map(len, found.values()))
        times = np.full(shape, np.inf)
        unit_costs = np.full(shape, np.inf)
        for (k, l), paths in found.items():
            for rank, (cost, time, _) in enumerate(paths):
                unit_costs[k, l, rank] = cost
                times[k, l, rank] = time
        stops = {ends: [hubs for _, _, hubs in paths] for ends, paths in found.items()}
        return EfficientPaths(times=times, unit_costs=unit_costs, stops=stops)

    def _unpaid_with(self, link: Link, cost: float) -> Matrix:
        a, b = link
        unpaid = self.unpaid.copy()
        unpaid[a, b] = unpaid[b, a] = cost
        return unpaid

    def _search_paths(self) -> dict[tuple[int, int], list[_Path]]:
        """By their ends: the efficient paths, cheapest first, by a label-setting search."""
        times = self.times.tolist()
        unit_costs = self.unit_costs.tolist()
        is_usable = (self.unpaid < np.inf) & (self.times < np.inf)
        neighbours = [np.flatnonzero(row).tolist() for row in is_usable]
        found: dict[tuple[int, int], list[_Path]] = {}
        heap: list[_Path] = [(0.0, 0.0, (k,)) for k in range(len(self.hubs))]
        while heap:
            path = heapq.heappop(heap)
            cost, time, stops = path
            k = stops[-1]
            cheaper = found.setdefault((stops[0], k), [])
            if cheaper:
                _, fastest_time, _ = cheaper[-1]
                if fastest_time <= time:
                    continue
            cheaper.append(path)
            if self.is_direct and len(stops) > 1:
                continue
            for l in neighbours[k]:
                if l not in stops:
                    heapq.heappush(heap, (cost + unit_costs[k][l], time + times[k][l], (*stops, l)))
        return found
