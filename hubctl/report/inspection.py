"""What `hubctl data show` says: the network, and whether anything can pay under some settings."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.core.network import Network
from hubctl.core.notes import plain_notes
from hubctl.data import catalogue
from hubctl.data.summary import doubts, facts
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import read_flows, read_legs, read_sites
from hubctl.solving.networks import Networks, reading_of
from hubctl.solving.schema import check_settings


class Inspection(NamedTuple):
    """What a user should know about a network before solving on it."""

    facts: dict[str, str]
    notes: list[str]  # what the readers assumed
    warnings: list[str]


def inspect(instance: str, values: Mapping[str, Any]) -> Inspection:
    """Read an instance under the given settings, and look for what seems wrong in it."""
    settings = check_settings({**values, "instance": instance})
    network = Networks().for_settings(settings)
    warnings = [*network.warnings, *doubts(network), *_revenue_doubts(network, settings)]
    return Inspection(facts(network), plain_notes(network.notes), warnings)


def describe(instance: str, values: Mapping[str, Any]) -> str:
    """How the files of an instance are read, as YAML that a user can save and edit."""
    settings = check_settings({**values, "instance": instance})
    return catalogue.describe(instance, reading_of(settings), settings.distance_scale)


def _revenue_doubts(network: Network, settings: Settings) -> list[str]:
    """A warning if all pairs together cannot pay for the cheapest hub.

    What is not given is taken at its most favourable, so that the warning is certain.
    """
    revenue = _highest_revenue(network, settings)
    if revenue is None:
        return []
    if settings.alpha is None and "alpha" not in network.factors:
        settings = settings.model_copy(update={"alpha": 0.0})
    has_hub_costs = settings.hub_cost is not None or network.hub_cost is not None
    sites = read_sites(network, settings, priced=has_hub_costs)
    if len(sites.candidates) == 0:
        return []

    unit_margins = revenue - _cheapest_routes(network, settings, sites.candidates)
    margin = (read_flows(network, settings) * np.maximum(unit_margins, 0)).sum()
    cheapest_hub = sites.cost[sites.candidates].min()
    if margin > cheapest_hub:
        return []
    return [
        f"the revenue is so low that nothing can pay: all pairs together earn at most "
        f"{margin:,.2f} over their transport cost, and a hub costs {cheapest_hub:,.2f}"
    ]


def _highest_revenue(network: Network, settings: Settings) -> float | Matrix | None:
    """The most that a unit of flow earns, for all pairs or by pair. None if that is unknown."""
    revenue = getattr(settings, "revenue", None)
    if isinstance(revenue, tuple):  # one for each class of demand
        revenue = max((value for value in revenue if not isinstance(value, str)), default=None)
    if revenue is None:
        return network.matrices.get("revenue")
    if isinstance(revenue, str):
        return network.matrices.get(revenue)
    return revenue


def _cheapest_routes(network: Network, settings: Settings, hubs: Indices) -> Matrix:
    """The least cost of a unit of flow for each pair, if all the hubs and their links are open."""
    legs = read_legs(network, settings)
    transfer = shortest_paths(legs.transfer[np.ix_(hubs, hubs)])
    deliver = legs.deliver[hubs]
    cheapest = []
    for collect in legs.collect:  # one origin at a time, to save memory
        to_last_hub = (collect[hubs, None] + transfer).min(axis=0)
        cheapest.append((to_last_hub[:, None] + deliver).min(axis=0))
    return np.array(cheapest)
