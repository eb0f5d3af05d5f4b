"""Open p hubs, q air links and any ground links, for the least fixed and transport cost.

An air link needs air hubs at both ends, and two hubs have at most one link. Each node has one hub,
which it reaches by ground. All flow from one hub to another takes one path. Journeys between
express nodes must be within `beta_express`, and all within `beta`. In a `complete` network
(section 6.3.4) every two hubs have a link, and their flow takes it.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hubctl.errors import SettingError
from hubctl.models.common.sites import (
    Sites,
    cost_of,
    node_mask,
    read_factor,
    read_flows,
    read_per_pair,
    read_sites,
    scaled,
)
from hubctl.models.common.values import Amount, Count, Nodes, PerPairOrInf, Positive, Whole
from hubctl.models.incomplete.problem import (
    LinkCost,
    TimedSettings,
    over_available,
    read_link_cost,
    read_times,
    why_no_network,
)
from hubctl.network.arrays import Cube, Mask, Matrix, Vector
from hubctl.network.network import Network

GROUND, AIR = range(2)


class MultimodalSettings(TimedSettings):
    p: Count
    q: Whole
    beta: Amount
    beta_express: Amount | None = None
    express: Nodes = ()
    link_cost: LinkCost | None = None
    allocation: Literal["single"] = "single"
    alpha_air: Amount | None = None
    alpha_time: Amount = 1.0
    air_cost_scale: Annotated[Amount, Field(ge=1)] = 10.0
    air_times: PerPairOrInf | None = None
    air_speed: Positive | None = None
    air_handling: Amount = 0.0
    complete: bool = False


@dataclass(frozen=True)
class MultimodalProblem:
    flows: Matrix
    access_cost: Matrix  # per unit
    access_time: Matrix
    sites: Sites  # at the cost of ground hubs
    air_hub_cost: Vector
    link_cost: Cube  # by mode, like the next two
    unit_cost: Cube
    link_time: Cube
    hub_count: int
    air_count: int
    services: list[tuple[Mask, float]]  # nodes, and the bound on journeys among them
    is_complete: bool = False

    @property
    def allocation_cost(self) -> Matrix:
        """By node and hub: of collecting and delivering all of the node's flow."""
        sent, received = self.flows.sum(axis=1)[:, None], self.flows.sum(axis=0)[:, None]
        return cost_of(sent, self.access_cost) + cost_of(received, self.access_cost.T)


def pose(network: Network, settings: MultimodalSettings) -> MultimodalProblem:
    sites, times, scale = (
        read_sites(network, settings),
        read_times(network, settings),
        settings.air_cost_scale,
    )
    if (settings.air_times is None) == (settings.air_speed is None):
        raise SettingError("air_speed", "give either `air_speed` or `air_times`")
    if settings.air_speed is None:
        flights = read_per_pair(network, "air_times", settings.air_times)
    else:
        flights = 60 * network.distances / settings.air_speed
    if bool(settings.express) != (settings.beta_express is not None):
        raise SettingError("express", "`express` and `beta_express` go together")
    services = [(np.ones(network.size, bool), settings.beta)]
    if settings.beta_express is not None:
        services.append((node_mask(network, "express", settings.express), settings.beta_express))
    alpha, link_cost = (
        read_factor(network, settings, "alpha"),
        read_link_cost(network, settings.link_cost, sites),
    )
    alpha_air = alpha if settings.alpha_air is None else settings.alpha_air
    return MultimodalProblem(
        flows=read_flows(network, settings),
        access_cost=network.distances,
        access_time=times,
        sites=sites,
        air_hub_cost=scale * sites.cost,
        link_cost=np.array([link_cost, scale * link_cost]),
        unit_cost=np.array(
            [scaled(rate, network.distances) for rate in (alpha, alpha_air * scale)]
        ),
        link_time=np.array(
            [
                scaled(settings.alpha_time, times),
                np.maximum(flights, flights.T) + settings.air_handling,
            ]
        ),
        hub_count=settings.p,
        air_count=settings.q,
        services=services,
        is_complete=settings.complete,
    )


def why_impossible(problem: MultimodalProblem) -> str:
    """Empty unless the counts alone rule out every network."""
    p, q = problem.hub_count, problem.air_count
    if q > p * (p - 1) // 2:
        return f"{p} hubs have room for {p * (p - 1) // 2} air links, not {q}"
    return why_no_network(problem.sites, p)


def too_slow(problem: MultimodalProblem) -> str:
    bounds = " and ".join(f"{bound:g}" for _, bound in problem.services)
    counts = f"{problem.hub_count} hubs and {problem.air_count} air links"
    kind = "complete network" if problem.is_complete else "network"
    reason = f"no {kind} of {counts} keeps its journeys within {bounds}"
    tables = problem.access_cost, problem.access_time, problem.link_cost, problem.link_time
    return reason + over_available(*tables)
