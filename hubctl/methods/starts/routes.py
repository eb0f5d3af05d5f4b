"""What a pair costs at best, and which sites are worth trying as the only hub."""

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.models.common.sites import Legs, Sites

MOST_STEPS = 1e8  # that the exact least unit costs may take
CENTRAL_SITES = 12


def least_unit_costs(legs: Legs, hubs: Indices) -> Matrix:
    """By pair: a lower bound on its unit cost, with all these hubs and their links open."""
    collect = legs.collect[:, hubs]
    deliver = legs.deliver[hubs]
    if len(collect) ** 2 * len(hubs) > MOST_STEPS:  # then as if transfers were free
        return collect.min(axis=1)[:, None] + deliver.min(axis=0)
    between = shortest_paths(legs.transfer[np.ix_(hubs, hubs)])
    return _chain(_chain(collect, between), deliver)


def central_sites(flows: Matrix, revenue: Matrix, legs: Legs, sites: Sites) -> list[int]:
    """The few candidates with the least cost of hub and access."""
    collect = np.minimum(legs.collect, revenue.max())
    deliver = np.minimum(legs.deliver, revenue.max())
    cost = sites.cost + flows.sum(axis=1) @ collect + deliver @ flows.sum(axis=0)
    return sorted(sites.candidates.tolist(), key=lambda k: cost[k])[:CENTRAL_SITES]


def _chain(first: Matrix, second: Matrix) -> Matrix:
    """The least first[i, k] + second[k, j] over k. It is no kernel, so that a start never waits."""
    least = np.full((first.shape[0], second.shape[1]), np.inf)
    for to_hub, from_hub in zip(first.T, second, strict=True):
        np.minimum(least, to_hub[:, None] + from_hub, out=least)
    return least
