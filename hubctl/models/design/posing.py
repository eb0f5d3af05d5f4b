"""From a network and settings to the problem: the plain one first, and then each option's parts."""

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.common.sites import Sites, read_flows, read_legs, read_per_pair, read_sites
from hubctl.models.common.values import hubs_per_node, percentage
from hubctl.models.design.options import OPTIONS
from hubctl.models.design.parts.commodities import Commodities
from hubctl.models.design.parts.resources import Block, Resources
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import DesignSettings
from hubctl.models.incomplete.problem import read_link_cost


def pose(network: Network, settings: DesignSettings) -> DesignProblem:
    """Raises SettingError for settings that make no sense."""
    resources = _resources(network, settings)
    commodities = _commodities(network, settings)
    problem = DesignProblem(network, settings, settings.objective, commodities, resources)
    for option in OPTIONS:
        problem = option.add(problem, settings)
    return problem


def _commodities(network: Network, settings: DesignSettings) -> Commodities:
    if settings.objective.counts_revenue:
        revenue = read_per_pair(network, "revenue", settings.revenue)
    else:
        revenue = np.zeros_like(network.flows)
    return Commodities(
        flows=read_flows(network, settings),
        revenue=revenue,
        unserved_cost=0.0 if settings.objective.counts_revenue else np.inf,
        haulage=network.distances,
        legs=read_legs(network, settings),
        handling_cost=np.zeros(network.size),
        transit=settings.route_hubs == "any",
    )


def _resources(network: Network, settings: DesignSettings) -> Resources:
    sites = read_sites(network, settings, priced=settings.objective.counts_hub_costs)
    return Resources(
        sites=sites,
        links=Block.optional(_link_cost(network, settings, sites)),
        two_way=not settings.objective.counts_revenue,
        allocations=Block.optional(np.zeros(network.flows.shape)),
        hubs_per_node=hubs_per_node(settings.allocation),
        closing_cost=np.zeros(network.size),
        required_by=("open_hubs",) if settings.open_hubs else (),
    )


def _link_cost(network: Network, settings: DesignSettings, sites: Sites) -> Matrix:
    given = settings.link_cost
    if settings.objective.counts_revenue:
        return read_per_pair(network, "link_cost", given, default=0.0, share_of=sites.cost.mean())
    if not settings.objective.counts_hub_costs:
        if percentage(given) is not None:
            raise SettingError("link_cost", "median has no hub costs to take a share of")
        if given is None:
            return np.zeros_like(network.flows)
    return read_link_cost(network, given, sites)
