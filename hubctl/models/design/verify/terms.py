"""What the settings say that things cost and take, read as docs/options.md defines them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix, Vector
from hubctl.core.network import Network
from hubctl.models.common.sites import read_per_pair, scaled


class TypeTerms(NamedTuple):
    """One of the `link_types`. Both arrays are by link."""

    name: str
    transfer: Matrix
    cost: Matrix


@dataclass(frozen=True)
class Terms:
    network: Network
    settings: Any

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def is_profit(self) -> bool:
        """Whether pairs may be turned away, and links run one way."""
        return self.settings.model == "profit"

    @property
    def hubs_per_node(self) -> int | None:
        allocation = self.settings.allocation
        return {"single": 1, "multiple": None}.get(allocation, allocation)

    def nodes(self, given: tuple[int | str, ...]) -> set[int]:
        """The positions of the nodes that a setting lists."""
        return set(range(self.size) if given == ("all",) else map(self.network.index, given))

    def links(self, given: tuple) -> set[tuple[int, int]]:
        """The links that a setting lists. A two-way link has its lower node first."""
        ends = ((self.network.index(k), self.network.index(l)) for k, l in given)
        return {(k, l) if self.is_profit else (min(k, l), max(k, l)) for k, l in ends}

    @cached_property
    def assigned(self) -> MaskMatrix:
        """By node and hub. A hub that has given hubs is one of them itself."""
        if isinstance(self.settings.assign, str):
            assigned = self.network.matrices[self.settings.assign] > 0
        else:
            assigned = np.zeros((self.size, self.size), bool)
            for node, hub in self.settings.assign:
                assigned[self.network.index(node), self.network.index(hub)] = True
        both = np.flatnonzero(assigned.any(axis=0) & assigned.any(axis=1))
        assigned[both, both] = True
        return assigned

    @cached_property
    def flows(self) -> Matrix:
        return self.network.flows / self._flow_unit

    @cached_property
    def revenue(self) -> Matrix:
        return self._per_pair("revenue") if self.is_profit else np.zeros_like(self.flows)

    @cached_property
    def site_cost(self) -> Vector:
        """A hub's cost as it is given, infinite where none can be built."""
        if self.settings.hub_cost is not None:
            return np.full(self.size, float(self.settings.hub_cost))
        return np.zeros(self.size) if self.network.hub_cost is None else self.network.hub_cost

    @cached_property
    def hub_cost(self) -> Vector:
        """What a hub costs in the objective."""
        scale = 0.0 if self.settings.model == "median" else self.settings.hub_cost_scale
        return scaled(scale, self.site_cost)

    @cached_property
    def link_cost(self) -> Matrix:
        given, distances = self.settings.link_cost, self.network.distances
        if given is None and self.settings.model == "median":
            return np.zeros_like(distances)
        if given == "distance":
            cost = distances
        elif given == "calik":
            between = ~np.eye(self.size, dtype=bool)
            cost = np.where(between, distances / np.where(between, self.network.flows, 1), 0)
            cost = 100 * cost / (cost[np.isfinite(cost)].max() or 1)
        else:
            available = self.hub_cost[np.isfinite(self.hub_cost)]
            mean_hub_cost = available.mean() if len(available) else 0.0
            cost = self._per_pair("link_cost", default=0.0, share_of=mean_hub_cost)
        return cost if self.is_profit else (cost + cost.T) / 2

    @cached_property
    def direct_cost(self) -> Matrix | None:
        if not self.settings.direct:
            return None
        return self._per_pair("direct_cost", share_of=self.link_cost)

    @cached_property
    def link_types(self) -> list[TypeTerms]:
        distances = self.network.distances
        length = distances if self.is_profit else (distances + distances.T) / 2
        return [
            TypeTerms(
                name=entry.name or f"type {number}",
                transfer=scaled(entry.alpha, self.haulage),
                cost=scaled(entry.cost_per_distance, length),
            )
            for number, entry in enumerate(self.settings.link_types, start=1)
        ]

    @cached_property
    def haulage(self) -> Matrix:
        """The unit cost of going straight from node to node."""
        return scaled(self.settings.rate, self.network.distances)

    @cached_property
    def collection(self) -> Matrix:
        return self._leg("collection")

    @cached_property
    def transfer(self) -> Matrix:
        return self._leg("alpha")

    @cached_property
    def distribution(self) -> Matrix:
        return self._leg("distribution")

    @cached_property
    def handling_cost(self) -> Vector:
        return self._per_hub("handling_cost")

    @cached_property
    def handling_time(self) -> Vector:
        return self._per_hub("handling_time")

    @cached_property
    def leg_time(self) -> Matrix | None:
        """None unless a setting speaks of time."""
        settings, network = self.settings, self.network
        if settings.speed is not None:
            times = 60 * network.distances / settings.speed
        elif settings.times is None and settings.max_time is None and not settings.handling_time:
            return None
        elif settings.times is not None or "times" in network.matrices:
            times = self._per_pair("times")
        else:
            times = network.distances
        return np.where(np.eye(self.size), 0.0, times)

    @cached_property
    def max_time(self) -> Matrix:
        return self._per_pair("max_time", default=np.inf)

    @cached_property
    def capacity(self) -> Vector | None:
        """A number is in the units solved in, and the instance's own is scaled with its flows."""
        if self.settings.capacity is None:
            return None
        unit = self._flow_unit if self.settings.capacity == "instance" else 1.0
        return self._per_hub("capacity") / unit

    @cached_property
    def link_capacity(self) -> Matrix | None:
        if self.settings.link_capacity is None:
            return None
        most = self._per_pair("link_capacity")
        return most if self.is_profit else np.minimum(most, most.T)

    @property
    def _flow_unit(self) -> float:
        return float(self.network.flows.sum()) if self.settings.normalize else 1.0

    def _leg(self, factor_key: str) -> Matrix:
        if (factor := getattr(self.settings, factor_key)) is None:
            factor = self.network.factors.get(factor_key, 1.0)
        return scaled(factor, self.haulage)

    def _per_pair(self, key: str, **fallbacks: Any) -> Matrix:
        return read_per_pair(self.network, key, getattr(self.settings, key), **fallbacks)

    def _per_hub(self, key: str) -> Vector:
        if (value := getattr(self.settings, key)) == "instance":
            return getattr(self.network, key)
        return np.full(self.size, float(value))
