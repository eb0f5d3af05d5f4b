"""The report's formulations, with its equation numbers."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, product

import numpy as np
from pulp import lpSum

from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import Formulation, Variables, chosen, total
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import earnings, edge, write_solution
from hubctl.solvers.clock import check_clock
from hubctl.solvers.control import Control
from hubctl.solvers.milp import require_room

RouteProfits = dict[tuple[int, ...], float]


class ServiceFormulation(Formulation):
    """route[i, j, v, k, l]: the share of pair (i, j) served at demand level v over hubs k and l."""

    def __init__(
        self, problem: ServiceProblem, control: Control, routes: Iterable[RouteProfits]
    ) -> None:
        """`routes` may come in parts, so that the clock is heeded while they are listed."""
        super().__init__(problem.model, problem.sites, maximise=True, control=control)
        self.problem = problem
        nodes, levels = range(problem.size), range(len(problem.cost_levels))
        self.hub_level = self.binaries("hub_level", product(self.candidates, levels))
        self.served_level = self.binaries("served", product(nodes, levels))
        self.link = self.binaries("link", combinations(self.candidates, 2))
        self.access = self.binaries(
            "access", sorted({edge(i, k) for i in nodes for k in self.candidates if i != k})
        )
        self.active = [
            lpSum(self.served_level[i, t] for t in levels) + self.hub.get(i, 0) for i in nodes
        ]
        for i in nodes:  # (5), (28)
            self.require("hub_or_served", i, self.active[i] <= 1)
        for k, z in self.hub.items():
            self.require("one_level", k, lpSum(self.hub_level[k, t] for t in levels) == z)
        self.route: Variables = {}
        profits: RouteProfits = {}
        for useful in routes:
            self.route |= self.amounts("route", useful)
            profits |= useful
        profit = total(  # (1)
            [(x, profits[key]) for key, x in self.route.items()]
            + [
                (z, -problem.sites.cost[k] * problem.cost_levels[t])
                for (k, t), z in self.hub_level.items()
            ]
            + [
                (s, -problem.served_cost[i] * problem.cost_levels[t])
                for (i, t), s in self.served_level.items()
            ]
            + [(y, -problem.link_cost[link]) for link, y in self.link.items()]
            + [(t, -problem.access_cost[link]) for link, t in self.access.items()]
        )
        self.set_objective(profit)
        self._use_the_network()
        self._keep_commitments()
        if problem.capacity is not None:
            self._respect_capacities()

    def solution(self) -> Solution:
        """A solver leaves crumbs of flow on what it has closed; those are dropped."""
        hubs = set(chosen(self.hub))
        levels = dict(chosen(self.hub_level) + chosen(self.served_level))
        loops = [(k, k) for k in hubs]
        links, access = ({*chosen(edges), *loops} for edges in (self.link, self.access))
        shipments = [
            (i, j, x.varValue, v, k, l)
            for (i, j, v, k, l), x in self.route.items()
            if x.varValue > 0
            and {i, j} <= levels.keys()
            and {k, l} <= hubs
            and edge(k, l) in links
            and {edge(i, k), edge(j, l)} <= access
        ]
        return write_solution(hubs, shipments, levels)

    def _use_the_network(self) -> None:
        users: dict[tuple, list] = defaultdict(list)
        for (i, j, _, k, l), x in self.route.items():
            check_clock(self.control)
            needs: list[tuple] = [
                ("origin_active", i),
                ("destination_active", j),
                ("hub_open", k),
            ]  # (2) to (4)
            needs += [("hub_open", l), ("link_open", *edge(k, l))] * (k != l)  # (6), (21)
            needs += [("collection_open", *edge(i, k))] * (i != k)  # (7)
            needs += [("distribution_open", *edge(j, l))] * (j != l)  # (8)
            for family, *part in needs:
                users[family, (i, j), tuple(part)].append(x)
        for (family, pair, part), variables in users.items():
            if len(part) == 2:
                switch = (self.link if family == "link_open" else self.access)[part]
            else:
                switch = self.hub[part[0]] if family == "hub_open" else self.active[part[0]]
            self.require(family, pair + part, lpSum(variables) <= switch)

    def _keep_commitments(self) -> None:
        problem, served = self.problem, defaultdict(list)
        for key, x in self.route.items():
            served[key[:2]].append(x)
        if problem.model == "po2":
            for i, j in np.argwhere(problem.flows > 0).tolist():  # (14)
                both = self.active[i] + self.active[j]
                self.require("serve_active_pair", (i, j), both <= lpSum(served[i, j]) + 1)
        elif problem.beta and problem.flows.any():  # (15), (16)
            weights = problem.commitment
            amount = total((x, weights[key[:2]]) for key, x in self.route.items())
            self.require("service_level", (), amount >= problem.beta)

    def _respect_capacities(self) -> None:
        problem, through, ending = self.problem, defaultdict(list), defaultdict(list)
        assert problem.capacity is not None
        for (i, j, v, k, l), x in self.route.items():
            term = x, problem.flows[i, j] * problem.demand_levels[v]
            for hub in {k, l}:
                through[hub].append(term)
            for end in (i, j):
                ending[end].append(term)
        sizes = np.outer(problem.capacity, problem.capacity_levels)
        for k, terms in through.items():  # (29)
            room = total((self.hub_level[k, t], size) for t, size in enumerate(sizes[k]))
            self.require("hub_capacity", k, total(terms) <= room)
        own_flow = (
            problem.flows.sum(axis=0) + problem.flows.sum(axis=1)
        ) * problem.demand_levels.max()
        for i, terms in ending.items():  # (30), with the node's own flow as M
            limits = np.minimum(problem.settings.served_capacity * sizes[i], own_flow[i])
            room = total((self.served_level[i, t], size) for t, size in enumerate(limits))
            self.require(
                "node_capacity", i, total(terms) <= room + float(own_flow[i]) * self.hub.get(i, 0)
            )


def _is_useful(problem: ServiceProblem, i: int, profits: np.ndarray) -> np.ndarray:
    """Without capacities, each route keeps only its best level. Proposition 1 would pick one level
    for the whole pair, but the best one depends on the route's cost.
    """
    useful = (problem.flows[i] > 0)[:, None, None] & (
        profits > (-np.inf if problem.may_lose else 0)
    )
    if problem.capacity is None:
        useful &= np.arange(len(profits))[:, None, None, None] == profits.argmax(axis=0)
    return useful


def _useful_routes(problem: ServiceProblem, i: int) -> RouteProfits:
    profits, hubs = earnings(problem, i), problem.sites.candidates
    useful = _is_useful(problem, i, profits)
    v, j, k, l = np.nonzero(useful)
    keys = zip(
        [i] * len(j), j.tolist(), v.tolist(), hubs[k].tolist(), hubs[l].tolist(), strict=True
    )
    return dict(zip(keys, profits[useful].tolist(), strict=True))


def formulate(problem: ServiceProblem, control: Control) -> ServiceFormulation:
    origins = range(0, problem.size, problem.size // 5 + 1)
    routes = sum(_is_useful(problem, i, earnings(problem, i)).sum() for i in origins)
    routes *= problem.size / len(origins)
    require_room(routes * (9 if problem.capacity is None else 13), control)
    useful = (_useful_routes(problem, i) for i in range(problem.size))
    return ServiceFormulation(problem, control, useful)
