"""Kernels: what a given network earns, and better allocations for it."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, LevelMatrix, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.common.shortest_paths import are_joined, link_paths
from hubctl.methods.lagrangian.design.evaluation.paths import (
    Access,
    Limits,
    Timing,
    add_loads,
    best_routes,
    overload,
    pareto_paths,
)


class PairTables(NamedTuple):
    """By origin and destination, given the open hubs. Money is per unit."""

    flows: Matrix
    revenue: Matrix
    fallback_cost: Matrix  # the cost of the best option without hubs


class Links(NamedTuple):
    """Between the open hubs, by the number of levels that are built."""

    transfer: Cube
    cost: Cube  # a two-way link's is split between its directions
    transit: bool
    two_way: bool


class GivenHubs(NamedTuple):
    """All that is given once the hubs are."""

    demand: PairTables
    access: Access
    links: Links


class Rules(NamedTuple):
    """What routes must heed beside their cost."""

    timing: Timing
    limits: Limits
    overload_cost: float  # for each unit


@step
def _reach(costs: Vector, uses: np.ndarray, paths: Matrix, reach: Vector) -> None:
    """The least cost between a node and each hub, by way of a hub that the node uses."""
    for l in range(len(paths)):
        reach[l] = np.inf
    for k in range(len(paths)):
        if uses[k]:
            for l in range(len(paths)):
                reach[l] = min(reach[l], costs[k] + paths[k, l])


@step
def _add_up(demand: PairTables, origin: int, cost: Vector) -> tuple[float, float]:
    flows, revenue, fallback_cost = (
        demand.flows[origin],
        demand.revenue[origin],
        demand.fallback_cost[origin],
    )
    total = stranded = 0.0
    for j in range(len(cost)):
        least = min(cost[j], fallback_cost[j])
        total += flows[j] * (revenue[j] - (least if least < np.inf else 0.0))
        stranded += 1.0 if (least == np.inf) & (flows[j] > 0) else 0.0
    return total, stranded


@kernel
def earnings(
    demand: PairTables, access: Access, paths: Matrix, uses: MaskMatrix
) -> tuple[float, float]:
    """Revenue less transport, and the number of pairs without a way. `uses` is by node and hub."""
    size, count = uses.shape
    deliver, reach, cost = np.empty((count, size)), np.empty(count), np.empty(size)
    for j in range(size):
        for l in range(count):
            deliver[l, j] = access.deliver[j, l] if uses[j, l] else np.inf
    total = stranded = 0.0
    for i in range(size):
        _reach(access.collect[i], uses[i], paths, reach)
        for j in range(size):
            cost[j] = np.inf
        for l in range(count):
            lead, onward = reach[l], deliver[l]
            for j in range(size if lead < np.inf else 0):
                cost[j] = min(cost[j], lead + onward[j])
        earned, lost = _add_up(demand, i, cost)
        total, stranded = total + earned, stranded + lost
    return total, stranded


@kernel
def by_hub(flows: Matrix, hub_of: Indices, count: int) -> Matrix:
    """By hub and destination: the flow from the nodes of that hub."""
    sums = np.zeros((count, flows.shape[1]))
    for i in range(len(flows)):
        hub = hub_of[i]
        for j in range(flows.shape[1]):
            sums[hub, j] += flows[i, j]
    return sums


@kernel
def at_levels(table: Cube, built: LevelMatrix) -> Matrix:
    values = np.empty(built.shape)
    for k in range(len(built)):
        for l in range(len(built)):
            values[k, l] = table[built[k, l], k, l]
    return values


@routine
def _limited_earnings(
    network: GivenHubs, rules: Rules, transfer: Matrix, uses: MaskMatrix
) -> tuple[float, float]:
    """On routes in time, and less the cost of what overloads a capacity."""
    demand, room = network.demand, rules.limits.room
    paths = pareto_paths(transfer, rules.timing.transfer, network.links.transit)
    cost, path = best_routes(network.access, rules.timing, paths, uses)
    on_path, loads, total, stranded = np.zeros(paths.cost.size), np.zeros(len(room) + 1), 0.0, 0.0
    for i in range(len(uses)):
        earned, lost = _add_up(demand, i, cost[i])
        total, stranded = total + earned, stranded + lost
        for j in range(len(uses) if len(room) else 0):
            if cost[i, j] < demand.fallback_cost[i, j]:
                on_path[path[i, j]] += demand.flows[i, j]
    add_loads(paths, rules.limits, on_path, loads)
    return total - rules.overload_cost * overload(room, loads), stranded


@kernel
def link_profit(
    network: GivenHubs, rules: Rules | None, built: LevelMatrix, uses: MaskMatrix
) -> tuple[float, float]:
    """`earnings` less the links' cost; minus infinity if two-way links leave the hubs apart."""
    demand, access, links = network.demand, network.access, network.links
    transfer, cost, is_built = (
        at_levels(links.transfer, built),
        0.0,
        np.empty(built.shape, np.bool_),
    )
    for k in range(len(built)):
        for l in range(len(built)):
            cost, is_built[k, l] = cost + links.cost[built[k, l], k, l], built[k, l] > 0
    if links.two_way and not are_joined(is_built):
        return -np.inf, 0.0
    if rules is not None:
        total, stranded = _limited_earnings(network, rules, transfer, uses)
        return total - cost, stranded
    total, stranded = earnings(demand, access, link_paths(transfer, is_built, links.transit), uses)
    return total - cost, stranded


@kernel
def change_profits(
    network: GivenHubs,
    rules: Rules | None,
    built: LevelMatrix,
    uses: MaskMatrix,
    changes: IndexMatrix,
) -> Matrix:
    """The `link_profit` after each change alone: a link's two ends, and its new level."""
    found, trial = np.empty((2, len(changes))), built.copy()
    for at in range(len(changes)):
        k, l, trial_level = changes[at, 0], changes[at, 1], changes[at, 2]
        trial[k, l] = trial_level
        trial[l, k] = trial_level if network.links.two_way else built[l, k]
        found[0, at], found[1, at] = link_profit(network, rules, trial, uses)
        trial[k, l], trial[l, k] = built[k, l], built[l, k]
    return found


@step
def _round_trip(access: Access, paths: Matrix, node: int, uses: np.ndarray, best: float) -> float:
    for k in range(len(paths)):
        for l in range(len(paths) if uses[k] else 0):
            if uses[l]:
                best = min(best, access.collect[node, k] + paths[k, l] + access.deliver[node, l])
    return best


@kernel
def reallocate(
    demand: PairTables, access: Access, paths: Matrix, hubs: Indices, uses: MaskMatrix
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
                floor[at] = demand.fallback_cost[pair] if weight[at] > 0 else 0.0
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
                    trip = _round_trip(access, paths, node, own, demand.fallback_cost[node, node])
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
