"""What the three formulations share: the network, its costs and its limits.

Equations (3.x) are Taherkhani's and (4.x) are Alumur's. A subclass routes the flows.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.core.control import Control
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import chosen, total
from hubctl.models.common.linked import LinkedFormulation
from hubctl.models.common.sites import scaled
from hubctl.models.design.milp.decomposition import NEGLIGIBLE
from hubctl.models.design.problem import ROUNDING, DesignProblem
from hubctl.models.design.solution import DesignSolution, Link, Shipment

Load = list[tuple[LpVariable, float]]  # shares, each with the flow that it is a share of


class DesignFormulation(LinkedFormulation):
    def __init__(self, problem: DesignProblem, control: Control) -> None:
        name, serves_all = problem.settings.model, problem.serves_all
        super().__init__(name, problem.sites, maximise=not serves_all, control=control)
        self.problem = problem
        self.pairs = [(i, j) for i, j in np.argwhere(problem.flows > 0).tolist()]
        self.link_hubs(two_way=problem.two_way)
        self.count(problem.hub_count, problem.link_count, fewest_hubs=int(problem.two_way))
        if problem.allocation is not None:  # (3.15), (3.16), (3.24)
            self.allocate_nodes(problem.allocation, everyone=serves_all)
        if problem.two_way and not problem.has_all_links:
            self.connect_hubs()
        self.served: dict[tuple[int, int], list] = defaultdict(list)  # shares, by pair
        self.carried: dict[Link, Load] = defaultdict(list)  # by arc
        self.collected: dict[int, Load] = defaultdict(list)  # by first hub
        self._choose_link_types()
        transport = self._route() + self._link_directly()
        cost = transport + total(self._fixed_costs())
        self.set_objective(cost if serves_all else -cost)  # (3.1), (3.14), (3.25), (3.30)
        self._serve_pairs()
        self._respect_capacities()
        self._limit_the_network()

    def solution(self) -> Solution:
        problem, network = self.problem, self.network()
        limits = problem.max_time, None if problem.direct_cost is None else problem.max_investment
        if (
            problem.has_capacities
            or problem.keeps_all_routes
            or any(limit is not None for limit in limits)
        ):
            direct: list[Shipment] = [(i, j, 1, []) for i, j in chosen(self.direct)]
            network = replace(network, shipments=sorted([*direct, *self._without_crumbs(network)]))
        return network.write(problem)

    def network(self) -> DesignSolution:
        """The solution without its flows."""
        types = {(k, l): t for k, l, t in chosen(self.link_type)}
        return DesignSolution(chosen(self.hub), chosen(self.link), self.hubs_of(), None, types)

    def _route(self) -> LpAffineExpression:
        """Enter the routes over hubs in `served` and the loads; return their cost less revenue."""
        raise NotImplementedError

    def _shipments(self) -> Iterator[Shipment]:
        """The solution's flows, decomposed into routes."""
        raise NotImplementedError

    def _choose_link_types(self) -> None:
        """link_type[k, l, t]"""
        kinds = range(len(self.problem.link_types))
        self.link_type = self.binaries(
            "link_type", ((*link, t) for link in self.link for t in kinds)
        )
        for link, z in self.link.items() if kinds else ():
            self.require("one_type", link, lpSum(self.link_type[*link, t] for t in kinds) <= z)

    def _link_directly(self) -> LpAffineExpression:
        """Returns transport less revenue."""
        problem = self.problem
        pays = problem.direct < problem.worth_below
        self.direct = self.binaries("direct", (pair for pair in self.pairs if pays[pair]))
        for pair, s in self.direct.items():
            self.served[pair].append(s)
            for end in set(pair).intersection(self.hub):  # (3.26), (3.27)
                self.require("direct_avoids_hubs", (*pair, end), s + self.hub[end] <= 1)
        loss = scaled(problem.settings.rate, problem.distances) - problem.income
        return total((s, problem.flows[pair] * loss[pair]) for pair, s in self.direct.items())

    def _fixed_costs(self) -> Iterator[tuple[LpVariable, Any]]:
        problem = self.problem
        yield from ((z, problem.sites.cost[k]) for k, z in self.hub.items())
        yield from ((z, problem.link_cost[link]) for link, z in self.link.items())
        yield from (
            (z, problem.link_types[t].cost[k, l]) for (k, l, t), z in self.link_type.items()
        )
        if problem.direct_cost is not None:
            yield from ((s, problem.direct_cost[pair]) for pair, s in self.direct.items())

    def _limit_the_network(self) -> None:
        problem = self.problem
        if problem.max_hubs is not None and self.hub:
            self.require("max_hubs", (), lpSum(self.hub.values()) <= problem.max_hubs)
        if (most := problem.max_investment) is not None:
            for z, cost in self._fixed_costs():
                z.upBound = 0 if cost > most * (1 + ROUNDING) else z.upBound
            spent = total((z, cost) for z, cost in self._fixed_costs() if z.upBound)
            self.require("max_investment", (), spent <= most)
        for link, z in self.link.items():
            if problem.open_links[link]:
                self.require("required_link", link, z == 1)

    def _serve_pairs(self) -> None:
        for pair, shares in self.served.items():
            if self.problem.serves_all:
                self.require("serve", pair, lpSum(shares) == 1)
            elif served := lpSum(shares):  # (3.2), (3.28)
                self.require("serve_once", pair, served <= 1)

    def _respect_capacities(self) -> None:
        problem, volume = self.problem, self.problem.flows.sum()
        if problem.capacity is not None:
            for k, z in self.hub.items():  # (3.12)
                load = total(self._hub_load(k))
                self.require("hub_capacity", k, load <= float(min(problem.capacity[k], volume)) * z)
        if problem.link_capacity is not None:
            for (k, l), z in self.link.items():  # (4.6*)
                load = total(self.carried[k, l] + self.carried[l, k] * problem.two_way)
                limit = float(min(problem.link_capacity[k, l], volume))
                self.require("link_capacity", (k, l), load <= limit * z)

    def _hub_load(self, k: int) -> Load:
        counts = self.problem.capacity_counts
        if counts == "leaving":
            return [term for l in self.hub for term in self.carried[k, l]]
        arriving = [term for l in self.hub for term in self.carried[l, k]]
        return self.collected[k] + arriving * (counts == "handled")

    def _without_crumbs(self, network: DesignSolution) -> Iterator[Shipment]:
        """A solver leaves crumbs of flow on what it has closed."""
        arcs, hubs_of = network.arcs(self.problem), network.hubs_of
        for i, j, share, path in self._shipments():
            is_open = path[0] in hubs_of[i] and path[-1] in hubs_of[j]
            if share > NEGLIGIBLE and is_open and arcs.issuperset(pairwise(path)):
                yield i, j, float(share), path
