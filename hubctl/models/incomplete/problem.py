"""Reading link costs and times, and writing a network."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np
from pydantic import PlainValidator

from hubctl.core.arrays import Cube, Matrix
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.core.text import counted
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import Sites, read_per_pair
from hubctl.models.common.values import UNAVAILABLE, PerPairOrInf, Positive, amount_or

ROUNDING = 1e-9  # by this share a journey may seem to exceed its bound

LinkCost = Annotated[
    float | str, PlainValidator(amount_or("distance", "calik", UNAVAILABLE, share=True, file=True))
]


class TimedSettings(Settings):
    """The settings of a model that bounds the time of its journeys."""

    times: PerPairOrInf | None = None
    speed: Positive | None = None


def read_link_cost(network: Network, value: float | str | None, sites: Sites) -> Matrix:
    """The fixed cost of each two-way link: the mean of its two directions."""
    if value == "distance":
        cost = network.distances
    elif value == "calik":
        cost = _calik_link_cost(network)
    else:
        cost = read_per_pair(network, "link_cost", value, share_of=sites.cost.mean())
    return (cost + cost.T) / 2


def _calik_link_cost(network: Network) -> Matrix:
    """The costs of Calik et al. (2009): distance over flow, scaled so that the largest is 100."""
    is_pair = ~np.eye(network.size, dtype=bool)
    if not network.flows[is_pair].all():
        raise SettingError("link_cost", "'calik' divides by the flows, and some are zero")
    cost = np.divide(network.distances, network.flows, out=np.zeros(is_pair.shape), where=is_pair)
    largest = cost[cost < np.inf].max()
    return cost * (100 / (largest or 1))


def read_leg_times(network: Network, given: float | str | None, speed: float | None) -> Matrix:
    """The given times, or minutes at `speed`; else the instance's times, else its distances."""
    if speed is not None and given is not None:
        raise SettingError("speed", "give either `speed` or `times`")
    if speed is not None:
        times = 60 * network.distances / speed
    elif given is not None or "times" in network.matrices:
        times = read_per_pair(network, "times", given)
    else:
        times = network.distances
    return np.where(np.eye(network.size), 0.0, times)


def read_times(network: Network, settings: TimedSettings) -> Matrix:
    """The time between each two nodes, which is that of the slower direction."""
    for key in ("collection", "distribution"):
        if getattr(settings, key) not in (None, 1):
            raise SettingError(key, f"{settings.model} has no factor on access legs")
    times = read_leg_times(network, settings.times, settings.speed)
    return np.maximum(times, times.T)


def why_no_network(sites: Sites, hubs: int | None = None, links: int | None = None) -> str:
    """The reason why these counts of hubs and links are impossible; empty if they are not."""
    candidates = np.count_nonzero(sites.allowed)
    if (hubs or 1) > candidates:
        return f"there are only {candidates} candidate hubs"
    if hubs is None:
        return ""
    if hubs < np.count_nonzero(sites.required):
        return f"open_hubs has more than {hubs} hubs"
    fewest_links = hubs - 1
    most_links = hubs * (hubs - 1) // 2
    if links is None or fewest_links <= links <= most_links:
        return ""
    possible = f"{fewest_links} to {most_links} links" if hubs > 2 else counted(most_links, "link")
    return f"p = {hubs} allows {possible} between hubs, not q = {links}"


def over_available(*tables: Matrix | Cube) -> str:
    """Words to add to a message that blames time, if infinite entries may be the cause instead."""
    if any(np.isinf(table).any() for table in tables):
        return " over the available legs and links"
    return ""


def write_network(
    hubs: Iterable[int], links: Iterable[tuple[int, int]], hubs_of: Iterable[Sequence[int]]
) -> Solution:
    """Hubs, two-way links and each node's hubs, as they are stored."""
    two_way = {(min(link), max(link)) for link in links}
    return {
        "hubs": numbered(sorted(hubs)),
        "links": [numbered(link) for link in sorted(two_way)],
        "allocation": [numbered(own) for own in hubs_of],
    }
