"""Kernels of Phase II by maximum weighted matching (section 4.2.3.2)."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.benders.knapsacks import Duals, Items
from hubctl.methods.common.jit import kernel
from hubctl.methods.transportation.transport import HubLegs


@kernel
def least_cover(weights: Matrix) -> Vector:
    """The least t >= 0 with t[a] + t[b] >= weights[a, b], for symmetric weights of at least 0.

    By Proposition 3 it is the mean of the two sides' duals of the bipartite matching, which the
    Hungarian method finds.
    """
    size = len(weights)
    left, right = np.zeros(size), np.zeros(size + 1)
    partner, came_from = np.full(size + 1, -1), np.zeros(size + 1, np.int64)
    for row in range(size):
        partner[size], column = row, size
        slack, seen = np.full(size, np.inf), np.zeros(size + 1, np.bool_)
        while partner[column] >= 0:
            seen[column] = True
            here, step, nearest = partner[column], np.inf, 0
            for other in range(size):
                if not seen[other]:
                    gap = left[here] + right[other] - weights[here, other]
                    if gap < slack[other]:
                        slack[other], came_from[other] = gap, column
                    if slack[other] < step:
                        step, nearest = slack[other], other
            for other in range(size + 1):
                if seen[other]:
                    left[partner[other]] -= step
                    right[other] += step
                else:
                    slack[other] -= step
            column = nearest
        while column != size:
            partner[column] = partner[came_from[column]]
            column = came_from[column]
    return np.maximum((left + right[:size]) / 2, 0.0)


@kernel
def cover_pairs(legs: HubLegs, items: Items, duals: Duals, origin: int, opened: int) -> None:
    """(4.42): raise one origin's multipliers just enough for the routes over two closed hubs."""
    (collect, transfer, deliver), (limits, ends, levels, _) = legs, items
    prices, multipliers = duals.prices, duals.multipliers
    count = len(prices) - opened
    worth, lead, trail = np.empty((count, count)), np.empty(count), np.empty(count)
    for item in range(limits[origin, 0], limits[origin, -1]):
        for a in range(count):
            hub = opened + a
            lead[a] = levels[item] - collect[origin, hub] - prices[hub] - multipliers[hub, item]
            trail[a] = deliver[hub, ends[item]] + prices[hub] + multipliers[hub, item]
        involved = np.zeros(count, np.bool_)
        for a in range(count):
            for b in range(count):
                worth[a, b] = (
                    lead[a] - transfer[opened + a, opened + b] - trail[b] if a != b else 0.0
                )
                if worth[a, b] > 0:
                    involved[a] = involved[b] = True
        nodes = np.flatnonzero(involved)
        weights = np.empty((len(nodes), len(nodes)))
        for row, a in enumerate(nodes):
            for column, b in enumerate(nodes):
                weights[row, column] = max(worth[a, b], worth[b, a], 0.0)
        for row, raised in enumerate(least_cover(weights)):
            multipliers[opened + nodes[row], item] += raised
