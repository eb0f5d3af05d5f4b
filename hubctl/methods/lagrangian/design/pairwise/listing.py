"""Kernels: a pair's usage under a deadline, by listing its routes one by one.

The shortcuts of `usage` would count late routes too. Here a depth-first search from the origin
finds those in time, and labels from the destination tell it which turns cannot lead to one.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.pairwise.labels import Labels, Trip, least_in_time
from hubctl.methods.lagrangian.design.pairwise.usage import Arcs, Usage, Window, weigh

MOST_STEPS = 300  # of listing one pair's routes


class Walk(NamedTuple):
    """The stack of the depth-first search, by depth. The origin has depth 0."""

    place: Indices  # of the hub, among those in the window
    next_place: Indices  # the one to try next from here
    cost: Vector  # from the origin, with the hub's price
    time: Vector  # from the origin
    weight: Vector  # of the routes found so far that start this way
    arc_weights: Matrix  # by two places, not by depth: of the routes over that link


def make_walk(hubs: int) -> Walk:
    """Room for listing one pair's routes among so many hubs."""
    return Walk(
        place=np.zeros(hubs + 1, np.int64),
        next_place=np.zeros(hubs + 1, np.int64),
        cost=np.zeros(hubs + 1),
        time=np.zeros(hubs + 1),
        weight=np.zeros(hubs + 1),
        arc_weights=np.zeros((hubs, hubs)),
    )


@step
def _reset(usage: Usage, arc_weights: Matrix, label_counts: Indices) -> int:
    """Put the hubs with a label in the window, with no usage yet, and return their number."""
    count = 0
    for k in range(len(label_counts)):
        if label_counts[k] > 0:
            usage.near[count] = k
            count += 1
    for a in range(count):
        usage.hub[a] = usage.first[a] = usage.last[a] = 0.0
        usage.before[a] = usage.after[a] = 1.0
        for b in range(count):
            arc_weights[a, b] = 0.0
    return count


@step
def _has_passed(places: Indices, depth: int, place: int) -> bool:
    """Whether the walk down to this depth has been at a place."""
    has_passed = False
    for earlier in range(1, depth + 1):
        has_passed |= places[earlier] == place
    return has_passed


@routine
def list_routes(
    usage: Usage,
    walk: Walk,
    labels: Labels,
    trip: Trip,
    hub_price: Vector,
    window: Window,
    transit: bool,
) -> tuple[int, float, int]:
    """Fill in the hubs' usage from each route in the window that is in time.

    The trip and its labels start at the destination. Returns the number of hubs in the window, the
    weight of all routes, and the steps taken. The list is cut short at `MOST_STEPS`.
    """
    head, tail = trip.far, trip.near
    count = _reset(usage, walk.arc_weights, labels.count)
    walk.next_place[0] = 0
    walk.weight[0] = 0.0
    depth = 0
    steps = 0
    while True:
        a = walk.place[depth]
        b = walk.next_place[depth]
        is_exhausted = b == count or steps >= MOST_STEPS or (depth == 2 and not transit)
        if is_exhausted and depth == 0:
            return count, walk.weight[0], steps
        if is_exhausted:  # step back, and credit the hub and its leg with the routes over them
            weight = walk.weight[depth]
            usage.hub[a] += weight
            if depth == 1:
                usage.first[a] += weight
            else:
                walk.arc_weights[walk.place[depth - 1], a] += weight
            depth -= 1
            walk.weight[depth] += weight
            continue

        walk.next_place[depth] = b + 1
        l = usage.near[b]
        if depth == 0:
            cost = head.access[l]
            time = trip.far_time[l]
        else:
            k = usage.near[a]
            cost = walk.cost[depth] + head.transfer[k, l]
            time = walk.time[depth] + trip.link_time[l, k]
        if cost + least_in_time(labels, l, trip.deadline - time) > window.limit:
            continue
        if _has_passed(walk.place, depth, b):
            continue

        depth += 1
        steps += 1
        walk.place[depth] = b
        walk.next_place[depth] = 0
        walk.cost[depth] = cost + hub_price[l]
        walk.time[depth] = time
        walk.weight[depth] = 0.0
        if time + trip.near_time[l] <= trip.deadline:  # the route may end at this hub
            walk.weight[depth] = weigh(window, walk.cost[depth] + tail.access[l])
            usage.last[b] += walk.weight[depth]


@step
def list_arcs(arcs: Arcs, arc_weights: Matrix, count: int, two_way: bool) -> None:
    """Fill in the arcs that the listed routes use, each with the slack that gives it their weight.

    The heavier direction of a two-way link stands for both.
    """
    found = 0
    for a in range(count):
        arcs.start[a] = found
        for b in range(count):
            forth = arc_weights[a, b]
            back = arc_weights[b, a] if two_way else 0.0
            wins_tie = forth == back and forth > 0 and a < b
            if forth > back or wins_tie:
                arcs.end[found] = b
                arcs.slack[found] = -np.log(forth + back)
                found += 1
    arcs.start[count] = found
