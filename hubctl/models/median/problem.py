"""Serve every pair at the least cost, over the shortest path that the hub links allow.

median: p hubs and q links, and transport cost alone. With all links it is the p-hub median problem.
fixed-cost: any number of hubs and links, each at a cost.

The links are two-way and join all hubs. A node uses one hub, r hubs or all, and a hub counts as one
of its own. Without transit a route takes at most one link. Under link capacities (4.6*), which hold
for both directions together, a pair may split over several routes.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import Legs, Sites, read_flows, read_legs, read_per_pair, read_sites
from hubctl.models.common.values import (
    Allocation,
    Count,
    FormulationName,
    PerPairOrInf,
    RouteHubs,
    Whole,
    hubs_per_node,
)
from hubctl.models.incomplete.problem import LinkCost, read_link_cost
from hubctl.network.arrays import Matrix
from hubctl.network.network import Network


class RoutingSettings(Settings):
    allocation: Allocation = "single"
    route_hubs: RouteHubs = "any"
    formulation: FormulationName = "thesis"
    link_capacity: PerPairOrInf | None = None


class MedianSettings(RoutingSettings):
    p: Count
    q: Whole | None = None
    cost_increase: bool = False


class FixedCostSettings(RoutingSettings):
    link_cost: LinkCost | None = None


@dataclass(frozen=True)
class MedianProblem:
    flows: Matrix
    legs: Legs
    sites: Sites
    link_cost: Matrix
    hub_count: int | None = None
    link_count: int | None = None
    allocation: int | None = 1  # the most hubs a node may use; None: multiple
    transit: bool = True  # whether a route may take more than one link
    formulation: FormulationName = "thesis"
    link_capacity: Matrix | None = None
    wants_increase: bool = False  # over the cost with all links

    @property
    def has_all_links(self) -> bool:
        return self.hub_count is not None and self.link_count == math.comb(self.hub_count, 2)

    def with_all_links(self) -> "MedianProblem":
        count = self.hub_count and math.comb(self.hub_count, 2)
        return replace(self, link_count=count, wants_increase=False)


def pose(network: Network, settings: MedianSettings | FixedCostSettings) -> MedianProblem:
    flows = read_flows(network, settings)
    sites = read_sites(network, settings, priced=isinstance(settings, FixedCostSettings))
    problem = MedianProblem(
        flows=flows,
        legs=read_legs(network, settings),
        sites=sites,
        link_cost=np.zeros_like(flows),
        allocation=hubs_per_node(settings.allocation),
        transit=settings.route_hubs == "any",
        formulation=settings.formulation,
    )
    if settings.link_capacity is not None:
        capacity = read_per_pair(network, "link_capacity", settings.link_capacity)
        problem = replace(problem, link_capacity=np.minimum(capacity, capacity.T))
    if isinstance(settings, FixedCostSettings):
        return replace(problem, link_cost=read_link_cost(network, settings.link_cost, sites))
    links = math.comb(settings.p, 2) if settings.q is None else settings.q
    return replace(
        problem, hub_count=settings.p, link_count=links, wants_increase=settings.cost_increase
    )
