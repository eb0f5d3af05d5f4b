"""Kernels: what links and further hubs must cost, while the set of hubs is still open.

Both bounds are dual ascents. Each takes a family of demands that every network must meet, gives
each demand d a claim y(d), and charges it to hubs and links so that whatever meets d is charged at
least y(d) for it, and no hub or link is charged more than its cost. Then

    cost of any network >= sum of y(d) + what is left uncharged of the hubs and links that it has.

Hubs are positions among those under consideration. `access` is the time by node and hub, and `legs`
the time between hubs. A node's *entry* is a hub that may be its own. Its *reach* is its least time
to each hub.
"""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, MaskMatrix, Matrix, Vector
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.common.shortest_paths import link_paths

ROOT = 0  # the hub that the tree of `tree_ascent` grows from


@kernel
def find_entries(
    access: Matrix, legs: Matrix, beta: float, hub_of: Indices, opened: Mask
) -> tuple[MaskMatrix, Matrix]:
    """By node and hub: whether it is an entry of the node, and the node's reach.

    A node's hub must leave it time for the farthest node, and each hub ruled out lengthens others.
    `hub_of` gives a node's position among the hubs, or -1.
    """
    size, count = access.shape
    span = link_paths(legs, np.ones((count, count), np.bool_), True)
    is_entry = access <= beta / 2
    for i in range(size):
        if hub_of[i] >= 0 and opened[hub_of[i]]:  # an open hub is its own
            for k in range(count):
                is_entry[i, k] &= k == hub_of[i]
    reach = np.empty((size, count))
    has_changed = True
    while has_changed:
        has_changed = False
        reach[:] = np.inf
        for i in range(size):
            for k in range(count):
                if is_entry[i, k]:
                    for l in range(count):
                        reach[i, l] = lesser(reach[i, l], access[i, k] + span[k, l])
        for k in range(count):
            farthest = reach[:, k].max()
            for i in range(size):
                if is_entry[i, k] and access[i, k] + farthest > beta:
                    is_entry[i, k] = False
                    has_changed = True
    return is_entry, reach


@step
def _nearest_waiting(
    usable: Indices, is_waiting: Mask, arrival: Vector, hub_cost: Vector, below: float
) -> tuple[int, float]:
    """The waiting hub that is cheapest to reach and pass, and that cost; -1 if none is `below`."""
    nearest = -1
    least = below
    for k in usable:
        if is_waiting[k] and arrival[k] + hub_cost[k] < least:
            nearest = k
            least = arrival[k] + hub_cost[k]
    return nearest, least


@step
def _charge_hubs(
    usable: Indices, claim: float, arrival: Vector, departure: Vector, hub_cost: Vector
) -> None:
    """Cap each hub's costs of arrival and departure at the claim, and charge it the difference."""
    for k in usable:
        departure[k] = min(arrival[k] + hub_cost[k], claim)
        arrival[k] = min(arrival[k], claim)
        hub_cost[k] = max(hub_cost[k] - (departure[k] - arrival[k]), 0.0)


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
    """A bound on the cost of links and further hubs. It is taken off both costs, in place.

    Each pair of nodes in turn claims the cost of its cheapest path at what is left of the costs,
    over the hubs and links that some journey within beta could use.
    """
    is_entry, reach = find_entries(access, legs, beta, hub_of, opened)
    arrival = np.empty(len(legs))  # by hub: the cost of the pair's cheapest path up to it
    departure = np.empty(len(legs))  # and with that hub's own cost
    bound = 0.0
    for i, j in pairs:
        is_waiting = reach[i] + reach[j] <= beta
        usable = np.flatnonzero(is_waiting)
        for k in usable:
            may_start = is_entry[i, k] and access[i, k] + reach[j, k] <= beta
            arrival[k] = 0.0 if may_start else np.inf

        claim = np.inf
        while True:  # Dijkstra's method
            k, cost = _nearest_waiting(usable, is_waiting, arrival, hub_cost, claim)
            if k < 0:
                break
            is_waiting[k] = False
            if is_entry[j, k] and reach[i, k] + access[j, k] <= beta:
                claim = cost
            for l in usable:
                if reach[i, k] + legs[k, l] + reach[j, l] <= beta:
                    arrival[l] = min(arrival[l], cost + link_cost[k, l])
        if claim == np.inf:
            return np.inf
        if claim <= 0:
            continue

        bound += claim
        _charge_hubs(usable, claim, arrival, departure, hub_cost)
        for k in usable:
            for l in usable:
                if l >= k:
                    break
                charge = 0.0  # the most that a path in time gains over the link, either way
                if reach[i, k] + legs[k, l] + reach[j, l] <= beta:
                    charge = max(charge, arrival[l] - departure[k])
                if reach[i, l] + legs[k, l] + reach[j, k] <= beta:
                    charge = max(charge, arrival[k] - departure[l])
                link_cost[k, l] = link_cost[l, k] = max(link_cost[k, l] - charge, 0.0)
    return bound


@step
def _gather(uncharged: Matrix, terminal: int, is_inside: Mask, members: Indices) -> int:
    """List the hubs that reach a terminal at no cost, until the root is one. Returns how many."""
    for k in range(len(is_inside)):
        is_inside[k] = k == terminal
    members[0] = terminal
    size = 1
    done = 0
    while done < size and not is_inside[ROOT]:
        for k in range(len(is_inside)):
            if not is_inside[k] and uncharged[k, members[done]] <= 0:
                is_inside[k] = True
                members[size] = k
                size += 1
        done += 1
    return size


@step
def _charge_cut(uncharged: Matrix, is_inside: Mask, members: Indices) -> float:
    """Charge each arc that enters a set of hubs as much as the cheapest costs, and return that."""
    claim = np.inf
    for l in members:
        for k in range(len(is_inside)):
            claim = claim if is_inside[k] else min(claim, uncharged[k, l])
    for l in members:
        for k in range(len(is_inside)):
            uncharged[k, l] -= 0.0 if is_inside[k] else claim
    return claim


@kernel
def tree_ascent(opened: int, hub_cost: Vector, link_cost: Matrix) -> tuple[float, Vector]:
    """Wong's dual ascent for a tree that joins the first `opened` hubs, through any others.

    Returns the bound, and by hub how much it rises if that hub opens.
    """
    count = len(hub_cost)
    # Arcs lead away from the root, from the row's hub to the column's, and pay for the hub entered.
    uncharged = link_cost + hub_cost
    is_joined = np.arange(count) == ROOT
    is_inside = np.empty(count, np.bool_)
    members = np.empty(count, np.int64)
    bound = 0.0
    while not is_joined[:opened].all():
        for terminal in range(opened):
            size = _gather(uncharged, terminal, is_inside, members)
            is_joined[terminal] = is_inside[ROOT]
            if not is_joined[terminal]:
                bound += _charge_cut(uncharged, is_inside, members[:size])
    paths = link_paths(uncharged, np.ones((count, count), np.bool_), True)
    return bound, paths[ROOT].copy()
