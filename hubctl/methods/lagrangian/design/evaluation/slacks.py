"""Kernels: the slack that resources leave in the side rows, and how badly they break them."""

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.jit import kernel, step

NONE = -1  # in place of a resource
STEEPNESS = 20.0  # a broken row counts 1, and up to this much more the further it is broken


@step
def _violation(slack: float, scale: float) -> float:
    return 1 + STEEPNESS * slack / (slack - scale) if slack < 0 else 0.0


@kernel
def slack_after(
    slack: Vector, start: Indices, row: Indices, weight: Vector, resources: Indices
) -> Vector:
    """What is left of each row's slack with these resources."""
    left = slack.copy()
    for resource in resources:
        if resource < len(start) - 1:
            for at in range(start[resource], start[resource + 1]):
                left[row[at]] -= weight[at]
    return left


@kernel
def violation(slack: Vector, scale: Vector) -> float:
    """Zero if no slack is negative."""
    total = 0.0
    for row in range(len(slack)):
        total += _violation(slack[row], scale[row])
    return total


@kernel
def violations_after(
    slack: Vector,
    scale: Vector,
    start: Indices,
    row: Indices,
    weight: Vector,
    removed: Indices,
    added: Indices,
) -> Vector:
    """The violation after each exchange alone of one resource for another."""
    totals, trial = np.empty(len(added)), slack.copy()
    before = violation(slack, scale)
    for change in range(len(added)):
        totals[change] = before
        exchange = (removed[change], 1.0), (added[change], -1.0)
        for resource, sign in exchange:
            if NONE < resource < len(start) - 1:
                for at in range(start[resource], start[resource + 1]):
                    totals[change] -= _violation(trial[row[at]], scale[row[at]])
                    trial[row[at]] += sign * weight[at]
                    totals[change] += _violation(trial[row[at]], scale[row[at]])
        for resource, _ in exchange:
            if NONE < resource < len(start) - 1:
                for at in range(start[resource], start[resource + 1]):
                    trial[row[at]] = slack[row[at]]
    return totals
