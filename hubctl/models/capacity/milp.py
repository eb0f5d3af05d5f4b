"""The path formulation of `capacity`, and its extensive forms for the uncertain models.

The source is Taherkhani (2019), chapters 4 and 5, and the equation numbers are hers. An *item* c is
one class of one pair, and a route a is its first and last hub, which may be the same.

    w[c]      demand              f[k]   cost of hub k
    r[c]      revenue per unit    K[k]   capacity of hub k
    C[c, a]   cost per unit

    hub[k]        1 if hub k opens
    route[c, a]   the share of item c that takes route a

    maximise    sum of w[c] (r[c] - C[c, a]) route[c, a]  -  sum of f[k] hub[k]      (4.2)
    subject to  sum over a of route[c, a] <= 1                                       (4.3)
                sum over a through k of route[c, a] <= hub[k]                        (4.4)
                sum over c, and a through k, of w[c] route[c, a] <= K[k] hub[k]      (4.5)

Over a `Sample`, each demand scenario has routes and rows of its own, and the objective takes the
mean of their scores (5.7). With several revenue scenarios, a score is the worst of them (5.44).
With an adversary, it is less the most that the adversary can take (5.34).
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pulp
from pulp import lpSum

from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.formulation import Formulation, total
from hubctl.solvers.milp import require_room

PROBES = 199  # the commodities from which the model's size is estimated

Terms = list[tuple[pulp.LpVariable, float]]


class Arc(NamedTuple):
    """A commodity's route over one or two hubs, with its cost per unit."""

    first: int
    last: int
    cost: float


@dataclass
class ScenarioSums:
    """The sums over one demand scenario's items, which grow as the items are added."""

    earnings: list[Terms]  # by revenue scenario
    loads: dict[int, Terms] = field(default_factory=lambda: defaultdict(list))  # by hub
    at_risk: dict[tuple, pulp.LpAffineExpression] = field(default_factory=dict)  # by item


class SampleFormulation(Formulation):
    """The MILP of a sample. An item's key is its demand scenario, class, origin and destination."""

    def __init__(self, sample: Sample, control: Control) -> None:
        require_room(_count_nonzeros(sample), control)
        super().__init__("capacity", sample.problem.sites, maximise=True, control=control)
        self.sample = sample
        self._arcs = cache(partial(_useful_arcs, sample.problem))
        scores = [self._add_scenario(scenario) for scenario in range(len(sample))]
        self.model += lpSum(scores) / len(sample) - self.hub_costs  # (4.2), (5.7), (5.34), (5.44)

    def _add_scenario(self, scenario: int) -> pulp.LpAffineExpression:
        """Add a demand scenario's variables and rows, and return its score."""
        sample = self.sample
        sums = ScenarioSums(earnings=[[] for _ in sample.revenues])
        demand = np.outer(sample.problem.shares, sample.flows[scenario])
        for demand_class, commodity in np.argwhere(demand).tolist():
            check_clock(self.control)
            self._add_item(scenario, demand_class, commodity, sums)

        for hub, load in sums.loads.items():
            limit = float(sample.capacity[hub]) * self.hub[hub]
            self.require("hub_capacity", (scenario, hub), total(load) <= limit)  # (4.5)

        scores = [
            total(earnings) - float(target)
            for earnings, target in zip(sums.earnings, sample.targets[scenario], strict=True)
        ]
        return self._worst_score(scenario, scores) - self._adversarys_take(scenario, sums.at_risk)

    def _add_item(
        self, scenario: int, demand_class: int, commodity: int, sums: ScenarioSums
    ) -> None:
        """Add an item's routes and their rows, and add its terms to the scenario's sums."""
        sample = self.sample
        demand = sample.problem.shares[demand_class] * sample.flows[scenario, commodity]
        revenues = sample.revenues[:, demand_class, commodity].tolist()
        origin, destination = divmod(commodity, sample.problem.size)
        item = (scenario, demand_class, origin, destination)

        # Property 3: no route is taken at a loss.
        arcs = [arc for arc in self._arcs(commodity) if arc.cost <= max(revenues)]
        if not arcs:
            return
        routes = self.amounts("route", [(*item, arc.first, arc.last) for arc in arcs])
        through_hub = defaultdict(list)
        for arc, share in zip(arcs, routes.values(), strict=True):
            for hub in {arc.first, arc.last}:
                through_hub[hub].append(share)
                sums.loads[hub].append((share, demand))
            for earnings, revenue in zip(sums.earnings, revenues, strict=True):
                earnings.append((share, demand * (revenue - arc.cost)))

        self.require("serve_once", item, lpSum(routes.values()) <= 1)  # (4.3)
        for hub, shares in through_hub.items():
            self.require("route_needs_hub", (*item, hub), lpSum(shares) <= self.hub[hub])  # (4.4)
        if sample.budget:
            at_risk = demand * sample.deviation[demand_class, commodity]
            sums.at_risk[item] = total((share, at_risk) for share in routes.values())

    def _worst_score(
        self, scenario: int, scores: list[pulp.LpAffineExpression]
    ) -> pulp.LpAffineExpression:
        """The least of a demand scenario's scores under the revenue scenarios."""
        if len(scores) == 1:
            return scores[0]
        worst = self.amounts("worst_score", [scenario], low=None)[scenario]
        for revenue_scenario, score in enumerate(scores):
            key = (scenario, revenue_scenario)
            self.require("worst_revenue_scenario", key, worst <= score)  # (5.45)
        return lpSum([worst])

    def _adversarys_take(
        self, scenario: int, at_risk: dict[tuple, pulp.LpAffineExpression]
    ) -> pulp.LpAffineExpression:
        """The most revenue that `budget` deviations can take, by the dual of their choice."""
        if not at_risk:
            return lpSum([])
        level = self.amounts("risk_level", [scenario])[scenario]
        above = self.amounts("risk_above", at_risk)
        for item, amount in at_risk.items():
            self.require("cover_deviation", item, level + above[item] >= amount)  # (5.32)
        return self.sample.budget * level + lpSum(above.values())  # (5.31)


