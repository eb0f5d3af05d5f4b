"""From a network and its settings to a problem of `po1` to `pom2`."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.common.sites import (
    Legs,
    Sites,
    read_capacity,
    read_flows,
    read_legs,
    read_per_pair,
    read_sites,
)
from hubctl.models.common.values import percentage
from hubctl.models.service.problem import (
    CapacityLevelSettings,
    CommitmentSettings,
    LevelSettings,
    ServiceProblem,
    ServiceSettings,
)

UNLIMITED = 1e6  # times all flow: this stands in for any larger capacity, so that none is infinite


def pose(network: Network, settings: ServiceSettings) -> ServiceProblem:
    sites = read_sites(network, settings)
    legs = read_legs(network, settings)
    demand_levels, price_levels = _read_demand_levels(settings)
    capacity_levels, cost_levels = _read_capacity_levels(settings)
    return ServiceProblem(
        settings=settings,
        model=settings.model,
        flows=read_flows(network, settings),
        revenue=_read_revenue(network, settings, legs),
        legs=legs,
        sites=sites,
        served_cost=_read_served_cost(settings, sites),
        link_cost=_read_edge_cost(network, "link_cost", settings.link_cost, sites),
        access_cost=_read_edge_cost(network, "access_cost", settings.access_cost, sites),
        demand_levels=demand_levels,
        price_levels=price_levels,
        capacity_levels=capacity_levels,
        cost_levels=cost_levels,
        beta=_read_beta(settings),
        capacity=_read_capacity(network, settings),
    )


def _read_demand_levels(settings: ServiceSettings) -> tuple[Vector, Vector]:
    """By demand level: the factor on a pair's flow, and the factor on its price."""
    if not isinstance(settings, LevelSettings):
        return np.ones(1), np.ones(1)
    steps = np.arange(settings.levels, dtype=float)
    return settings.level_demand**steps, settings.level_price**steps


def _read_capacity_levels(settings: ServiceSettings) -> tuple[Vector, Vector]:
    """By capacity level: the factor on a node's capacity, and the factor on its cost."""
    if not isinstance(settings, CapacityLevelSettings):
        return np.ones(1), np.ones(1)
    steps = np.arange(settings.capacity_levels, dtype=float)
    return settings.level_capacity**steps, settings.level_cost**steps


def _read_served_cost(settings: ServiceSettings, sites: Sites) -> Vector:
    """By node: the cost of serving it. A percentage is of its cost as a hub."""
    share = percentage(settings.served_cost)
    if share is None:
        return np.full(len(sites.cost), float(settings.served_cost))
    return share * sites.cost


def _read_edge_cost(network: Network, key: str, given: float | str | None, sites: Sites) -> Matrix:
    """By edge: the mean cost of its two directions. A percentage is of its ends' mean hub cost."""
    mean_of_ends = (sites.cost[:, None] + sites.cost) / 2
    cost = read_per_pair(network, key, given, default=0.0, share_of=mean_of_ends)
    return (cost + cost.T) / 2


def _read_revenue(network: Network, settings: ServiceSettings, legs: Legs) -> Matrix:
    if settings.revenue == "random":
        return _random_revenue(network, settings, legs)
    return read_per_pair(network, "revenue", settings.revenue)


def _random_revenue(network: Network, settings: ServiceSettings, legs: Legs) -> Matrix:
    """The report's recipe: a random share of the pair's mean cost over all pairs of candidates."""
    # Taken over the instance's candidates, so that closing a hub does not change the prices.
    hubs = np.arange(network.size)
    if network.candidate is not None:
        hubs = np.flatnonzero(network.candidate)
    mean_access = legs.collect[:, hubs].mean(axis=1)[:, None] + legs.deliver[hubs].mean(axis=0)
    mean_transfer = legs.transfer[np.ix_(hubs, hubs)].mean()
    low, high = sorted(settings.revenue_range)
    share = np.random.default_rng([settings.seed, 0]).uniform(low, high, mean_access.shape)
    revenue = share * (mean_access + mean_transfer)
    if not np.isfinite(revenue).all():
        raise SettingError("revenue", "'random' is a share of mean costs, and a distance is inf")
    return revenue


def _read_beta(settings: ServiceSettings) -> float | None:
    """The share that must be served; None if it is to come from a solution of `po1`."""
    if not isinstance(settings, CommitmentSettings):
        return 0.0
    if settings.beta == "po1":
        return None
    share = percentage(settings.beta)
    if share is None:
        share = float(settings.beta)
    beta = share * settings.beta_scale
    if beta > 1:
        raise SettingError("beta", f"a commitment is a share from 0 to 1, not {beta:g}")
    return beta


def _read_capacity(network: Network, settings: ServiceSettings) -> Vector | None:
    """By node: its capacity as a hub. None without capacities, or if `pom1` is to give them."""
    if not isinstance(settings, CapacityLevelSettings) or settings.capacity == "pom1":
        return None
    capacity = read_capacity(network, settings, settings.capacity)
    return np.minimum(capacity, UNLIMITED * read_flows(network, settings).sum())
