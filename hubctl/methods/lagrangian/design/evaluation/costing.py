"""Kernels: what a given network earns, and better allocations for it.

Hubs are positions among the open hubs. `uses` says, by node and hub, whether the node is allocated
to it. `built` is the number of levels that each link has, and `paths` the least cost between hubs.
A pair with flow and no way to carry it is *stranded*.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import (
    Cube,
    IndexMatrix,
    Indices,
    LevelMatrix,
    Mask,
    MaskMatrix,
    Matrix,
    Vector,
)
from hubctl.methods.common.extremes import lesser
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

MOST_SWEEPS = 12  # of `reallocate` over all nodes
SENT, RECEIVED = range(2)  # the directions of a node's pairs
NO_CHANGE = np.array([[-1, -1, 0]])  # a list of one change, which is to no link


class PairTables(NamedTuple):
    """The pairs' data by origin and destination, given the open hubs. Money is per unit."""

    flows: Matrix
    fallback_cost: Matrix  # the cost of the best option without hubs


class SegmentTables(NamedTuple):
    """The same by segment, with the revenue. These tell what a network earns."""

    flows: Cube
    revenue: Cube
    fallback_cost: Cube


class Links(NamedTuple):
    """The links that the open hubs may have. Tables are by the number of levels built, and link."""

    transfer: Cube  # the unit cost
    cost: Cube  # the fixed cost; a two-way link's is split between its directions
    transit: bool  # whether a route may take more than one link
    two_way: bool


class GivenHubs(NamedTuple):
    """All that is given once the hubs are."""

    demand: PairTables
    segments: SegmentTables
    access: Access
    links: Links


class Rules(NamedTuple):
    """What routes must heed beside their cost: deadlines and capacities."""

    timing: Timing
    limits: Limits
    overload_cost: float  # the penalty for each unit over a capacity


@step
def _reach(access_legs: Vector, uses: Mask, paths: Matrix, reach: Vector) -> None:
    """Fill `reach` with the least cost between one node and each hub, by way of a hub it uses."""
    for l in range(len(paths)):
        reach[l] = np.inf
    for k in range(len(paths)):
        if uses[k]:
            for l in range(len(paths)):
                reach[l] = lesser(reach[l], access_legs[k] + paths[k, l])


@step
def _add_up(segments: SegmentTables, origin: int, cost: Vector) -> tuple[float, float]:
    """The earnings of one origin's pairs at these costs over hubs, and how many are stranded."""
    total = stranded = 0.0
    for segment in range(len(segments.flows)):
        flows = segments.flows[segment, origin]
        revenue = segments.revenue[segment, origin]
        fallback_cost = segments.fallback_cost[segment, origin]
        for j in range(len(cost)):  # without branches, so that it vectorises
            least = min(cost[j], fallback_cost[j])
            paid = least if least < np.inf else 0.0
            is_stranded = (least == np.inf) & (flows[j] > 0)
            total += flows[j] * (revenue[j] - paid)
            stranded += 1.0 if is_stranded else 0.0
    return total, stranded


@kernel
def earnings(
    segments: SegmentTables, access: Access, paths: Matrix, uses: MaskMatrix
) -> tuple[float, float]:
    """Revenue less transport on the cheapest routes, and the number of stranded pairs."""
    nodes, hubs = uses.shape
    deliver = np.empty((hubs, nodes))
    for j in range(nodes):
        for l in range(hubs):
            deliver[l, j] = access.deliver[j, l] if uses[j, l] else np.inf

    reach = np.empty(hubs)  # from one origin to each hub
    cost = np.empty(nodes)  # from that origin to each destination
    total = stranded = 0.0
    for i in range(nodes):
        _reach(access.collect[i], uses[i], paths, reach)
        for j in range(nodes):
            cost[j] = np.inf
        for l in range(hubs):
            lead = reach[l]
            onward = deliver[l]
            if lead < np.inf:
                for j in range(nodes):
                    cost[j] = lesser(cost[j], lead + onward[j])
        own_total, own_stranded = _add_up(segments, i, cost)
        total += own_total
        stranded += own_stranded
    return total, stranded


@kernel
def by_hub(flows: Matrix, hub_of: Indices, count: int) -> Matrix:
    """The flow from the nodes of each of `count` hubs, by hub and destination."""
    sums = np.zeros((count, flows.shape[1]))
    for i in range(len(flows)):
        hub = hub_of[i]
        for j in range(flows.shape[1]):
            sums[hub, j] += flows[i, j]
    return sums


