"""From a network and settings to the problem. Settings that make no sense are refused here."""

import math
from dataclasses import replace

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix, Vector
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.models.common.assignment import (
    only_assigned,
    read_assignment,
    with_assigned_hubs,
    without_spokes,
)
from hubctl.models.common.base import UNTYPED
from hubctl.models.common.sites import (
    Legs,
    Sites,
    read_capacity,
    read_flows,
    read_legs,
    read_per_pair,
    read_sites,
    scaled,
)
from hubctl.models.common.values import hubs_per_node, percentage
from hubctl.models.design.problem import DesignProblem, Times, Upgrade
from hubctl.models.design.settings import DesignSettings, MedianSettings, ProfitSettings
from hubctl.models.incomplete.problem import read_leg_times, read_link_cost


def pose(network: Network, settings: DesignSettings) -> DesignProblem:
    _check_together(settings)
    is_median, revenue = isinstance(settings, MedianSettings), None
    assigned = read_assignment(network, settings, hubs_per_node(settings.allocation))
    with_hubs = with_assigned_hubs(network, settings, assigned)
    sites = read_sites(network, with_hubs, priced=not is_median)
    link_cost = _link_cost(network, settings, sites)
    opened, closed = _fixed_links(network, settings, link_cost)
    if isinstance(settings, ProfitSettings):
        revenue = read_per_pair(network, "revenue", settings.revenue)
    problem = DesignProblem(
        settings=settings,
        flows=read_flows(network, settings),
        distances=network.distances,
        legs=only_assigned(_legs(network, settings), assigned),
        sites=without_spokes(network, _with_ends_open(network, with_hubs, sites, opened), assigned),
        link_cost=np.where(closed, np.inf, link_cost),
        allocation=hubs_per_node(settings.allocation),
        transit=settings.route_hubs == "any",
        handling_cost=_per_hub(network, settings, "handling_cost"),
        open_links=opened,
        assigned=assigned,
        revenue=revenue,
        direct_cost=_direct_cost(network, settings, link_cost),
        link_types=_link_types(network, settings),
        hub_count=settings.p,
        max_hubs=settings.max_hubs,
        link_count=settings.q,
        max_investment=_limit(settings.max_investment),
    )
    if is_median and settings.q is None and not problem.link_cost.any():
        problem = problem.with_all_links()
    return _with_capacities(_with_times(problem, network), network)


def _check_together(settings: DesignSettings) -> None:
    if settings.capacity_counts and settings.capacity is None:
        raise SettingError("capacity_counts", "it says what counts against `capacity`; give one")
    if settings.p and settings.max_hubs is not None and settings.p > settings.max_hubs:
        raise SettingError("max_hubs", f"{settings.max_hubs} is less than p = {settings.p}")
    if isinstance(settings, MedianSettings):
        if percentage(settings.link_cost) is not None:
            raise SettingError("link_cost", "median has no hub costs to take a share of")
        if percentage(settings.direct_cost) is not None and not settings.link_cost:
            raise SettingError("direct_cost", "there is no link_cost to take a share of")


def _limit(value: float | str | None) -> float | None:
    return None if value is None or math.isinf(float(value)) else float(value)


def _per_hub(network: Network, settings: DesignSettings, key: str) -> Vector:
    if (value := getattr(settings, key)) != "instance":
        return np.full(network.size, value)
    if (own := getattr(network, key)) is None:
        raise SettingError(key, f"the instance has no {key}; give one for all hubs")
    return own


def _legs(network: Network, settings: DesignSettings) -> Legs:
    legs = read_legs(network, settings, scaled(settings.rate, network.distances))
    if (reach := _limit(settings.max_access)) is None:
        return legs
    barred = np.where((network.distances > reach) & ~np.eye(network.size, dtype=bool), np.inf, 0.0)
    return replace(legs, collect=legs.collect + barred, deliver=legs.deliver + barred)


def _link_cost(network: Network, settings: DesignSettings, sites: Sites) -> Matrix:
    if isinstance(settings, ProfitSettings):
        mean = sites.cost.mean()
        return read_per_pair(network, "link_cost", settings.link_cost, default=0.0, share_of=mean)
    if isinstance(settings, MedianSettings) and settings.link_cost is None:
        return np.zeros_like(network.flows)
    return read_link_cost(network, settings.link_cost, sites)


