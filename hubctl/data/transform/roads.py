"""Distances between nodes as shortest paths over a network of links and junctions."""

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.data.transform.entries import Entries

_BATCH = 10_000_000  # distances to junctions that are held at a time


def road_distances(links: Entries, nodes: Indices, may_be_passed: Mask) -> Matrix:
    """The shortest paths over one-way links between the junctions `nodes`. At -1 there is none."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    # A junction that may not be passed has a twin at which its links arrive, and none leaves.
    count = len(may_be_passed)
    junctions = np.arange(count)
    arrival = np.where(may_be_passed, junctions, count + junctions)
    ends = (links.origins, arrival[links.destinations])
    graph = csr_matrix((links.values, ends), shape=(2 * count, 2 * count))

    batch_count = min(len(nodes), 1 + 2 * count * len(nodes) // _BATCH)
    batches = np.array_split(np.maximum(nodes, 0), batch_count)
    paths = np.vstack([dijkstra(graph, indices=batch)[:, arrival[nodes]] for batch in batches])
    paths[nodes < 0] = np.inf
    paths[:, nodes < 0] = np.inf
    np.fill_diagonal(paths, 0)
    return paths
