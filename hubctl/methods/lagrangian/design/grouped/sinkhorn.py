"""Kernels: the potentials of the edges, by group, slot and place on the group's shortlist.

They are the duals of a transport problem for each edge: its flow leaves the hubs of one group and
arrives at those of the other. The ascent is Sinkhorn's iteration, with momentum.

The bits of a float, read as an integer, are close to a linear function of its logarithm
(Schraudolph, 1999). That is exact enough for an ascent, so exponents are kept *in bits*.
"""

# mypy: disable-error-code="arg-type, assignment, call-overload, operator, return-value"

import numpy as np

from hubctl.core.arrays import (
    IndexMatrix,
    Indices,
    MaskMatrix,
    Matrix,
    ShortCube,
    ShortMatrix,
    Vector,
)
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.grouped.shortlists import Shortlists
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
def _transport(
    transfer: ShortMatrix, starts: Indices, ends: ShortMatrix, marginals: ShortMatrix, count: int
) -> float:
    """Fill in how much of an edge's flow leaves and arrives at each hub, and return the total.

    `transfer` is by hub and by place among the `count` hubs of the second end, and `starts` are the
    hubs of the first. `ends` has the potentials by side and place. It is in bits, like `transfer`.
    The marginals must start at zero.
    """
    total = np.float32(0)
    far_end, arriving = ends[1], marginals[1]
    for a in range(len(starts)):
        own = ends[0, a]
        paths = transfer[starts[a]]
        leaving = np.float32(0)
        for b in range(count):
            flow = _exp(own + far_end[b] - paths[b])
            leaving += flow
            arriving[b] += flow
        marginals[0, a] = leaving
        total += leaving
    return total


@kernel
def ascend(
    value: ShortCube,
    velocity: ShortCube,
    lists: Shortlists,
    edges: IndexMatrix,
    wanted: ShortCube,
    transfer: ShortMatrix,
    step: Step,
) -> None:
    """Move these edges' potentials in place, toward the marginals that the customers want."""
    width = value.shape[2]
    temperature = np.float32(step.temperature)
    size = np.float32(step.size)
    momentum = np.float32(step.momentum)
    ends = np.zeros((2, width), np.float32)
    marginals = np.zeros((2, width), np.float32)
    to_second = np.empty((len(transfer), width), np.float32)
    for edge in range(len(edges)):
        first, second = edges[edge, 0], edges[edge, 2]
        if edge == 0 or second != edges[edge - 1, 2]:  # edges come sorted by that
            for k in range(len(transfer)):
                for b in range(lists.length[second]):
                    to_second[k, b] = transfer[k, np.uint64(lists.hubs[second, b])]
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for a in range(lists.length[group]):
                ends[side, a] = value[group, slot, a] * (BITS_PER_LOG / temperature) + BITS_PER_END
                marginals[side, a] = 0
        starts = lists.hubs[first, : lists.length[first]]
        total = _transport(to_second, starts, ends, marginals, lists.length[second])

        drop = temperature * _log(total) / np.float32(2)  # at both ends, which makes the total 1
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for a in range(lists.length[group]):
                carried = marginals[side, a] / total
                push = _log(wanted[group, slot, a] + FAINT) - _log(carried + FAINT)
                push = min(max(push, -KICK), KICK)
                move = momentum * velocity[group, slot, a] + size * push
                velocity[group, slot, a] = move
                value[group, slot, a] += move - drop


@step
def _highest_valid(paths: Matrix, hubs: Indices, near: Vector, far: Vector) -> None:
    """Fill `far`, by hub, with the highest potentials that are valid with those at the near end.

    That has the potentials `near` at these `hubs`, from which the `paths` lead.
    """
    for l in range(len(far)):
        far[l] = np.inf
    for a in range(len(hubs)):
        own = near[a]
        onward = paths[hubs[a]]
        for l in range(len(far)):
            far[l] = lesser(far[l], onward[l] - own)


@kernel
def validate(
    value: ShortCube, lists: Shortlists, edges: IndexMatrix, paths: Matrix, paths_back: Matrix
) -> Matrix:
    """By edge and hub: a potential for the first end near `value`. The second gets its negative.

    No two hubs differ in it by more than the path between them, since no two differ by more in a
    cone around one hub, nor in the least of several. That takes paths without shortcuts.
    """
    hubs = len(paths)
    valid = np.empty((len(edges), hubs))
    near = np.empty(value.shape[2])
    of_second = np.empty(hubs)
    for edge in range(len(edges)):
        first, first_slot = edges[edge, 0], edges[edge, 1]
        second, second_slot = edges[edge, 2], edges[edge, 3]
        starts = lists.hubs[first, : lists.length[first]]
        ends = lists.hubs[second, : lists.length[second]]
        of_first = valid[edge]

        # The first end takes half of what is spare, and the second end the rest.
        for b in range(len(ends)):
            near[b] = value[second, second_slot, b]
        _highest_valid(paths_back, ends, near, of_first)
        for a in range(len(starts)):
            near[a] = (of_first[starts[a]] + value[first, first_slot, a]) / 2
        _highest_valid(paths, starts, near, of_second)

        # Beyond the shortlists, each end gets half of what the other can do without.
        for b in range(len(ends)):
            near[b] = of_second[ends[b]]
        _highest_valid(paths_back, ends, near, of_first)
        for k in range(hubs):
            of_first[k] = (of_first[k] - of_second[k]) / 2
    return valid


@kernel
def fill_in(
    value: ShortCube, lists: Shortlists, is_new: MaskMatrix, edges: IndexMatrix, paths: Matrix
) -> None:
    """Give each hub that `is_new` on a shortlist about the potentials that `validate` gave it.

    Paths are taken to cost the same both ways, which is near enough for a start.
    """
    for edge in range(len(edges)):
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            other, other_slot = edges[edge, 2 - 2 * side], edges[edge, 3 - 2 * side]
            for a in range(lists.length[group]):
                if not is_new[group, a]:
                    continue
                onward = paths[lists.hubs[group, a]]
                highest = np.inf
                for b in range(lists.length[other]):
                    if not is_new[other, b]:
                        path = onward[lists.hubs[other, b]]
                        highest = min(highest, path - value[other, other_slot, b])
                lowest = -np.inf
                for b in range(lists.length[group]):
                    if not is_new[group, b]:
                        lowest = max(lowest, value[group, slot, b] - onward[lists.hubs[group, b]])
                if highest < np.inf and lowest > -np.inf:
                    value[group, slot, a] = (highest + lowest) / 2
