"""A region in the terms of its LP: the graph that pairs cross, fixed costs, and counts."""

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.levels import Counts
from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.search.region import CLOSED, FREE, OPEN, Region
from hubctl.methods.search.routes import Graph
from hubctl.network.arrays import Indices, Vector


class Relaxation(NamedTuple):
    region: Region
    free: Indices
    graph: Graph
    costs: Vector  # by resource
    counts: Counts

    @classmethod
    def of(cls, region: Region) -> "Relaxation":
        costs = _fixed_costs(region)
        return cls(
            region, np.flatnonzero(region.free), _graph(region), costs, _counts(region, costs)
        )

    def tolls_by_resource(self, tolls: Vector) -> Vector:
        """Zero unless it is free: the counts' limits are net of the open resources."""
        counts = self.counts
        charged = counts.sign * np.repeat(tolls, np.diff(counts.start))
        return np.bincount(counts.resource, charged, len(self.costs)).astype(float)


def _graph(region: Region) -> Graph:
    market, hubs = region.market, region.hubs
    states, _, allocations, links = region.parts(region.states)
    barred = np.where(allocations == CLOSED, np.inf, 0.0) if market.limits_allocation else 0.0
    collect, deliver = (legs.take(hubs, axis=1) + barred for legs in market.access)
    transfer = np.where(region.linked(FREE), market.transfer[hubs[:, None], hubs], np.inf)
    back = np.ascontiguousarray(transfer.T)
    if market.needs_transit:
        back = min_plus(link_paths(back, np.isfinite(back), True), back)
    position = np.full(market.size, -1)
    position[hubs] = np.arange(len(hubs))
    is_hub = np.zeros(market.size, bool)
    is_hub[hubs] = states == OPEN
    return Graph(
        collect,
        deliver,
        min_plus(deliver, back),
        transfer,
        position,
        is_hub,
        len(region.states) - links.size,
        market.needs_transit,
        market.two_way,
    )


def _fixed_costs(region: Region) -> Vector:
    """By resource; zero for a closed one."""
    market, costs = region.market, np.zeros(len(region.states))
    hubs, _, _, links = region.parts(costs)
    hubs[:] = market.sites.cost[region.hubs]
    if market.chooses_links:
        links[:] = market.link_cost[region.hubs[:, None], region.hubs]
    return np.where(region.states == CLOSED, 0.0, costs)


def _counts(region: Region, costs: Vector) -> Counts:
    """The same rows in every region, so that tolls carry over. Those that do not apply are empty.

    By node, its hubs: at most r. By node, being a hub and being a spoke: at most 1. All links: at
    most q. Hubs less links, when these join them: at most 1. All hubs: at most p.
    """
    market, size, count = region.market, region.market.size, len(region.hubs)
    hubs, spokes, allocations, links = region.parts(np.arange(len(region.states)))
    links, limits, dearest = links.ravel(), np.ones(2 * size + 3), np.full(2 * size + 3, np.inf)
    blocks: list[tuple] = [(0, hubs[:0], 1.0)]  # rows, resources and sign
    if market.limits_allocation:
        allocations[region.hubs, np.arange(count)] = hubs
        blocks.append((np.repeat(np.arange(size), count), allocations.ravel(), 1.0))
        limits[:size] = market.allocation
    if market.direct_cost is not None:
        blocks.append(
            (np.repeat(size + region.hubs, 2), np.column_stack([hubs, spokes]).ravel(), 1.0)
        )
    if market.limits_links:
        blocks.append((2 * size, links, 1.0))
        limits[-3] = market.link_count
    elif market.two_way and (free := links[region.free[links]]).size:
        blocks += [(2 * size + 1, hubs, 1.0), (2 * size + 1, links, -1.0)]
        dearest[-2] = costs[free].min()
    if market.hub_count is not None:
        blocks.append((2 * size + 2, hubs, 1.0))
        limits[-1] = market.hub_count
    row, resource, sign = map(
        np.concatenate, zip(*(np.broadcast_arrays(*block) for block in blocks), strict=True)
    )
    limits -= np.bincount(row, sign * (region.states[resource] == OPEN), len(limits))
    free = region.free[resource]
    start = np.searchsorted(row[free], np.arange(len(limits) + 1))
    dearest[start[1:] == start[:-1]] = 0.0
    return Counts(start, resource[free], sign[free], limits, dearest)
