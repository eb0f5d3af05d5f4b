"""Reading link costs and times, and writing a network."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np
from pydantic import PlainValidator

from hubctl.errors import SettingError
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import Sites, read_per_pair
from hubctl.models.common.values import UNAVAILABLE, PerPairOrInf, Positive, amount_or
from hubctl.network.arrays import Cube, Matrix
from hubctl.network.network import Network
from hubctl.network.text import counted

ROUNDING = 1e-9  # by this share a journey may seem to exceed its bound

LinkCost = Annotated[
    float | str, PlainValidator(amount_or("distance", "calik", UNAVAILABLE, share=True, file=True))
]


class TimedSettings(Settings):
    times: PerPairOrInf | None = None
    speed: Positive | None = None


def read_link_cost(network: Network, value: float | str | None, sites: Sites) -> Matrix:
    """Symmetric: a link costs the mean of its two directions."""
    if value == "distance":
        cost = network.distances
    elif value == "calik":  # Calik et al. (2009): distance over flow, the largest being 100
        between = ~np.eye(network.size, dtype=bool)
        if not network.flows[between].all():
            raise SettingError("link_cost", "'calik' divides by the flows, and some are zero")
        cost = np.divide(network.distances, network.flows, out=0.0 * between, where=between)
        cost *= 100 / (cost[cost < np.inf].max() or 1)
    else:
        cost = read_per_pair(network, "link_cost", value, share_of=sites.cost.mean())
    return (cost + cost.T) / 2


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
    """The slower way counts."""
    for key in ("collection", "distribution"):
        if getattr(settings, key) not in (None, 1):
            raise SettingError(key, f"{settings.model} has no factor on access legs")
    times = read_leg_times(network, settings.times, settings.speed)
    return np.maximum(times, times.T)


def why_no_network(sites: Sites, hubs: int | None = None, links: int | None = None) -> str:
    """The reason why these counts of hubs and links are impossible; empty if they are not."""
    if (hubs or 1) > sites.allowed.sum():
        return f"there are only {sites.allowed.sum()} candidate hubs"
    if hubs is not None and hubs < sites.required.sum():
        return f"open_hubs has more than {hubs} hubs"
    if hubs is not None and links is not None and not hubs - 1 <= links <= hubs * (hubs - 1) // 2:
        most = hubs * (hubs - 1) // 2
        possible = f"{hubs - 1} to {most} links" if hubs > 2 else counted(most, "link")
        return f"p = {hubs} allows {possible} between hubs, not q = {links}"
    return ""


def why_no_route(sites: Sites, flows: Matrix, unit_cost: Matrix) -> str:
    """Empty unless a pair with flow has no route even at best."""
    for i, j in np.argwhere((flows > 0) & np.isinf(unit_cost)):
        journey = f"{sites.called(i)} to {sites.called(j)}"
        return f"no route over the candidate hubs is available from {journey}"
    return ""


def over_available(*tables: Matrix | Cube) -> str:
    """For a message that blames time, when infinite entries may be the cause instead."""
    is_short = any(np.isinf(table).any() for table in tables)
    return " over the available legs and links" if is_short else ""


def write_network(
    hubs: Iterable[int], links: Iterable[tuple[int, int]], hubs_of: Iterable[Sequence[int]]
) -> Solution:
    return {
        "hubs": numbered(sorted(hubs)),
        "links": [numbered(link) for link in sorted({tuple(sorted(link)) for link in links})],
        "allocation": [numbered(own) for own in hubs_of],
    }
