"""Kernels: the links of a fixed set of hubs."""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.covering.reach import EXHAUSTED, FOUND, UNSETTLED, find_radii

# The states of a link.
UNDECIDED = 0
DROPPED = 1
KEPT = 2

STEPS_PER_CALL = 5000  # between two looks at the clock
NO_STEP_LIMIT = 2**62


@kernel
def _least_cost(count: int, ends: IndexMatrix, cost: Vector, states: Indices) -> float:
    """The cost of the kept links, and of the cheapest undecided ones that then join all hubs.

    This is Kruskal's method. The links come dearest first.
    """
    component = np.arange(count)
    total = 0.0
    for state in (KEPT, UNDECIDED):
        for link in range(len(ends) - 1, -1, -1):
            if states[link] != state:
                continue
            one = component[ends[link, 0]]
            other = component[ends[link, 1]]
            if state == KEPT or one != other:
                total += cost[link]
            for hub in range(count):
                component[hub] = one if component[hub] == other else component[hub]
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

    Returns FOUND with the links in `states` and the hubs' `radii`, EXHAUSTED, or UNSETTLED.
    """
    count = len(legs)
    all_open = np.ones(count, np.bool_)
    no_cost = np.zeros(count)
    links = np.zeros((count, count), np.bool_)
    for _ in range(STEPS_PER_CALL):
        depth = np.count_nonzero(states)  # the links before it are decided
        is_possible = _least_cost(count, ends, cost, states) <= budget
        # Keeping a link lengthens no journey, so the test above it in the tree still holds.
        needs_test = depth in (0, len(ends)) or states[depth - 1] == DROPPED
        if is_possible and needs_test:
            for link, (k, l) in enumerate(ends):
                links[k, l] = links[l, k] = states[link] != DROPPED
            outcome = find_radii(
                access, legs, links, three_stop, all_open, no_cost, 0.0, beta, NO_STEP_LIMIT, radii
            )
            is_possible = outcome == FOUND
        if is_possible:
            if depth == len(ends):
                return FOUND
            states[depth] = DROPPED
            continue
        # Go back to the last link that was dropped, and keep it.
        while depth > 0 and states[depth - 1] == KEPT:
            depth -= 1
            states[depth] = UNDECIDED
        if depth == 0:
            return EXHAUSTED
        states[depth - 1] = KEPT
    return UNSETTLED
