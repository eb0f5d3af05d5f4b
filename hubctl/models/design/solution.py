"""A network as the methods hand it over, and its stored form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from hubctl.models.common.base import Solution, numbered
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.routes import cheapest_routes, hub_paths
from hubctl.models.incomplete.problem import write_network

MOST_LISTED = 400_000  # pairs

Link = tuple[int, int]
# origin, destination, share of the pair's flow, hubs passed (none on a direct link)
Shipment = tuple[int, int, float, list[int]]


@dataclass(frozen=True)
class DesignSolution:
    """Nodes count from 0."""

    hubs: Sequence[int]
    links: Sequence[Link]  # a two-way link may be listed in either direction, or in both
    hubs_of: Sequence[Sequence[int]]
    shipments: Sequence[Shipment] | None = None  # None: each pair takes its cheapest way
    link_types: Mapping[Link, int] = field(default_factory=dict)  # places among the problem's

    def write(self, problem: DesignProblem) -> Solution:
        """Where all pairs are served on their cheapest routes, the network says it all.

        So it does where some are not, but then the routes are listed unless they are too many.
        """
        shipments, links = self.shipments, self.links
        # A node without flow, or one that may have more hubs, could have been given others.
        given = (np.flatnonzero(row).tolist() for row in problem.assigned)
        hubs_of = [fixed or own for fixed, own in zip(given, self.hubs_of, strict=True)]
        has_choices = problem.direct_cost is not None or not problem.serves_all
        is_listed = np.count_nonzero(problem.flows) <= MOST_LISTED or problem.max_time is not None
        if shipments is None and has_choices and is_listed:
            shipments = list(self._cheapest(problem))
        if problem.serves_all:
            stored = write_network(self.hubs, links, hubs_of)
        elif shipments is None:
            stored = write_network(self.hubs, (), hubs_of) | {
                "links": [*map(numbered, sorted(links))]
            }
        else:  # allocations are those that the routes use, and so are links unless they are owed
            if problem.link_count is None:
                used = {link for *_, path in shipments for link in pairwise(path)}
                links = [link for link in links if link in used or problem.open_links[link]]
            stored = {"hubs": numbered(sorted(self.hubs)), "links": [*map(numbered, sorted(links))]}
        if problem.link_types:
            built = [(k - 1, l - 1) for k, l in stored["links"]]
            typed = [(*link, self.link_types[link]) for link in built if link in self.link_types]
            stored["link_types"] = [*map(numbered, typed)]
        if shipments is not None:
            stored["routes"] = [[i + 1, j + 1, x, numbered(path)] for i, j, x, path in shipments]
        return stored

    def arcs(self, problem: DesignProblem) -> set[Link]:
        return {*self.links, *((l, k) for k, l in self.links if problem.two_way)}

    def _cheapest(self, problem: DesignProblem) -> Iterator[Shipment]:
        """Each pair takes its cheapest route if that is in time, or a direct link, or nothing."""
        legs, times, transfer = problem.route_legs, problem.times, problem.legs.transfer.copy()
        for (k, l), kind in self.link_types.items():
            for arc in [(k, l), (l, k)][: 1 + problem.two_way]:
                transfer[arc] = problem.link_types[kind].transfer[arc]
        transfer, arcs = problem.with_handling(transfer), self.arcs(problem)
        paths = hub_paths(transfer, self.hubs, arcs, transit=problem.transit)
        unserved, otherwise = problem.unserved.tolist(), problem.otherwise([*self.hubs]).tolist()
        for i, j, cost, path in cheapest_routes(problem.flows, legs, paths, self.hubs_of):
            if (
                times
                and problem.max_time is not None
                and times.of(i, path, j) > problem.deadline[i, j]
            ):
                cost = np.inf
            if min(cost, otherwise[i][j]) < unserved[i][j]:
                yield i, j, 1, path if cost <= otherwise[i][j] else []
