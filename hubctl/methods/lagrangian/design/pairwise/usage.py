"""Kernels: how much a pair uses each resource, if it takes each route with weight exp(-cost / T).

Only routes within a window of the cheapest count, and the cheapest has weight 1. A hub in the
window is known by its *place* a or b in `Usage.near`. No bound's validity depends on this.
"""

# mypy: disable-error-code="arg-type, return-value"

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
    """The range of costs in which a pair's options have a weight."""

    best: float
    limit: float
    coldness: float  # one over the temperature


class Arcs(NamedTuple):
    """The links in the window, each in one direction, grouped by the hub that they leave."""

    start: ShortIndices  # the arcs that leave place a lie from start[a] to start[a + 1]
    end: ShortIndices  # the place that the arc leads to
    slack: Vector  # what the best route over the arc costs above the best of all, in temperatures
    weight: Vector  # of that route


class Usage(NamedTuple):
    """The weights of one pair's routes by place, not yet divided by their total.

    All routes over an arc weigh `before` at its start times its weight times `after` at its end.
    """

    near: Indices  # the hubs in the window
    hub: Vector  # the routes that pass the hub
    first: Vector  # the routes that have it as their first
    last: Vector  # the routes that have it as their last
    before: Vector  # the ways from the origin to it, as a multiple of the best one
    after: Vector  # the ways from it to the destination, as a multiple of the best one
    arcs: Arcs


@routine
def make_usage(hubs: int) -> Usage:
    """Room for one pair's usage among so many hubs."""
    # Lists are written one entry ahead, so each has a spare one.
    most_arcs = hubs * hubs + 1
    arcs = Arcs(
        start=np.zeros(hubs + 1, np.uint32),
        end=np.zeros(most_arcs, np.uint32),
        slack=np.zeros(most_arcs),
        weight=np.zeros(most_arcs),
    )
    return Usage(
        near=np.zeros(hubs + 1, np.int64),
        hub=np.ones(hubs),
        first=np.ones(hubs),
        last=np.ones(hubs),
        before=np.ones(hubs),
        after=np.ones(hubs),
        arcs=arcs,
    )


@step
def find_usage(
    usage: Usage, routes: PairRoutes, window: Window, transit: bool
) -> tuple[int, float]:
    """Fill in the usage. Returns the number of hubs in the window, and the weight of all routes."""
    count = 0
    for k in range(len(routes.hub_price)):
        # Write each hub and keep only some, since a branch here would be unpredictable.
        usage.near[count] = k
        count += hub_cost(routes, k, transit) <= window.limit
    if transit:
        _sort(usage.near, count, routes.head.through)
    _find_arcs(usage, routes, window, count)
    if transit:
        return count, _over_paths(usage, routes, window, count)
    return count, _over_single_links(usage, routes, window, count)


@step
def weigh(window: Window, cost: float) -> float:
    """The weight of an option with this cost; zero outside the window."""
    slack = (min(cost, window.limit) - window.best) * window.coldness
    weight = _decay(slack)
    return weight if cost <= window.limit else 0.0


@step
def _decay(slack: float) -> float:
    """exp(-slack) to four digits within any window, in a form that vectorises."""
    # Taylor's series of the 32nd root, squared five times.
    x = slack / 32
    root = 1 - x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x / 120))))
    for _ in range(5):
        root *= root
    return root


@step
def _sort(hubs: Indices, count: int, key: Vector) -> None:
    """Sort the first `count` hubs by their keys, by insertion."""
    one = np.uint64(1)  # unsigned indices spare Numba's check for negative ones
    for done in range(1, count):
        hub = hubs[done]
        own_key = key[hub]
        at = np.uint64(done)
        while at and key[np.uint64(hubs[at - one])] > own_key:
            hubs[at] = hubs[at - one]
            at -= one
        hubs[at] = hub


@step
def _find_arcs(usage: Usage, routes: PairRoutes, window: Window, count: int) -> None:
    """List the arcs whose best route is in the window, with their slacks and weights."""
    head, tail = routes.head, routes.tail
    arcs = usage.arcs
    found = np.uint64(0)
    for a in range(count):
        arcs.start[a] = found
        k = usage.near[a]
        room = window.limit - head.through[k]
        transfer = head.transfer[k]
        if tail.linked[k] > room:
            continue
        for b in range(count):
            l = np.uint64(usage.near[b])
            spare = room - (transfer[l] + tail.through[l])
            # Write each arc and keep only some, since a branch here would be unpredictable.
            arcs.end[found] = b
            arcs.slack[found] = spare
            found += np.uint64(spare >= 0)
    arcs.start[count] = found

    width = window.limit - window.best
    for arc in range(found):
        spare = arcs.slack[arc]
        slack = (width - spare) * window.coldness
        arcs.slack[arc] = slack
        arcs.weight[arc] = _decay(slack)


@step
def _over_single_links(usage: Usage, routes: PairRoutes, window: Window, count: int) -> float:
    """Fill in the hubs' usage by routes of one link at most, and return the weight of all."""
    arcs = usage.arcs
    for a in range(count):
        k = usage.near[a]
        as_only_hub = weigh(window, routes.head.through[k] + routes.tail.access[k])
        usage.first[a] = usage.last[a] = as_only_hub

    for a in range(count):
        leaving = 0.0
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            leaving += arcs.weight[arc]
            usage.last[arcs.end[arc]] += arcs.weight[arc]
        usage.hub[a] = leaving

    total = 0.0
    for a in range(count):
        leaving = usage.hub[a]
        usage.first[a] += leaving
        usage.hub[a] = leaving + usage.last[a]
        total += usage.last[a]
    return total


@step
def _over_paths(usage: Usage, routes: PairRoutes, window: Window, count: int) -> float:
    """Fill in the hubs' usage by routes of any number of links, and return the weight of all.

    As in Dial (1971), only arcs that lead away from the origin count, so no path cycles.
    """
    arcs = usage.arcs
    before, after = usage.before, usage.after
    scale = usage.hub  # borrowed until the last loop: one over the weight of a hub's best route
    for a in range(count):
        k = usage.near[a]
        scale[a] = 1 / weigh(window, min(hub_cost(routes, k, True), window.limit))
        usage.first[a] = weigh(window, first_cost(routes, k))
        usage.last[a] = weigh(window, last_cost(routes, k))
        before[a] = usage.first[a]
        after[a] = 0.0

    for a in range(count):
        ways = max(before[a] * scale[a], 1.0)
        before[a] = ways
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            b = arcs.end[arc]
            before[b] += ways * arcs.weight[arc] * (b > a)  # a branch would be unpredictable

    for a in range(count - 1, -1, -1):
        onward = usage.last[a]
        for arc in range(arcs.start[a], arcs.start[a + 1]):
            onward += (
                arcs.weight[arc] * after[arcs.end[arc]]
            )  # still zero on an arc that leads back
        after[a] = max(onward * scale[a], 1.0)

    total = 0.0
    for a in range(count):
        usage.hub[a] = before[a] * after[a] / scale[a]
        usage.first[a] *= after[a]
        usage.last[a] *= before[a]
        total += usage.last[a]
    return total
