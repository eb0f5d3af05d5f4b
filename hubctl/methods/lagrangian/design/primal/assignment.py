"""Kernels: local search on a single allocation in which every pair is served.

It is a quadratic assignment. A table of what each node would cost at each hub, given where the
others are, prices any move at once.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.evaluation.costing import by_hub


class Assignment(NamedTuple):
    """Costs are finite."""

    flows: Matrix
    flows_back: Matrix
    access: Matrix  # by node and hub, for all its flow
    paths: Matrix
    is_hub: Mask  # by node
    load: Vector  # by node
    capacity: Vector  # by hub


class Search(NamedTuple):
    hub_of: Indices
    table: Matrix  # by hub and node
    room: Vector  # by hub; negative when it is over its capacity


@routine
def _start(problem: Assignment, hub_of: Indices) -> Search:
    (size, count), paths = problem.access.shape, problem.paths
    search = Search(hub_of, np.empty((count, size)), problem.capacity.copy())
    sent, received = by_hub(problem.flows_back, hub_of, count), by_hub(problem.flows, hub_of, count)
    for i in range(size):
        search.room[hub_of[i]] -= problem.load[i]
        sent[hub_of[i], i] -= problem.flows[i, i]
        received[hub_of[i], i] -= problem.flows[i, i]
    for k in range(count):
        for i in range(size):
            search.table[k, i] = problem.access[i, k]
        for l in range(count):
            there, back = paths[k, l], paths[l, k]
            for i in range(size):
                search.table[k, i] += sent[l, i] * there + received[l, i] * back
    return search


@step
def _move(problem: Assignment, search: Search, node: int, hub: int) -> None:
    old, paths, flows = search.hub_of[node], problem.paths, problem.flows
    for k in range(len(paths)):
        there, back, own = (
            paths[k, hub] - paths[k, old],
            paths[hub, k] - paths[old, k],
            search.table[k, node],
        )
        for i in range(len(flows)):
            search.table[k, i] += problem.flows_back[node, i] * there + flows[node, i] * back
        search.table[k, node] = own
    search.room[old] += problem.load[node]
    search.room[hub] -= problem.load[node]
    search.hub_of[node] = hub


@step
def _overload(search: Search, source: int, target: int, load: float) -> float:
    """What moving this load adds to the total."""
    here, there = search.room[source], search.room[target]
    return min(here, 0.0) - min(here + load, 0.0) + min(there, 0.0) - min(there - load, 0.0)


@routine
def _shift_nodes(problem: Assignment, search: Search, penalty: float, least: float) -> bool:
    has_moved, table = False, search.table
    for node in range(len(search.hub_of)):
        old = choice = search.hub_of[node]
        best = -least
        for k in range(0 if problem.is_hub[node] else len(table)):
            change = (
                table[k, node]
                - table[old, node]
                + penalty * _overload(search, old, k, problem.load[node])
            )
            if change < best and k != old:
                choice, best = k, change
        if choice != old:
            _move(problem, search, node, choice)
            has_moved = True
    return has_moved


@routine
def _swap_nodes(problem: Assignment, search: Search, penalty: float, least: float) -> bool:
    has_moved, table, flows, paths = False, search.table, problem.flows, problem.paths
    for i in range(len(flows)):
        for j in range(0 if problem.is_hub[i] else i):
            k, l = search.hub_of[i], search.hub_of[j]
            if k == l or problem.is_hub[j]:
                continue
            change = table[l, i] - table[k, i] + table[k, j] - table[l, j]
            change += penalty * _overload(search, k, l, problem.load[i] - problem.load[j])
            if (
                change < -least
                and change + (flows[i, j] + flows[j, i]) * (paths[k, l] + paths[l, k]) < -least
            ):
                _move(problem, search, i, l)
                _move(problem, search, j, k)
                has_moved = True
    return has_moved


@kernel
def reassign(problem: Assignment, hub_of: Indices, unit_cost: float) -> None:
    """In place. The penalty on overload rises from a small share of the typical `unit_cost`."""
    search, least = _start(problem, hub_of), 1e-12 * unit_cost * problem.load.sum()
    is_limited = problem.capacity.min() < np.inf
    penalty = unit_cost * (0.02 if search.room.min() < 0 else 1e3)
    for _ in range(14):
        for _ in range(30):
            if not (
                _shift_nodes(problem, search, penalty, least)
                or (is_limited and _swap_nodes(problem, search, penalty, least))
            ):
                break
        if search.room.min() >= 0 and penalty >= 1e3 * unit_cost:
            break
        penalty = 3 * penalty if search.room.min() < 0 else 1e3 * unit_cost
