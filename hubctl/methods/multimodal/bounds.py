"""Quick bounds for a set of hubs, with or without its air links."""

from itertools import count

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.covering.reach import find_radii
from hubctl.methods.multimodal.backbone import Backbone
from hubctl.models.common.sites import cost_of
from hubctl.models.incomplete.problem import ROUNDING
from hubctl.models.multimodal.problem import MultimodalProblem

STEPS = 50_000  # of the covering test, after which the hubs get the benefit of the doubt


def backbone_bound(problem: MultimodalProblem, given: Backbone) -> float:
    return given.paid + _least_transport(problem, given.hubs, given.times, given.unit_costs)


def hub_set_bound(problem: MultimodalProblem, hubs: Indices) -> float:
    """With the air links undecided, each link is as fast and as cheap as either mode makes it."""
    among, ground = (slice(None), hubs[:, None], hubs), problem.sites.cost[hubs]
    fewest = next(n for n in count() if n * (n - 1) // 2 >= problem.air_count)
    fixed = ground.sum() + np.sort(problem.air_hub_cost[hubs] - ground)[:fewest].sum()
    times, costs = (table[among].min(axis=0) for table in (problem.link_time, problem.unit_cost))
    return fixed + _least_transport(problem, hubs, times, costs)


def _least_transport(
    problem: MultimodalProblem, hubs: Indices, times: Matrix, unit_costs: Matrix
) -> float:
    """Each pair on its cheapest route, however slow. Infinite if a time bound cannot be met."""
    express_first = reversed(problem.services)  # it has fewer nodes, and fails more often
    if not all(_can_meet(problem, hubs, times, *service) for service in express_first):
        return np.inf
    paths = link_paths(np.ascontiguousarray(unit_costs), ~np.eye(len(hubs), dtype=bool), True)
    reach = (problem.access_cost[:, hubs, None] + paths).min(axis=1)
    routes = (reach[:, :, None] + problem.access_cost[hubs]).min(axis=1)
    return float(cost_of(problem.flows, routes).sum())


def _can_meet(
    problem: MultimodalProblem, hubs: Indices, times: Matrix, members: Mask, bound: float
) -> bool:
    access = problem.access_time[members].take(hubs, axis=1)
    legs, links = np.ascontiguousarray(times), ~np.eye(len(hubs), dtype=bool)
    (no_cost, radii), beta = np.zeros((2, len(hubs))), bound * (1 + ROUNDING)
    found = find_radii(access, legs, links, False, members[hubs], no_cost, 0.0, beta, STEPS, radii)
    return found != 0
