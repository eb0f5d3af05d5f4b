"""Kernels: how much a pair uses each resource, if it takes each route with weight exp(-cost / T).

Only routes within a window of the cheapest count. Nothing here affects the validity of a bound.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, ShortIndices, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.pairwise.routes import (
    PairRoutes,
    first_cost,
    hub_cost,
    last_cost,
)


class Window(NamedTuple):
    best: float
    limit: float
    coldness: float  # one over the temperature


class Arcs(NamedTuple):
    """The links in the window, grouped by the hub that they leave."""

    start: ShortIndices
    end: ShortIndices
    slack: Vector  # of the best route over the link, in temperatures
    weight: Vector  # of that route


class Usage(NamedTuple):
    """Weights, not yet divided by their total. A hub is known by its place in `near`.

    All routes over an arc weigh `before` at its start times its weight times `after` at its end.
    """

    near: Indices  # the hubs in the window
    hub: Vector
    first: Vector
    last: Vector
    before: Vector
    after: Vector
    arcs: Arcs


@routine
def make_usage(count: int) -> Usage:
    most, sums = count * count + 1, np.ones((5, count))
    start, end = np.zeros(count + 1, np.uint32), np.zeros(most, np.uint32)
    arcs = Arcs(start, end, np.zeros(most), np.zeros(most))
    return Usage(np.zeros(count + 1, np.int64), sums[0], sums[1], sums[2], sums[3], sums[4], arcs)


@step
def find_usage(
    usage: Usage, routes: PairRoutes, window: Window, transit: bool
) -> tuple[int, float]:
    """Returns the number of hubs in the window, and the weight of all routes."""
    near, count = usage.near, 0
    for k in range(len(routes.hub_price)):
        near[count] = k
        count += hub_cost(routes, k, transit) <= window.limit
    if transit:
        _sort(near, count, routes.head.through)
    _find_arcs(usage, routes, window, count)
    if transit:
        return count, _over_paths(usage, routes, window, count)
    return count, _over_single_links(usage, routes, window, count)


@step
def weigh(window: Window, cost: float) -> float:
    slack = (min(cost, window.limit) - window.best) * window.coldness
    return _decay(slack) * (cost <= window.limit)


@step
def _decay(slack: float) -> float:
    """exp(-slack) to four digits within any window, in a form that vectorises."""
    x = slack / 32
    root = 1 - x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x / 120))))
    for _ in range(5):
        root *= root
    return root


@step
def _sort(hubs: Indices, count: int, key: Vector) -> None:
    for done in range(1, count):
        hub, at = hubs[done], np.uint64(done)
        own = key[hub]
        while at and key[np.uint64(hubs[at - np.uint64(1)])] > own:
            hubs[at] = hubs[at - np.uint64(1)]
            at -= np.uint64(1)
        hubs[at] = hub


@step
def _find_arcs(usage: Usage, routes: PairRoutes, window: Window, count: int) -> None:
    head, tail, arcs, found = routes.head, routes.tail, usage.arcs, np.uint64(0)
    for a in range(count):
        k = usage.near[a]
        arcs.start[a], room, row = found, window.limit - head.through[k], head.transfer[k]
        for b in range(count if tail.linked[k] <= room else 0):
            l = np.uint64(usage.near[b])
            arcs.end[found] = b
            arcs.slack[found] = spare = room - (row[l] + tail.through[l])
            found += np.uint64(spare >= 0)
    arcs.start[count], width = found, window.limit - window.best
    for arc in range(found):
        arcs.slack[arc] = slack = (width - arcs.slack[arc]) * window.coldness
        arcs.weight[arc] = _decay(slack)


@step
def _over_single_links(usage: Usage, routes: PairRoutes, window: Window, count: int) -> float:
    arcs, total = usage.arcs, 0.0
    for a in range(count):
        k = usage.near[a]
        usage.first[a] = usage.last[a] = weigh(
            window, routes.head.through[k] + routes.tail.access[k]
        )
    for a in range(count):
        leaving = 0.0
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            leaving += arcs.weight[arc]
            usage.last[arcs.end[arc]] += arcs.weight[arc]
        usage.hub[a] = leaving
    for a in range(count):
        usage.first[a] += usage.hub[a]
        usage.hub[a] += usage.last[a]
        total += usage.last[a]
    return total


@step
def _over_paths(usage: Usage, routes: PairRoutes, window: Window, count: int) -> float:
    """Dial's (1971) loading: only arcs that lead away from the origin count, so no path cycles."""
    arcs, before, after, total = usage.arcs, usage.before, usage.after, 0.0
    for a in range(count):
        k = usage.near[a]
        usage.hub[a] = 1 / weigh(window, min(hub_cost(routes, k, True), window.limit))
        before[a] = usage.first[a] = weigh(window, first_cost(routes, k))
        usage.last[a], after[a] = weigh(window, last_cost(routes, k)), 0.0
    for a in range(count):
        before[a] = ways = max(before[a] * usage.hub[a], 1.0)
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            before[arcs.end[arc]] += ways * arcs.weight[arc] * (arcs.end[arc] > a)
    for a in range(count - 1, -1, -1):
        onward = usage.last[a]
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            onward += arcs.weight[arc] * after[arcs.end[arc]]
        after[a] = max(onward * usage.hub[a], 1.0)
    for a in range(count):
        usage.hub[a] = before[a] * after[a] / usage.hub[a]
        usage.first[a] *= after[a]
        usage.last[a] *= before[a]
        total += usage.last[a]
    return total
