"""Kernels: whether every node can be given a hub within the service bound.

Hubs are positions among those under consideration. `access` is by node and hub.

Any network has r(k) + span(k, l) + r(l) <= beta for all its hubs, and spans only grow as links go.
So if no radii exist with these hubs and links, none exist with fewer.
"""

import numpy as np

from hubctl.core.arrays import Mask, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import link_paths

CLOSED = -1.0  # the radius of a hub that is not open


@kernel
def spans(legs: Matrix, links: MaskMatrix, three_stop: bool) -> Matrix:
    """The least time between hubs over the links: over at most two, if `three_stop`."""
    best = link_paths(legs, links, not three_stop)
    if three_stop:
        direct, count = best.copy(), len(legs)
        for via in range(count):
            for k in range(count):
                for l in range(count):
                    best[k, l] = min(best[k, l], direct[k, via] + direct[via, l])
    return best


@kernel
def _waits_fit(legs: Matrix, links: MaskMatrix, radii: Vector, beta: float) -> bool:
    """The three-stop rule in full. Under the triangle inequality the spans already imply it."""
    for k in np.flatnonzero(radii >= 0):
        for l in np.flatnonzero(radii >= 0):
            arrival = radii[k] + legs[k, l] if links[k, l] or k == l else np.inf
            for via in range(len(radii)):
                if links[k, via] and links[via, l]:
                    arrival = min(arrival, max(radii[via], radii[k] + legs[k, via]) + legs[via, l])
            if arrival + radii[l] > beta:
                return False
    return True


@kernel
def find_radii(
    access: Matrix,
    legs: Matrix,
    links: MaskMatrix,
    three_stop: bool,
    opened: Mask,
    cost: Vector,
    budget: float,
    beta: float,
    steps: int,
    radii: Vector,
) -> int:
    """Fill in radii that cover every node, opening further hubs for at most `budget`.

    Depth first: take the uncovered node with the fewest hubs left, and try each. A hub once tried
    for a node stays short of it afterwards. Returns 1 if found, 0 if there are none, and -1 if
    `steps` did not settle it.
    """
    size, count = access.shape
    span = spans(legs, links, three_stop)
    radius, ceiling = np.empty((size + 1, count)), np.empty((size + 1, count))
    spent, limit = np.zeros(size + 1), np.empty(count)
    for k in range(count):
        radius[0, k], ceiling[0, k] = 0.0 if opened[k] else CLOSED, np.inf
    depth = 0
    for _ in range(steps):
        here, is_possible = radius[depth], True
        for k in range(count):
            limit[k] = beta / 2 if here[k] >= 0 or spent[depth] + cost[k] <= budget else CLOSED
        for l in range(count):
            for k in range(count if here[l] >= 0 else 0):
                if k != l:
                    limit[k] = min(limit[k], beta - here[l] - span[l, k])
        for k in range(count):
            is_possible &= here[k] < 0 or here[k] <= limit[k]
            limit[k] = min(limit[k], ceiling[depth, k])
        node, fewest = -1, count + 1
        for i in range(size if is_possible else 0):
            covered, options = 0, 0
            for k in range(count):
                covered += access[i, k] <= here[k]
                options += access[i, k] <= limit[k]
            if not covered and options < fewest:
                node, fewest = i, options
        if is_possible and node < 0 and (not three_stop or _waits_fit(legs, links, here, beta)):
            radii[:] = here
            return 1
        if node < 0 or fewest == 0:
            depth -= 1
            if depth < 0:
                return 0
            continue
        hub, best = -1, np.inf
        for k in range(count):  # open hubs first, then the one with the most room to grow
            rank = access[node, k] - limit[k] + (0.0 if here[k] >= 0 else beta)
            if access[node, k] <= limit[k] and rank < best:
                hub, best = k, rank
        radius[depth + 1], ceiling[depth + 1] = here, ceiling[depth]
        radius[depth + 1, hub] = access[node, hub]
        spent[depth + 1] = spent[depth] + (cost[hub] if here[hub] < 0 else 0.0)
        ceiling[depth, hub] = np.nextafter(access[node, hub], -np.inf)
        depth += 1
    return -1
