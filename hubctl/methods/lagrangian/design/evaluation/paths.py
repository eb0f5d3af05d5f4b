"""Kernels: the routes of a given network, with their hubs and times.

Between two hubs, a dearer path is of use if it is faster. Without a deadline all times are zero,
and only the cheapest is left. A path is known by its flat index in the arrays of `Paths`.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexCube, IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import rare_kernel, routine, step


class Access(NamedTuple):
    """Both by node and open hub."""

    collect: Matrix
    deliver: Matrix


class Timing(NamedTuple):
    access: Access
    transfer: Matrix
    deadline: Matrix  # by pair


class Paths(NamedTuple):
    """By rank, first hub and last hub. Each rank is dearer and faster than the one before."""

    cost: Cube
    time: Cube
    before: IndexCube  # the path without its last link, or -1


class Limits(NamedTuple):
    """The capacities of a network's hubs and links that may bind."""

    room: Vector
    of_hub: Indices  # its place in `room`, or -1
    of_link: IndexMatrix
    first_only: bool  # whether a route counts against its first hub alone,
    but_last: bool  # or against all but its last; otherwise against all


@routine
def _blank(ranks: int, count: int) -> Paths:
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
def _paths_from(paths: Paths, k: int, legs: tuple[Matrix, Matrix], transit: bool) -> bool:
    """Martins's label setting. False if there are too few ranks."""
    (transfer, times), (ranks, count, _) = legs, paths.cost.shape
    found, fastest = np.zeros(count, np.int64), np.full(count, np.inf)
    cost, time, before = np.full(count, np.inf), np.zeros(count), np.full(count, -1)
    cost[k] = 0.0
    while True:
        l = _cheapest(cost)
        rank = found[l]
        if cost[l] == np.inf or rank == ranks:
            return cost[l] == np.inf
        paths.cost[rank, k, l], paths.time[rank, k, l], paths.before[rank, k, l] = (
            cost[l],
            time[l],
            before[l],
        )
        found[l], fastest[l], cost[l] = rank + 1, time[l], np.inf
        for other in range(count):
            # The new label may lead to any other hub; its own hub's next may come from any label.
            for at in range(-1, found[other]):
                start, end, own = (l, other, rank) if at < 0 else (other, l, at)
                price = paths.cost[own, k, start] + transfer[start, end]
                arrival = paths.time[own, k, start] + times[start, end]
                is_better = price < cost[end] or (price == cost[end] and arrival < time[end])
                if is_better and arrival < fastest[end] and (transit or start == k):
                    cost[end], time[end], before[end] = (
                        price,
                        arrival,
                        (own * count + k) * count + start,
                    )


@rare_kernel
def pareto_paths(transfer: Matrix, times: Matrix, transit: bool) -> Paths:
    """`transfer` is infinite where there is no link."""
    paths, k = _blank(1, len(transfer)), 0
    while k < len(transfer):
        if _paths_from(paths, k, (transfer, times), transit):
            k += 1
        else:
            paths, k = _blank(len(paths.cost) + 2, len(transfer)), 0
    return paths


@step
def _arrivals(
    paths: Paths, leg: tuple[Vector, Vector], uses: np.ndarray, l: int, ways: Matrix
) -> int:
    """From one origin to hub l: cost, time and path of each way that no other beats in both."""
    (ranks, count, _), found = paths.cost.shape, 0
    for k in range(count):
        for rank in range(ranks if uses[k] else 0):
            cost, time = leg[0][k] + paths.cost[rank, k, l], leg[1][k] + paths.time[rank, k, l]
            is_beaten, kept = cost == np.inf, 0
            for at in range(found):
                is_beaten |= ways[0, at] <= cost and ways[1, at] <= time
            if is_beaten:
                continue
            for at in range(found):
                ways[0, kept], ways[1, kept], ways[2, kept] = ways[0, at], ways[1, at], ways[2, at]
                kept += ways[0, at] < cost or ways[1, at] < time
            ways[0, kept], ways[1, kept], ways[2, kept] = cost, time, (rank * count + k) * count + l
            found = kept + 1
    return found


@rare_kernel
def best_routes(
    access: Access, timing: Timing, paths: Paths, uses: MaskMatrix
) -> tuple[Matrix, IndexMatrix]:
    """By pair: the least unit cost in time, and its path. Infinity and -1 if there is none."""
    size, count = uses.shape
    cost, path = np.full((size, size), np.inf), np.full((size, size), -1)
    deliver, late = np.empty((count, size)), np.empty((count, size))
    ways = np.empty((3, len(paths.cost) * count + 1))
    for j in range(size):
        for l in range(count):
            deliver[l, j], late[l, j] = (
                access.deliver[j, l] if uses[j, l] else np.inf,
                timing.access.deliver[j, l],
            )
    for i in range(size):
        for l in range(count):
            for at in range(
                _arrivals(paths, (access.collect[i], timing.access.collect[i]), uses[i], l, ways)
            ):
                lead, time, own = ways[0, at], ways[1, at], np.int64(ways[2, at])
                for j in range(size):
                    total = lead + deliver[l, j]
                    is_better = (total < cost[i, j]) & (time + late[l, j] <= timing.deadline[i, j])
                    cost[i, j], path[i, j] = (
                        total if is_better else cost[i, j],
                        own if is_better else path[i, j],
                    )
    return cost, path


@rare_kernel
def add_loads(paths: Paths, limits: Limits, on_path: Vector, loads: Vector) -> None:
    """`loads` has a last entry for all that is not limited."""
    count, before = len(limits.of_hub), paths.before.ravel()
    for path in range(len(before)):
        at = path if on_path[path] else -1
        while at >= 0:
            hub, previous = at % count, before[at]
            if previous < 0 if limits.first_only else at != path or not limits.but_last:
                loads[limits.of_hub[hub]] += on_path[path]
            if previous >= 0:
                loads[limits.of_link[previous % count, hub]] += on_path[path]
            at = previous


@step
def overload(room: Vector, loads: Vector) -> float:
    over = 0.0
    for at in range(len(room)):
        over += max(loads[at] - room[at], 0.0)
    return over


def hubs_on(paths: Paths, path: int) -> tuple[int, ...]:
    before = paths.before.flat[path]
    return (*(hubs_on(paths, before) if before >= 0 else ()), path % paths.cost.shape[1])
