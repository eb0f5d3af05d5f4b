"""The part of a formulation that chooses the resources, and states the rows over them.

Equations (3.x) are Taherkhani's (2019) and (4.x) are Alumur's (2009).
"""

from collections.abc import Collection

import numpy as np
from pulp import LpAffineExpression, lpSum

from hubctl.core.control import Control
from hubctl.models.common.formulation import ByName, Variables, chosen, total
from hubctl.models.common.linked import LinkedFormulation
from hubctl.models.design.milp.traffic import Terms, useless_from
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution


class NetworkFormulation(LinkedFormulation):
    def __init__(self, problem: DesignProblem, control: Control, shared: ByName | None) -> None:
        name, maximise = problem.settings.model, not problem.minimises
        super().__init__(name, problem.sites, maximise=maximise, control=control, shared=shared)
        self.problem = problem
        self._choose_sizes()
        self._choose_links()
        self._choose_link_types()
        self._choose_allocations()
        self._choose_direct_links()
        self._choose_prices()
        for rows in problem.rows:
            self._add_rows(rows)

    def variables(self, kind: Kind) -> Variables:
        """The binaries of a kind of resource, under their places in its block."""
        return getattr(self, kind)

    def fixed_cost(self) -> LpAffineExpression:
        resources = self.problem.resources
        terms = [(z, -resources.closing_cost[k]) for k, z in self.hub.items()]
        for kind in Kind:
            costs = resources.costs(kind)
            for key, z in self.variables(kind).items():
                if costs[key] < np.inf:
                    terms.append((z, costs[key]))
                else:
                    z.upBound = 0
        return total(term for term in terms if term[1]) + float(resources.closing_cost.sum())

    def network(self) -> DesignSolution:
        """The solution without its flows."""
        return DesignSolution(
            hubs=chosen(self.hub),
            links=chosen(self.link),
            hubs_of=self.hubs_of(),
            link_types={(k, l): t for k, l, t in chosen(self.link_type)},
            sizes=dict(chosen(self.hub_size)),
            prices={(i, j): level for i, j, level in chosen(self.price)},
            direct_links=chosen(self.direct),
        )

    def hold(self, network: DesignSolution, *, but: Collection[Kind] = ()) -> None:
        """Leave only the operations to choose, and the resources of some kinds."""
        built: dict[Kind, Collection] = {
            Kind.HUB: network.hubs,
            Kind.HUB_SIZE: network.sizes.items(),
            Kind.LINK: network.arcs(self.problem),
            Kind.LINK_TYPE: {(*link, at) for link, at in network.link_types.items()},
            Kind.ALLOCATION: {(i, k) for i, own in enumerate(network.hubs_of) for k in own},
            Kind.DIRECT: set(network.direct_links),
        }
        for kind in (kind for kind in Kind if kind not in but):
            for key, z in self.variables(kind).items():
                self.require(f"held_{kind}", key, z == int(key in built[kind]))
        for (i, j, level), z in self.price.items():
            self.require("held_price", (i, j, level), z == int(network.prices[i, j] == level))

    def _choose_sizes(self) -> None:
        """hub_size[k, size]"""
        sizes = range(len(self.problem.resources.hub_sizes))
        self.hub_size = self.binaries("hub_size", ((k, size) for k in self.hub for size in sizes))
        if sizes:
            for k, z in self.hub.items():
                self.require("one_size", k, lpSum(self.hub_size[k, size] for size in sizes) == z)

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
        if resources.hubs_per_node is None or self.problem.reallocates:
            return
        self.allocate_nodes(resources.hubs_per_node, everyone=self.problem.minimises)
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

    def _choose_direct_links(self) -> None:
        """direct[i, j]"""
        problem = self.problem
        if problem.is_plain:
            is_useful = problem.direct_unit_cost < useless_from(problem)
        else:
            is_useful = np.isfinite(problem.direct_unit_cost)
        pairs = map(tuple, np.argwhere(is_useful & problem.has_flow).tolist())
        self.direct = self.binaries("direct", pairs)
        for pair, s in self.direct.items():
            for end in set(pair).intersection(self.hub):  # (3.26), (3.27)
                self.require("direct_avoids_hubs", (*pair, end), s + self.hub[end] <= 1)

    def _choose_prices(self) -> None:
        """price[i, j, level]"""
        levels = range(len(self.problem.price_levels))
        pairs = np.argwhere(self.problem.has_flow).tolist() if levels else []
        self.price = self.binaries("price", ((i, j, level) for i, j in pairs for level in levels))
        for i, j in pairs:
            self.require("one_price", (i, j), lpSum(self.price[i, j, at] for at in levels) == 1)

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


def available_types(problem: DesignProblem) -> list[int]:
    """The places of the link types that some link can have."""
    return [t for t, one in enumerate(problem.resources.link_types) if np.isfinite(one.cost).any()]


def _affordable(terms: Terms, most: float) -> Terms:
    """Close each resource that breaks the row alone, as its weight would blur the others."""
    if any(weight < 0 for _, weight in terms):
        return terms
    for z, weight in terms:
        if weight > most * (1 + ROUNDING):
            z.upBound = 0
    return [(z, weight) for z, weight in terms if z.upBound]
