"""Quick bounds for a set of hubs, with or without its air links."""

from itertools import count

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.covering.reach import EXHAUSTED, find_radii
from hubctl.methods.multimodal.backbone import Backbone
from hubctl.models.common.sites import cost_of
from hubctl.models.incomplete.problem import ROUNDING
from hubctl.models.multimodal.problem import MultimodalProblem, Service

COVERING_STEPS = 50_000  # after so many, the hubs get the benefit of the doubt


def backbone_bound(problem: MultimodalProblem, backbone: Backbone) -> float:
    """A lower bound on the cost of any network with these hubs and air links."""
    transport = _least_transport(problem, backbone.hubs, backbone.times, backbone.unit_costs)
    return backbone.paid + transport


def hub_set_bound(problem: MultimodalProblem, hubs: Indices) -> float:
    """A lower bound on the cost of any network with these hubs.

    With the air links undecided, each link is as fast and as cheap as either mode makes it.
    """
    ground_cost = problem.sites.cost[hubs]
    surcharges = np.sort(problem.air_hub_cost[hubs] - ground_cost)
    fewest_air_hubs = next(n for n in count() if n * (n - 1) // 2 >= problem.air_count)
    fixed = ground_cost.sum() + surcharges[:fewest_air_hubs].sum()
    times = problem.link_time[:, hubs[:, None], hubs].min(axis=0)
    unit_costs = problem.unit_cost[:, hubs[:, None], hubs].min(axis=0)
    return fixed + _least_transport(problem, hubs, times, unit_costs)


def _least_transport(
    problem: MultimodalProblem, hubs: Indices, times: Matrix, unit_costs: Matrix
) -> float:
    """The cost of each pair's cheapest route, however slow; infinite if a service must fail."""
    express_first = reversed(problem.services)  # it has fewer nodes, and fails more often
    if not all(_may_keep(problem, service, hubs, times) for service in express_first):
        return np.inf
    all_links = ~np.eye(len(hubs), dtype=bool)
    between = link_paths(np.ascontiguousarray(unit_costs), all_links, True)
    to_last_hub = (problem.access_cost[:, hubs, None] + between).min(axis=1)
    to_destination = (to_last_hub[:, :, None] + problem.access_cost[hubs]).min(axis=1)
    return float(cost_of(problem.flows, to_destination).sum())


def _may_keep(problem: MultimodalProblem, service: Service, hubs: Indices, times: Matrix) -> bool:
    """False if these hubs cannot keep a service's promise, even with all their links."""
    outcome = find_radii(
        access=problem.access_time[service.members].take(hubs, axis=1),
        legs=np.ascontiguousarray(times),
        links=~np.eye(len(hubs), dtype=bool),
        three_stop=False,
        opened=service.members[hubs],
        cost=np.zeros(len(hubs)),
        budget=0.0,
        beta=service.beta * (1 + ROUNDING),
        steps=COVERING_STEPS,
        radii=np.zeros(len(hubs)),
    )
    return outcome != EXHAUSTED
