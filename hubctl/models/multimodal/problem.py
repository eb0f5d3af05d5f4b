"""Open p hubs, q air links and any ground links, for the least fixed and transport cost.

An air link needs air hubs at both ends, and two hubs have at most one link. Each node has one hub,
which it reaches by ground. All flow from one hub to another takes one path. Journeys between
express nodes must be within `beta_express`, and all within `beta`. In a `complete` network
(section 6.3.4) every two hubs have a link, and their flow takes it. `milp.py` has the formulation.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from hubctl.core.arrays import Cube, Mask, Matrix, Vector
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.common.notation import Notation, Quantity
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
from hubctl.models.common.traits import NEVER, Dial, Limit
from hubctl.models.common.values import Amount, Count, Nodes, PerPairOrInf, Positive, Whole
from hubctl.models.incomplete.problem import (
    LinkCost,
    TimedSettings,
    over_available,
    read_link_cost,
    read_times,
    why_no_network,
)

# The modes of a link, which are the first index of the problem's tables.
GROUND = 0
AIR = 1


class MultimodalSettings(TimedSettings):
    """The settings of `multimodal`."""

    p: Count
    q: Whole
    beta: Annotated[Amount, Limit(NEVER, Dial(), Quantity.TIME)]
    beta_express: Annotated[Amount | None, Limit(NEVER, Dial(), Quantity.TIME)] = None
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


class Service(NamedTuple):
    """A promise that each journey among some nodes takes at most beta."""

    members: Mask
    beta: float


@dataclass(frozen=True)
class MultimodalProblem:
    """The data of one case of `multimodal`."""

    settings: MultimodalSettings
    flows: Matrix
    access_cost: Matrix  # for each unit
    access_time: Matrix
    sites: Sites  # at the cost of ground hubs
    air_hub_cost: Vector
    link_cost: Cube  # by mode and the link's two ends, like the next two
    unit_cost: Cube
    link_time: Cube
    hub_count: int
    air_count: int  # of links
    services: list[Service]  # that of all nodes, and then any express service
    is_complete: bool = False

    @property
    def allocation_cost(self) -> Matrix:
        """By node and hub: the cost of collecting and delivering all of the node's flow."""
        sent = self.flows.sum(axis=1)[:, None]
        received = self.flows.sum(axis=0)[:, None]
        return cost_of(sent, self.access_cost) + cost_of(received, self.access_cost.T)


def pose(network: Network, settings: MultimodalSettings) -> MultimodalProblem:
    sites = read_sites(network, settings)
    times = read_times(network, settings)
    air_time = _read_air_time(network, settings)
    services = _read_services(network, settings)
    alpha = read_factor(network, settings, "alpha")
    alpha_air = alpha if settings.alpha_air is None else settings.alpha_air
    link_cost = read_link_cost(network, settings.link_cost, sites)
    air_scale = settings.air_cost_scale
    return MultimodalProblem(
        settings=settings,
        flows=read_flows(network, settings),
        access_cost=network.distances,
        access_time=times,
        sites=sites,
        air_hub_cost=air_scale * sites.cost,
        link_cost=_by_mode(ground=link_cost, air=air_scale * link_cost),
        unit_cost=_by_mode(
            ground=scaled(alpha, network.distances),
            air=scaled(alpha_air * air_scale, network.distances),
        ),
        link_time=_by_mode(ground=scaled(settings.alpha_time, times), air=air_time),
        hub_count=settings.p,
        air_count=settings.q,
        services=services,
        is_complete=settings.complete,
    )


def _by_mode(*, ground: Matrix, air: Matrix) -> Cube:
    return np.array([ground, air])


def _read_air_time(network: Network, settings: MultimodalSettings) -> Matrix:
    """The time of each air link: the flight in its slower direction, and the handling."""
    if (settings.air_times is None) == (settings.air_speed is None):
        raise SettingError("air_speed", "give either `air_speed` or `air_times`")
    if settings.air_speed is None:
        flights = read_per_pair(network, "air_times", settings.air_times)
    else:
        flights = 60 * network.distances / settings.air_speed
    return np.maximum(flights, flights.T) + settings.air_handling


def _read_services(network: Network, settings: MultimodalSettings) -> list[Service]:
    if bool(settings.express) != (settings.beta_express is not None):
        raise SettingError("express", "`express` and `beta_express` go together")
    services = [Service(members=np.ones(network.size, bool), beta=settings.beta)]
    if settings.beta_express is not None:
        members = node_mask(network, "express", settings.express)
        services.append(Service(members=members, beta=settings.beta_express))
    return services


def why_impossible(problem: MultimodalProblem) -> str:
    """The reason why the counts of hubs and air links rule out every network; empty if none."""
    hubs = problem.hub_count
    most_links = hubs * (hubs - 1) // 2
    if problem.air_count > most_links:
        return f"{hubs} hubs have room for {most_links} air links, not {problem.air_count}"
    return why_no_network(problem.sites, hubs)


def too_slow(problem: MultimodalProblem) -> str:
    """The message for a case in which a search has found that no network is in time."""
    notation = Notation.of(problem.settings)
    bounds = " and ".join(notation.precisely(each.beta, Quantity.TIME) for each in problem.services)
    counts = f"{problem.hub_count} hubs and {problem.air_count} air links"
    kind = "complete network" if problem.is_complete else "network"
    reason = f"no {kind} of {counts} keeps its journeys within {bounds}"
    tables = problem.access_cost, problem.access_time, problem.link_cost, problem.link_time
    return reason + over_available(*tables)
