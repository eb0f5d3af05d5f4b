"""What `hubctl data show` says: the network, and whether anything can pay under some settings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hubctl.core.geometry import shortest_paths
from hubctl.core.network import Network
from hubctl.core.notes import plain_notes
from hubctl.data import catalogue
from hubctl.data.summary import doubts, facts
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import read_flows, read_legs, read_sites
from hubctl.solving.networks import Networks, reading_of
from hubctl.solving.schema import check_settings


def inspect(
    instance: str, values: Mapping[str, Any]
) -> tuple[dict[str, str], list[str], list[str]]:
    """Facts, what the readers assumed, and warnings."""
    settings = check_settings({**values, "instance": instance})
    network = Networks().for_settings(settings)
    warnings = [*network.warnings, *doubts(network), *_revenue_doubts(network, settings)]
    return facts(network), plain_notes(network.notes), warnings


def describe(instance: str, values: Mapping[str, Any]) -> str:
    settings = check_settings({**values, "instance": instance})
    return catalogue.describe(instance, reading_of(settings), settings.distance_scale)


def _revenue_doubts(network: Network, settings: Settings) -> list[str]:
    given = getattr(settings, "revenue", None)
    if isinstance(given, tuple):
        given = max((value for value in given if not isinstance(value, str)), default=None)
    revenue = network.matrices.get("revenue" if given is None else given, given)  # type: ignore[arg-type]
    if revenue is None or isinstance(revenue, str):
        return []
    # What is not given is taken at its most favourable, so that a warning is certain.
    if settings.alpha is None and "alpha" not in network.factors:
        settings = settings.model_copy(update={"alpha": 0.0})
    is_priced = settings.hub_cost is not None or network.hub_cost is not None
    sites, legs = read_sites(network, settings, priced=is_priced), read_legs(network, settings)
    hubs, flows = sites.candidates, read_flows(network, settings)
    if len(hubs) == 0:
        return []
    transfer = shortest_paths(legs.transfer[np.ix_(hubs, hubs)])
    reach = np.array([(row[hubs, None] + transfer).min(axis=0) for row in legs.collect])
    cheapest = np.array([(row[:, None] + legs.deliver[hubs]).min(axis=0) for row in reach])
    margin = (flows * np.maximum(revenue - cheapest, 0)).sum()
    if margin > sites.cost[hubs].min():
        return []
    return [
        f"the revenue is so low that nothing can pay: all pairs together earn at most "
        f"{margin:,.2f} over their transport cost, and a hub costs {sites.cost[hubs].min():,.2f}"
    ]
