"""Open hubs and directed links, and serve the pairs that pay.

A served pair earns its revenue less collection, discounted transfer over any number of links, and
distribution; or it uses a direct link between two nodes that are not hubs. Hubs and links have
fixed costs. A node may use one hub, r hubs, or all.
"""

from dataclasses import dataclass
from typing import Annotated

from pydantic import PlainValidator

from hubctl.errors import SettingError
from hubctl.models.common.settings import Settings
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
from hubctl.models.common.values import (
    UNAVAILABLE,
    Allocation,
    EdgeCost,
    FormulationName,
    Fraction,
    PerPair,
    Positive,
    RouteHubs,
    amount_or,
    hubs_per_node,
)
from hubctl.network.arrays import Matrix, Vector
from hubctl.network.network import Network


class ProfitSettings(Settings):
    revenue: PerPair | None = None
    link_cost: EdgeCost | None = None
    direct_cost: EdgeCost | None = None
    allocation: Allocation = "multiple"
    direct: bool = False
    route_hubs: RouteHubs = "any"
    capacity: Annotated[float | str, PlainValidator(amount_or("instance", UNAVAILABLE))] | None = (
        None
    )
    formulation: FormulationName = "thesis"
    strengthen: bool = False
    lp_gap: bool = False
    discount_theta: Fraction = 0.9
    discount_beta: Positive = 0.1


@dataclass(frozen=True)
class ProfitProblem:
    settings: ProfitSettings
    flows: Matrix
    revenue: Matrix
    distances: Matrix
    legs: Legs
    sites: Sites
    link_cost: Matrix
    direct_cost: Matrix
    allocation: int | None  # None: multiple
    capacity: Vector | None  # of the flow that leaves a hub over links

    @property
    def transit(self) -> bool:
        return self.settings.route_hubs == "any"

    @property
    def direct_profit(self) -> Matrix:
        return scaled(self.flows, self.revenue - self.distances) - self.direct_cost


def pose(network: Network, settings: ProfitSettings) -> ProfitProblem:
    sites = read_sites(network, settings)
    link_cost = read_per_pair(
        network, "link_cost", settings.link_cost, default=0.0, share_of=sites.cost.mean()
    )
    if settings.direct and settings.direct_cost is None and "direct_cost" not in network.matrices:
        raise SettingError("direct_cost", "direct links need a cost; give one, or 0")
    capacity = settings.capacity
    return ProfitProblem(
        settings=settings,
        flows=read_flows(network, settings),
        revenue=read_per_pair(network, "revenue", settings.revenue),
        distances=network.distances,
        legs=read_legs(network, settings),
        sites=sites,
        link_cost=link_cost,
        direct_cost=read_per_pair(
            network, "direct_cost", settings.direct_cost, default=0.0, share_of=link_cost
        ),
        allocation=hubs_per_node(settings.allocation),
        capacity=None if capacity is None else read_capacity(network, settings, capacity),
    )
