"""A domain in the terms of its LP: the graph that pairs cross, fixed costs, and rows."""

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.lagrangian.design.domain import CLOSED, FREE, OPEN, Domain
from hubctl.methods.lagrangian.design.routes import Graph
from hubctl.methods.lagrangian.projection import Rows
from hubctl.network.arrays import Vector


class Program(NamedTuple):
    domain: Domain
    graph: Graph
    costs: Vector  # by resource
    rows: Rows

    @classmethod
    def of(cls, domain: Domain) -> "Program":
        costs = _fixed_costs(domain)
        return cls(domain, _graph(domain), costs, _rows(domain, costs))


def _graph(domain: Domain) -> Graph:
    problem, hubs = domain.problem, domain.hubs
    states, _, allocations, links = domain.parts(domain.states)
    barred = np.where(allocations == CLOSED, np.inf, 0.0) if problem.limits_allocation else 0.0
    collect, deliver = (legs.take(hubs, axis=1) + barred for legs in problem.access)
    transfer = np.where(domain.linked(FREE), problem.transfer[hubs[:, None], hubs], np.inf)
    back = np.ascontiguousarray(transfer.T)
    if problem.needs_transit:
        back = min_plus(link_paths(back, np.isfinite(back), True), back)
    position = np.full(problem.size, -1)
    position[hubs] = np.arange(len(hubs))
    is_hub = np.zeros(problem.size, bool)
    is_hub[hubs] = states == OPEN
    return Graph(
        collect,
        deliver,
        min_plus(deliver, back),
        transfer,
        position,
        is_hub,
        len(domain.states) - links.size,
        problem.needs_transit,
        problem.two_way,
    )


def _fixed_costs(domain: Domain) -> Vector:
    """By resource; zero for a closed one."""
    problem, costs = domain.problem, np.zeros(len(domain.states))
    hubs, _, _, links = domain.parts(costs)
    hubs[:] = problem.sites.cost[domain.hubs]
    if problem.chooses_links:
        links[:] = problem.link_cost[domain.hubs[:, None], domain.hubs]
    return np.where(domain.states == CLOSED, 0.0, costs)


def _rows(domain: Domain, costs: Vector) -> Rows:
    """The same rows in every domain, so that prices carry over. Those that do not apply are empty.

    By node, its hubs: at most r. By node, being a hub and being a spoke: at most 1. All links: at
    most q. Hubs less links, when these join them: at most 1. All hubs: at most p.
    """
    problem, size, count = domain.problem, domain.problem.size, len(domain.hubs)
    hubs, spokes, allocations, links = domain.parts(np.arange(len(domain.states)))
    links, limits, dearest = links.ravel(), np.ones(2 * size + 3), np.full(2 * size + 3, np.inf)
    blocks: list[tuple] = [(0, hubs[:0], 1.0)]  # rows, resources and sign
    if problem.limits_allocation:
        allocations[domain.hubs, np.arange(count)] = hubs
        blocks.append((np.repeat(np.arange(size), count), allocations.ravel(), 1.0))
        limits[:size] = problem.allocation
    if problem.direct_cost is not None:
        blocks.append(
            (np.repeat(size + domain.hubs, 2), np.column_stack([hubs, spokes]).ravel(), 1.0)
        )
    if problem.limits_links:
        blocks.append((2 * size, links, 1.0))
        limits[-3] = problem.link_count
    elif problem.two_way and (free := links[domain.free[links]]).size:
        blocks += [(2 * size + 1, hubs, 1.0), (2 * size + 1, links, -1.0)]
        dearest[-2] = costs[free].min()
    if problem.hub_count is not None:
        blocks.append((2 * size + 2, hubs, 1.0))
        limits[-1] = problem.hub_count
    row, resource, sign = map(
        np.concatenate, zip(*(np.broadcast_arrays(*block) for block in blocks), strict=True)
    )
    limits -= np.bincount(row, sign * (domain.states[resource] == OPEN), len(limits))
    free = domain.free[resource]
    start = np.searchsorted(row[free], np.arange(len(limits) + 1))
    dearest[start[1:] == start[:-1]] = 0.0
    return Rows(start, resource[free], sign[free], limits, dearest)
