"""Taherkhani's formulations of `profit` (section 3.2), with the thesis's equation numbers."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from pulp import LpAffineExpression, lpSum

from hubctl.models.common.formulation import commodities, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import ProfitSettings
from hubctl.models.design.solution import Shipment


class TaherkhaniFormulation(DesignFormulation):
    """route[i, j, k, l]: pair (i, j) is served with first hub k and last hub l.

    flow[i, k, l]: the share of node i's outflow on the link from k to l. The thesis has the amount.
    """

    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        pairs = np.argwhere(problem.flows > 0)
        sample = pairs[:: len(pairs) // 2000 + 1]
        routes = sum(_may_pay(problem, i, j).sum() for i, j in sample)
        routes *= len(pairs) / max(len(sample), 1)
        flows = problem.size * len(problem.sites.candidates) ** 2
        return routes * (5 if problem.allocation is None else 9) + 4 * flows

    def _route(self) -> LpAffineExpression:
        problem, legs = self.problem, self.problem.route_legs
        self.commodities = {each.name: each for each in commodities(problem.flows)}
        self.commodity_of = {(c.origin, j): c for c in self.commodities.values() for j in c.shares}
        routes = (
            (i, j, k, l)
            for i, j in self.pairs
            for k, l in np.array(self.candidates)[np.argwhere(_may_pay(problem, i, j))].tolist()
        )
        split = problem.has_capacities  # (3.13)
        self.route = (self.amounts if split else self.binaries)("route", routes)
        origins = self.commodities if problem.transit else {}
        self.flow = self.amounts("flow", ((i, k, l) for i in origins for k, l in self.link))
        for key, y in self.route.items():
            self.served[key[:2]].append(y)
            self.collected[key[2]].append((y, problem.flows[key[:2]]))
        self._carry_flows()
        if problem.allocation is None:
            self._use_open_hubs()
        else:
            self._use_allocated_hubs()

        def loss(i: int, j: int, k: int, l: int) -> float:
            transfer = 0 if problem.transit else legs.transfer[k, l]
            return legs.collect[i, k] + transfer + legs.deliver[l, j] - problem.income[i, j]

        return total(
            [(y, problem.flows[key[:2]] * loss(*key)) for key, y in self.route.items()]
            + [(f, origins[i].volume * legs.transfer[k, l]) for (i, k, l), f in self.flow.items()]
        )

    def _carry_flows(self) -> None:
        balance = defaultdict(list)
        for (i, j, k, l), y in self.route.items():
            if k != l and self.problem.transit:
                commodity = self.commodity_of[i, j]
                balance[commodity.name, k].append((y, -commodity.shares[j]))
                balance[commodity.name, l].append((y, commodity.shares[j]))
            elif k != l:
                self.require("route_needs_link", (i, j, k, l), y <= self.link[k, l])
                self.carried[k, l].append((y, self.problem.flows[i, j]))
        for (i, k, l), f in self.flow.items():  # (3.5)
            self.require("flow_needs_link", (i, k, l), f <= self.link[k, l])
            self.carried[k, l].append((f, self.commodities[i].volume))
            balance[i, k].append((f, 1))
            balance[i, l].append((f, -1))
        for key, terms in balance.items():  # (3.4)
            self.require("flow_balance", key, total(terms) == 0)

    def _use_open_hubs(self) -> None:
        """(3.3)"""
        through = defaultdict(list)
        for (i, j, k, l), y in self.route.items():
            for hub in {k, l}:
                through[i, j, hub].append(y)
        for key, variables in through.items():
            self.require("route_needs_hub", key, lpSum(variables) <= self.hub[key[2]])

    def _use_allocated_hubs(self) -> None:
        settings, groups = self.problem.settings, defaultdict(list)
        assert isinstance(settings, ProfitSettings)
        for (i, j, k, l), y in self.route.items():
            # (3.22) and (3.23) sum over the other hub; (3.17) and (3.18) do not.
            first, last = ((), ()) if settings.strengthen else ((l,), (k,))
            groups["first_hub_allocated", (i, k), (i, j, k, *first)].append(y)
            groups["last_hub_allocated", (j, l), (i, j, l, *last)].append(y)
        for (family, allocation, key), variables in groups.items():
            self.require(family, key, lpSum(variables) <= self.allocate[allocation])

    def _shipments(self) -> Iterator[Shipment]:
        volume, arrivals = self.problem.flows, []
        flows: dict[int | str, ArcFlow] = defaultdict(lambda: ArcFlow(defaultdict(float), {}))
        for (i, k, l), f in self.flow.items():
            if f.varValue > 0:
                flows[i].carried[k, l] = f.varValue * self.commodities[i].volume
        for (i, j, k, l), y in self.route.items():
            if k == l or not self.problem.transit:
                yield i, j, y.varValue, [k] if k == l else [k, l]
            elif y.varValue > NEGLIGIBLE:
                flow = flows[self.commodity_of[i, j].name]
                flow.supply[k] += y.varValue * volume[i, j]
                arrivals.append((i, j, flow, l, y.varValue * volume[i, j]))
        for i, j, flow, last, amount in arrivals:
            for moved, path in flow.take(last, amount, NEGLIGIBLE * volume[i, j]):
                yield i, j, moved / volume[i, j], path


def _may_pay(problem: DesignProblem, i: int, j: int) -> np.ndarray:
    """By first and last candidate: the routes that variable fixing (3.33) leaves."""
    hubs, legs = problem.sites.candidates, problem.route_legs
    return legs.collect[i, hubs, None] + legs.deliver[hubs, j] <= problem.income[i, j]
