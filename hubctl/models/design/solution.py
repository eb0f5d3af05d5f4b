"""A network as the methods hand it over, and its stored form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from hubctl.models.common.base import Solution, numbered
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.routes import cheapest_routes, hub_paths
from hubctl.models.incomplete.problem import write_network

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

    def write(self, problem: DesignProblem) -> Solution:
        """Where all pairs are served on their cheapest routes, the network says it all."""
        shipments = self.shipments
        if problem.serves_all:
            stored = write_network(self.hubs, self.links, self.hubs_of)
        else:  # links and allocations are those that the routes use
            shipments = list(self._cheapest(problem)) if shipments is None else shipments
            links = {link for *_, path in shipments for link in pairwise(path)}
            stored = {"hubs": numbered(sorted(self.hubs)), "links": [*map(numbered, sorted(links))]}
        if shipments is not None:
            stored["routes"] = [[i + 1, j + 1, x, numbered(path)] for i, j, x, path in shipments]
        return stored

    def arcs(self, problem: DesignProblem) -> set[Link]:
        return {*self.links, *((l, k) for k, l in self.links if problem.two_way)}

    def _cheapest(self, problem: DesignProblem) -> Iterator[Shipment]:
        """Each pair takes its cheapest route, or a direct link, or stays unserved."""
        legs, arcs = problem.legs, self.arcs(problem)
        paths = hub_paths(legs.transfer, self.hubs, arcs, transit=problem.transit)
        unserved, otherwise = problem.unserved.tolist(), problem.otherwise([*self.hubs]).tolist()
        for i, j, cost, path in cheapest_routes(problem.flows, legs, paths, self.hubs_of):
            if min(cost, otherwise[i][j]) < unserved[i][j]:
                yield i, j, 1, path if cost <= otherwise[i][j] else []
