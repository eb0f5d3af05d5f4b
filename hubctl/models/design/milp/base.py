"""What the three formulations share: the resources, their costs, the rows and the load limits.

Equations (3.x) are Taherkhani's (2019) and (4.x) are Alumur's (2009). A subclass routes the flows.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.core.control import Control
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import ByName, Variables, chosen, total
from hubctl.models.common.linked import LinkedFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.load_limits import HubLimit, HubLoad, LinkLimit
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution, Link, Shipment

Terms = list[tuple[LpVariable, float]]  # variables, each with its factor


class DesignFormulation(LinkedFormulation):
    def __init__(
        self, problem: DesignProblem, control: Control, shared: ByName | None = None
    ) -> None:
        serves_all = problem.serves_all
        name = problem.settings.model
        super().__init__(
            name, problem.sites, maximise=not serves_all, control=control, shared=shared
        )
        self.problem = problem
        self.pairs = [(i, j) for i, j in np.argwhere(problem.flows > 0).tolist()]
        self.served: dict[tuple[int, int], list] = defaultdict(list)  # shares, by pair
        # Shares, each with the flow that it is a share of
        self.carried: dict[Link, Terms] = defaultdict(list)  # by arc
        self.collected: dict[int, Terms] = defaultdict(list)  # by first hub

        self._choose_links()
        self._choose_allocations()
        self._choose_link_types()
        cost = self._route() + self._link_directly() + total(self._fixed_costs())
        self.set_objective(cost if serves_all else -cost)  # (3.1), (3.14), (3.25), (3.30)
        self._serve_pairs()
        for hub_limit in problem.hub_limits:
            self._limit_hub_loads(hub_limit)
        for link_limit in problem.link_limits:
            self._limit_link_loads(link_limit)
        for rows in problem.rows:
            self._add_rows(rows)

    def variables(self, kind: Kind) -> Variables:
        """The binaries of a kind of resource, under their places in its block."""
        return getattr(self, kind)

    def solution(self, problem: DesignProblem | None = None) -> Solution:
        """The solution as it is stored, for the formulation's problem or one with further rows."""
        problem, network = problem or self.problem, self.network()
        takes_cheapest_routes = not (
            problem.load_limits
            or problem.has_rows_on_flows
            or problem.commodities.deadlines
            or problem.limits_direct_links
        )
        if takes_cheapest_routes:
            return network.write(problem)
        direct: list[Shipment] = [(i, j, 1, []) for i, j in chosen(self.direct)]
        shipments = sorted([*direct, *self._shipments_over(network)])
        return replace(network, shipments=shipments).write(problem)

    def network(self) -> DesignSolution:
        """The solution without its flows."""
        types = {(k, l): t for k, l, t in chosen(self.link_type)}
        return DesignSolution(chosen(self.hub), chosen(self.link), self.hubs_of(), None, types)

    def hub_load(self, k: int, load: HubLoad) -> LpAffineExpression:
        arriving = [term for l in self.hub for term in self.carried[l, k]]
        departing = [term for l in self.hub for term in self.carried[k, l]]
        by_leg = zip(load, (self.collected[k], arriving, departing), strict=True)
        return total((x, weight * flow) for weight, terms in by_leg if weight for x, flow in terms)

    def _route(self) -> LpAffineExpression:
        """Enter the routes over hubs in `served` and the loads; return their cost less revenue."""
        raise NotImplementedError

    def _shipments(self) -> Iterator[Shipment]:
        """The solution's flows, decomposed into routes."""
        raise NotImplementedError

    def _choose_links(self) -> None:
        resources = self.problem.resources
        self.link_hubs(two_way=resources.two_way)
        for link, z in self.link.items():
            if resources.links.required[link]:
                self.require("required_link", link, z == 1)
        if resources.two_way and not self.problem.counts.fewest_hubs:
            self.require("some_hub", (), lpSum(self.hub.values()) >= 1)
        if resources.two_way and not self.problem.has_all_links:
            self.connect_hubs()

    def _choose_allocations(self) -> None:
        """(3.15), (3.16) and (3.24)"""
        resources = self.problem.resources
        if resources.hubs_per_node is None:
            return
        self.allocate_nodes(resources.hubs_per_node, everyone=self.problem.serves_all)
        for allocation, x in self.allocate.items():
            if resources.allocations.required[allocation]:
                self.require("required_allocation", allocation, x == 1)

    def _choose_link_types(self) -> None:
        """link_type[k, l, t]"""
        self.types = available_types(self.problem)
        keys = ((*link, t) for link in self.link for t in self.types)
        self.link_type = self.binaries("link_type", keys)
        if self.types:
            for link, z in self.link.items():
                taken = lpSum(self.link_type[*link, t] for t in self.types)
                self.require("one_type", link, taken <= z)

    def _link_directly(self) -> LpAffineExpression:
        """direct[i, j]. Returns their transport less their revenue."""
        problem, commodities = self.problem, self.problem.commodities
        is_useful = problem.direct_unit_cost < useless_from(problem)
        self.direct = self.binaries("direct", (pair for pair in self.pairs if is_useful[pair]))
        for pair, s in self.direct.items():
            self.served[pair].append(s)
            for end in set(pair).intersection(self.hub):  # (3.26), (3.27)
                self.require("direct_avoids_hubs", (*pair, end), s + self.hub[end] <= 1)
        loss = commodities.haulage - commodities.revenue
        return total((s, problem.flows[pair] * loss[pair]) for pair, s in self.direct.items())

    def _fixed_costs(self) -> Iterator[tuple[LpVariable, float]]:
        for kind in Kind:
            costs = self.problem.resources.costs(kind)
            yield from ((z, costs[key]) for key, z in self.variables(kind).items() if costs[key])

    def _serve_pairs(self) -> None:
        for pair, shares in self.served.items():
            if self.problem.serves_all:
                self.require("serve", pair, lpSum(shares) == 1)
            elif served := lpSum(shares):  # (3.2), (3.28)
                self.require("serve_once", pair, served <= 1)

    def _limit_hub_loads(self, limit: HubLimit) -> None:
        """(3.12)"""
        room = np.minimum(limit.room, self.problem.flows.sum())
        for k, z in self.hub.items():
            self.require(limit.name, k, self.hub_load(k, limit.load) <= float(room[k]) * z)

    def _limit_link_loads(self, limit: LinkLimit) -> None:
        """(4.6*)"""
        room = np.minimum(limit.room, self.problem.flows.sum())
        for (k, l), z in self.link.items():
            back = self.carried[l, k] if self.problem.resources.two_way else []
            load = total(self.carried[k, l] + back)
            self.require(limit.name, (k, l), load <= float(room[k, l]) * z)

    def _add_rows(self, rows: Rows) -> None:
        for at, terms in enumerate(self._terms_by_row(rows)):
            key = at if len(rows) > 1 else ()
            least, most = float(rows.least[at]), float(rows.most[at])
            activity = total(_affordable(terms, most))
            if not activity and least <= 0 <= most:
                continue
            if least == most:
                self.require(rows.name, key, activity == most)
                continue
            if most < np.inf:
                self.require(rows.name, key, activity <= most)
            if least > -np.inf:
                self.require(f"{rows.name}_least", key, activity >= least)

    def _terms_by_row(self, rows: Rows) -> list[Terms]:
        """A resource without a variable is one that no network has."""
        by_row: list[Terms] = [[] for _ in range(len(rows))]
        for kind, terms in rows.terms.items():
            variables = self.variables(kind)
            places = np.unravel_index(terms.resource, self.problem.resources.shape(kind))
            keys = terms.resource if kind is Kind.HUB else zip(*places, strict=True)
            for row, key, weight in zip(terms.row, keys, terms.weight, strict=True):
                if key in variables:
                    by_row[row].append((variables[key], weight))
        return by_row

    def _shipments_over(self, network: DesignSolution) -> Iterator[Shipment]:
        """Without the traces of flow that a solver leaves on what it has closed."""
        arcs, hubs_of = network.arcs(self.problem), network.hubs_of
        for i, j, share, path in self._shipments():
            is_open = path[0] in hubs_of[i] and path[-1] in hubs_of[j]
            if share > NEGLIGIBLE and is_open and arcs.issuperset(pairwise(path)):
                yield i, j, float(share), path


def available_types(problem: DesignProblem) -> list[int]:
    """The places of the link types that some link can have."""
    return [t for t, one in enumerate(problem.resources.link_types) if np.isfinite(one.cost).any()]


def useless_from(problem: DesignProblem) -> np.ndarray:
    """By pair: the unit cost from which a way needs no variable.

    Premise: no row is on flows, so that turning a pair away breaks none.
    """
    if problem.has_rows_on_flows:
        return np.full_like(problem.flows, np.inf)
    return problem.commodities.unserved


def _affordable(terms: Terms, most: float) -> Terms:
    """Close each resource that breaks the row alone, as its weight would blur the others."""
    if any(weight < 0 for _, weight in terms):
        return terms
    for z, weight in terms:
        if weight > most * (1 + ROUNDING):
            z.upBound = 0
    return [(z, weight) for z, weight in terms if z.upBound]
