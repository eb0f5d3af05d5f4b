"""Alumur's models: hubs added greedily, each node at its nearest, and links from the first hub out.

cost >= the least cost of as many hubs as are needed + sum over pairs of flow * least unit cost.
beta >= the longest of the pairs' least times.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, permutations

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from hubctl.core.arrays import Matrix
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.sites import Legs, Sites, cost_of
from hubctl.models.covering import verify as covering_verify
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.design.routes import hub_paths
from hubctl.models.incomplete.problem import ROUNDING, write_network
from hubctl.models.multimodal import verify as multimodal_verify
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem

MOST_HUBS = 32  # that are tried when their number is free

Links = list[tuple[int, int]]


def covering(problem: CoveringProblem, control: Control) -> Audited:
    def network(hubs: list[int]) -> Solution:
        links = spanning_links(hubs, problem.link_cost, problem.link_count)
        return write_network(hubs, links, nearest_hubs(hubs, problem.times))

    sites, unrouted = problem.sites, replace(problem, flows=np.zeros((0, 0)))  # quicker to verify
    return Audited(
        partial(covering_verify.audit, unrouted, tolerance=2 * ROUNDING),
        control,
        maximise=False,
        bound=least_times(problem).max() if problem.is_center else _least_hub_cost(sites, None),
        starts=map(network, greedy_hub_sets(sites, problem.hub_count, problem.times, np.max)),
    )


def multimodal(problem: MultimodalProblem, control: Control) -> Audited:
    times, link_cost = problem.link_time, problem.link_cost[GROUND]

    def network(hubs: list[int]) -> Solution:
        links = spanning_links(hubs, link_cost, None)
        air = sorted(links, key=lambda link: -problem.access_time[link])[: problem.air_count]
        legs = times[GROUND].copy()
        for k, l in air:
            legs[k, l] = legs[l, k] = times[AIR, k, l]
        paths = [*hub_paths(legs, hubs, links + [(l, k) for k, l in links]).values()]
        if problem.is_complete:
            paths = [(0.0, list(arc)) for arc in permutations(hubs, 2)]
        return write_network(hubs, links, nearest_hubs(hubs, problem.access_time)) | {
            "air_links": [numbered(link) for link in sorted(air)],
            "paths": sorted(numbered(path) for _, path in paths if len(path) > 1),
        }

    sites, count = problem.sites, problem.hub_count
    legs = Legs(problem.access_cost, problem.unit_cost.min(axis=0), problem.access_cost)
    hub_sets = [
        *greedy_hub_sets(sites, count, problem.allocation_cost, np.sum),
        *greedy_hub_sets(sites, count, problem.access_time, np.max),
    ]
    return Audited(
        partial(multimodal_verify.audit, problem, tolerance=2 * ROUNDING),
        control,
        maximise=False,
        bound=least_cost(sites, count, problem.flows, least_unit_costs(legs, sites.candidates)),
        starts=map(network, hub_sets),
    )


def least_times(problem: CoveringProblem) -> Matrix:
    legs = Legs(problem.times, problem.legs, problem.times)
    return least_unit_costs(legs, problem.sites.candidates)


def least_cost(sites: Sites, count: int | None, flows: Matrix, unit_cost: Matrix) -> float:
    return _least_hub_cost(sites, count) + cost_of(flows, unit_cost).sum()


def _least_hub_cost(sites: Sites, count: int | None) -> float:
    more = max((1 if count is None else count) - sites.required.sum(), 0)
    return sites.required_cost + np.sort(sites.cost[sites.allowed & ~sites.required])[:more].sum()


def greedy_hub_sets(
    sites: Sites, count: int | None, access: Matrix, combine: Callable[..., np.ndarray]
) -> Iterator[list[int]]:
    """Of `count` hubs, or else of 1, 2, 4 and so on. Each hub lowers the combined access most."""
    access = np.minimum(access, 4 * access[access < np.inf].max(initial=0) or 1)
    hubs = np.flatnonzero(sites.required).tolist()
    free = np.flatnonzero(sites.allowed & ~sites.required).tolist()
    for size in [count] if count else 2 ** np.arange(MOST_HUBS.bit_length()):
        while free and len(hubs) < size:
            nearest = access[:, hubs].min(axis=1, initial=np.inf, keepdims=True)
            hubs.append(free.pop(combine(np.minimum(nearest, access[:, free]), axis=0).argmin()))
        yield hubs.copy()
        if not free:
            return


def nearest_hubs(hubs: list[int], access: Matrix, limit: int = 1) -> list[list[int]]:
    """Each node's nearest hub, then the others in their order."""
    own = [i if i in hubs else hubs[row[hubs].argmin()] for i, row in enumerate(access)]
    return [sorted(islice(dict.fromkeys([k, *hubs]), limit)) for k in own]


def spanning_links(hubs: list[int], cost: Matrix, count: int | None) -> Links:
    """A tree, which is a star if those links are available, and then others up to `count`."""
    joined = DisjointSet(hubs)
    tree: Links = []
    others: Links = []
    for k, l in combinations(hubs, 2):
        if cost[k, l] < np.inf:
            (tree if joined.merge(k, l) else others).append((min(k, l), max(k, l)))
    return (tree + others)[:count]
