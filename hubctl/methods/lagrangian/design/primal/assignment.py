"""Kernels: local search on a single allocation in which every pair is served.

It is a quadratic assignment. A table of what each node would cost at each hub, given where the
others are, prices any move at once.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.evaluation.costing import by_hub

# Penalties for each unit over a capacity, in typical unit costs
FIRST_PENALTY = 0.02
FULL_PENALTY = 1e3

PENALTY_GROWTH = 3  # from one descent to the next, while a hub is over its capacity
MOST_DESCENTS = 14
MOST_SWEEPS = 30  # over all nodes, in one descent


class Assignment(NamedTuple):
    """The problem of giving each node one of the open hubs. All its costs are finite."""

    flows: Matrix
    flows_back: Matrix  # the transpose of `flows`
    access: Matrix  # by node and hub: the cost of the access legs for all the node's flow
    paths: Matrix  # the unit cost between hubs
    is_hub: Mask  # by node
    load: Vector  # by node
    capacity: Vector  # by hub


class Search(NamedTuple):
    """An allocation, with the tables that price its moves. All change in place."""

    hub_of: Indices
    table: Matrix  # by hub and node: the cost of the node's flows if it alone moved there
    room: Vector  # by hub; negative when it is over its capacity


@routine
def _start(problem: Assignment, hub_of: Indices) -> Search:
    """The search's tables for a first allocation."""
    nodes, hubs = problem.access.shape
    room = problem.capacity.copy()
    # By hub and node: what the node sends to the hub's other nodes, and receives from them.
    sent = by_hub(problem.flows_back, hub_of, hubs)
    received = by_hub(problem.flows, hub_of, hubs)
    for i in range(nodes):
        room[hub_of[i]] -= problem.load[i]
        sent[hub_of[i], i] -= problem.flows[i, i]
        received[hub_of[i], i] -= problem.flows[i, i]

    table = np.empty((hubs, nodes))
    for k in range(hubs):
        for i in range(nodes):
            table[k, i] = problem.access[i, k]
        for l in range(hubs):
            there, back = problem.paths[k, l], problem.paths[l, k]
            for i in range(nodes):
                table[k, i] += sent[l, i] * there + received[l, i] * back
    return Search(hub_of, table, room)


@step
def _move(problem: Assignment, search: Search, node: int, hub: int) -> None:
    """Allocate a node to another hub, and bring the tables up to date."""
    paths = problem.paths
    table = search.table
    old = search.hub_of[node]
    for k in range(len(paths)):
        there = paths[k, hub] - paths[k, old]
        back = paths[hub, k] - paths[old, k]
        own = table[k, node]  # which does not depend on where the node itself is
        for i in range(len(problem.flows)):
            table[k, i] += problem.flows_back[node, i] * there + problem.flows[node, i] * back
        table[k, node] = own
    search.room[old] += problem.load[node]
    search.room[hub] -= problem.load[node]
    search.hub_of[node] = hub


@step
def _added_overload(room: Vector, source: int, target: int, load: float) -> float:
    """The change in the total over all capacities, if this load moves between two hubs."""
    here, there = room[source], room[target]
    return min(here, 0.0) - min(here + load, 0.0) + min(there, 0.0) - min(there - load, 0.0)


@routine
def _shift_nodes(problem: Assignment, search: Search, penalty: float, least_gain: float) -> bool:
    """Move each node in turn to its best hub, and return whether any has moved."""
    table = search.table
    has_moved = False
    for node in range(len(search.hub_of)):
        if problem.is_hub[node]:
            continue
        old = search.hub_of[node]
        choice = old
        best_change = -least_gain
        for k in range(len(table)):
            change = table[k, node] - table[old, node]
            change += penalty * _added_overload(search.room, old, k, problem.load[node])
            if change < best_change and k != old:
                choice = k
                best_change = change
        if choice != old:
            _move(problem, search, node, choice)
            has_moved = True
    return has_moved


@routine
def _swap_nodes(problem: Assignment, search: Search, penalty: float, least_gain: float) -> bool:
    """Let any two nodes trade hubs if that gains, and return whether any have."""
    flows = problem.flows
    paths = problem.paths
    table = search.table
    has_moved = False
    for i in range(len(flows)):
        if problem.is_hub[i]:
            continue
        for j in range(i):
            k, l = search.hub_of[i], search.hub_of[j]
            if k == l or problem.is_hub[j]:
                continue
            change = table[l, i] - table[k, i] + table[k, j] - table[l, j]
            net_load = problem.load[i] - problem.load[j]
            change += penalty * _added_overload(search.room, k, l, net_load)
            if change >= -least_gain:
                continue
            # The table has each of the two join the other, but their flows still cross over.
            change += (flows[i, j] + flows[j, i]) * (paths[k, l] + paths[l, k])
            if change < -least_gain:
                _move(problem, search, i, l)
                _move(problem, search, j, k)
                has_moved = True
    return has_moved


@kernel
def reassign(problem: Assignment, hub_of: Indices, unit_cost: float) -> None:
    """Improve an allocation in place, by descents with a rising penalty on overload.

    `unit_cost` is a typical one, which sets the scale of the penalty.
    """
    search = _start(problem, hub_of)
    least_gain = 1e-12 * unit_cost * problem.load.sum()
    has_capacities = problem.capacity.min() < np.inf
    full_penalty = FULL_PENALTY * unit_cost
    penalty = FIRST_PENALTY * unit_cost if search.room.min() < 0 else full_penalty
    for _ in range(MOST_DESCENTS):
        for _ in range(MOST_SWEEPS):
            has_moved = _shift_nodes(problem, search, penalty, least_gain)
            if not has_moved and has_capacities:
                has_moved = _swap_nodes(problem, search, penalty, least_gain)
            if not has_moved:
                break
        if search.room.min() < 0:
            penalty *= PENALTY_GROWTH
        elif penalty < full_penalty:
            penalty = full_penalty
        else:
            break
