"""The operations of a given single allocation, as a small MILP. It may choose links again.

Pairs with the same two hubs, for which the same paths are in time, are one commodity. Only paths
of one or two links and the cheapest one are offered, so this finds solutions and proves nothing.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from pulp import LpVariable, lpSum

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.control import Control
from hubctl.models.common.planning import LegKind
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.traffic import Traffic
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.routes import hub_paths
from hubctl.models.design.solution import DesignSolution, Shipment

Path = tuple[int, ...]


class Bundle(NamedTuple):
    """Pairs that split their flows over the paths in the same shares."""

    origins: Indices
    destinations: Indices
    shares: dict[Path, LpVariable]


class LoadingFormulation(DesignFormulation):
    def __init__(self, problem: DesignProblem, control: Control, network: DesignSolution) -> None:
        self._given = network
        self._hub_of = np.array([own[0] for own in network.hubs_of])
        self._bundles: dict[Traffic, list[Bundle]] = defaultdict(list)
        self._chooses_links = _minds_its_links(problem)
        super().__init__(problem, control)
        self.hold(
            network, but=[Kind.HUB_SIZE, Kind.LINK] if self._chooses_links else [Kind.HUB_SIZE]
        )

    def _route(self, traffics: list[Traffic]) -> None:
        (traffic,) = traffics
        self._load_access(traffic)
        transfer = self._given.transfer_costs(traffic.problem)
        for (k, l), paths in self._paths(transfer).items():
            is_between = np.outer(self._hub_of == k, self._hub_of == l)
            origins, destinations = np.nonzero(is_between & (traffic.problem.flows > 0))
            paths, in_time = self._by_time(traffic.problem, paths, origins, destinations)
            for count in np.unique(in_time).tolist():
                key = *traffic.tag, k, l, count
                named = self.amounts("path", ((*key, *path) for path in paths), high=1)
                shares = dict(zip(paths, named.values(), strict=True))
                bundle = Bundle(origins[in_time == count], destinations[in_time == count], shares)
                self._carry(traffic, bundle, key, transfer)
                self._arrive(traffic, bundle, paths_in_time=count)

    def _load_access(self, traffic: Traffic) -> None:
        flows, legs = traffic.problem.flows, traffic.problem.commodities.route_legs
        for i, k in enumerate(self._hub_of.tolist()):
            x = traffic.allocate[i, k]
            if sent := flows[i].sum():
                traffic.load(Leg(LegKind.COLLECTION, i, k), (i,), [(x, sent)], legs.collect[i, k])
            if received := flows[:, i].sum():
                leg = Leg(LegKind.DISTRIBUTION, k, i)
                traffic.load(leg, (i,), [(x, received)], legs.deliver[k, i])

    def _paths(self, transfer: Matrix) -> dict[tuple[int, int], list[Path]]:
        hubs, transit = self._given.hubs, self.problem.commodities.transit
        arcs = {arc for arc in self._given.arcs(self.problem) if transfer[arc] < np.inf}
        cheapest = hub_paths(transfer, hubs, arcs, transit=transit)
        if self._chooses_links:
            arcs = {arc for arc in self.arcs if transfer[arc] < np.inf}
        by_ends = {}
        for k, l in product(hubs, hubs):
            paths = {tuple(cheapest[k, l][1])} if (k, l) in cheapest else set()
            if k != l:
                short = [(k, l), *((k, m, l) for m in hubs if transit)]
                paths.update(path for path in short if arcs.issuperset(pairwise(path)))
            by_ends[k, l] = sorted(paths)
        return by_ends

    def _by_time(
        self, problem: DesignProblem, paths: list[Path], origins: Indices, destinations: Indices
    ) -> tuple[list[Path], Indices]:
        """The paths with the fastest first, and for each pair how many of them are in time."""
        times = problem.commodities.time_legs
        on_links = {path: sum(times.transfer[arc] for arc in pairwise(path)) for path in paths}
        time_left = problem.commodities.deadline[origins, destinations]
        time_left -= times.collect[origins, self._hub_of[origins]]
        time_left -= times.deliver[self._hub_of[destinations], destinations]
        in_time = np.searchsorted(sorted(on_links.values()), time_left, side="right")
        return sorted(paths, key=on_links.__getitem__), in_time

    def _carry(self, traffic: Traffic, bundle: Bundle, key: tuple, transfer: Matrix) -> None:
        self._bundles[traffic].append(bundle)
        volume = traffic.problem.flows[bundle.origins, bundle.destinations].sum()
        first_pair = int(bundle.origins[0]), int(bundle.destinations[0])
        traffic.served[first_pair] += bundle.shares.values()
        on_arc = defaultdict(list)
        for path, x in bundle.shares.items():
            for arc in pairwise(path):
                on_arc[arc].append(x)
        for (k, l), shares in on_arc.items():
            terms = [(x, volume) for x in shares]
            traffic.load(Leg(LegKind.LINK, k, l), key, terms, transfer[k, l])
            if self._chooses_links:
                self.require("flow_needs_link", (*key, k, l), lpSum(shares) <= self.link_of(k, l))

    def _arrive(self, traffic: Traffic, bundle: Bundle, paths_in_time: int) -> None:
        deadlines = traffic.problem.commodities.deadlines
        if deadlines is None:
            return
        flows = traffic.problem.flows[bundle.origins, bundle.destinations]
        by_origin = np.bincount(bundle.origins, flows)
        for rank, x in enumerate(bundle.shares.values()):
            is_late = rank >= paths_in_time
            if is_late and deadlines.are_hard:
                x.upBound = 0
            for i in np.flatnonzero(by_origin).tolist():
                traffic.arrive(i, [(x, by_origin[i])], is_late=is_late)

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        for origins, destinations, shares in self._bundles[traffic]:
            pairs = list(zip(origins.tolist(), destinations.tolist(), strict=True))
            for path, x in shares.items():
                if x.varValue:
                    yield from ((i, j, x.varValue, list(path)) for i, j in pairs)


def _minds_its_links(problem: DesignProblem) -> bool:
    """Whether links are worth choosing again: they are not simply free, and have no types."""
    costs = problem.resources.costs(Kind.LINK)
    is_limited = any(Kind.LINK in rows.terms for rows in problem.rows)
    return not problem.resources.link_types and bool(is_limited or costs[costs < np.inf].any())
