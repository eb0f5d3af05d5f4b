"""Kernels: whether every node can be given a hub within the service bound.

Hubs are positions among those under consideration. `access` is by node and hub.

Any network has r(k) + span(k, l) + r(l) <= beta for all its hubs, and spans only grow as links go.
So if no radii exist with these hubs and links, none exist with fewer.
"""

import numpy as np

from hubctl.core.arrays import Mask, MaskMatrix, Matrix, Vector
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.common.shortest_paths import link_paths

CLOSED = -1.0  # the radius of a hub that is not open

# How a search with a limit on its steps ends.
FOUND = 1
EXHAUSTED = 0
UNSETTLED = -1


@kernel
def spans(legs: Matrix, links: MaskMatrix, three_stop: bool) -> Matrix:
    """The least time between hubs over the links: over at most two, if `three_stop`."""
    best = link_paths(legs, links, not three_stop)
    if three_stop:
        direct = best.copy()
        count = len(legs)
        for via in range(count):
            for k in range(count):
                for l in range(count):
                    best[k, l] = lesser(best[k, l], direct[k, via] + direct[via, l])
    return best


@step
def _waits_fit(legs: Matrix, links: MaskMatrix, radii: Vector, beta: float) -> bool:
    """Whether all journeys are in time when trucks wait at the hub in between.

    This is the three-stop rule in full. Under the triangle inequality the spans already imply it.
    """
    count = len(radii)
    for k in range(count):
        for l in range(count):
            if radii[k] == CLOSED or radii[l] == CLOSED:
                continue
            arrival = radii[k] + legs[k, l] if links[k, l] or k == l else np.inf
            for via in range(count):
                if links[k, via] and links[via, l]:
                    departure = max(radii[via], radii[k] + legs[k, via])
                    arrival = min(arrival, departure + legs[via, l])
            if arrival + radii[l] > beta:
                return False
    return True


@step
def _lower_to_what_is_in_time(span: Matrix, radii: Vector, beta: float, limit: Vector) -> bool:
    """Lower each hub's limit to the radius that the open hubs leave it. False if one is over it."""
    count = len(radii)
    for l in range(count):
        if radii[l] != CLOSED:
            for k in range(count):
                if k != l:
                    limit[k] = min(limit[k], beta - radii[l] - span[l, k])
    all_fit = True
    for k in range(count):
        all_fit &= radii[k] == CLOSED or radii[k] <= limit[k]
    return all_fit


@step
def _hardest_node(access: Matrix, radii: Vector, limit: Vector) -> tuple[int, int]:
    """The uncovered node that the fewest hubs can grow to, or -1; and the number of those hubs."""
    size, count = access.shape
    node = -1
    fewest = count + 1
    for i in range(size):
        covering = 0
        reaching = 0
        for k in range(count):  # counted without branches, so that it vectorises
            covering += access[i, k] <= radii[k]
            reaching += access[i, k] <= limit[k]
        if covering == 0 and reaching < fewest:
            node = i
            fewest = reaching
    return node, fewest


@step
def _hub_to_try(access: Matrix, node: int, radii: Vector, limit: Vector, beta: float) -> int:
    """The hub that should grow to a node: open ones first, then the one with most room to grow."""
    hub = -1
    best_rank = np.inf
    for k in range(len(radii)):
        rank = access[node, k] - limit[k] + (beta if radii[k] == CLOSED else 0.0)
        if access[node, k] <= limit[k] and rank < best_rank:
            hub = k
            best_rank = rank
    return hub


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
    for a node stays short of it afterwards. Returns FOUND, EXHAUSTED, or after `steps` UNSETTLED.
    """
    size, count = access.shape
    span = spans(legs, links, three_stop)
    # The stack, by depth: the radii, the most that each may grow to, and the cost of new hubs.
    radii_at = np.empty((size + 1, count))
    largest_at = np.empty((size + 1, count))
    spent_at = np.zeros(size + 1)
    for k in range(count):
        radii_at[0, k] = 0.0 if opened[k] else CLOSED
        largest_at[0, k] = np.inf
    limit = np.empty(count)
    depth = 0
    for _ in range(steps):
        current = radii_at[depth]
        for k in range(count):
            is_available = current[k] != CLOSED or spent_at[depth] + cost[k] <= budget
            limit[k] = beta / 2 if is_available else CLOSED

        node = -1
        choices = 0
        if _lower_to_what_is_in_time(span, current, beta, limit):
            for k in range(count):
                limit[k] = lesser(limit[k], largest_at[depth, k])
            node, choices = _hardest_node(access, current, limit)
            if node < 0 and (not three_stop or _waits_fit(legs, links, current, beta)):
                for k in range(count):
                    radii[k] = current[k]
                return FOUND
        if node < 0 or choices == 0:  # a dead end
            depth -= 1
            if depth < 0:
                return EXHAUSTED
            continue

        hub = _hub_to_try(access, node, current, limit, beta)
        for k in range(count):
            radii_at[depth + 1, k] = current[k]
            largest_at[depth + 1, k] = largest_at[depth, k]
        radii_at[depth + 1, hub] = access[node, hub]
        spent_at[depth + 1] = spent_at[depth] + (cost[hub] if current[hub] == CLOSED else 0.0)
        largest_at[depth, hub] = np.nextafter(access[node, hub], -np.inf)
        depth += 1
    return UNSETTLED
