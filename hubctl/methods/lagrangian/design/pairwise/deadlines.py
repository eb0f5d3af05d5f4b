"""Kernels: one pair's routes that are in time, by Pareto labels of cost and time.

Most pairs are never late on a route that they would take. So a pair goes without its deadline,
which is a relaxation, until the subproblem finds its cheapest route late. Its `lateness` then
becomes the share of the usual window within which its routes are few enough to be listed.

Everything here expects `find_routes` to have been called without a window.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.pairwise.routes import Graph, PairRoutes, Side
from hubctl.methods.lagrangian.design.pairwise.usage import Usage, Window, weigh
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs

MOST_LABELS = 10  # at one hub. Beyond them two are merged into their best of both, a relaxation
MOST_STEPS = 300  # of listing one pair's routes


class Clock(NamedTuple):
    """Times, by node and hub but for the last two."""

    collect: Matrix
    deliver: Matrix
    reach: Matrix  # the least from the node to the hub
    onward: Matrix  # and from the hub to the node
    forth: Matrix  # on links
    back: Matrix  # its transpose


class Labels(NamedTuple):
    """By hub: the ways from there to one end, the hub's own price included."""

    count: Indices
    cost: Matrix
    time: Matrix
    is_fresh: MaskMatrix  # not yet extended over the links


class Trip(NamedTuple):
    """A pair, seen from the end at which labels start."""

    near: Side
    far: Side
    near_time: Vector  # of the access leg, by hub
    far_time: Vector
    least_time: Vector  # between the far end and the hub, over any links
    link_time: Matrix  # away from the near end
    deadline: float


class Walk(NamedTuple):
    """A depth-first search, by depth."""

    steps: IndexMatrix  # the hub's place among those in the window, and the next place to try
    sums: Matrix  # cost and time so far, and the weight of the routes from here on
    arcs: Matrix  # weights, by two places


class Timer(NamedTuple):
    clock: Clock
    labels: Labels
    walk: Walk


def make_timer(clock: Clock | None) -> Timer | None:
    """With room to work in, which each thread needs for itself."""
    if clock is None:
        return None
    count = len(clock.forth)
    shape = count, MOST_LABELS
    labels = Labels(
        np.zeros(count, np.int64), np.zeros(shape), np.zeros(shape), np.zeros(shape, np.bool_)
    )
    walk = Walk(
        np.zeros((2, count + 1), np.int64), np.zeros((3, count + 1)), np.zeros((count, count))
    )
    return Timer(clock, labels, walk)


@step
def _trip_of(routes: PairRoutes, clock: Clock, pairs: Pairs, pair: int, back: bool) -> Trip:
    """With `back`, labels start at the destination. It counts no references: call it from steps."""
    (collect, deliver, reach, onward, forth, reverse), head, tail = clock, routes.head, routes.tail
    origin, end, deadline = pairs.origin[pair], pairs.destination[pair], pairs.deadline[pair]
    if back:
        return Trip(tail, head, deliver[end], collect[origin], reach[origin], reverse, deadline)
    return Trip(head, tail, collect[origin], deliver[end], onward[end], forth, deadline)


@step
def _insert(labels: Labels, k: int, cost: float, time: float) -> None:
    kept, closest = 0, 0
    for at in range(labels.count[k]):
        if labels.cost[k, at] <= cost and labels.time[k, at] <= time:
            return
    for at in range(labels.count[k]):
        if labels.cost[k, at] < cost or labels.time[k, at] < time:
            labels.cost[k, kept], labels.time[k, kept] = labels.cost[k, at], labels.time[k, at]
            labels.is_fresh[k, kept] = labels.is_fresh[k, at]
            if abs(labels.cost[k, kept] - cost) < abs(labels.cost[k, closest] - cost):
                closest = kept
            kept += 1
    labels.count[k] = min(kept + 1, MOST_LABELS)
    if kept == MOST_LABELS:
        kept, cost, time = (
            closest,
            min(cost, labels.cost[k, closest]),
            min(time, labels.time[k, closest]),
        )
    labels.cost[k, kept], labels.time[k, kept], labels.is_fresh[k, kept] = cost, time, True


