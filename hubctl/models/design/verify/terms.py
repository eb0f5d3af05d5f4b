"""What the settings say that things cost and take, read as docs/options.md defines them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, MaskMatrix, Matrix, Vector
from hubctl.core.network import Network
from hubctl.core.text import tidy
from hubctl.models.common.node_columns import amounts_in, flags_in
from hubctl.models.common.sites import read_per_pair, scaled
from hubctl.models.common.values import percentage

NO_PRICE = -1  # the level of a pair that never has flow
ROUNDING = 2e-9  # the share by which a route may seem late, or an investment too high


class Future(NamedTuple):
    """One of the `scenarios`. A case without any has one, which changes nothing."""

    flows: Matrix  # in the instance's units
    name: str = ""
    probability: float = 1.0
    transport_scale: float = 1.0
    revenue_scale: float = 1.0
    failed_hubs: frozenset[int] = frozenset()


class SizeTerms(NamedTuple):
    """One of the `hub_sizes`."""

    name: str
    capacity: float
    cost: Vector  # by site


class TypeTerms(NamedTuple):
    """One of the `link_types`. Both arrays are by link."""

    name: str
    transfer: Matrix
    cost: Matrix


@dataclass(frozen=True)
class Terms:
    network: Network
    settings: Any
    future: Future
    price_levels: IndexMatrix | None  # by pair: the place of its price among `prices`

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def is_profit(self) -> bool:
        """Whether pairs may be turned away, and links run one way."""
        return self.settings.model == "profit"

    @property
    def maximises_revenue(self) -> bool:
        return self.is_profit and self.settings.maximize == "revenue"

    @property
    def may_leave_unserved(self) -> bool:
        return self.is_profit or self.settings.unserved_cost is not None

    @property
    def may_be_late(self) -> bool:
        return self.settings.on_time is not None or self.settings.late_cost is not None

    @property
    def displaced_hubs(self) -> frozenset[int]:
        """The sites that are allocated like any node, even as hubs."""
        return self.future.failed_hubs if self.settings.reallocate else frozenset()

    @property
    def hubs_per_node(self) -> int | None:
        allocation = self.settings.allocation
        return {"single": 1, "multiple": None}.get(allocation, allocation)

    def name(self, *nodes: int) -> str:
        """A node for a message, or a link or a pair as "Bonn to Kiel"."""
        return " to ".join(tidy(self.network.display_names[node]) for node in nodes)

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
        flows = self.future.flows / self._flow_unit
        flows *= self.settings.flow_scale * self._price_factor("flow_scale")
        return flows

    @cached_property
    def list_price(self) -> Matrix:
        """The revenue of a unit, before a pair's price scales it."""
        return self.future.revenue_scale * self._per_pair("revenue")

    @cached_property
    def revenue(self) -> Matrix:
        if not self.is_profit:
            return np.zeros_like(self.flows)
        return self.list_price * self._price_factor("revenue_scale")

    @cached_property
    def unserved_cost(self) -> Matrix:
        return self._per_pair("unserved_cost", default=0.0)

    @cached_property
    def late_cost(self) -> Matrix:
        return self._per_pair("late_cost", default=0.0)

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
    def hub_sizes(self) -> list[SizeTerms]:
        """A share is of the site's hub cost even in `median`, which does not pay that."""
        site_cost = scaled(self.settings.hub_cost_scale, self.site_cost)
        sizes = []
        for number, entry in enumerate(self.settings.hub_sizes, start=1):
            share = percentage(entry.cost)
            cost = np.full(self.size, entry.cost) if share is None else scaled(share, site_cost)
            sizes.append(SizeTerms(entry.name or f"size {number}", float(entry.capacity), cost))
        return sizes

    @cached_property
    def vehicle_names(self) -> list[str]:
        kinds = enumerate(self.settings.vehicles, start=1)
        return [kind.name or f"vehicle {number}" for number, kind in kinds]

    @cached_property
    def current_hubs(self) -> set[int]:
        if self.settings.current_hubs == "instance":
            return set(np.flatnonzero(flags_in(self.network, "current_hubs")).tolist())
        return self.nodes(self.settings.current_hubs or ())

    @cached_property
    def opening_cost(self) -> Vector:
        return self._per_site("opening_cost")

    @cached_property
    def closing_cost(self) -> Vector:
        return self._per_site("closing_cost")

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
        return scaled(self.settings.rate * self.future.transport_scale, self.network.distances)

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
        given = settings.times, settings.max_time, settings.link_speed
        speaks_of_time = settings.handling_time or any(value is not None for value in given)
        if settings.speed is not None:
            times = 60 * network.distances / settings.speed
        elif not speaks_of_time:
            return None
        elif settings.times is not None or "times" in network.matrices:
            times = self._per_pair("times")
        else:
            times = network.distances
        return np.where(np.eye(self.size), 0.0, times)

    @cached_property
    def link_time(self) -> Matrix | None:
        if self.settings.link_speed is None:
            return self.leg_time
        return 60 * self.network.distances / self.settings.link_speed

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

    def _price_factor(self, key: str) -> Matrix | float:
        if self.price_levels is None:
            return 1.0
        factors = np.array([getattr(price, key) for price in self.settings.prices])
        return np.where(self.price_levels == NO_PRICE, 1.0, factors[self.price_levels])

    def _per_site(self, key: str) -> Vector:
        if (value := getattr(self.settings, key)) == "instance":
            return amounts_in(self.network, key)
        return np.full(self.size, float(value or 0))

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