@kernel
def at_levels(table: Cube, built: LevelMatrix) -> Matrix:
    """Each link's entry in one of the tables of `Links`, at the level that is built."""
    values = np.empty(built.shape)
    for k in range(len(built)):
        for l in range(len(built)):
            values[k, l] = table[built[k, l], k, l]
    return values


@routine
def _limited_earnings(
    network: GivenHubs, rules: Rules, transfer: Matrix, uses: MaskMatrix
) -> tuple[float, float]:
    """The `earnings` on routes that are in time, less the penalty for overloading capacities."""
    demand = network.demand
    room = rules.limits.room
    paths = pareto_paths(transfer, rules.timing.transfer, network.links.transit)
    cost, path = best_routes(network.access, rules.timing, paths, uses)
    on_path = np.zeros(paths.cost.size)
    total = stranded = 0.0
    for i in range(len(uses)):
        own_total, own_stranded = _add_up(network.segments, i, cost[i])
        total += own_total
        stranded += own_stranded
        if len(room):
            for j in range(len(uses)):
                if cost[i, j] < demand.fallback_cost[i, j]:
                    on_path[path[i, j]] += demand.flows[i, j]
    loads = np.zeros(len(room) + 1)
    add_loads(paths, rules.limits, on_path, loads)
    return total - rules.overload_cost * overload(room, loads), stranded


@routine
def _link_profit(
    network: GivenHubs, rules: Rules | None, built: LevelMatrix, uses: MaskMatrix
) -> tuple[float, float]:
    """The `earnings` less the links' fixed cost, and the number of stranded pairs.

    The profit is minus infinity if two-way links leave the hubs apart.
    """
    links = network.links
    link_cost = 0.0
    is_built = np.empty(built.shape, np.bool_)
    for k in range(len(built)):
        for l in range(len(built)):
            link_cost += links.cost[built[k, l], k, l]
            is_built[k, l] = built[k, l] > 0
    if links.two_way and not are_joined(is_built):
        return -np.inf, 0.0

    transfer = at_levels(links.transfer, built)
    if rules is not None:
        total, stranded = _limited_earnings(network, rules, transfer, uses)
    else:
        paths = link_paths(transfer, is_built, links.transit)
        total, stranded = earnings(network.segments, network.access, paths, uses)
    return total - link_cost, stranded


@routine
def _profits(
    network: GivenHubs,
    rules: Rules | None,
    built: LevelMatrix,
    uses: MaskMatrix,
    changes: IndexMatrix,
) -> Matrix:
    """The body of the next two kernels. Numba leaves out the code for rules if they are None."""
    found = np.empty((2, len(changes)))
    for at in range(len(changes)):
        k, l, level = changes[at, 0], changes[at, 1], changes[at, 2]
        trial = built.copy()
        if k >= 0:
            trial[k, l] = level
            if network.links.two_way:
                trial[l, k] = level
        found[0, at], found[1, at] = _link_profit(network, rules, trial, uses)
    return found


@kernel
def profits(
    network: GivenHubs, built: LevelMatrix, uses: MaskMatrix, changes: IndexMatrix
) -> Matrix:
    """The profit after each change alone: a row of profits, and one of stranded pairs.

    A change is a link's two ends and its new level. `NO_CHANGE` asks for the network as it is.
    """
    return _profits(network, None, built, uses, changes)


@kernel
def limited_profits(
    network: GivenHubs, rules: Rules, built: LevelMatrix, uses: MaskMatrix, changes: IndexMatrix
) -> Matrix:
    """The `profits` on routes that heed these rules."""
    return _profits(network, rules, built, uses, changes)


@step
def _update_ways(
    ways: Matrix, node: int, access_legs: Vector, uses: Mask, paths: Matrix, scratch: Vector
) -> None:
    """Put a node's `_reach` into its column of a table by hub and node."""
    _reach(access_legs, uses, paths, scratch)
    for k in range(len(paths)):
        ways[k, node] = scratch[k]


