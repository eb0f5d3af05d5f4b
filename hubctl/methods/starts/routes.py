"""What a pair costs at best, and which sites are worth trying as the only hub."""

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.models.common.sites import Legs, Sites

AFFORDABLE = 1e8  # steps of the exact computation
SHORTLIST = 12


def least_unit_costs(legs: Legs, hubs: Indices) -> Matrix:
    """By pair, with all these hubs and their links open: no network has a cheaper route."""
    collect, deliver = legs.collect[:, hubs], legs.deliver[hubs]
    if len(collect) ** 2 * len(hubs) > AFFORDABLE:  # then as if transfers were free
        return collect.min(axis=1)[:, None] + deliver.min(axis=0)
    between = shortest_paths(legs.transfer[np.ix_(hubs, hubs)])
    return _chain(_chain(collect, between), deliver)


def central_sites(flows: Matrix, revenue: Matrix, legs: Legs, sites: Sites) -> list[int]:
    """The few candidates with the least cost of hub and access."""
    collect, deliver = (np.minimum(leg, revenue.max()) for leg in (legs.collect, legs.deliver))
    cost = sites.cost + flows.sum(axis=1) @ collect + deliver @ flows.sum(axis=0)
    return sorted(sites.candidates.tolist(), key=cost.item)[:SHORTLIST]


def _chain(first: Matrix, second: Matrix) -> Matrix:
    least = np.full((first.shape[0], second.shape[1]), np.inf)
    for to_hub, from_hub in zip(first.T, second, strict=True):
        np.minimum(least, to_hub[:, None] + from_hub, out=least)
    return least
