"""Kernels: the hub that each customer chooses for its flow on each edge.

It has a *share* for each such flow in each hub on its group's shortlist: its multiplier for using
the hub only if that is open. A share is what a trial exceeds the hub's shift by; see `projection`.
Trials are by customer, slot and place on the shortlist. Money is for each unit of flow.
"""

# mypy: disable-error-code="arg-type, assignment, call-overload, operator, return-value"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, ShortCube, ShortVector, Vector
from hubctl.methods.common.extremes import greater, lesser
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.grouped.groups import Groups
from hubctl.methods.lagrangian.design.grouped.shortlists import Shortlists
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import PAID, PAYERS, TOP

DEPTH = np.float32(22.0)  # the logarithm of a choice counts as no further down than this
FAR = 1e30  # a cost in single precision, in place of an infinite one
ZERO = np.float32(0)


class Shares(NamedTuple):
    """The customers with their multipliers, which change in place."""

    groups: Groups
    lists: Shortlists
    weight: Vector  # by customer
    access: Cube  # by side, customer and hub. Slots for arriving flow have the second side
    trial: ShortCube
    previous: ShortCube  # the shares before the last round


class Sums(NamedTuple):
    """The subproblem's results, as in `PairSums`. All but the slacks are in money."""

    cost: Vector  # a single number
    paid: Vector
    idle: Vector
    avoiding: Vector
    slack: Matrix  # by customer and hub: the least of any of its flows


@step
def _exp(log: float) -> float:
    """Within half a percent down to exp(-5), and smooth. Unlike a call, it vectorises."""
    small = log * np.float32(1 / 64)
    value = np.float32(1) + small * (np.float32(1) + small * np.float32(0.5))
    for _ in range(6):
        value *= value
    return value


@step
def _gather(by_hub: Vector, listed: Indices, by_place: ShortVector) -> None:
    for a in range(len(listed)):
        by_place[a] = min(by_hub[listed[a]], FAR)


