"""Distances between nodes as shortest paths over a network of links and junctions."""

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.data.transform.merging import Entries

_BATCH = 10_000_000  # distances to junctions that are held at a time


def road_distances(links: Entries, nodes: Indices, through: Mask) -> Matrix:
    """Links are one-way. A path passes only the junctions in `through`; a node at -1 has none."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    # A junction that may not be passed has a twin at which its links arrive, and none leaves.
    size = len(through)
    arrival = np.arange(size) + size * ~through
    ends = links.origins, arrival[links.destinations]
    graph = csr_matrix((links.values, ends), (2 * size,) * 2)
    batches = np.array_split(nodes % size, min(len(nodes), 1 + 2 * size * len(nodes) // _BATCH))
    paths = np.vstack([dijkstra(graph, indices=batch)[:, arrival[nodes]] for batch in batches])
    paths[nodes < 0] = paths[:, nodes < 0] = np.inf
    np.fill_diagonal(paths, 0)
    return paths