@step
def _arrive(
    labels: Labels, trip: Trip, k: int, way: tuple[float, float], best: float, window: float
) -> float:
    """Keep a way to hub k if it may lead to a route in the window. Returns the best cost since."""
    (cost, time), far = way, trip.far
    least = cost + min(far.access[k], far.linked[k])
    if least > best + window or least == np.inf or time + trip.least_time[k] > trip.deadline:
        return best
    _insert(labels, k, cost, time)
    return min(best, cost + far.access[k]) if time + trip.far_time[k] <= trip.deadline else best


@routine
def _find_labels(
    labels: Labels,
    trip: Trip,
    hub_price: Vector,
    fallback_cost: float,
    window: float,
    transit: bool,
) -> float:
    """The least cost in time, or `fallback_cost`. Labels are complete within the window."""
    best, near, count = fallback_cost, trip.near, len(hub_price)
    for k in range(count):
        labels.count[k] = 0
        best = _arrive(
            labels, trip, k, (near.access[k] + hub_price[k], trip.near_time[k]), best, window
        )
    is_changing = True
    while is_changing:
        is_changing = False
        for k in range(count):
            for at in range(labels.count[k] if transit else 1):
                cost, time = near.access[k] + hub_price[k], trip.near_time[k]
                if transit:
                    if not labels.is_fresh[k, at]:
                        continue
                    cost, time = labels.cost[k, at], labels.time[k, at]
                    labels.is_fresh[k, at], is_changing = False, True
                if (
                    cost + trip.far.linked[k] > best + window
                    or time + trip.least_time[k] > trip.deadline
                ):
                    continue
                for l in range(count):
                    way = cost + near.transfer[k, l] + hub_price[l], time + trip.link_time[k, l]
                    best = _arrive(labels, trip, l, way, best, window)
    return best


@step
def _least_in_time(labels: Labels, k: int, time_left: float) -> float:
    least = np.inf
    for at in range(labels.count[k]):
        least = min(least, labels.cost[k, at] if labels.time[k, at] <= time_left else np.inf)
    return least


@routine
def _list_routes(
    usage: Usage,
    walk: Walk,
    labels: Labels,
    trip: Trip,
    hub_price: Vector,
    window: Window,
    transit: bool,
) -> tuple[int, float, int]:
    """Usage from each route in the window that is in time, given labels from the destination.

    Returns the number of hubs in the window, the weight of all routes, and the steps taken.
    """
    head, near, count = trip.far, usage.near, 0
    for k in range(len(hub_price)):
        near[count] = k
        count += labels.count[k] > 0
    for a in range(count):
        usage.hub[a] = usage.first[a] = usage.last[a] = 0.0
        usage.before[a] = usage.after[a] = 1.0
        for b in range(count):
            walk.arcs[a, b] = 0.0
    place, following, cost, time, below = (
        walk.steps[0],
        walk.steps[1],
        walk.sums[0],
        walk.sums[1],
        walk.sums[2],
    )
    depth = following[0] = steps = 0
    below[0] = 0.0
    while depth or (following[0] < count and steps < MOST_STEPS):
        b, a = following[depth], place[depth]
        if b == count or steps >= MOST_STEPS or (depth == 2 and not transit):
            usage.hub[a] += below[depth]
            if depth == 1:
                usage.first[a] += below[depth]
            else:
                walk.arcs[place[depth - 1], a] += below[depth]
            depth -= 1
            below[depth] += below[depth + 1]
            continue
        following[depth], l = b + 1, near[b]
        spent = cost[depth] + head.transfer[near[a], l] if depth else head.access[l]
        taken = time[depth] + trip.link_time[l, near[a]] if depth else trip.far_time[l]
        if spent + _least_in_time(labels, l, trip.deadline - taken) > window.limit:
            continue
        is_loop = False
        for before in range(1, depth + 1):
            is_loop |= place[before] == b
        if not is_loop:
            depth, steps = depth + 1, steps + 1
            place[depth], following[depth], cost[depth], time[depth] = (
                b,
                0,
                spent + hub_price[l],
                taken,
            )
            is_in_time = taken + trip.near_time[l] <= trip.deadline
            below[depth] = weigh(window, cost[depth] + trip.near.access[l]) * is_in_time
            usage.last[b] += below[depth]
    return count, below[0], steps


