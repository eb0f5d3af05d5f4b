"""Kernels: better allocations where pairs have deadlines, or fill hubs and links.

Each pair takes its cheapest route in time. A move is judged by its cost, and by a penalty on each
pair without a way and on each unit over a capacity.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Vector
from hubctl.methods.common.jit import rare_kernel, routine, step
from hubctl.methods.lagrangian.design.evaluation.costing import GivenHubs, Rules
from hubctl.methods.lagrangian.design.evaluation.paths import Paths, add_loads, overload


class Allocated(NamedTuple):
    network: GivenHubs
    rules: Rules
    paths: Paths
    hubs_of: IndexMatrix  # by node; as many for each
    stranded: float  # the penalty for a pair without a way


@step
def _carry(given: Allocated, i: int, j: int, on_path: Vector) -> float:
    """Put a pair's flow on its path, and return its cost."""
    network, rules, paths, hubs_of, stranded = given
    demand, access, timing = network.demand, network.access, rules.timing
    ranks, count, _ = paths.cost.shape
    flow = demand.flows[i, j]
    if flow == 0:
        return 0.0
    least, path = demand.fallback_cost[i, j], len(on_path) - 1
    for a in range(hubs_of.shape[1]):
        for b in range(hubs_of.shape[1]):
            k, l = hubs_of[i, a], hubs_of[j, b]
            time_left = (
                timing.deadline[i, j] - timing.access.collect[i, k] - timing.access.deliver[j, l]
            )
            for rank in range(ranks):
                cost = access.collect[i, k] + paths.cost[rank, k, l] + access.deliver[j, l]
                if cost < least and paths.time[rank, k, l] <= time_left:
                    least, path = cost, (rank * count + k) * count + l
    on_path[path] += flow
    return flow * least if least < np.inf else stranded


@routine
def _burden(given: Allocated, node: int, is_both_ways: bool, loads: Vector) -> float:
    """The cost of a node's pairs. `loads` gets theirs."""
    cost, on_path = 0.0, np.zeros(given.paths.cost.size + 1)
    for other in range(len(given.hubs_of)):
        for i, j in ((node, other), (other, node)):
            cost += _carry(given, i, j, on_path)
            if other == node or not is_both_ways:
                break
    for at in range(len(loads)):
        loads[at] = 0.0
    add_loads(given.paths, given.rules.limits, on_path, loads)
    return cost


@routine
def _sweep(given: Allocated, hubs: Indices, room: Vector, penalty: float) -> bool:
    has_moved, hubs_of, loads = False, given.hubs_of, np.empty(len(room) + 1)
    for node in range(len(hubs_of)):
        for slot in range(hubs_of.shape[1]):
            old = choice = hubs_of[node, slot]
            if hubs[old] == node:
                continue
            least = _burden(given, node, True, loads)
            kept = loads.copy()
            for at in range(len(room)):
                room[at] += loads[at]
            least = (least + penalty * overload(room, loads)) * (1 - 1e-12)
            for k in range(len(hubs)):
                is_own = k == old
                for other in range(hubs_of.shape[1]):
                    is_own |= other != slot and hubs_of[node, other] == k
                if not is_own:
                    hubs_of[node, slot] = k
                    cost = _burden(given, node, True, loads) + penalty * overload(room, loads)
                    if cost < least:
                        choice, least, kept = k, cost, loads.copy()
            hubs_of[node, slot], has_moved = choice, has_moved or choice != old
            for at in range(len(room)):
                room[at] -= kept[at]
    return has_moved


@rare_kernel
def rebalance(given: Allocated, hubs: Indices, unit_cost: float) -> int:
    """In place; returns the sweeps. The penalty on overload rises from a share of `unit_cost`."""
    room, top, sweeps = given.rules.limits.room.copy(), given.rules.overload_cost, 0
    loads, none = np.zeros(len(room) + 1), np.zeros(len(room))
    for node in range(len(given.hubs_of) if len(room) else 0):
        _burden(given, node, False, loads)
        for at in range(len(room)):
            room[at] -= loads[at]
    penalty = min(0.05 * unit_cost, top) if overload(room, none) else top
    while sweeps < 12:
        has_moved, sweeps = _sweep(given, hubs, room, penalty), sweeps + 1
        if not has_moved and penalty == top:
            break
        penalty = min(penalty * (3 if has_moved else 6), top) if overload(room, none) else top
    return sweeps
