"""The problem that the decomposition solves. The capacity model is its simplest case."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from hubctl.models.capacity.problem import CapacityProblem
from hubctl.network.arrays import Cube, IndexMatrix, Indices, Matrix, Vector


@dataclass(frozen=True)
class Sample:
    """Maximise the mean over demand scenarios of a routing's worst score, less the hubs' cost.

    The score under a revenue scenario is the routing's earnings less that scenario's target. An
    adversary may also take `deviation` off the revenue of `budget` classes of commodities.
    """

    problem: CapacityProblem
    flows: Matrix  # by demand scenario and commodity
    revenues: Cube  # by revenue scenario, class and commodity
    targets: Matrix  # by demand scenario and revenue scenario
    deviation: Matrix = field(default_factory=lambda: np.zeros((0, 0)))
    budget: int = 0

    @classmethod
    def of(
        cls, problem: CapacityProblem, flows: Matrix | None = None, revenue: Matrix | None = None
    ) -> "Sample":
        """With certain revenues; by default, the problem's own flows and revenue."""
        flows = problem.flows[None] if flows is None else flows
        revenue = problem.revenue if revenue is None else revenue
        return cls(problem, flows, revenue[None], np.zeros((len(flows), 1)))

    def __len__(self) -> int:
        return len(self.flows)

    @cached_property
    def mean(self) -> "Sample":
        flows, targets = self.flows.mean(axis=0)[None], self.targets.mean(axis=0)[None]
        return Sample(self.problem, flows, self.revenues, targets, self.deviation, self.budget)

    @cached_property
    def capacity(self) -> Vector:
        """No more than all the flow, so that it is finite."""
        return np.minimum(self.problem.capacity, self.flows.sum(axis=1).max())

    @cached_property
    def exposure(self) -> IndexMatrix:
        """By demand scenario: classes of commodities, those with the most revenue at risk first."""
        if not self.budget:
            return np.zeros((len(self), 0), np.int64)
        at_risk = self.deviation * self.problem.shares[:, None]
        return np.array([np.argsort(-at_risk * flows, axis=None) for flows in self.flows])

    @cached_property
    def tour(self) -> Indices:
        """The nodes in an order that keeps neighbours together."""
        deliver = self.problem.legs.deliver
        apart = (deliver + deliver.T)[np.triu_indices(len(deliver), 1)]
        return leaves_list(linkage(apart, "ward")).astype(np.int64)

    @cached_property
    def takings(self) -> float:
        """The most revenue there is."""
        return float((self.problem.shares @ self.revenues @ self.flows.mean(axis=0)).max())
