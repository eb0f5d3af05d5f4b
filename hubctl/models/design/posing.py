"""From a network and settings to the problem."""

import math
from dataclasses import replace

import numpy as np

from hubctl.errors import SettingError
from hubctl.models.common.sites import (
    read_capacity,
    read_flows,
    read_legs,
    read_per_pair,
    read_sites,
)
from hubctl.models.common.values import hubs_per_node
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import FixedCostSettings, MedianSettings, ProfitSettings
from hubctl.models.incomplete.problem import read_link_cost
from hubctl.network.network import Network


def pose(
    network: Network, settings: ProfitSettings | MedianSettings | FixedCostSettings
) -> DesignProblem:
    sites = read_sites(network, settings, priced=not isinstance(settings, MedianSettings))
    problem = DesignProblem(
        settings=settings,
        flows=read_flows(network, settings),
        distances=network.distances,
        legs=read_legs(network, settings),
        sites=sites,
        link_cost=np.zeros_like(network.flows),
        allocation=hubs_per_node(settings.allocation),
        transit=settings.route_hubs == "any",
    )
    if isinstance(settings, ProfitSettings):
        return _for_profit(problem, network, settings)
    if settings.link_capacity is not None:
        capacity = read_per_pair(network, "link_capacity", settings.link_capacity)
        problem = replace(problem, link_capacity=np.minimum(capacity, capacity.T))
    if isinstance(settings, FixedCostSettings):
        return replace(problem, link_cost=read_link_cost(network, settings.link_cost, sites))
    links = math.comb(settings.p, 2) if settings.q is None else settings.q
    return replace(problem, hub_count=settings.p, link_count=links)


def _for_profit(
    problem: DesignProblem, network: Network, settings: ProfitSettings
) -> DesignProblem:
    link_cost = read_per_pair(
        network, "link_cost", settings.link_cost, default=0.0, share_of=problem.sites.cost.mean()
    )
    if settings.direct and settings.direct_cost is None and "direct_cost" not in network.matrices:
        raise SettingError("direct_cost", "direct links need a cost; give one, or 0")
    direct_cost = read_per_pair(
        network, "direct_cost", settings.direct_cost, default=0.0, share_of=link_cost
    )
    capacity = settings.capacity
    return replace(
        problem,
        revenue=read_per_pair(network, "revenue", settings.revenue),
        link_cost=link_cost,
        direct_cost=direct_cost if settings.direct else None,
        capacity=None if capacity is None else read_capacity(network, settings, capacity),
    )
