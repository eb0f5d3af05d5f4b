"""Choose hubs, served nodes and two-way edges, all at a cost, and the pairs to serve over them.

A route passes one or two hubs. Between two hubs it takes a hub edge; to its first hub and from its
last, an access edge, which is called a bridge when both its ends are hubs.

po1: serve what pays.                  po2: serve every pair whose two ends are served.
so1: serve a share beta of the pairs.  so2: serve a share beta of the flow.
pom1: choose a price level for each pair; a higher price draws less demand.
pom2: also choose a capacity level for each hub and served node.
"""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from hubctl.errors import SettingError
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import (
    Legs,
    Sites,
    read_capacity,
    read_flows,
    read_legs,
    read_per_pair,
    read_sites,
)
from hubctl.models.common.values import (
    UNAVAILABLE,
    Amount,
    Count,
    EdgeCost,
    Positive,
    amount_or,
    percentage,
)
from hubctl.network.arrays import Matrix, Vector
from hubctl.network.network import Network


class ServiceSettings(Settings):
    revenue: Annotated[float | str, PlainValidator(amount_or("random", file=True))] | None = None
    revenue_range: tuple[Amount, Amount] = (0.2, 0.3)
    served_cost: Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE, share=True))] = 0.0
    link_cost: EdgeCost | None = None
    access_cost: EdgeCost = 0.0
    lp_gap: bool = False


class CommitmentSettings(ServiceSettings):
    beta: Annotated[float | str, PlainValidator(amount_or("po1", share=True))]
    beta_scale: Positive = 1.0


class LevelSettings(ServiceSettings):
    levels: Count = 5
    level_demand: Positive = 0.3
    level_price: Positive = 1.2


class CapacityLevelSettings(LevelSettings):
    capacity: Annotated[float | str, PlainValidator(amount_or("pom1", "instance", UNAVAILABLE))] = (
        "pom1"
    )
    capacity_levels: Count = 5
    level_capacity: Positive = 0.7
    level_cost: Positive = 0.9
    served_capacity: Amount = 0.5


@dataclass(frozen=True)
class ServiceProblem:
    """Levels scale the first level's demand, price, capacity and cost. Most models have one."""

    settings: Any
    model: str
    flows: Matrix
    revenue: Matrix
    legs: Legs
    sites: Sites
    served_cost: Vector
    link_cost: Matrix
    access_cost: Matrix
    demand_levels: Vector
    price_levels: Vector
    capacity_levels: Vector
    cost_levels: Vector
    beta: float | None = 0.0  # None: yet to come from the solution of `basis`
    capacity: Vector | None = None  # of a hub at the first level

    @property
    def size(self) -> int:
        return len(self.flows)

    @property
    def stake(self) -> float:
        """All revenue on offer."""
        takings = (self.demand_levels * self.price_levels).max()
        return float((self.flows * self.revenue).sum() * takings)

    @property
    def may_lose(self) -> bool:
        """Whether a route that loses money may have to be used; if not, Property 1 drops it."""
        return self.model == "po2" or bool(self.beta)

    @property
    def commitment(self) -> Matrix:
        """What each pair counts toward beta; all of them add up to one."""
        # All of the flow is all of the pairs, and counting those loses no small one in rounding.
        weights = self.flows if self.model == "so2" and self.beta != 1 else self.flows > 0
        return weights / (weights.sum() or 1)

    @property
    def basis(self) -> "ServiceProblem | None":
        """The simpler problem whose solution gives this one its beta or its capacities."""
        if self.beta is None:
            return replace(self, model="po1", beta=0.0)
        if self.model == "pom2" and self.capacity is None:
            return replace(self, model="pom1", capacity_levels=np.ones(1), cost_levels=np.ones(1))
        return None

    def based_on(self, solution: dict[str, Any]) -> "ServiceProblem":
        """Section 5.2 and 5.3 of the report."""
        routes = [
            (i - 1, j - 1, share, level - 1, len(hubs))
            for i, j, share, level, hubs in solution["routes"]
        ]
        if self.beta is None:
            weights = self.commitment
            served = sum(weights[i, j] * share for i, j, share, *_ in routes)
            return replace(self, beta=min(float(served) * self.settings.beta_scale, 1.0))
        handled = sum(
            self.flows[i, j] * share * self.demand_levels[level] * hubs
            for i, j, share, level, hubs in routes
        )
        spread = np.random.default_rng([self.settings.seed, 1]).uniform(0.9, 1.1, self.size)
        return replace(self, capacity=spread * handled / max(len(solution["hubs"]), 1))


def pose(network: Network, settings: ServiceSettings) -> ServiceProblem:
    sites, legs = read_sites(network, settings), read_legs(network, settings)
    ends = (sites.cost[:, None] + sites.cost) / 2

    def edge_cost(key: str) -> Matrix:
        cost = read_per_pair(network, key, getattr(settings, key), default=0.0, share_of=ends)
        return (cost + cost.T) / 2

    def levels(count: str, factor: str) -> Vector:
        return getattr(settings, factor, 1.0) ** np.arange(getattr(settings, count, 1))

    share = percentage(settings.served_cost)
    return ServiceProblem(
        settings=settings,
        model=settings.model,
        flows=read_flows(network, settings),
        revenue=_read_revenue(network, settings, legs),
        legs=legs,
        sites=sites,
        served_cost=np.full(network.size, float(settings.served_cost))
        if share is None
        else share * sites.cost,
        link_cost=edge_cost("link_cost"),
        access_cost=edge_cost("access_cost"),
        demand_levels=levels("levels", "level_demand"),
        price_levels=levels("levels", "level_price"),
        capacity_levels=levels("capacity_levels", "level_capacity"),
        cost_levels=levels("capacity_levels", "level_cost"),
        beta=_read_beta(settings),
        capacity=_read_capacity(network, settings),
    )


def _read_revenue(network: Network, settings: ServiceSettings, legs: Legs) -> Matrix:
    """The report's recipe: a random share of the pair's mean cost over all pairs of candidates."""
    if settings.revenue != "random":
        return read_per_pair(network, "revenue", settings.revenue)
    # Taken over the instance's candidates, so that closing a hub does not change the prices.
    hubs = (
        np.arange(network.size) if network.candidate is None else np.flatnonzero(network.candidate)
    )
    access = legs.collect[:, hubs].mean(axis=1)[:, None] + legs.deliver[hubs].mean(axis=0)
    low, high = sorted(settings.revenue_range)
    share = np.random.default_rng([settings.seed, 0]).uniform(low, high, access.shape)
    revenue = share * (access + legs.transfer[np.ix_(hubs, hubs)].mean())
    if not np.isfinite(revenue).all():
        raise SettingError("revenue", "'random' is a share of mean costs, and a distance is inf")
    return revenue


def _read_beta(settings: ServiceSettings) -> float | None:
    if not isinstance(settings, CommitmentSettings):
        return 0.0
    if settings.beta == "po1":
        return None
    share = percentage(settings.beta)
    beta = (float(settings.beta) if share is None else share) * settings.beta_scale
    if beta > 1:
        raise SettingError("beta", f"a commitment is a share from 0 to 1, not {beta:g}")
    return beta


def _read_capacity(network: Network, settings: ServiceSettings) -> Vector | None:
    given = getattr(settings, "capacity", "pom1")
    if given == "pom1":
        return None
    capacity = read_capacity(network, settings, given)
    return np.minimum(capacity, 1e6 * read_flows(network, settings).sum())
