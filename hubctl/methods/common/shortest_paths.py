"""Kernel: shortest paths between hubs."""

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.methods.common.jit import kernel


@kernel
def link_paths(transfer: Matrix, links: MaskMatrix, transit: bool) -> Matrix:
    """The unit cost between hubs over the given links; infinite where there is no way."""
    count = len(transfer)
    paths = np.empty((count, count))
    for k in range(count):
        for l in range(count):
            paths[k, l] = 0.0 if k == l else transfer[k, l] if links[k, l] else np.inf
    for via in range(count if transit else 0):
        for k in range(count):
            for l in range(count):
                paths[k, l] = min(paths[k, l], paths[k, via] + paths[via, l])
    return paths


@kernel
def min_plus(first: Matrix, second: Matrix) -> Matrix:
    """The least first[i, k] + second[k, j] over k."""
    least = np.full((len(first), second.shape[1]), np.inf)
    for i in range(len(first)):
        for k in range(len(second)):
            lead = first[i, k]
            for j in range(second.shape[1] if lead < np.inf else 0):
                least[i, j] = min(least[i, j], lead + second[k, j])
    return least


@kernel
def are_joined(links: MaskMatrix) -> bool:
    """Whether there is a hub, and two-way links lead from it to all others."""
    reached, count, done = np.arange(len(links)), min(len(links), 1), 0
    while done < count:
        for at in range(count, len(links)):
            if links[reached[done], reached[at]]:
                reached[count], reached[at] = reached[at], reached[count]
                count += 1
        done += 1
    return 0 < count == len(links)
