"""Kernels: what a given network earns, and better allocations for it."""

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.jit import kernel, step
from hubctl.methods.common.shortest_paths import are_joined, link_paths
from hubctl.network.arrays import IndexMatrix, Indices, MaskMatrix, Matrix, Vector


class Demand(NamedTuple):
    """By origin and destination, given the open hubs. Money is per unit."""

    flows: Matrix
    revenue: Matrix
    otherwise: Matrix  # the cost of the best option without hubs


class Access(NamedTuple):
    """Both by node and open hub."""

    collect: Matrix
    deliver: Matrix


class Links(NamedTuple):
    """Between the open hubs."""

    transfer: Matrix
    cost: Matrix  # a two-way link's is split between its directions
    transit: bool
    two_way: bool


@step
def _reach(costs: Vector, uses: np.ndarray, paths: Matrix, reach: Vector) -> None:
    """The least cost between a node and each hub, by way of a hub that the node uses."""
    for l in range(len(paths)):
        reach[l] = np.inf
    for k in range(len(paths)):
        if uses[k]:
            for l in range(len(paths)):
                reach[l] = min(reach[l], costs[k] + paths[k, l])


@kernel
def earnings(demand: Demand, access: Access, paths: Matrix, uses: MaskMatrix) -> float:
    """Revenue less transport. `uses` is by node and hub."""
    size, count = uses.shape
    deliver, reach, cost = np.empty((count, size)), np.empty(count), np.empty(size)
    for j in range(size):
        for l in range(count):
            deliver[l, j] = access.deliver[j, l] if uses[j, l] else np.inf
    total = 0.0
    for i in range(size):
        _reach(access.collect[i], uses[i], paths, reach)
        flows, revenue, otherwise = demand.flows[i], demand.revenue[i], demand.otherwise[i]
        for j in range(size):
            cost[j] = otherwise[j] if flows[j] > 0 else 0.0
        for l in range(count):
            lead, onward = reach[l], deliver[l]
            for j in range(size):
                cost[j] = min(cost[j], lead + onward[j])
        for j in range(size):
            total += flows[j] * (revenue[j] - cost[j])
    return total


@kernel
def link_profit(
    demand: Demand, access: Access, links: Links, built: MaskMatrix, uses: MaskMatrix
) -> float:
    """Earnings less the links' cost; minus infinity if two-way links leave the hubs apart."""
    paths, cost = link_paths(links.transfer, built, links.transit), 0.0
    for k in range(len(built)):
        for l in range(len(built)):
            cost += links.cost[k, l] if built[k, l] else 0.0
    if links.two_way and not are_joined(built):
        return -np.inf
    return earnings(demand, access, paths, uses) - cost


@kernel
def toggle_profits(
    demand: Demand,
    access: Access,
    links: Links,
    built: MaskMatrix,
    uses: MaskMatrix,
    ends: IndexMatrix,
) -> Vector:
    """The `link_profit` if each of these links alone is built or removed."""
    profits, trial = np.empty(len(ends)), built.copy()
    for at in range(len(ends)):
        k, l = ends[at, 0], ends[at, 1]
        trial[k, l] = not built[k, l]
        trial[l, k] = trial[k, l] if links.two_way else built[l, k]
        profits[at] = link_profit(demand, access, links, trial, uses)
        trial[k, l], trial[l, k] = built[k, l], built[l, k]
    return profits


@step
def _round_trip(access: Access, paths: Matrix, node: int, uses: np.ndarray, best: float) -> float:
    for k in range(len(paths)):
        for l in range(len(paths) if uses[k] else 0):
            if uses[l]:
                best = min(best, access.collect[node, k] + paths[k, l] + access.deliver[node, l])
    return best


@kernel
def reallocate(
    demand: Demand, access: Access, paths: Matrix, hubs: Indices, uses: MaskMatrix
) -> None:
    """Let each node in turn swap one of its hubs for another, while any gains by it."""
    size, count = uses.shape
    back = paths.T.copy()
    ways, way = np.empty((count, 2 * size)), np.empty(count)  # to each node, then from each
    weight, floor, rest = np.empty(2 * size), np.empty(2 * size), np.empty(2 * size)
    calm = 0
    for turn in range(-size, 12 * size):
        node = turn % size
        own, is_new = uses[node], turn < 0
        for j in range(size if turn >= 0 else 0):
            for at, pair in ((j, (node, j)), (size + j, (j, node))):
                weight[at] = demand.flows[pair] * (j != node)
                floor[at] = demand.otherwise[pair] if weight[at] > 0 else 0.0
        for old in range(count if turn >= 0 else 0):
            if not own[old] or hubs[old] == node:
                continue
            own[old] = False
            for at in range(2 * size):
                rest[at] = floor[at]
            for k in range(count):
                for j in range(size if own[k] else 0):
                    rest[j] = min(rest[j], access.collect[node, k] + ways[k, j])
                    rest[size + j] = min(
                        rest[size + j], access.deliver[node, k] + ways[k, size + j]
                    )
            choice, least = old, np.inf
            for k in range(count):
                if own[k]:
                    continue
                cost, lead, trail = 0.0, access.collect[node, k], access.deliver[node, k]
                for j in range(size):
                    cost += weight[j] * min(rest[j], lead + ways[k, j])
                    cost += weight[size + j] * min(rest[size + j], trail + ways[k, size + j])
                if demand.flows[node, node] > 0:
                    own[k] = True
                    trip = _round_trip(access, paths, node, own, demand.otherwise[node, node])
                    own[k], cost = False, cost + demand.flows[node, node] * trip
                if cost < least or (cost == least and k == old):
                    choice, least = k, cost
            own[choice], is_new = True, is_new or choice != old
        if is_new:
            _reach(access.deliver[node], own, back, way)
            for k in range(count):
                ways[k, node] = way[k]
            _reach(access.collect[node], own, paths, way)
            for k in range(count):
                ways[k, size + node] = way[k]
        calm = 0 if is_new else calm + 1
        if calm == size:
            break
