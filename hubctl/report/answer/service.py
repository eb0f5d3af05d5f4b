"""How soon flow arrives, and what it costs to serve each node."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.base import Design
from hubctl.models.common.planning import LegKind
from hubctl.models.common.routes import Routes
from hubctl.models.common.units import MINUTES_AN_HOUR
from hubctl.report.answer.money import REVENUE

MOST_STEPS = 240  # in a list of arrivals; ten days by the hour
STEPS_IN_AN_UNKNOWN_UNIT = 20
ROUNDING = 1e-9  # a relative difference between two times that means nothing


class NodeService(NamedTuple):
    """What one node sends. The means are None if it sends nothing, and times without any."""

    sent: float
    cost_per_unit: float | None
    mean_time: float | None
    longest_time: float | None


@dataclass(frozen=True)
class Service:
    """The times and the costs of a design's routes. Shares and means are of the flow carried."""

    design: Design
    size: int  # the number of nodes

    @property
    def mean_time(self) -> float | None:
        routes = self._timed_routes
        if routes.time is None or len(routes) == 0:
            return None
        return float(np.average(routes.time, weights=routes.flow))

    @property
    def longest_time(self) -> float | None:
        routes = self._timed_routes
        if routes.time is None or len(routes) == 0:
            return None
        return float(routes.time.max())

    def arrived_pct(self, times: list[float]) -> list[float]:
        """The share of the flow that has arrived by each of some rising times."""
        routes = self._timed_routes
        if routes.time is None or len(routes) == 0:
            return [0.0] * len(times)
        steps = np.searchsorted(times, routes.time * (1 - ROUNDING))
        arrived = np.bincount(steps, routes.flow, len(times) + 1).cumsum()
        return (100 * (arrived[:-1] / arrived[-1])).tolist()

    @cached_property
    def nodes(self) -> list[NodeService]:
        """Each node's cost and time, for the flow that it sends.

        A route bears its own cost and its share of each leg's vehicles. All other costs, such as
        those of hubs and links, are spread evenly over the flow, so the nodes bear the whole cost.
        """
        routes = self.design.routes
        sent = self._by_origin(routes, routes.flow)
        own_cost = self._by_origin(routes, routes.cost) + _vehicle_cost(self.design, self.size)
        total_cost = -sum(value for part, value in self.design.money.items() if part != REVENUE)
        shared_cost = max(total_cost - own_cost.sum(), 0.0) / (sent.sum() or 1)
        cost_per_unit = _means(own_cost + shared_cost * sent, sent)
        columns = sent.tolist(), cost_per_unit, *self._times_by_origin()
        return list(map(NodeService, *columns))

    def to_json(self, minutes_per_time: int | None) -> dict[str, Any] | None:
        """The mean time and the arrivals. None unless routes have times."""
        if self.longest_time is None:
            return None
        times = time_steps(self.longest_time, minutes_per_time)
        arrivals = [
            {"time": time, "flow_pct": share}
            for time, share in zip(times, self.arrived_pct(times), strict=True)
        ]
        return {"mean_time": self.mean_time, "arrived_by": arrivals}

    @cached_property
    def _timed_routes(self) -> Routes:
        """The routes that carry flow, without those on a leg whose time is not known."""
        routes = self.design.routes
        if routes.time is None:
            return routes
        return routes.only(np.isfinite(routes.time) & (routes.flow > 0))

    def _times_by_origin(self) -> tuple[list[float | None], list[float | None]]:
        """Each node's mean time, and its longest."""
        routes = self._timed_routes
        if routes.time is None:
            return [None] * self.size, [None] * self.size
        sent = self._by_origin(routes, routes.flow)
        longest = np.zeros(self.size)
        np.maximum.at(longest, routes.origin, routes.time)
        means = _means(self._by_origin(routes, routes.flow * routes.time), sent)
        return means, [float(t) if flow else None for t, flow in zip(longest, sent, strict=True)]

    def _by_origin(self, routes: Routes, values: Vector) -> Vector:
        return np.bincount(routes.origin, values, self.size).astype(float)


def time_steps(longest: float, minutes_per_time: int | None, most: int = MOST_STEPS) -> list[float]:
    """Each full hour up to a time, or round steps if those are too many or the unit is unknown."""
    if minutes_per_time is None:
        step = _round_up(longest / min(most, STEPS_IN_AN_UNKNOWN_UNIT) or 1)
    else:
        hour = MINUTES_AN_HOUR / minutes_per_time
        step = hour * _round_up(max(longest / hour / most, 1))
    count = max(math.ceil(longest * (1 - ROUNDING) / step), 1)
    return [step * number for number in range(1, count + 1)]


def _round_up(length: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is not below a length."""
    power = 10.0 ** math.floor(math.log10(length))
    return min(digit * power for digit in (1, 2, 5, 10) if digit * power >= length)


def _means(totals: Vector, flows: Vector) -> list[float | None]:
    pairs = zip(totals.tolist(), flows.tolist(), strict=True)
    return [total / flow if flow else None for total, flow in pairs]


def _vehicle_cost(design: Design, size: int) -> Vector:
    """By origin: its share of the vehicles, by its part of the flow on each leg."""
    if design.scenarios:
        shares = [each.weight * _vehicle_cost(each.design, size) for each in design.scenarios]
        return np.sum(shares, axis=0)
    if not design.vehicles:
        return np.zeros(size)
    routes = design.routes
    rates = _vehicle_cost_per_unit(design, size)
    first, last = routes.hub_at(0), routes.hub_at(-1)
    on_links = [sum(rates[LegKind.LINK][arc] for arc in pairwise(path)) for path in routes.paths]
    over_hubs = (
        rates[LegKind.COLLECTION][routes.origin, first]
        + np.array(on_links)[routes.path]
        + rates[LegKind.DISTRIBUTION][last, routes.destination]
    )
    direct = rates[LegKind.DIRECT][routes.origin, routes.destination]
    per_unit = np.where(first < 0, direct, over_hubs)
    return np.bincount(routes.origin, routes.flow * per_unit, size).astype(float)


def _vehicle_cost_per_unit(design: Design, size: int) -> dict[LegKind, Matrix]:
    """By leg: the cost of its vehicles over their flow. A round trip carries both directions."""
    flows = _flows_by_leg(design.routes, size)
    rates = {kind: np.zeros((size, size)) for kind in LegKind}
    for vehicles in design.vehicles:
        legs = {vehicles.leg, vehicles.leg.reverse} if design.has_round_trips else {vehicles.leg}
        carried = sum(flows[kind][start, end] for kind, start, end in legs)
        for kind, start, end in legs:
            rates[kind][start, end] = vehicles.cost / carried if carried else 0.0
    return rates


def _flows_by_leg(routes: Routes, size: int) -> dict[LegKind, Matrix]:
    over_hubs = routes.only(routes.hub_at(0) >= 0)
    on_links = np.zeros((size, size))
    for path, flow in routes.by_path().items():
        for arc in pairwise(path):
            on_links[arc] += flow
    return {
        LegKind.COLLECTION: over_hubs.by_ends(over_hubs.origin, over_hubs.hub_at(0), size),
        LegKind.LINK: on_links,
        LegKind.DISTRIBUTION: over_hubs.by_ends(over_hubs.hub_at(-1), over_hubs.destination, size),
        LegKind.DIRECT: routes.direct.by_pair(size),
    }
