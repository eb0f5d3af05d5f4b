"""Cheapest routes over a finished network, written out for a solution."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hubctl.core.arrays import IndexMatrix, Matrix
from hubctl.models.common.sites import Legs

Way = tuple[float, list[int]]  # a length, and the hubs passed
NO_WAY: Way = (np.inf, [])


def hub_paths(
    lengths: Matrix, hubs: Sequence[int], links: Iterable[tuple[int, int]], *, transit: bool = True
) -> dict[tuple[int, int], Way]:
    """The shortest way for each ordered pair of hubs that the directed links join."""
    paths = {(k, k): (0.0, [k]) for k in hubs}
    paths |= {(k, l): (lengths[k, l], [k, l]) for k, l in links}
    if not transit or len(hubs) < 3:
        return paths
    graph = np.array([[paths.get((k, l), NO_WAY)[0] for l in hubs] for k in hubs])
    shortest, previous = _floyd_warshall(graph)
    for first, last in np.argwhere(shortest < graph):
        path = [last]
        while path[0] != first:
            path.insert(0, previous[first, path[0]])
        paths[hubs[first], hubs[last]] = shortest[first, last], [hubs[at] for at in path]
    return paths


def _floyd_warshall(lengths: Matrix) -> tuple[Matrix, IndexMatrix]:
    """The length of each shortest path, and its last hub but one.

    SciPy has this too, but takes longer to import than a small case takes to solve.
    """
    shortest = lengths
    previous = np.indices(lengths.shape)[0]
    for via in range(len(lengths)):
        over_via = shortest[:, via, None] + shortest[via]
        previous = np.where(over_via < shortest, previous[via], previous)
        shortest = np.minimum(shortest, over_via)
    return shortest, previous


def cheapest_routes(
    flows: Matrix,
    legs: Legs,
    paths: dict[tuple[int, int], Way],
    hubs_of: Sequence[Sequence[int]],
) -> Iterator[tuple[int, int, float, list[int]]]:
    """Origin, destination, unit cost and hubs, for each pair with flow. No route costs infinity."""
    hubs = sorted({l for _, l in paths})
    deliver = np.full((len(hubs) + 1, len(flows)), np.inf)  # the last row stands for no route
    for at, l in enumerate(hubs):
        users = [j for j, own in enumerate(hubs_of) if l in own]
        deliver[at, users] = legs.deliver[l, users]
    for i, outflows in enumerate(flows):
        arrivals = dict.fromkeys(hubs, NO_WAY)
        for (k, l), (length, path) in paths.items():
            if k in hubs_of[i]:
                arrivals[l] = min(arrivals[l], (legs.collect[i, k] + length, path))
        arrival_costs, ways = zip(*arrivals.values(), NO_WAY, strict=True)
        destinations = np.flatnonzero(outflows)
        costs = np.array(arrival_costs)[:, None] + deliver[:, destinations]
        least = costs.min(axis=0)
        lasts = np.where(np.isinf(least), -1, costs.argmin(axis=0))
        for j, cost, last in zip(
            destinations.tolist(), least.tolist(), lasts.tolist(), strict=True
        ):
            yield i, j, cost, ways[last]
