"""The parts of a first network that serves all nodes, and of a first bound on its cost.

Hubs are added greedily, each node goes to its nearest, and links run from the first hub out.
"""

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.late_imports import hierarchy
from hubctl.models.common.sites import Sites, cost_of

TRIED_HUB_COUNTS = 1, 2, 4, 8, 16, 32  # when their number is free

Links = list[tuple[int, int]]


def least_cost(sites: Sites, count: int | None, flows: Matrix, unit_cost: Matrix) -> float:
    """A lower bound on the cost of hubs and transport, from each pair's least unit cost."""
    return least_hub_cost(sites, count) + cost_of(flows, unit_cost).sum()


def least_hub_cost(sites: Sites, count: int | None) -> float:
    """The cost of the required hubs, and of the cheapest others up to `count`, or else up to 1."""
    needed = 1 if count is None else count
    missing = max(needed - np.count_nonzero(sites.required), 0)
    optional_costs = np.sort(sites.cost[sites.allowed & ~sites.required])
    return sites.required_cost + optional_costs[:missing].sum()


def greedy_hub_sets(
    sites: Sites, count: int | None, access: Matrix, combine: Callable[..., np.ndarray]
) -> Iterator[list[int]]:
    """One set of `count` hubs, or else growing sets of several sizes.

    Each new hub is the one that most lowers the nodes' least access, as `combine` sums it up.
    """
    far = 4 * access[access < np.inf].max(initial=0) or 1
    access = np.minimum(access, far)  # so that hubs compare even while a node has none in reach
    hubs = np.flatnonzero(sites.required).tolist()
    free = np.flatnonzero(sites.allowed & ~sites.required).tolist()
    sizes = (count,) if count else TRIED_HUB_COUNTS
    for size in sizes:
        while free and len(hubs) < size:
            nearest = access[:, hubs].min(axis=1, initial=np.inf, keepdims=True)
            with_each = combine(np.minimum(nearest, access[:, free]), axis=0)
            hubs.append(free.pop(with_each.argmin()))
        yield hubs.copy()
        if not free:
            return


def nearest_hubs(hubs: list[int], access: Matrix, limit: int = 1) -> list[list[int]]:
    """By node: its nearest hub, and up to `limit` the first of the others."""
    hubs_of = []
    for node, times in enumerate(access):
        nearest = node if node in hubs else hubs[times[hubs].argmin()]
        others = [hub for hub in hubs if hub != nearest]
        hubs_of.append(sorted([nearest, *others][:limit]))
    return hubs_of


def spanning_links(hubs: list[int], cost: Matrix, count: int | None) -> Links:
    """A tree, which is a star if those links are available, and then others up to `count`."""
    joined = hierarchy.DisjointSet(hubs)
    tree: Links = []
    others: Links = []
    for k, l in combinations(hubs, 2):
        if cost[k, l] == np.inf:
            continue
        link = min(k, l), max(k, l)
        if joined.merge(k, l):
            tree.append(link)
        else:
            others.append(link)
    return (tree + others)[:count]
