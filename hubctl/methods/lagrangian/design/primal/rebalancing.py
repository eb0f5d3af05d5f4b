"""Kernels: better allocations where pairs have deadlines, or fill hubs and links.

Each pair takes its cheapest route in time. A move is judged by its cost, and by a penalty on each
pair without a way and on each unit over a capacity.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.evaluation.costing import GivenHubs, Rules
from hubctl.methods.lagrangian.design.evaluation.paths import Paths, add_loads, overload

MOST_SWEEPS = 12  # over all nodes
FIRST_PENALTY = 0.05  # for each unit over a capacity, in typical unit costs
# Factors on that penalty, after a sweep that leaves a capacity overloaded
GROWTH_AFTER_MOVES = 3
GROWTH_WHEN_STUCK = 6


class Allocated(NamedTuple):
    """A network with its links and paths given, and an allocation that changes in place."""

    network: GivenHubs
    rules: Rules
    paths: Paths
    hubs_of: IndexMatrix  # by node and slot: its hubs, as many for each node
    stranded: float  # the penalty for a pair without a way


@step
def _carry(given: Allocated, i: int, j: int, on_path: Vector) -> float:
    """Add a pair's flow to its cheapest path in time, and return the pair's cost.

    The last entry of `on_path` takes the flow that uses no hub.
    """
    network, rules, paths, hubs_of, stranded = given
    flow = network.demand.flows[i, j]
    if flow == 0:
        return 0.0
    access = network.access
    access_time = rules.timing.access
    deadline = rules.timing.deadline[i, j]
    ranks, hubs, _ = paths.cost.shape
    least = network.demand.fallback_cost[i, j]
    path = len(on_path) - 1
    for first_slot in range(hubs_of.shape[1]):
        for last_slot in range(hubs_of.shape[1]):
            k, l = hubs_of[i, first_slot], hubs_of[j, last_slot]
            time_left = deadline - access_time.collect[i, k] - access_time.deliver[j, l]
            for rank in range(ranks):
                cost = access.collect[i, k] + paths.cost[rank, k, l] + access.deliver[j, l]
                if cost < least and paths.time[rank, k, l] <= time_left:
                    least = cost
                    path = (rank * hubs + k) * hubs + l
    on_path[path] += flow
    return flow * least if least < np.inf else stranded


@routine
def _burden(given: Allocated, node: int, with_arriving: bool, loads: Vector) -> float:
    """The cost of the pairs that leave a node, and perhaps of those that arrive there too.

    `loads` is overwritten with what they put on each capacity.
    """
    cost = 0.0
    on_path = np.zeros(given.paths.cost.size + 1)
    for other in range(len(given.hubs_of)):
        cost += _carry(given, node, other, on_path)
        if with_arriving and other != node:
            cost += _carry(given, other, node, on_path)
    for at in range(len(loads)):
        loads[at] = 0.0
    add_loads(given.paths, given.rules.limits, on_path, loads)
    return cost


@step
def _is_allocated(hubs_of: IndexMatrix, node: int, hub: int) -> bool:
    is_allocated = False
    for slot in range(hubs_of.shape[1]):
        is_allocated |= hubs_of[node, slot] == hub
    return is_allocated


@routine
def _sweep(given: Allocated, hubs: Indices, room: Vector, penalty: float) -> bool:
    """Give each slot of each node in turn its best hub, and return whether any has changed.

    `room` is what all pairs leave of each capacity, and is kept up to date.
    """
    hubs_of = given.hubs_of
    loads = np.empty(len(room) + 1)
    has_moved = False
    for node in range(len(hubs_of)):
        for slot in range(hubs_of.shape[1]):
            old = hubs_of[node, slot]
            if hubs[old] == node:
                continue
            cost = _burden(given, node, True, loads)
            for at in range(len(room)):
                room[at] += loads[at]

            choice = old
            chosen_loads = loads.copy()
            least = (cost + penalty * overload(room, loads)) * (1 - 1e-12)
            for k in range(len(hubs)):
                if k == old or _is_allocated(hubs_of, node, k):
                    continue
                hubs_of[node, slot] = k
                cost = _burden(given, node, True, loads)
                cost += penalty * overload(room, loads)
                if cost < least:
                    choice = k
                    chosen_loads = loads.copy()
                    least = cost

            hubs_of[node, slot] = choice
            has_moved |= choice != old
            for at in range(len(room)):
                room[at] -= chosen_loads[at]
    return has_moved


@kernel
def rebalance(given: Allocated, hubs: Indices, unit_cost: float) -> int:
    """Improve an allocation in place, and return the number of sweeps that took.

    The penalty on overload rises from a share of the typical `unit_cost` to the rules' own.
    """
    room = given.rules.limits.room.copy()
    if len(room):
        loads = np.zeros(len(room) + 1)
        for node in range(len(given.hubs_of)):
            _burden(given, node, False, loads)
            for at in range(len(room)):
                room[at] -= loads[at]

    no_loads = np.zeros(len(room))
    full_penalty = given.rules.overload_cost
    penalty = full_penalty
    if overload(room, no_loads) > 0:
        penalty = min(FIRST_PENALTY * unit_cost, full_penalty)
    for sweep in range(MOST_SWEEPS):
        has_moved = _sweep(given, hubs, room, penalty)
        if not has_moved and penalty == full_penalty:
            return sweep + 1
        if overload(room, no_loads) > 0:
            growth = GROWTH_AFTER_MOVES if has_moved else GROWTH_WHEN_STUCK
            penalty = min(growth * penalty, full_penalty)
        else:
            penalty = full_penalty
    return MOST_SWEEPS
