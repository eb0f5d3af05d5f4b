"""Hubs and air links, with what is settled of the ground links, and the paths over them."""

import heapq
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from hubctl.core.arrays import Cube, Indices, Matrix
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem

Link = tuple[int, int]  # between positions in a set of hubs


class Paths(NamedTuple):
    """By first hub, last hub and rank: each is dearer than the one before it, and faster."""

    times: Cube  # infinite past the last
    unit_costs: Cube
    stops: dict[tuple[int, int], list[tuple[int, ...]]]


@dataclass(frozen=True)
class Backbone:
    hubs: Indices
    air: tuple[Link, ...]
    times: Matrix
    unit_costs: Matrix
    unpaid: Matrix  # for each link: 0 once it is built, and infinite if it is ruled out
    paid: float  # for the hubs and the links built
    is_direct: bool

    @classmethod
    def of(cls, problem: MultimodalProblem, hubs: Indices, air: tuple[Link, ...]) -> "Backbone":
        flown, among = np.zeros((len(hubs), len(hubs)), bool), np.ix_(hubs, hubs)
        for a, b in air:
            flown[a, b] = flown[b, a] = True
        times, unit_costs, link_costs = (
            np.where(flown, table[AIR][among], table[GROUND][among])
            for table in (problem.link_time, problem.unit_cost, problem.link_cost)
        )
        built = ~np.eye(len(hubs), dtype=bool) if problem.is_complete else flown
        paid = np.where(
            flown.any(axis=0), problem.air_hub_cost[hubs], problem.sites.cost[hubs]
        ).sum()
        paid += link_costs[built].sum() / 2
        unpaid = np.where(built, 0.0, link_costs)
        return cls(hubs, air, times, unit_costs, unpaid, paid, problem.is_complete)

    def deciding(self, link: Link, *, is_built: bool) -> "Backbone":
        unpaid = self.unpaid.copy()
        unpaid[link] = unpaid[link[::-1]] = 0.0 if is_built else np.inf
        return replace(self, unpaid=unpaid, paid=self.paid + self.unpaid[link] * is_built)

    @cached_property
    def least_cost(self) -> float:
        """What is paid, and the cheapest further links that join the hubs."""
        joined = DisjointSet(range(len(self.hubs)))
        links = sorted(combinations(range(len(self.hubs)), 2), key=lambda link: self.unpaid[link])
        return self.paid + sum(self.unpaid[link] for link in links if joined.merge(*link))

    @cached_property
    def paths(self) -> Paths:
        size, times, unit_costs = len(self.hubs), self.times.tolist(), self.unit_costs.tolist()
        onward = [np.flatnonzero(row).tolist() for row in self.unpaid + self.times < np.inf]
        found: dict[tuple[int, int], list[tuple[float, float, tuple[int, ...]]]] = {}
        heap: list[tuple[float, float, tuple[int, ...]]] = [(0.0, 0.0, (k,)) for k in range(size)]
        while heap:
            path = heapq.heappop(heap)
            cost, time, stops = path
            k, cheaper = stops[-1], found.setdefault((stops[0], stops[-1]), [])
            if cheaper and cheaper[-1][1] <= time:
                continue
            cheaper.append(path)
            for l in () if self.is_direct and len(stops) > 1 else onward[k]:
                if l not in stops:
                    heapq.heappush(heap, (cost + unit_costs[k][l], time + times[k][l], (*stops, l)))
        table = np.full((2, size, size, max(map(len, found.values()))), np.inf)
        for (k, l), paths in found.items():
            table[:, k, l, : len(paths)] = np.transpose([path[:2] for path in paths])
        return Paths(table[1], table[0], {ends: [p[2] for p in found[ends]] for ends in found})