@step
def _list_arcs(usage: Usage, walk: Walk, count: int, two_way: bool) -> None:
    """The heavier direction of a two-way link stands for both."""
    arcs, found = usage.arcs, 0
    for a in range(count):
        arcs.start[a] = found
        for b in range(count):
            weight, back = walk.arcs[a, b], walk.arcs[b, a] * two_way
            if weight > back or (weight == back > 0 and a < b):
                arcs.end[found], arcs.slack[found] = b, -np.log(weight + back)
                found += 1
    arcs.start[count] = found


@step
def usage_in_time(
    usage: Usage,
    timer: Timer,
    routes: PairRoutes,
    graph: Graph,
    pairs: Pairs,
    pair: int,
    terms: tuple[float, float, float],
) -> tuple[int, float, float]:
    """As `find_usage`, and then the least cost in time.

    The terms are the cost of the pair's other options, the window's width and its coldness. A
    pair's share of that width narrows until its routes can be listed, and widens again while they
    are few.
    """
    (clock, labels, walk), (fallback_cost, width, coldness) = timer, terms
    trip, prices = _trip_of(routes, clock, pairs, pair, True), routes.hub_price
    best = _find_labels(
        labels, trip, prices, fallback_cost, width * pairs.lateness[pair], graph.transit
    )
    while best < np.inf:
        share = pairs.lateness[pair]
        narrow = Window(best, best + share * width, coldness)
        hubs, routed, steps = _list_routes(usage, walk, labels, trip, prices, narrow, graph.transit)
        if steps < MOST_STEPS or share < 0.1:
            pairs.lateness[pair] = min(share * (1.1 if 2 * steps < MOST_STEPS else 1.0), 1.0)
            _list_arcs(usage, walk, hubs, graph.two_way)
            return hubs, routed, best
        pairs.lateness[pair] = 0.8 * share
    return 0, 0.0, best


@step
def cost_in_time(
    timer: Timer,
    routes: PairRoutes,
    pairs: Pairs,
    pair: int,
    costs: tuple[float, float],
    by_hub: Matrix,
    transit: bool,
) -> float:
    """The least, given the cost of the pair's other options and the least without the deadline.

    `by_hub` has the least costs by first hub and by last, and is raised to those in time.
    """
    (fallback_cost, best), labels, prices = costs, timer.labels, routes.hub_price
    if not pairs.lateness[pair]:
        nearly, trip = best * (1 + 1e-12) + 1e-300, _trip_of(routes, timer.clock, pairs, pair, True)
        if (
            best == fallback_cost
            or _find_labels(labels, trip, prices, nearly, 0.0, transit) < nearly
        ):
            return best
        pairs.lateness[pair] = 1.0
    for side in range(2):
        trip = _trip_of(routes, timer.clock, pairs, pair, side == 0)
        best = max(best, _find_labels(labels, trip, prices, fallback_cost, np.inf, transit))
        for k in range(len(prices)):
            onward = _least_in_time(labels, k, trip.deadline - trip.far_time[k])
            by_hub[side, k] = max(by_hub[side, k], trip.far.access[k] + onward)
    for k in range(len(prices)):
        by_hub[0, k], by_hub[1, k] = max(by_hub[0, k], best), max(by_hub[1, k], best)
    return best
