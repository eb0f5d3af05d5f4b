"""The demand classes: each one's share of a pair's flow, and its revenue."""

from typing import Any

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.capacity.settings import ClassSettings
from hubctl.models.capacity.streams import Stream, random_stream
from hubctl.models.common.sites import read_flows, read_per_pair

THESIS_SHARES = (0.2, 0.3, 0.5)


def read_shares(settings: ClassSettings) -> Vector:
    """Each class's share of every pair's flow."""
    if settings.shares is None:
        return np.array(THESIS_SHARES if settings.revenue == "random" else [1.0])
    total = sum(settings.shares)
    if abs(total - 1) > 1e-3:
        raise SettingError("shares", f"they add up to {total:g}, not 1")
    return np.array(settings.shares)


def read_revenue(
    network: Network, settings: ClassSettings, key: str, value: Any, shares: Vector
) -> Matrix:
    """The revenue per unit, by class and commodity, from the `value` of the setting `key`."""
    if value == "random":
        return settings.revenue_scale * _thesis_revenue(network, settings, shares)
    if value is None and key not in network.matrices:
        raise SettingError(key, "give a number, one number per class, a matrix file or 'random'")
    by_class = value if isinstance(value, tuple) else (value,) * len(shares)
    if len(by_class) != len(shares):
        raise SettingError(
            key, f"{len(by_class)} revenues need as many `shares`; found {len(shares)}"
        )
    matrices = [read_per_pair(network, key, each).ravel() for each in by_class]
    return settings.revenue_scale * np.array(matrices)


def _thesis_revenue(network: Network, settings: ClassSettings, shares: Vector) -> Matrix:
    """The recipe of section 4.3: a uniform draw times the distance, over the class's demand."""
    if len(settings.revenue_ranges) != len(shares):
        raise SettingError("revenue_ranges", f"give one range for each of {len(shares)} classes")
    demand = np.outer(shares, read_flows(network, settings))
    distances = network.distances.ravel()
    if np.isinf(distances[demand.any(axis=0)]).any():
        raise SettingError("revenue", "'random' grows with distance, and a pair's distance is inf")

    ranges = np.sort(settings.revenue_ranges, axis=1)
    random = random_stream(settings, Stream.REVENUE)
    gamma = random.uniform(low=ranges[:, :1], high=ranges[:, 1:], size=demand.shape)
    total_revenue = gamma * np.where(np.isinf(distances), 0, distances)
    return np.divide(total_revenue, demand, out=np.zeros_like(demand), where=demand > 0)
