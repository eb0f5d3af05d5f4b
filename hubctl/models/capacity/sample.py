"""The one problem that all methods solve. The capacity model is its simplest case."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.models.capacity.problem import CapacityProblem


@dataclass(frozen=True)
class Sample:
    """A capacity problem with scenarios of demand and of revenue.

    The hubs are the same in all scenarios, and each demand scenario has a routing of its own.
    Under one revenue scenario, a routing scores its earnings less that scenario's target. Its
    *score* is the worst of those. An adversary may also take `deviation` off the revenue of
    `budget` items, where an *item* is one class of one commodity.

    The aim is the highest mean score over the demand scenarios, less the hubs' cost.
    """

    problem: CapacityProblem
    flows: Matrix  # by demand scenario and commodity
    revenues: Cube  # by revenue scenario, class and commodity
    targets: Matrix  # by demand scenario and revenue scenario
    deviation: Matrix = field(default_factory=lambda: np.zeros((0, 0)))  # by class and commodity
    budget: int = 0
    _risk_orders: dict[int, Indices] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(
        cls, problem: CapacityProblem, flows: Matrix | None = None, revenue: Matrix | None = None
    ) -> "Sample":
        """A sample with certain revenue. By default it has the problem's own flows and revenue."""
        if flows is None:
            flows = problem.flows[None]
        if revenue is None:
            revenue = problem.revenue
        return cls(problem, flows, revenues=revenue[None], targets=np.zeros((len(flows), 1)))

    def __len__(self) -> int:
        """The number of demand scenarios."""
        return len(self.flows)

    @property
    def commodity_count(self) -> int:
        return self.flows.shape[1]

    def risk_order(self, scenario: int) -> Indices:
        """The items of a demand scenario, those with the most revenue at risk first."""
        if scenario not in self._risk_orders:
            self._risk_orders[scenario] = self.risk_order_of(self.flows[scenario])
        return self._risk_orders[scenario]

    def risk_order_of(self, flows: Vector) -> Indices:
        """The items in the order of their revenue at risk at these flows; none without a budget."""
        if not self.budget:
            return np.zeros(0, np.int64)
        at_risk = self.deviation * self.problem.shares[:, None] * flows
        return np.argsort(-at_risk, axis=None)

    def averaged(self, groups: Sequence[Any]) -> "Sample":
        """A sample with one demand scenario for each group of these ones: the group's mean."""
        flows = np.array([self.flows[group].mean(axis=0) for group in groups])
        targets = np.array([self.targets[group].mean(axis=0) for group in groups])
        return replace(self, flows=flows, targets=targets)

    @cached_property
    def mean(self) -> "Sample":
        """The sample whose only demand scenario is the mean of this one's."""
        return self.averaged([slice(None)])

    @cached_property
    def capacity(self) -> Vector:
        """Each node's capacity, cut down to the largest total demand so that it is finite."""
        demand = self.flows.sum(axis=1).max() * self.problem.shares.sum()
        return np.minimum(self.problem.capacity, demand)

    @cached_property
    def most_revenue(self) -> float:
        """The revenue from serving all of the mean demand, in the best revenue scenario."""
        by_scenario = self.problem.shares @ self.revenues @ self.flows.mean(axis=0)
        return float(by_scenario.max())
