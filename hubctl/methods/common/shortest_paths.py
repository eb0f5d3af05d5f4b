"""Kernels: shortest paths between hubs, and whether links connect them."""

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel


@kernel
def link_paths(transfer: Matrix, links: MaskMatrix, transit: bool) -> Matrix:
    """The least unit cost between hubs over the given links; infinite where there is no path.

    Without `transit` a path has one link at most. With it, this is Floyd and Warshall's algorithm.
    """
    count = len(transfer)
    paths = np.empty((count, count))
    for k in range(count):
        for l in range(count):
            paths[k, l] = transfer[k, l] if links[k, l] else np.inf
        paths[k, k] = 0.0
    if not transit:
        return paths
    for via in range(count):
        for k in range(count):
            lead = paths[k, via]
            for l in range(count):
                paths[k, l] = lesser(paths[k, l], lead + paths[via, l])
    return paths


@kernel
def min_plus(first: Matrix, second: Matrix) -> Matrix:
    """The min-plus product: for each i and j, the least first[i, k] + second[k, j] over k."""
    least = np.full((len(first), second.shape[1]), np.inf)
    for i in range(len(first)):
        for k in range(len(second)):
            lead = first[i, k]
            if lead == np.inf:
                continue
            for j in range(second.shape[1]):
                least[i, j] = lesser(least[i, j], lead + second[k, j])
    return least


@kernel
def are_joined(links: MaskMatrix) -> bool:
    """Whether there is a hub, and two-way links lead from it to all others."""
    count = len(links)
    if count == 0:
        return False
    # A breadth-first search from hub 0. The hubs that it has reached stand first in the queue.
    queue = np.arange(count)
    reached = 1
    visited = 0
    while visited < reached:
        for at in range(reached, count):
            if links[queue[visited], queue[at]]:
                queue[reached], queue[at] = queue[at], queue[reached]
                reached += 1
        visited += 1
    return reached == count