@step
def _list_pairs(demand: PairTables, node: int, flows: Matrix, fallback_cost: Matrix) -> None:
    """Fill in a node's flows with the other nodes, and their costs without hubs."""
    for other in range(len(demand.flows)):
        for direction, pair in enumerate(((node, other), (other, node))):
            flow = demand.flows[pair] if other != node else 0.0
            flows[direction, other] = flow
            # No flow times an infinite cost would be NaN.
            fallback_cost[direction, other] = demand.fallback_cost[pair] if flow > 0 else 0.0


@step
def _least_costs(
    access: Access, ways: Cube, node: int, uses: Mask, fallback_cost: Matrix, least: Matrix
) -> None:
    """Fill in the least unit costs of a node's pairs, if it uses these hubs."""
    nodes = least.shape[1]
    for j in range(nodes):
        least[SENT, j] = fallback_cost[SENT, j]
        least[RECEIVED, j] = fallback_cost[RECEIVED, j]
    for k in range(len(uses)):
        if uses[k]:
            collect, deliver = access.collect[node, k], access.deliver[node, k]
            for j in range(nodes):
                least[SENT, j] = lesser(least[SENT, j], collect + ways[SENT, k, j])
                least[RECEIVED, j] = lesser(least[RECEIVED, j], deliver + ways[RECEIVED, k, j])


@step
def _cost_with_hub(
    access: Access, ways: Cube, node: int, k: int, flows: Matrix, without: Matrix
) -> float:
    """The cost of a node's flows with the other nodes if it may use hub k too."""
    collect, deliver = access.collect[node, k], access.deliver[node, k]
    cost = 0.0
    for j in range(flows.shape[1]):
        cost += flows[SENT, j] * min(without[SENT, j], collect + ways[SENT, k, j])
        cost += flows[RECEIVED, j] * min(without[RECEIVED, j], deliver + ways[RECEIVED, k, j])
    return cost


@step
def _round_trip(
    access: Access, paths: Matrix, node: int, uses: Mask, fallback_cost: float
) -> float:
    """The least unit cost of the flow from a node to itself, if it uses these hubs."""
    best = fallback_cost
    for k in range(len(paths)):
        if not uses[k]:
            continue
        for l in range(len(paths)):
            if uses[l]:
                best = min(best, access.collect[node, k] + paths[k, l] + access.deliver[node, l])
    return best


@kernel
def reallocate(
    demand: PairTables, access: Access, paths: Matrix, hubs: Indices, uses: MaskMatrix
) -> None:
    """Let each node in turn swap one of its hubs for another, in place, while any gains by it."""
    nodes, count = uses.shape
    paths_back = paths.T.copy()
    # By direction, hub and node: the least cost between the hub and the node, over the node's hubs.
    ways = np.empty((2, count, nodes))
    scratch = np.empty(count)
    for node in range(nodes):
        _update_ways(ways[SENT], node, access.deliver[node], uses[node], paths_back, scratch)
        _update_ways(ways[RECEIVED], node, access.collect[node], uses[node], paths, scratch)

    # By direction and other node, for the pairs of the node whose turn it is:
    flows = np.empty((2, nodes))
    fallback_cost = np.empty((2, nodes))
    without = np.empty((2, nodes))  # the least cost without the hub that may be swapped
    turns_without_move = 0
    for turn in range(MOST_SWEEPS * nodes):
        node = turn % nodes
        own = uses[node]
        _list_pairs(demand, node, flows, fallback_cost)
        has_moved = False
        for old in range(count):
            if not own[old] or hubs[old] == node:
                continue
            own[old] = False
            _least_costs(access, ways, node, own, fallback_cost, without)
            choice = old
            least = np.inf
            for k in range(count):
                if own[k]:
                    continue
                cost = _cost_with_hub(access, ways, node, k, flows, without)
                if demand.flows[node, node] > 0:
                    own[k] = True
                    trip = _round_trip(access, paths, node, own, demand.fallback_cost[node, node])
                    own[k] = False
                    cost += demand.flows[node, node] * trip
                if cost < least or (cost == least and k == old):
                    choice = k
                    least = cost
            own[choice] = True
            has_moved |= choice != old

        turns_without_move += 1
        if has_moved:
            _update_ways(ways[SENT], node, access.deliver[node], own, paths_back, scratch)
            _update_ways(ways[RECEIVED], node, access.collect[node], own, paths, scratch)
            turns_without_move = 0
        if turns_without_move == nodes:
            break
