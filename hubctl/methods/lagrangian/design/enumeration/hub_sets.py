"""The hub sets of a domain that its Lagrangian bound does not rule out."""

import math
from collections.abc import Iterator

import numpy as np

from hubctl.core.arrays import IndexMatrix, Vector
from hubctl.methods.lagrangian.algorithm import Bounds
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.family import Dual

MOST_SETS = 400_000
MOST_HUBS = 14  # in one set, since its search has a table by four hubs
MOST_FREE_LINKS = 15  # in one set, since they are branched on without any prices


class TooMany(Exception):
    """There are more networks than it pays to try."""


def hub_sets_above(
    domain: Domain, dual: Dual, level: float
) -> Iterator[tuple[IndexMatrix, Vector]]:
    """For each number of hubs: the sets whose bound exceeds a level, and those bounds.

    Their hubs are positions among the domain's, in ascending order.
    """
    reduced_costs = domain.blocks(dual.reduced_costs).hubs
    free = np.flatnonzero(domain.free_hubs)
    free = free[np.argsort(reduced_costs[free], kind="stable")]
    opened = np.flatnonzero(domain.open_hubs)
    if_none_opens = Bounds.of(dual).profit + np.minimum(reduced_costs[free], 0).sum()

    count = 0
    free_links = int(domain.blocks(domain.free).links.sum())
    fewest, most = domain.hub_range
    for size in range(max(fewest, len(opened), 1), min(most, len(domain.hubs)) + 1):
        chosen, costs = _subsets(reduced_costs[free], size - len(opened), if_none_opens - level)
        if not len(chosen):
            continue
        count += len(chosen)
        links = min(free_links, math.comb(size, 2))
        if count > MOST_SETS or size > MOST_HUBS or links > MOST_FREE_LINKS:
            raise TooMany
        hubs = np.hstack([np.tile(opened, (len(chosen), 1)), free[chosen]])
        yield np.sort(hubs), if_none_opens - costs


def _subsets(costs: Vector, size: int, budget: float) -> tuple[IndexMatrix, Vector]:
    """The subsets of this size of ascending costs that stay below a budget, and their sums."""
    subsets = np.zeros((1 if size or budget > 0 else 0, 0), int)
    sums = np.zeros(len(subsets))
    before = np.append(0.0, costs.cumsum())
    for missing in range(size, 0, -1):
        # By next member: the least that it and the further ones cost, which ascends too.
        least = np.maximum.accumulate(before[missing:] - before[:-missing])
        first = subsets[:, -1] + 1 if subsets.size else np.zeros(len(subsets), int)
        counts = np.maximum(np.searchsorted(least, budget - sums) - first, 0)
        if counts.sum() > MOST_SETS:
            raise TooMany
        parent = np.repeat(np.arange(len(subsets)), counts)
        member = first[parent] + np.arange(len(parent)) - (counts.cumsum() - counts)[parent]
        subsets = np.column_stack([subsets[parent], member])
        sums = sums[parent] + costs[member]
    return subsets, sums
