"""Typical and extreme amounts of money in a problem."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from hubctl.methods.lagrangian.design.presolve.presolved import Presolved


@dataclass(frozen=True)
class Scales:
    problem: "Presolved"

    @cached_property
    def unit_cost(self) -> float:
        """The cost of a unit on a typical leg, which a few huge distances do not sway."""
        collect, transfer = self.problem.access[0], self.problem.commodities.legs.transfer
        legs = np.concatenate([collect, transfer], axis=None)
        usual = legs[(legs > 0) & (legs < np.inf)]
        return float(np.median(usual)) if len(usual) else 1.0

    @cached_property
    def overload_cost(self) -> float:
        """About what it takes to get a unit of flow off a full hub or link."""
        problem = self.problem
        if problem.serves_all:
            return 30 * self.unit_cost
        return 0.4 * float(np.median(problem.commodities.unserved[problem.flows > 0]))

    @cached_property
    def penalty(self) -> float:
        """What the local search charges for each unit of a plan's violation."""
        sites = self.problem.sites
        hub_cost = np.median(np.abs(sites.cost[sites.allowed])) if sites.allowed.any() else 0.0
        return float(self.unit_cost * self.problem.flows.sum() + hub_cost) or 1.0

    @cached_property
    def least_profit(self) -> float:
        """A value that every network exceeds, once its pairs are routed as well as they can be."""
        problem, hubs = self.problem, self.problem.most_hubs
        link_cost = sum(map(_greatest, problem.levels.cost))
        cost = problem.base_cost + hubs * _greatest(problem.sites.cost) + hubs**2 * link_cost
        steps, soft_deadlines, _ = problem.refinements
        cost += hubs * sum(_greatest(own.costs) for own in steps)
        if problem.serves_all or steps or soft_deadlines:  # then a pair may have to take any route
            links = hubs if problem.may_transit else 1
            route = sum(map(_greatest, problem.access)) + links * _greatest(problem.levels.transfer)
            direct = np.nan_to_num(problem.stated.direct_unit_cost, posinf=0)
            late_cost = soft_deadlines.deadlines.late_cost if soft_deadlines else 0.0
            cost += float((problem.flows * (np.maximum(route, direct) + late_cost)).sum())
        if not problem.serves_all:
            cost += problem.commodities.unserved_cost * problem.flows.sum()
        return -cost - 1e-3 * (abs(cost) + abs(problem.bonus)) - 1e-300


def _greatest(costs: np.ndarray) -> float:
    return float(costs.max(where=costs < np.inf, initial=0.0))