def _direct_cost(network: Network, settings: DesignSettings, link_cost: Matrix) -> Matrix | None:
    if not settings.direct:
        return None
    if settings.direct_cost is None and "direct_cost" not in network.matrices:
        raise SettingError("direct_cost", "direct links need a cost; give one, or 0")
    return read_per_pair(network, "direct_cost", settings.direct_cost, share_of=link_cost)


def _link_types(network: Network, settings: DesignSettings) -> tuple[Upgrade, ...]:
    length = distances = network.distances
    if not isinstance(settings, ProfitSettings):
        length = (distances + distances.T) / 2
    kinds = tuple(
        Upgrade(
            kind.name or f"type {number}",
            scaled(settings.rate * kind.alpha, distances),
            scaled(kind.cost_per_distance, length),
        )
        for number, kind in enumerate(settings.link_types, start=1)
    )
    if len({UNTYPED, *(kind.name for kind in kinds)}) <= len(kinds):
        raise SettingError("link_types", f"their names must differ, and none may be '{UNTYPED}'")
    return kinds


def _fixed_links(
    network: Network, settings: DesignSettings, link_cost: Matrix
) -> tuple[MaskMatrix, MaskMatrix]:
    """Those that must be built, and those that must not."""
    opened = _link_mask(network, settings, "open_links")
    is_rest = settings.closed_links == "others"
    closed = ~opened if is_rest else _link_mask(network, settings, "closed_links")
    for clash, cause in (closed, "is also in closed_links"), (np.isinf(link_cost), "costs inf"):
        for k, l in np.argwhere(opened & clash):
            raise SettingError("open_links", f"{network.names[k]} to {network.names[l]} {cause}")
    return opened, closed


def _link_mask(network: Network, settings: DesignSettings, key: str) -> MaskMatrix:
    mask = np.zeros(network.flows.shape, bool)
    for ends in getattr(settings, key):
        try:
            k, l = map(network.index, ends)
        except InputError as error:
            raise SettingError(key, str(error)) from None
        if k == l:
            raise SettingError(key, f"a link joins two nodes, not {network.names[k]} to itself")
        mask[k, l] = True
    return mask if isinstance(settings, ProfitSettings) else mask | mask.T


def _with_ends_open(
    network: Network, settings: DesignSettings, sites: Sites, links: MaskMatrix
) -> Sites:
    """Like `open_hubs`, they need not be candidates, and `closed_hubs: others` spares them."""
    if not links.any() or settings.open_hubs == ("all",):
        return sites
    ends = np.flatnonzero(links.any(axis=0) | links.any(axis=1))
    opened = (*settings.open_hubs, *(network.names[node] for node in ends))
    try:
        with_ends = settings.model_copy(update={"open_hubs": opened})
        return read_sites(network, with_ends, priced=not isinstance(settings, MedianSettings))
    except SettingError as error:
        cause = str(error).partition(": ")[2].replace("also in open_hubs", "in closed_hubs")
        raise SettingError("open_links", f"a link needs hubs at its ends, but {cause}") from None


def _with_times(problem: DesignProblem, network: Network) -> DesignProblem:
    """Routes have times as soon as a setting speaks of time."""
    settings = problem.settings
    if (settings.max_time, settings.times, settings.speed) == (
        None,
    ) * 3 and not settings.handling_time:
        return problem
    legs = read_leg_times(network, settings.times, settings.speed)
    problem = replace(problem, times=Times(legs, _per_hub(network, settings, "handling_time")))
    if settings.max_time is None:
        return problem
    max_time = read_per_pair(network, "max_time", settings.max_time)
    return replace(problem, max_time=max_time if np.isfinite(max_time).any() else None)


def _with_capacities(problem: DesignProblem, network: Network) -> DesignProblem:
    settings = problem.settings
    if settings.capacity is not None:
        counts = settings.capacity_counts or ("collected" if problem.serves_all else "leaving")
        capacity = read_capacity(network, settings, settings.capacity)
        problem = replace(problem, capacity=capacity, capacity_counts=counts)
    if settings.link_capacity is not None:
        most = read_per_pair(network, "link_capacity", settings.link_capacity)
        problem = replace(
            problem, link_capacity=np.minimum(most, most.T) if problem.two_way else most
        )
    return problem
