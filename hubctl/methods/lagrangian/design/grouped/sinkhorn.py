"""Kernels: the potentials of the edges, by group, slot and hub.

They are the duals of a transport problem for each edge: its flow leaves the hubs of one group and
arrives at those of the other. The ascent is Sinkhorn's iteration, with momentum.
"""

# mypy: disable-error-code="arg-type, assignment, call-overload, operator, return-value"

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, MaskMatrix, Matrix, ShortCube, ShortMatrix
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.family import Step

FAINT = np.float32(1e-8)  # a share of an edge's flow that moves no potential
KICK = np.float32(4.0)  # the most that a potential is pushed in one round, in steps
# The bits of a float are close to its logarithm (Schraudolph, 1999), which is all an ascent needs.
BITS, ONE = np.float32(2**23 / np.log(2)), np.float32(127 * 2**23)
HALF = ONE / np.float32(2)  # each end of an edge brings half of that offset
CEILING = np.float32(200 * 2**23)


def in_bits(paths: Matrix, temperature: float) -> ShortMatrix:
    return np.minimum(paths * (float(BITS) / temperature), 1e37).astype(np.float32)


@step
def _exp(bits: float) -> float:
    return np.int32(min(max(bits, np.float32(2**23)), CEILING)).view(np.float32)


@step
def _log(value: float) -> float:
    return (np.float32(np.float32(value).view(np.int32)) - ONE) / BITS


@step
def _transport(transfer: ShortMatrix, ends: ShortMatrix, marginals: ShortMatrix) -> float:
    """How much of an edge's flow leaves and arrives at each hub, and in all. Inputs are in bits."""
    total = np.float32(0)
    for k in range(len(transfer)):
        own, leaving = ends[0, k], np.float32(0)
        for l in range(len(transfer)):
            flow = _exp(own + ends[1, l] - transfer[k, l])
            leaving += flow
            marginals[1, l] += flow
        marginals[0, k], total = leaving, total + leaving
    return total


@kernel
def ascend(
    potentials: tuple[ShortCube, ShortCube],
    edges: IndexMatrix,
    wanted: ShortCube,
    transfer: ShortMatrix,
    step: Step,
) -> None:
    """Move values and velocities in place, toward the marginals that the customers want."""
    (value, velocity), hubs = potentials, len(transfer)
    heat, size, momentum = (
        np.float32(step.temperature),
        np.float32(step.size),
        np.float32(step.momentum),
    )
    ends, marginals = np.zeros((2, hubs), np.float32), np.zeros((2, hubs), np.float32)
    for edge in range(len(edges)):
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for k in range(hubs):
                ends[side, k] = value[group, slot, k] * (BITS / heat) + HALF
                marginals[side, k] = 0
        total = _transport(transfer, ends, marginals)
        drop = heat * _log(total) / np.float32(2)  # at both ends, which makes the total 1
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for k in range(hubs):
                carried = marginals[side, k] / total
                push = _log(wanted[group, slot, k] + FAINT) - _log(carried + FAINT)
                move = momentum * velocity[group, slot, k] + size * min(max(push, -KICK), KICK)
                velocity[group, slot, k] = move
                value[group, slot, k] += move - drop


@step
def _most(paths: Matrix, ends: Matrix, is_used: MaskMatrix, side: int, group: int) -> None:
    """The highest potentials at the far end that are valid with those at this `side`."""
    for l in range(len(paths)):
        ends[1 - side, l] = np.inf
    for k in range(len(paths)):
        own = ends[side, k]
        for l in range(len(paths) if is_used[group, k] else 0):
            ends[1 - side, l] = min(ends[1 - side, l], paths[k, l] - own)


@kernel
def validate(
    value: ShortCube,
    edges: IndexMatrix,
    paths: tuple[Matrix, Matrix],
    is_used: MaskMatrix,
    valid: Cube,
) -> None:
    """Fill `valid` with potentials that hold for the hubs that each group may use.

    `paths` are there and back. The first end takes half of what is spare, and the other the rest.
    """
    ends = np.empty((2, value.shape[2]))
    for edge in range(len(edges)):
        g, s, h, t = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        for k in range(ends.shape[1]):
            ends[1, k] = value[h, t, k]
        _most(paths[1], ends, is_used, 1, h)
        for k in range(ends.shape[1]):
            ends[0, k] = (ends[0, k] + value[g, s, k]) / 2
        _most(paths[0], ends, is_used, 0, g)
        for k in range(ends.shape[1]):
            valid[g, s, k], valid[h, t, k] = ends[0, k], ends[1, k]
