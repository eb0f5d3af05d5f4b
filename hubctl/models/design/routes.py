"""Cheapest routes over a finished network, written out for a solution."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from hubctl.core.arrays import Matrix
from hubctl.models.common.sites import Legs


def hub_paths(
    lengths: Matrix, hubs: Sequence[int], links: Iterable[tuple[int, int]], *, transit: bool = True
) -> dict[tuple[int, int], tuple[float, list[int]]]:
    """For each ordered pair of hubs that the directed links join: the length and the path."""
    paths = {(k, k): (0.0, [k]) for k in hubs} | {(k, l): (lengths[k, l], [k, l]) for k, l in links}
    if not transit or len(hubs) < 3:
        return paths
    graph = np.array([[paths.get((k, l), (np.inf,))[0] for l in hubs] for k in hubs])
    shortest, previous = floyd_warshall(
        csgraph_from_dense(graph, null_value=np.inf), return_predecessors=True
    )
    for first, last in np.argwhere(shortest < graph):
        path = [last]
        while path[0] != first:
            path.insert(0, previous[first, path[0]])
        paths[hubs[first], hubs[last]] = shortest[first, last], [hubs[at] for at in path]
    return paths


def cheapest_routes(
    flows: Matrix,
    legs: Legs,
    paths: dict[tuple[int, int], tuple[float, list[int]]],
    hubs_of: Sequence[Sequence[int]],
) -> Iterator[tuple[int, int, float, list[int]]]:
    """Origin, destination, unit cost and hubs, for each pair with flow. No route costs infinity."""
    hubs = sorted({l for _, l in paths})
    deliver = np.full((len(hubs) + 1, len(flows)), np.inf)  # the last row stands for no route
    for at, l in enumerate(hubs):
        users = [j for j, own in enumerate(hubs_of) if l in own]
        deliver[at, users] = legs.deliver[l, users]
    for i, onward in enumerate(flows):
        reach: dict[int, tuple[float, list[int]]] = dict.fromkeys(hubs, (np.inf, []))
        for (k, l), (length, path) in paths.items():
            if k in hubs_of[i]:
                reach[l] = min(reach[l], (legs.collect[i, k] + length, path))
        leads, ways = zip(*reach.values(), (np.inf, []), strict=True)
        ends = np.flatnonzero(onward)
        costs = np.array(leads)[:, None] + deliver[:, ends]
        lasts = np.where(np.isinf(least := costs.min(axis=0)), -1, costs.argmin(axis=0))
        for j, cost, last in zip(ends.tolist(), least.tolist(), lasts.tolist(), strict=True):
            yield i, j, cost, ways[last]
