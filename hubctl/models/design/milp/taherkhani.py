"""Taherkhani's (2019) formulations of `profit`, with the equation numbers of her section 3.2.

route[i, j, k, l]   pair (i, j) is served with first hub k and last hub l
flow[i, k, l]       the share of node i's outflow on the link from k to l; the thesis has the amount
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from pulp import lpSum

from hubctl.core.arrays import MaskMatrix
from hubctl.models.common.formulation import commodities, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.traffic import Terms, Traffic
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Shipment

SAMPLED_PAIRS = 2000


class TaherkhaniFormulation(DesignFormulation):
    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        """An estimate from a sample of the pairs."""
        pairs = np.argwhere(problem.flows > 0)
        sample = pairs[:: len(pairs) // SAMPLED_PAIRS + 1]
        routes = sum(_may_pay(problem, i, j).sum() for i, j in sample)
        routes *= len(pairs) / max(len(sample), 1)
        flows = problem.size * len(problem.sites.candidates) ** 2
        return routes * (5 if problem.resources.hubs_per_node is None else 9) + 4 * flows

    def _route(self, traffics: list[Traffic]) -> None:
        (self.traffic,) = traffics
        self.transit = self.problem.commodities.transit
        self.commodities = {each.name: each for each in commodities(self.problem.flows)}
        self.commodity_of = {(c.origin, j): c for c in self.commodities.values() for j in c.shares}
        self._choose_routes()
        if self.transit:
            self._carry_over_paths()
        else:
            self._carry_over_single_links()
        if self.allocate:
            self._use_allocated_hubs()
        else:
            self._use_open_hubs()
        self.traffic.transport += self._costs()

    def _choose_routes(self) -> None:
        problem, hubs = self.problem, self.problem.sites.candidates
        routes = (
            (i, j, k, l)
            for i, j in self.traffic.pairs
            for k, l in hubs[np.argwhere(_may_pay(problem, i, j))].tolist()
        )
        make = self.amounts if problem.load_limits else self.binaries  # (3.13)
        self.route = make("route", routes)
        for (i, j, k, _), y in self.route.items():
            self.traffic.served[i, j].append(y)
            self.traffic.collected[k].append((y, problem.flows[i, j]))

    def _carry_over_paths(self) -> None:
        self.flow = self.amounts(
            "flow", ((i, *link) for i in self.commodities for link in self.link)
        )
        outflow: dict[tuple, Terms] = defaultdict(list)
        for (i, j, k, l), y in self.route.items():
            if k != l:
                commodity = self.commodity_of[i, j]
                outflow[commodity.name, k].append((y, -commodity.shares[j]))
                outflow[commodity.name, l].append((y, commodity.shares[j]))
        for (i, k, l), f in self.flow.items():
            self.require("flow_needs_link", (i, k, l), f <= self.link[k, l])  # (3.5)
            self.traffic.carried[k, l].append((f, self.commodities[i].volume))
            outflow[i, k].append((f, 1))
            outflow[i, l].append((f, -1))
        for key, terms in outflow.items():
            self.require("flow_balance", key, total(terms) == 0)  # (3.4)

    def _carry_over_single_links(self) -> None:
        self.flow = {}
        for (i, j, k, l), y in self.route.items():
            if k != l:
                self.require("route_needs_link", (i, j, k, l), y <= self.link[k, l])
                self.traffic.carried[k, l].append((y, self.problem.flows[i, j]))

    def _use_open_hubs(self) -> None:
        """(3.3)"""
        through = defaultdict(list)
        for (i, j, k, l), y in self.route.items():
            for hub in {k, l}:
                through[i, j, hub].append(y)
        for key, variables in through.items():
            self.require("route_needs_hub", key, lpSum(variables) <= self.hub[key[2]])

    def _use_allocated_hubs(self) -> None:
        """(3.17) and (3.18); or (3.22) and (3.23), which sum over the other hub."""
        sums_over_other = self.problem.settings.strengthen
        groups = defaultdict(list)
        for (i, j, k, l), y in self.route.items():
            by_first = (i, j, k) if sums_over_other else (i, j, k, l)
            by_last = (i, j, l) if sums_over_other else (i, j, l, k)
            groups["first_hub_allocated", (i, k), by_first].append(y)
            groups["last_hub_allocated", (j, l), by_last].append(y)
        for (family, allocation, key), variables in groups.items():
            self.require(family, key, lpSum(variables) <= self.allocate[allocation])

    def _costs(self) -> Iterator[tuple]:
        flows, legs = self.problem.flows, self.problem.commodities.route_legs
        for (i, j, k, l), y in self.route.items():
            transfer = 0 if self.transit else legs.transfer[k, l]
            cost = legs.collect[i, k] + transfer + legs.deliver[l, j]
            yield y, flows[i, j] * cost
        for (i, k, l), f in self.flow.items():
            yield f, self.commodities[i].volume * legs.transfer[k, l]

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        volume = self.problem.flows
        flows: dict[int | str, ArcFlow] = defaultdict(lambda: ArcFlow(defaultdict(float), {}))
        for (i, k, l), f in self.flow.items():
            if f.varValue > 0:
                flows[i].carried[k, l] = f.varValue * self.commodities[i].volume
        arrivals = []
        for (i, j, k, l), y in self.route.items():
            if k == l or not self.transit:
                yield i, j, y.varValue, [k] if k == l else [k, l]
            elif y.varValue > NEGLIGIBLE:
                flow = flows[self.commodity_of[i, j].name]
                flow.supply[k] += y.varValue * volume[i, j]
                arrivals.append((i, j, flow, l, y.varValue * volume[i, j]))
        for i, j, flow, last, amount in arrivals:
            for moved, path in flow.take(last, amount, NEGLIGIBLE * volume[i, j]):
                yield i, j, moved / volume[i, j], path


def _may_pay(problem: DesignProblem, i: int, j: int) -> MaskMatrix:
    """By first and last candidate: the routes that variable fixing (3.33) leaves."""
    hubs, legs = problem.sites.candidates, problem.commodities.route_legs
    access = legs.collect[i, hubs, None] + legs.deliver[hubs, j]
    return access <= problem.commodities.unserved[i, j]