@kernel
def choose(
    shares: Shares,
    batch: Indices,
    potentials: ShortCube,
    shifts: Vector,
    step: Step,
    wanted: ShortCube,
    usage: Matrix,
) -> None:
    """Let the members of a batch of groups choose, and give them their next trials.

    It adds to `wanted`, the share of each edge's flow by place, and to the customers' `usage`.
    """
    groups, lists = shares.groups, shares.lists
    _, slots, width = potentials.shape
    coldness = np.float32(1 / step.temperature)
    size = np.float32(step.size)
    momentum = np.float32(step.momentum)
    # By place on the shortlist
    shift = np.empty(width, np.float32)
    access = np.empty((len(shares.access), width), np.float32)
    logs = np.empty(width, np.float32)
    weights = np.empty(width, np.float32)
    used = np.empty(width, np.float32)
    for group in batch:
        count = lists.length[group]
        listed = lists.hubs[group, :count]
        _gather(shifts, listed, shift)
        for c in groups.members[groups.start[group] : groups.start[group + 1]]:
            for side in range(len(access)):
                _gather(shares.access[side, c], listed, access[side])
            for a in range(count):
                used[a] = 0
            for slot in range(slots):
                if groups.traffic[c, slot] == 0:
                    continue
                own_access = access[slot // len(potentials)]
                trial, previous = shares.trial[c, slot], shares.previous[c, slot]
                potential, own_wanted = potentials[group, slot], wanted[group, slot]

                least = np.float32(np.inf)
                for a in range(count):
                    logs[a] = own_access[a] + potential[a] + max(trial[a] - shift[a], ZERO)
                    least = min(least, logs[a])
                total = ZERO
                for a in range(count):
                    logs[a] = max((least - logs[a]) * coldness, -DEPTH)
                    weights[a] = _exp(logs[a])
                    total += weights[a]

                log_total = np.log(total)
                for a in range(count):
                    share = max(trial[a] - shift[a], ZERO)
                    move = momentum * (share - previous[a]) + size * (logs[a] - log_total)
                    trial[a] = share + move
                    previous[a] = share
                part = np.float32(groups.parts[c, slot]) / total
                traffic = np.float32(groups.traffic[c, slot]) / total
                for a in range(count):
                    own_wanted[a] += part * weights[a]
                    used[a] += traffic * weights[a]
            for a in range(count):
                usage[c, listed[a]] = used[a]


@kernel
def tally(shares: Shares, batch: Indices, shifts: Vector, sums: Matrix) -> None:
    """Add up, by hub: what is paid at its shift, the flow that pays, and the highest trial."""
    groups, lists = shares.groups, shares.lists
    _, slots, width = shares.trial.shape
    shift = np.empty(width, np.float32)
    own_sums = np.empty((3, width), np.float32)
    paid, payers, top = own_sums[PAID], own_sums[PAYERS], own_sums[TOP]
    for group in batch:
        count = lists.length[group]
        listed = lists.hubs[group, :count]
        _gather(shifts, listed, shift)
        for c in groups.members[groups.start[group] : groups.start[group + 1]]:
            for a in range(count):
                paid[a] = payers[a] = 0
                top[a] = -np.inf
            for slot in range(slots):
                traffic = np.float32(groups.traffic[c, slot])
                if traffic == 0:
                    continue
                trial = shares.trial[c, slot]
                for a in range(count):
                    paid[a] += traffic * max(trial[a] - shift[a], ZERO)
                    payers[a] += traffic if trial[a] > shift[a] else ZERO
                    top[a] = greater(top[a], trial[a])
            for a, k in enumerate(listed):
                sums[k, PAID] += shares.weight[c] * paid[a]
                sums[k, PAYERS] += shares.weight[c] * payers[a]
                sums[k, TOP] = max(sums[k, TOP], top[a])


@step
def _two_least(costs: Vector) -> tuple[int, float, float]:
    """The cheapest hub, its cost, and the least cost without it."""
    least = np.inf
    for k in range(len(costs)):
        least = min(least, costs[k])
    cheapest = 0
    for k in range(len(costs)):
        cheapest = max(cheapest, k if costs[k] == least else 0)
    costs[cheapest] = np.inf
    second = np.inf
    for k in range(len(costs)):
        second = min(second, costs[k])
    costs[cheapest] = least
    return cheapest, least, second


@kernel
def add_sums(shares: Shares, ends: IndexMatrix, valid: Matrix, shifts: Vector, sums: Sums) -> None:
    """Add the flows at some ends of edges, each a group and a slot, at their valid potentials.

    Every customer must have some hub within reach for each of its flows.
    """
    groups, lists = shares.groups, shares.lists
    hubs = valid.shape[1]
    costs = np.empty(hubs)
    for end in range(len(ends)):
        group, slot = ends[end, 0], ends[end, 1]
        listed = lists.hubs[group, : lists.length[group]]
        for c in groups.members[groups.start[group] : groups.start[group + 1]]:
            flow = shares.weight[c] * groups.traffic[c, slot]
            if flow == 0:
                continue
            access, trial = shares.access[slot // len(lists.length), c], shares.trial[c, slot]
            for k in range(hubs):
                costs[k] = access[k] + valid[end, k]
            least_listed = FAR
            for a in range(len(listed)):
                k = np.uint64(listed[a])
                costs[k] += max(trial[a] - shifts[k], 0.0)
                least_listed = min(least_listed, costs[k])

            cheapest, least, second = _two_least(costs)
            sums.cost[0] += flow * least
            sums.avoiding[cheapest] += flow * (second - least)
            for a in range(len(listed)):
                k = np.uint64(listed[a])
                share = max(trial[a] - shifts[k], 0.0)
                sums.paid[k] += flow * share
                sums.idle[k] += flow * min(share, costs[k] - least)
            slack = sums.slack[c]
            for k in range(hubs):
                slack[k] = lesser(slack[k], access[k] + valid[end, k] - least_listed)
