"""Open hubs, and share their capacity among classes of demand.

A route passes one or two hubs and uses the capacity of each. Any part of a class's demand may be
served. Pair (i, j) is commodity i * n + j.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, PlainValidator

from hubctl.errors import SettingError
from hubctl.models.common.assignment import (
    only_assigned,
    read_assignment,
    with_assigned_hubs,
    without_spokes,
)
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import (
    Legs,
    Sites,
    read_capacity,
    read_flows,
    read_legs,
    read_per_pair,
    read_sites,
)
from hubctl.models.common.values import (
    UNAVAILABLE,
    Amount,
    Assignment,
    Count,
    amount_or,
    percentage,
)
from hubctl.network.arrays import Indices, Matrix, Vector
from hubctl.network.network import Network

THESIS_SHARES = (0.2, 0.3, 0.5)


class Stream(IntEnum):
    """Independent random streams of one seed."""

    REVENUE = 0
    DEVIATION = 1
    REVENUE_SCENARIOS = 2
    SAMPLE = 3
    SCREENING = 4
    EVALUATION = 5
    COMPARISON = 6
    NODE_DEMAND = 7


def check_revenue(value: Any) -> Any:
    if isinstance(value, list | tuple) and value:
        return tuple(map(amount_or(file=True), value))
    return amount_or("random", file=True)(value)


def _share(value: Any) -> float:
    share = percentage(value) if isinstance(value, str) else value
    if type(share) not in (int, float) or not 0 <= share <= 1:  # type: ignore[operator]
        raise ValueError("expected a share from 0 to 1, or a percentage such as 75%")
    return float(share)  # type: ignore[arg-type]


Share = Annotated[float, PlainValidator(_share)]
Revenue = Annotated[Any, PlainValidator(check_revenue)]
_one_or_more = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class ClassSettings(Settings):
    """What the capacity model and the uncertain models share."""

    revenue: Revenue | None = None
    revenue_ranges: tuple[tuple[Amount, Amount], ...] = ((50, 60), (40, 50), (30, 40))
    revenue_scale: Amount = 1.0
    shares: Annotated[tuple[Share, ...], _one_or_more] | None = None
    capacity: Annotated[
        float | str, PlainValidator(amount_or("instance", "unlimited", UNAVAILABLE))
    ] = "instance"
    capacity_scale: Amount = 1.0
    assign: Assignment = ()


class CapacitySettings(ClassSettings):
    p_q: Share = 0.75
    n_q: Count = 6


@dataclass(frozen=True)
class CapacityProblem:
    settings: Any
    flows: Vector  # by commodity
    shares: Vector  # by class
    revenue: Matrix  # per unit, by class and commodity
    legs: Legs
    sites: Sites
    capacity: Vector

    @property
    def size(self) -> int:
        return len(self.capacity)

    @cached_property
    def apart(self) -> Matrix:
        """A distance between nodes that holds whichever factors are zero."""
        return self.legs.collect + self.legs.transfer + self.legs.deliver

    @cached_property
    def tour(self) -> Indices:
        """The nodes in an order that keeps neighbours together."""
        from scipy.cluster.hierarchy import leaves_list, linkage

        deliver = self.legs.deliver
        apart = (deliver + deliver.T)[np.triu_indices(self.size, 1)]
        apart = np.minimum(apart, 2 * apart.max(where=apart < 1e100, initial=0))
        return leaves_list(linkage(apart, "ward")).astype(np.int64)

    def random(self, stream: Stream, *index: int) -> np.random.Generator:
        return random_stream(self.settings, stream, *index)


def random_stream(settings: Settings, stream: Stream, *index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(settings.seed, spawn_key=(stream, *index)))


def pose(network: Network, settings: ClassSettings) -> CapacityProblem:
    flows, shares = read_flows(network, settings).ravel(), _read_shares(settings)
    capacity, assigned = _read_capacity(network, settings), read_assignment(network, settings)
    sites = read_sites(network, with_assigned_hubs(network, settings, assigned))
    return CapacityProblem(
        settings=settings,
        flows=flows,
        shares=shares,
        revenue=read_revenue(network, settings, "revenue", settings.revenue, shares),
        legs=only_assigned(read_legs(network, settings), assigned),
        sites=without_spokes(network, sites, assigned),
        capacity=capacity,
    )


def _read_capacity(network: Network, settings: ClassSettings) -> Vector:
    capacity = read_capacity(network, settings, settings.capacity)
    if not settings.capacity_scale:
        return np.zeros(network.size)  # an unlimited capacity times zero would be NaN
    return capacity * settings.capacity_scale


def read_revenue(
    network: Network, settings: ClassSettings, key: str, value: Any, shares: Vector
) -> Matrix:
    if value == "random":
        return settings.revenue_scale * _thesis_revenue(network, settings, shares)
    if value is None and key not in network.matrices:
        raise SettingError(key, "give a number, one number per class, a matrix file or 'random'")
    values = value if isinstance(value, tuple) else (value,) * len(shares)
    if len(values) != len(shares):
        raise SettingError(
            key, f"{len(values)} revenues need as many `shares`; found {len(shares)}"
        )
    matrices = [read_per_pair(network, key, each).ravel() for each in values]
    return settings.revenue_scale * np.array(matrices)


def _read_shares(settings: ClassSettings) -> Vector:
    shares = settings.shares
    if shares is None:
        shares = THESIS_SHARES if settings.revenue == "random" else (1.0,)
    if abs(sum(shares) - 1) > 1e-3:
        raise SettingError("shares", f"they add up to {sum(shares):g}, not 1")
    return np.array(shares)


def _thesis_revenue(network: Network, settings: ClassSettings, shares: Vector) -> Matrix:
    """Section 4.3: gamma times the pair's distance over the class's demand, gamma uniform."""
    if len(settings.revenue_ranges) != len(shares):
        raise SettingError("revenue_ranges", f"give one range for each of {len(shares)} classes")
    low, high = np.sort(settings.revenue_ranges, axis=1).T[:, :, None]
    demand = np.outer(shares, read_flows(network, settings))
    takings = random_stream(settings, Stream.REVENUE).uniform(low, high, demand.shape)
    distances = network.distances.ravel()
    if np.isinf(distances[demand.any(axis=0)]).any():
        raise SettingError("revenue", "'random' grows with distance, and a pair's distance is inf")
    takings *= np.where(np.isinf(distances), 0, distances)
    return np.divide(takings, demand, out=np.zeros_like(demand), where=demand > 0)
