"""Kernels: the potentials of the edges, by group, slot and hub.

They are the duals of a transport problem for each edge: its flow leaves the hubs of one group and
arrives at those of the other. The ascent is Sinkhorn's iteration, with momentum.

The bits of a float, read as an integer, are close to a linear function of its logarithm
(Schraudolph, 1999). That is exact enough for an ascent, so exponents are kept *in bits*.
"""

# mypy: disable-error-code="arg-type, assignment, call-overload, operator, return-value"

import numpy as np

from hubctl.core.arrays import (
    Cube,
    IndexMatrix,
    Mask,
    MaskMatrix,
    Matrix,
    ShortCube,
    ShortMatrix,
    Vector,
)
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.family import Step

FAINT = np.float32(1e-8)  # a share of an edge's flow that moves no potential
KICK = np.float32(4.0)  # the most that a potential is pushed in one round, in steps

BITS_PER_LOG = np.float32(2**23 / np.log(2))  # what one unit of the natural logarithm adds
BITS_OF_ONE = np.float32(127 * 2**23)
BITS_PER_END = BITS_OF_ONE / np.float32(2)  # each end of an edge brings half of that offset
LEAST_BITS = np.float32(2**23)  # those of the least normal float
MOST_BITS = np.float32(200 * 2**23)  # those of 2**73, so that sums cannot overflow


def in_bits(paths: Matrix, temperature: float) -> ShortMatrix:
    """The costs between hubs as exponents at this temperature, in bits."""
    return np.minimum(paths * (float(BITS_PER_LOG) / temperature), 1e37).astype(np.float32)


@step
def _exp(bits: float) -> float:
    """The float that has these bits."""
    return np.int32(min(max(bits, LEAST_BITS), MOST_BITS)).view(np.float32)


@step
def _log(value: float) -> float:
    """The approximate natural logarithm, from a float's bits."""
    bits = np.float32(np.float32(value).view(np.int32))
    return (bits - BITS_OF_ONE) / BITS_PER_LOG


@step
def _transport(transfer: ShortMatrix, ends: ShortMatrix, marginals: ShortMatrix) -> float:
    """Fill in how much of an edge's flow leaves and arrives at each hub, and return the total.

    `ends` has the potentials by side and hub. It is in bits, like `transfer`. The marginals must
    start at zero.
    """
    total = np.float32(0)
    for k in range(len(transfer)):
        own = ends[0, k]
        leaving = np.float32(0)
        for l in range(len(transfer)):
            flow = _exp(own + ends[1, l] - transfer[k, l])
            leaving += flow
            marginals[1, l] += flow
        marginals[0, k] = leaving
        total += leaving
    return total


@kernel
def ascend(
    value: ShortCube,
    velocity: ShortCube,
    edges: IndexMatrix,
    wanted: ShortCube,
    transfer: ShortMatrix,
    step: Step,
) -> None:
    """Move these edges' potentials in place, toward the marginals that the customers want."""
    hubs = len(transfer)
    temperature = np.float32(step.temperature)
    size = np.float32(step.size)
    momentum = np.float32(step.momentum)
    ends = np.zeros((2, hubs), np.float32)
    marginals = np.zeros((2, hubs), np.float32)
    for edge in range(len(edges)):
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for k in range(hubs):
                ends[side, k] = value[group, slot, k] * (BITS_PER_LOG / temperature) + BITS_PER_END
                marginals[side, k] = 0
        total = _transport(transfer, ends, marginals)

        drop = temperature * _log(total) / np.float32(2)  # at both ends, which makes the total 1
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for k in range(hubs):
                carried = marginals[side, k] / total
                push = _log(wanted[group, slot, k] + FAINT) - _log(carried + FAINT)
                push = min(max(push, -KICK), KICK)
                move = momentum * velocity[group, slot, k] + size * push
                velocity[group, slot, k] = move
                value[group, slot, k] += move - drop


@step
def _highest_valid(paths: Matrix, near: Vector, is_used: Mask, far: Vector) -> None:
    """Fill `far` with the highest potentials that are valid with those at an edge's `near` end.

    `paths` lead from the near end's hubs, of which only those that it may use count.
    """
    for l in range(len(paths)):
        far[l] = np.inf
    for k in range(len(paths)):
        if is_used[k]:
            own = near[k]
            for l in range(len(paths)):
                far[l] = min(far[l], paths[k, l] - own)


@kernel
def validate(
    value: ShortCube,
    edges: IndexMatrix,
    paths: Matrix,
    paths_back: Matrix,
    is_used: MaskMatrix,
    valid: Cube,
) -> None:
    """Fill `valid` with potentials near `value` that hold for the hubs that each group may use.

    An edge's first end takes half of what is spare, and its second end the rest.
    """
    hubs = len(paths)
    first = np.empty(hubs)
    second = np.empty(hubs)
    for edge in range(len(edges)):
        first_group, first_slot = edges[edge, 0], edges[edge, 1]
        second_group, second_slot = edges[edge, 2], edges[edge, 3]
        for k in range(hubs):
            second[k] = value[second_group, second_slot, k]
        _highest_valid(paths_back, second, is_used[second_group], first)
        for k in range(hubs):
            first[k] = (first[k] + value[first_group, first_slot, k]) / 2
        _highest_valid(paths, first, is_used[first_group], second)
        for k in range(hubs):
            valid[first_group, first_slot, k] = first[k]
            valid[second_group, second_slot, k] = second[k]
