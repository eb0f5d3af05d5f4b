"""Choose hubs, served nodes and two-way edges, all at a cost, and the pairs to serve over them.

A route passes one or two hubs. Between two hubs it takes a hub edge; to its first hub and from its
last, an access edge, which is called a bridge when both its ends are hubs. A node is *active* if it
is a hub or served. `milp.py` has the formulation.

po1: serve what pays.                  po2: serve every pair whose two ends are served.
so1: serve a share beta of the pairs.  so2: serve a share beta of the flow.
pom1: choose a price level for each pair; a higher price draws less demand.
pom2: also choose a capacity level for each hub and served node.
"""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.base import Solution
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import (
    Legs,
    Sites,
)
from hubctl.models.common.traits import Dial, Limit
from hubctl.models.common.values import (
    UNAVAILABLE,
    Amount,
    Count,
    EdgeCost,
    Positive,
    amount_or,
)

CAPACITY_SPREAD = 0.9, 1.1  # the range of the random factor on each derived capacity


class ServiceSettings(Settings):
    """The settings of `po1` and `po2`, which the other four models extend."""

    revenue: Annotated[float | str, PlainValidator(amount_or("random", file=True))] | None = None
    revenue_range: tuple[Amount, Amount] = (0.2, 0.3)
    served_cost: Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE, share=True))] = 0.0
    link_cost: EdgeCost | None = None
    access_cost: EdgeCost = 0.0
    lp_gap: bool = False


class CommitmentSettings(ServiceSettings):
    """The settings of `so1` and `so2`."""

    beta: Annotated[
        float | str,
        PlainValidator(amount_or("po1", share=True)),
        Limit(0.0, Dial(loosens_upward=False)),
    ]
    beta_scale: Positive = 1.0


class LevelSettings(ServiceSettings):
    """The settings of `pom1`."""

    levels: Count = 5
    level_demand: Positive = 0.3
    level_price: Positive = 1.2


class CapacityLevelSettings(LevelSettings):
    """The settings of `pom2`."""

    capacity: Annotated[float | str, PlainValidator(amount_or("pom1", "instance", UNAVAILABLE))] = (
        "pom1"
    )
    capacity_levels: Count = 5
    level_capacity: Positive = 0.7
    level_cost: Positive = 0.9
    served_capacity: Amount = 0.5


@dataclass(frozen=True)
class ServiceProblem:
    """The data of one case of `po1` to `pom2`.

    Each array of levels holds factors on the first level's figure. Most models have one level.
    """

    settings: Any
    model: str
    flows: Matrix
    revenue: Matrix  # for each unit of flow
    legs: Legs
    sites: Sites
    served_cost: Vector
    link_cost: Matrix  # of a hub edge
    access_cost: Matrix  # of an access edge
    demand_levels: Vector
    price_levels: Vector  # one for each demand level
    capacity_levels: Vector
    cost_levels: Vector  # one for each capacity level
    beta: float | None = 0.0  # None: yet to come from the solution of `basis`
    capacity: Vector | None = None  # of a hub at the first level

    @property
    def size(self) -> int:
        return len(self.flows)

    @property
    def stake(self) -> float:
        """All revenue on offer, at the demand level that brings most."""
        best_factor = (self.demand_levels * self.price_levels).max()
        return float((self.flows * self.revenue).sum() * best_factor)

    @property
    def serves_active_pairs(self) -> bool:
        """Whether each pair whose two ends are active must be served."""
        return self.model == "po2"

    @property
    def may_lose(self) -> bool:
        """Whether a route that loses money may have to be used; if not, Property 1 drops it."""
        return self.serves_active_pairs or bool(self.beta)

    @property
    def commitment(self) -> Matrix:
        """What each pair counts toward beta; all of them add up to one."""
        # All of the flow is all of the pairs, and counting those loses no small one in rounding.
        counts_flow = self.model == "so2" and self.beta != 1
        weights = self.flows if counts_flow else np.where(self.flows > 0, 1.0, 0.0)
        return weights / (weights.sum() or 1)

    @property
    def basis(self) -> "ServiceProblem | None":
        """The simpler problem whose solution gives this one its beta or its capacities."""
        if self.beta is None:
            return replace(self, model="po1", beta=0.0)
        if self.model == "pom2" and self.capacity is None:
            return replace(self, model="pom1", capacity_levels=np.ones(1), cost_levels=np.ones(1))
        return None

    def based_on(self, solution: Solution) -> "ServiceProblem":
        """This problem with the beta or the capacities that a solution of its `basis` gives."""
        if self.beta is None:
            return replace(self, beta=self._derived_beta(solution))
        return replace(self, capacity=self._derived_capacity(solution))

    def _derived_beta(self, solution: Solution) -> float:
        """The share that a solution of `po1` serves, scaled: section 5.2 of the report."""
        weights = self.commitment
        served = sum(weights[i - 1, j - 1] * share for i, j, share, _, _ in solution["routes"])
        return min(float(served) * self.settings.beta_scale, 1.0)

    def _derived_capacity(self, solution: Solution) -> Vector:
        """About the mean load on a hub in a solution of `pom1`: section 5.3 of the report."""
        handled = sum(
            self.flows[i - 1, j - 1] * share * self.demand_levels[level - 1] * len(hubs)
            for i, j, share, level, hubs in solution["routes"]
        )
        random = np.random.default_rng([self.settings.seed, 1])
        spread = random.uniform(*CAPACITY_SPREAD, size=self.size)
        return spread * handled / max(len(solution["hubs"]), 1)