def _useful_arcs(problem: CapacityProblem, commodity: int) -> list[Arc]:
    """The routes of (4.1): each hub alone, and each two hubs that are cheaper than either alone.

    Of the two ways through two hubs, only the cheaper is needed (Properties 1 and 2).
    """
    i, j = divmod(commodity, problem.size)
    hubs = problem.sites.candidates
    legs = problem.legs
    cost = legs.collect[i, hubs, None] + legs.transfer[np.ix_(hubs, hubs)] + legs.deliver[hubs, j]
    alone = cost.diagonal()
    is_cheaper_way = (cost < cost.T) | np.triu(cost == cost.T)
    beats_either_alone = cost < np.minimum.outer(alone, alone)
    is_one_hub = np.eye(len(hubs), dtype=bool)
    is_useful = is_one_hub | (is_cheaper_way & beats_either_alone)
    first, last = np.nonzero(is_useful)
    return list(map(Arc, hubs[first].tolist(), hubs[last].tolist(), cost[is_useful].tolist()))


def _count_nonzeros(sample: Sample) -> float:
    """An estimate of the number of coefficients in the MILP, from a spread of commodities."""
    probes = np.unique(np.linspace(0, sample.commodity_count - 1, PROBES).astype(int))
    has_flow = sample.flows[:, probes].any(axis=0)
    routes = 0
    for commodity in probes[has_flow]:
        costs = np.array([arc.cost for arc in _useful_arcs(sample.problem, commodity)])
        revenue_by_class = sample.revenues[:, :, commodity].max(axis=0)
        routes += (costs <= revenue_by_class[:, None]).sum()

    rows_per_route = 5  # (4.3), and (4.4) and (4.5) at each of two hubs
    if sample.budget:
        rows_per_route += 1
    if len(sample.revenues) > 1:
        rows_per_route += len(sample.revenues)
    return routes * sample.commodity_count / len(probes) * len(sample) * rows_per_route


def formulate(problem: CapacityProblem, control: Control) -> SampleFormulation:
    return SampleFormulation(Sample.of(problem), control)
