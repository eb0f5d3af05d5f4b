"""Kernels: what links and further hubs must cost, while the set of hubs is still open.

Both bounds are dual ascents. Each takes a family of demands that every network must meet, gives
each demand d a claim y(d), and charges it to hubs and links so that whatever meets d is charged at
least y(d) for it, and no hub or link is charged more than its cost. Then

    cost of any network >= sum of y(d) + what is left uncharged of the hubs and links that it has.
"""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import link_paths


@kernel
def find_entries(
    access: Matrix, legs: Matrix, beta: float, hub_of: Indices, opened: Mask
) -> tuple[MaskMatrix, Matrix]:
    """By node and hub: whether it may be the node's own, and the least time between them.

    A node's hub must leave it time for the farthest node, and each hub ruled out lengthens others.
    """
    size, count = access.shape
    span = link_paths(legs, np.ones((count, count), np.bool_), True)
    is_entry, reach = access <= beta / 2, np.empty((size, count))
    for i in range(size):
        for k in range(count):
            is_entry[i, k] &= hub_of[i] < 0 or not opened[hub_of[i]] or hub_of[i] == k
    has_changed = True
    while has_changed:
        has_changed, reach[:] = False, np.inf
        for i in range(size):
            for k in range(count):
                for l in range(count if is_entry[i, k] else 0):
                    reach[i, l] = min(reach[i, l], access[i, k] + span[k, l])
        for k in range(count):
            farthest = reach[:, k].max()
            for i in range(size):
                if is_entry[i, k] and access[i, k] + farthest > beta:
                    is_entry[i, k], has_changed = False, True
    return is_entry, reach


@kernel
def journey_ascent(
    access: Matrix,
    legs: Matrix,
    beta: float,
    hub_of: Indices,
    opened: Mask,
    pairs: IndexMatrix,
    hub_cost: Vector,
    link_cost: Matrix,
) -> float:
    """Dual ascent: a bound on the cost of links and further hubs, which it takes off both costs.

    Each pair of nodes in turn claims the cost of its cheapest path at what is left of the costs,
    over the hubs and links that some journey within beta could use. `hub_of` gives a node's
    position among the hubs, or -1.
    """
    count = len(legs)
    is_entry, reach = find_entries(access, legs, beta, hub_of, opened)
    bound, arrive, leave = 0.0, np.empty(count), np.empty(count)
    for i, j in pairs:
        waiting, claim = reach[i] + reach[j] <= beta, np.inf
        usable = np.flatnonzero(waiting)
        for k in usable:
            arrive[k] = 0.0 if is_entry[i, k] and access[i, k] + reach[j, k] <= beta else np.inf
        while True:  # Dijkstra
            k, least = -1, claim
            for other in usable:
                if waiting[other] and arrive[other] + hub_cost[other] < least:
                    k, least = other, arrive[other] + hub_cost[other]
            if k < 0:
                break
            waiting[k] = False
            if is_entry[j, k] and reach[i, k] + access[j, k] <= beta:
                claim = least
            for l in usable:
                if reach[i, k] + legs[k, l] + reach[j, l] <= beta:
                    arrive[l] = min(arrive[l], least + link_cost[k, l])
        if claim == np.inf:
            return claim
        bound += claim
        for k in usable if claim > 0 else usable[:0]:
            arrive[k], leave[k] = min(arrive[k], claim), min(arrive[k] + hub_cost[k], claim)
            hub_cost[k] = max(hub_cost[k] - (leave[k] - arrive[k]), 0.0)
        for k in usable if claim > 0 else usable[:0]:
            for l in usable[usable < k]:
                forth = (
                    arrive[l] - leave[k] if reach[i, k] + legs[k, l] + reach[j, l] <= beta else 0.0
                )
                back = (
                    arrive[k] - leave[l] if reach[i, l] + legs[k, l] + reach[j, k] <= beta else 0.0
                )
                link_cost[k, l] = link_cost[l, k] = max(
                    link_cost[k, l] - max(forth, back, 0.0), 0.0
                )
    return bound


@kernel
def tree_ascent(opened: int, hub_cost: Vector, link_cost: Matrix) -> tuple[float, Vector]:
    """Wong's dual ascent for a tree that joins the first `opened` hubs, through any others.

    Returns the bound, and by hub how much it rises if that hub opens.
    """
    count = len(hub_cost)
    left = link_cost + hub_cost  # of the arc from the row's hub, away from hub 0, to the column's
    bound, is_joined = 0.0, np.arange(count) == 0
    inside, members = np.empty(count, np.bool_), np.empty(count, np.int64)
    while not is_joined[:opened].all():
        for terminal in range(opened):
            inside[:] = False
            inside[terminal], members[0], size, done = True, terminal, 1, 0
            while done < size and not inside[0]:  # the hubs that reach it at no cost
                for k in range(count):
                    if not inside[k] and left[k, members[done]] <= 0:
                        inside[k], members[size], size = True, k, size + 1
                done += 1
            is_joined[terminal] = inside[0]
            if inside[0]:
                continue
            step = np.inf
            for l in members[:size]:
                for k in range(count):
                    step = step if inside[k] else min(step, left[k, l])
            bound += step
            for l in members[:size]:
                for k in range(count):
                    left[k, l] -= 0.0 if inside[k] else step
    return bound, link_paths(left, np.ones((count, count), np.bool_), True)[0].copy()
