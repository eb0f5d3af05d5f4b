"""Kernels: the routes of a given network, with their hubs, times and loads.

Between two hubs, a dearer path is of use if it is faster. Without a deadline all times are zero,
and only the cheapest is left. A path is known by its flat index in the arrays of `Paths`.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexCube, IndexMatrix, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step

COLLECTION, ARRIVAL, DEPARTURE = range(3)  # the weights of a hub's load
COST, TIME, PATH = range(3)  # the rows of a table of ways


class Access(NamedTuple):
    """The access legs, both by node and open hub."""

    collect: Matrix
    deliver: Matrix


class Timing(NamedTuple):
    access: Access
    transfer: Matrix
    deadline: Matrix  # by pair


class Paths(NamedTuple):
    """Paths by rank, first hub and last hub. Each rank is dearer and faster than the one before."""

    cost: Cube
    time: Cube
    before: IndexCube  # the path without its last link, or -1


class Limits(NamedTuple):
    """The load limits of a network's hubs and links that may bind."""

    room: Vector
    of_hub: IndexMatrix  # by kind of load and hub: its place in `room`, or -1
    of_link: IndexMatrix
    hub_weights: Matrix  # by kind of load


@routine
def _no_paths(ranks: int, count: int) -> Paths:
    shape = ranks, count, count
    return Paths(np.full(shape, np.inf), np.full(shape, np.inf), np.full(shape, -1))


@step
def _cheapest(costs: Vector) -> int:
    least = 0
    for at in range(len(costs)):
        if costs[at] < costs[least]:
            least = at
    return least


@routine
def _paths_from(paths: Paths, k: int, transfer: Matrix, times: Matrix, transit: bool) -> bool:
    """Fill in the paths from hub k by Martins's label setting. False if ranks are too few."""
    ranks, count, _ = paths.cost.shape
    found = np.zeros(count, np.int64)  # by hub, like the next: its labels that are final
    fastest = np.full(count, np.inf)
    cost = np.full(count, np.inf)  # by hub, like the next two: its best label that is not
    time = np.zeros(count)
    before = np.full(count, -1)
    cost[k] = 0.0
    while True:
        l = _cheapest(cost)
        rank = found[l]
        if cost[l] == np.inf:
            return True
        if rank == ranks:
            return False
        paths.cost[rank, k, l] = cost[l]
        paths.time[rank, k, l] = time[l]
        paths.before[rank, k, l] = before[l]
        found[l] += 1
        fastest[l] = time[l]
        cost[l] = np.inf
        for other in range(count):
            # The new label may lead to any other hub; its own hub's next may come from any label.
            for at in range(-1, found[other]):
                start, end, label = (l, other, rank) if at < 0 else (other, l, at)
                price = paths.cost[label, k, start] + transfer[start, end]
                arrival = paths.time[label, k, start] + times[start, end]
                is_better = price < cost[end] or (price == cost[end] and arrival < time[end])
                if is_better and arrival < fastest[end] and (transit or start == k):
                    cost[end] = price
                    time[end] = arrival
                    before[end] = (label * count + k) * count + start


@kernel
def pareto_paths(transfer: Matrix, times: Matrix, transit: bool) -> Paths:
    """The paths that no other beats in cost and time. `transfer` is infinite without a link."""
    paths = _no_paths(1, len(transfer))
    k = 0
    while k < len(transfer):
        if _paths_from(paths, k, transfer, times, transit):
            k += 1
        else:
            paths = _no_paths(len(paths.cost) + 2, len(transfer))
            k = 0
    return paths


@step
def _arrivals(
    paths: Paths, costs: Vector, times: Vector, uses: np.ndarray, l: int, ways: Matrix
) -> int:
    """List the ways from one origin to hub l that no other beats, and return their number.

    `costs` and `times` are those of the origin's collection legs.
    """
    ranks, count, _ = paths.cost.shape
    found = 0
    for k in range(count):
        if not uses[k]:
            continue
        for rank in range(ranks):
            cost = costs[k] + paths.cost[rank, k, l]
            time = times[k] + paths.time[rank, k, l]
            is_beaten = cost == np.inf
            for at in range(found):
                is_beaten |= ways[COST, at] <= cost and ways[TIME, at] <= time
            if is_beaten:
                continue
            kept = 0
            for at in range(found):
                if ways[COST, at] < cost or ways[TIME, at] < time:
                    for part in range(3):
                        ways[part, kept] = ways[part, at]
                    kept += 1
            ways[COST, kept] = cost
            ways[TIME, kept] = time
            ways[PATH, kept] = (rank * count + k) * count + l
            found = kept + 1
    return found


@kernel
def best_routes(
    access: Access, timing: Timing, paths: Paths, uses: MaskMatrix
) -> tuple[Matrix, IndexMatrix]:
    """By pair: the least unit cost in time, and its path. Infinity and -1 if there is none."""
    size, count = uses.shape
    cost = np.full((size, size), np.inf)
    path = np.full((size, size), -1)
    last_cost = np.empty((count, size))
    last_time = np.empty((count, size))
    for j in range(size):
        for l in range(count):
            last_cost[l, j] = access.deliver[j, l] if uses[j, l] else np.inf
            last_time[l, j] = timing.access.deliver[j, l]
    ways = np.empty((3, len(paths.cost) * count + 1))
    for i in range(size):
        for l in range(count):
            found = _arrivals(paths, access.collect[i], timing.access.collect[i], uses[i], l, ways)
            for at in range(found):
                lead, time, way = ways[COST, at], ways[TIME, at], np.int64(ways[PATH, at])
                for j in range(size):  # without branches, so that it vectorises
                    total = lead + last_cost[l, j]
                    is_in_time = time + last_time[l, j] <= timing.deadline[i, j]
                    is_better = (total < cost[i, j]) & is_in_time
                    cost[i, j] = total if is_better else cost[i, j]
                    path[i, j] = way if is_better else path[i, j]
    return cost, path


@kernel
def add_loads(paths: Paths, limits: Limits, on_path: Vector, loads: Vector) -> None:
    """Add the loads of the flow on each path. The last of `loads` takes all that is unlimited."""
    count, before = len(limits.of_link), paths.before.ravel()
    for path in range(len(before)):
        flow = on_path[path]
        at = path if flow else -1
        while at >= 0:
            hub, previous = at % count, before[at]
            for kind in range(len(limits.of_hub)):
                weight = limits.hub_weights[kind, COLLECTION if previous < 0 else ARRIVAL]
                if at != path:
                    weight += limits.hub_weights[kind, DEPARTURE]
                loads[limits.of_hub[kind, hub]] += weight * flow
            if previous >= 0:
                loads[limits.of_link[previous % count, hub]] += flow
            at = previous


@step
def overload(room: Vector, loads: Vector) -> float:
    over = 0.0
    for at in range(len(room)):
        over += max(loads[at] - room[at], 0.0)
    return over


def hubs_on(paths: Paths, path: int) -> tuple[int, ...]:
    last, before = path % paths.cost.shape[1], paths.before.flat[path]
    return (last,) if before < 0 else (*hubs_on(paths, before), last)
