"""Kernels: the links of a fixed set of hubs."""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.covering.reach import find_radii

UNDECIDED, DROPPED, KEPT = 0, 1, 2
EXHAUSTED, FOUND, PAUSED = 0, 1, -1


@kernel
def _least_cost(count: int, ends: IndexMatrix, cost: Vector, states: Indices) -> float:
    """cost >= the kept links + the cheapest undecided ones that join all hubs. Kruskal's method."""
    group, total = np.arange(count), 0.0
    for wanted in (KEPT, UNDECIDED):
        for link in range(len(ends) - 1, -1, -1):
            if states[link] == wanted:
                one, other = group[ends[link, 0]], group[ends[link, 1]]
                total += cost[link] if wanted == KEPT or one != other else 0.0
                for hub in range(count):
                    group[hub] = one if group[hub] == other else group[hub]
    return total


@kernel
def next_links(
    access: Matrix,
    legs: Matrix,
    three_stop: bool,
    beta: float,
    ends: IndexMatrix,
    cost: Vector,
    budget: float,
    states: Indices,
    radii: Vector,
) -> int:
    """Go on with a depth-first search for links within the budget that meet the bound.

    Links come dearest first, and each is dropped before it is kept. `states` is the search's whole
    position, so that it can pause for the clock, and resume with a lower budget or beta.
    """
    count = len(legs)
    everyone, no_cost = np.ones(count, np.bool_), np.zeros(count)
    links = np.zeros((count, count), np.bool_)
    for _ in range(5000):
        depth = np.count_nonzero(states)
        is_possible = _least_cost(count, ends, cost, states) <= budget
        if is_possible and (depth in (0, len(ends)) or states[depth - 1] == DROPPED):
            for link, (k, l) in enumerate(ends):
                links[k, l] = links[l, k] = states[link] != DROPPED
            is_possible = (
                find_radii(
                    access, legs, links, three_stop, everyone, no_cost, 0.0, beta, 2**62, radii
                )
                == FOUND
            )
        if is_possible and depth == len(ends):
            return FOUND
        if is_possible:
            states[depth] = DROPPED
            continue
        while depth and states[depth - 1] == KEPT:
            depth -= 1
            states[depth] = UNDECIDED
        if depth == 0:
            return EXHAUSTED
        states[depth - 1] = KEPT
    return PAUSED
