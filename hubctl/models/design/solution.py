"""A network as the methods hand it over, and its stored form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hubctl.models.common.base import Solution, numbered
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.routes import cheapest_routes, hub_paths

MOST_LISTED = 400_000  # pairs

Link = tuple[int, int]
# origin, destination, share of the pair's flow, hubs passed (none on a direct link)
Shipment = tuple[int, int, float, list[int]]
Route = tuple[int, int, float, list[int]]  # the same with the unit cost in place of the share


class Operation(NamedTuple):
    """What a network does in one scenario."""

    shipments: Sequence[Shipment]
    vehicles: Mapping[Leg, Sequence[int]] = {}  # the number of each kind
    hubs_of: Sequence[Sequence[int]] | None = None  # if the scenario has its own allocation

    def write(self, problem: DesignProblem) -> Solution:
        stored: Solution = {}
        if self.hubs_of is not None:
            stored["allocation"] = [*map(numbered, self.hubs_of)]
        if problem.fleet:
            runs = sorted(self.vehicles.items())
            stored["vehicles"] = [[str(kind), *numbered(ends), [*n]] for (kind, *ends), n in runs]
        stored["routes"] = [[i + 1, j + 1, x, numbered(path)] for i, j, x, path in self.shipments]
        return stored


@dataclass(frozen=True)
class DesignSolution:
    """A network, with nodes counted from 0. Types, sizes and prices are places in the problem's."""

    hubs: Sequence[int]
    links: Sequence[Link]  # a two-way link may be listed in either direction, or in both
    hubs_of: Sequence[Sequence[int]]
    operations: Sequence[Operation] = ()  # by scenario. Without any, pairs take their cheapest ways
    link_types: Mapping[Link, int] = field(default_factory=dict)
    sizes: Mapping[int, int] = field(default_factory=dict)
    prices: Mapping[tuple[int, int], int] = field(default_factory=dict)
    direct_links: Sequence[tuple[int, int]] = ()  # only needed where there are scenarios

    def write(self, problem: DesignProblem) -> Solution:
        """Where all pairs are served on their cheapest routes, the network says it all.

        So it does where some are not, but then the routes are listed unless they are too many.
        """
        operations = self.operations
        if not operations and _lists_cheapest_routes(problem):
            operations = [Operation(list(self.cheapest_shipments(problem)))]
        links = self._links_to_store(problem, operations)
        stored: Solution = {"hubs": numbered(sorted(self.hubs)), "links": [*map(numbered, links)]}
        # Where pairs may be turned away for nothing, the routes tell the allocations that matter.
        is_told = problem.minimises or not operations or problem.called_for(Kind.ALLOCATION).any()
        if (is_told or problem.scenarios) and not problem.reallocates:
            stored["allocation"] = [*map(numbered, self._allocation(problem))]
        if problem.resources.link_types:
            typed = [(*link, self.link_types[link]) for link in links if link in self.link_types]
            stored["link_types"] = [*map(numbered, typed)]
        if problem.resources.hub_sizes:
            stored["sizes"] = [*map(numbered, sorted(self.sizes.items()))]
        if problem.price_levels:
            stored["prices"] = [numbered((*pair, at)) for pair, at in sorted(self.prices.items())]
        if problem.scenarios:
            stored["direct_links"] = [*map(numbered, sorted(self.direct_links))]
            stored["scenarios"] = [operation.write(problem) for operation in operations]
        elif operations:
            stored |= operations[0].write(problem)
        return stored

    def arcs(self, problem: DesignProblem) -> set[Link]:
        """The links in each direction that they run."""
        if problem.resources.two_way:
            return {*self.links, *((l, k) for k, l in self.links)}
        return set(self.links)

    def _allocation(self, problem: DesignProblem) -> list[Sequence[int]]:
        """A method may have given other hubs to a node that has no flow, or room for more."""
        required = (np.flatnonzero(row).tolist() for row in problem.resources.allocations.required)
        return [fixed or own for fixed, own in zip(required, self.hubs_of, strict=True)]

    def _links_to_store(
        self, problem: DesignProblem, operations: Sequence[Operation]
    ) -> list[Link]:
        """A one-way link that carries nothing is left out, unless the problem calls for it."""
        if problem.resources.two_way:
            return sorted({(min(link), max(link)) for link in self.links})
        if not operations:
            return sorted(self.links)
        paths = (path for operation in operations for *_, path in operation.shipments)
        used = {link for path in paths for link in pairwise(path)}
        is_owed = problem.resources.links.required | problem.called_for(Kind.LINK)
        is_owed |= problem.called_for(Kind.LINK_TYPE).any(axis=2)
        return sorted(link for link in self.links if link in used or is_owed[link])

    def cheapest_shipments(self, problem: DesignProblem) -> Iterator[Shipment]:
        """Each pair takes its cheapest route if that is in time, or a direct link, or nothing."""
        unserved = problem.commodities.unserved.tolist()
        fallback_cost = problem.fallback_cost(list(self.hubs)).tolist()
        for i, j, cost, path in self.cheapest_routes(problem):
            if min(cost, fallback_cost[i][j]) < unserved[i][j]:
                yield i, j, 1, path if cost <= fallback_cost[i][j] else []

    def cheapest_routes(self, problem: DesignProblem) -> Iterator[Route]:
        """For each pair with flow. What its lateness costs is added afterwards."""
        commodities, deadlines = problem.commodities, problem.commodities.deadlines
        transfer, arcs = self.transfer_costs(problem), self.arcs(problem)
        paths = hub_paths(transfer, self.hubs, arcs, transit=commodities.transit)
        routes = cheapest_routes(problem.flows, commodities.route_legs, paths, self.hubs_of)
        for i, j, cost, path in routes:
            if deadlines and deadlines.time_of(i, path, j) > commodities.deadline[i, j]:
                cost += deadlines.late_cost
            yield i, j, cost, path

    def transfer_costs(self, problem: DesignProblem) -> np.ndarray:
        """The unit cost of each link at its type, with handling."""
        transfer = problem.commodities.legs.transfer.copy()
        for (k, l), at in self.link_types.items():
            typed = problem.resources.link_types[at].transfer
            transfer[k, l] = typed[k, l]
            if problem.resources.two_way:
                transfer[l, k] = typed[l, k]
        return problem.commodities.with_handling(transfer)


def allocated_pairs(solution: Mapping[str, Any]) -> list[tuple[int, int]]:
    """Each node of a stored solution with each of its hubs, by number from 1.

    The routes tell them where no list does.
    """
    if "allocation" in solution:
        return [(node, hub) for node, own in enumerate(solution["allocation"], 1) for hub in own]
    used = set()
    for scenario in solution.get("scenarios", [solution]):
        for origin, destination, _, path in scenario.get("routes", ()):
            if path:
                used |= {(origin, path[0]), (destination, path[-1])}
    return sorted(used)


def _lists_cheapest_routes(problem: DesignProblem) -> bool:
    has_choices = problem.resources.direct_cost is not None or not problem.serves_all
    are_few = int(np.count_nonzero(problem.flows)) <= MOST_LISTED
    return has_choices and (are_few or problem.commodities.deadlines is not None)
