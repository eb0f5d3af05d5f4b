"""What the routes of a problem earn, for both methods, and how their choice is stored."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.sites import scaled
from hubctl.models.service.problem import ServiceProblem

Edge = tuple[int, int]


class Shipment(NamedTuple):
    """A share of one pair's flow, at one demand level, on one route."""

    origin: int
    destination: int
    share: float
    level: int
    first_hub: int
    last_hub: int  # the same as the first, on a route over one hub


def earnings(problem: ServiceProblem, origin: int) -> np.ndarray:
    """The profit of each route from this origin, if it carries all of its pair's demand.

    By demand level, destination, first candidate and last candidate; -inf without a route.
    """
    hubs = problem.sites.candidates
    collect = problem.legs.collect[origin, hubs, None]
    transfer = problem.legs.transfer[np.ix_(hubs, hubs)]
    deliver = problem.legs.deliver[hubs].T[:, None]
    price = np.outer(problem.price_levels, problem.revenue[origin])[..., None, None]
    demand = np.outer(problem.demand_levels, problem.flows[origin])[..., None, None]
    return scaled(demand, price - (collect + transfer + deliver))


def edge(one: int, other: int) -> Edge:
    """The two-way edge between two nodes, with the smaller one first."""
    return min(one, other), max(one, other)


def write_solution(
    hubs: Iterable[int], shipments: list[Shipment], levels: dict[int, int] | None = None
) -> Solution:
    """A design as it is stored. Its served nodes and edges are those that the shipments use.

    `levels` gives a node's capacity level, which is otherwise the first.
    """
    hubs = sorted(hubs)
    levels = levels or {}
    ends: set[int] = set()
    links: set[Edge] = set()
    access: set[Edge] = set()
    for i, j, _, _, k, l in shipments:
        ends.update((i, j))
        if k != l:
            links.add(edge(k, l))
        if i != k:
            access.add(edge(i, k))
        if j != l:
            access.add(edge(j, l))
    served = sorted(ends.difference(hubs))
    return {
        "hubs": numbered(hubs),
        "served": numbered(served),
        "capacity_levels": numbered(levels.get(node, 0) for node in hubs + served),
        "links": [numbered(link) for link in sorted(links)],
        "access": [numbered(link) for link in sorted(access)],
        "routes": [_write_route(shipment) for shipment in sorted(shipments)],
    }


def _write_route(shipment: Shipment) -> list:
    i, j, share, level, k, l = shipment
    hubs = [k] if k == l else [k, l]
    return [i + 1, j + 1, float(share), level + 1, numbered(hubs)]
