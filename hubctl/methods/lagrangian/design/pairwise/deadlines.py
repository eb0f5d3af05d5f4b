"""Kernels: a pair's least cost and its usage, on the routes that keep its deadline.

Most pairs are never late on a route that they would take. So a pair goes without its deadline,
which is a relaxation, until the subproblem finds its cheapest route late. Its `listed_share` then
becomes the share of the usual window within which its routes are few enough to be listed.

Everything here expects `find_routes` to have been called without a window.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import step
from hubctl.methods.lagrangian.design.pairwise.labels import (
    Labels,
    Trip,
    find_labels,
    least_in_time,
    make_labels,
)
from hubctl.methods.lagrangian.design.pairwise.listing import (
    MOST_STEPS,
    Walk,
    list_arcs,
    list_routes,
    make_walk,
)
from hubctl.methods.lagrangian.design.pairwise.routes import Graph, PairRoutes
from hubctl.methods.lagrangian.design.pairwise.usage import Usage, Window
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs

NARROWING = 0.8  # the factor on a pair's window if its routes are too many to list
WIDENING = 1.1  # the factor on it if they take less than half the steps allowed
NARROWEST = 0.1  # below this share of the usual window, a list that is cut short has to do


class Clock(NamedTuple):
    """The travel times on a graph's legs."""

    collect: Matrix  # by node and hub
    deliver: Matrix  # by node and hub
    reach: Matrix  # by node and hub: the least from the node to the hub, over any links
    onward: Matrix  # by node and hub: the least from the hub to the node, over any links
    forth: Matrix  # by link
    back: Matrix  # the transpose of `forth`
    late_cost: float  # for a unit on a route that is late; infinite if deadlines are hard
    served_bonus: float  # what a unit earns by being served, for the lateness that it allows others


class Timer(NamedTuple):
    """The travel times, with the room in which one thread works on deadlines."""

    clock: Clock
    labels: Labels
    walk: Walk


# For a problem without deadlines, in which no pair looks at the times.
_NO_TIMES = np.zeros((0, 0))
_NO_CLOCK = Clock(
    collect=_NO_TIMES,
    deliver=_NO_TIMES,
    reach=_NO_TIMES,
    onward=_NO_TIMES,
    forth=_NO_TIMES,
    back=_NO_TIMES,
    late_cost=np.inf,
    served_bonus=0.0,
)
_IDLE_TIMER = Timer(_NO_CLOCK, make_labels(0), make_walk(0))


def make_timer(clock: Clock | None) -> Timer:
    """A timer for one thread. There is no clock if there are no deadlines."""
    if clock is None:
        return _IDLE_TIMER
    hubs = len(clock.forth)
    return Timer(clock, make_labels(hubs), make_walk(hubs))


@step
def just_above(cost: float) -> float:
    return cost + 1e-12 * abs(cost) + 1e-300


@step
def _trip_of(routes: PairRoutes, clock: Clock, pairs: Pairs, pair: int, backwards: bool) -> Trip:
    """A pair seen from its origin, or `backwards` from its destination.

    The trip holds arrays without counting references to them, so only steps may call this.
    """
    origin, destination = pairs.origin[pair], pairs.destination[pair]
    if backwards:
        return Trip(
            near=routes.tail,
            far=routes.head,
            near_time=clock.deliver[destination],
            far_time=clock.collect[origin],
            least_time=clock.reach[origin],
            link_time=clock.back,
            deadline=pairs.deadline[pair],
        )
    return Trip(
        near=routes.head,
        far=routes.tail,
        near_time=clock.collect[origin],
        far_time=clock.deliver[destination],
        least_time=clock.onward[destination],
        link_time=clock.forth,
        deadline=pairs.deadline[pair],
    )


@step
def usage_in_time(
    usage: Usage,
    timer: Timer,
    routes: PairRoutes,
    graph: Graph,
    pairs: Pairs,
    pair: int,
    fallback_cost: float,
    width: float,
    coldness: float,
) -> tuple[int, float, float]:
    """Fill in a pair's usage from its routes that are in time.

    Returns the number of hubs in the window, the weight of all routes, and the least cost. The
    pair's share of the window's `width` narrows until its routes can be listed, and widens again
    while they are few.
    """
    clock, labels, walk = timer
    prices = routes.hub_price
    trip = _trip_of(routes, clock, pairs, pair, True)
    share = pairs.listed_share[pair]
    best = find_labels(labels, trip, prices, fallback_cost, share * width, graph.transit)
    if best == np.inf:
        return 0, 0.0, best
    while True:
        window = Window(best, best + share * width, coldness)
        hubs, weight, steps = list_routes(usage, walk, labels, trip, prices, window, graph.transit)
        if steps < MOST_STEPS or share < NARROWEST:
            break
        share *= NARROWING
    if 2 * steps < MOST_STEPS:
        share *= WIDENING
    pairs.listed_share[pair] = min(share, 1.0)
    list_arcs(usage.arcs, walk.arc_weights, hubs, graph.two_way)
    return hubs, weight, best


@step
def cost_in_time(
    timer: Timer,
    routes: PairRoutes,
    pairs: Pairs,
    pair: int,
    fallback_cost: float,
    best: float,
    by_first: Vector,
    by_last: Vector,
    transit: bool,
) -> float:
    """A pair's least cost, in time or paying for lateness, given the `best` without its deadline.

    `by_first` and `by_last` hold the least costs by first and by last hub. If the pair has ever
    been late, they are raised likewise.
    """
    labels = timer.labels
    prices = routes.hub_price
    if pairs.listed_share[pair] == 0:
        if best == fallback_cost:
            return best
        limit = just_above(best)
        trip = _trip_of(routes, timer.clock, pairs, pair, True)
        if find_labels(labels, trip, prices, limit, 0.0, transit) < limit:
            return best
        pairs.listed_share[pair] = 1.0

    late_cost = timer.clock.late_cost
    fallback_cost = min(fallback_cost, best + late_cost)
    for backwards in (True, False):
        trip = _trip_of(routes, timer.clock, pairs, pair, backwards)
        best = max(best, find_labels(labels, trip, prices, fallback_cost, np.inf, transit))
        by_far_hub = by_first if backwards else by_last
        for k in range(len(prices)):
            rest = least_in_time(labels, k, trip.deadline - trip.far_time[k])
            in_time = max(by_far_hub[k], trip.far.access[k] + rest)
            by_far_hub[k] = min(in_time, by_far_hub[k] + late_cost)
    for k in range(len(prices)):
        by_first[k] = max(by_first[k], best)
        by_last[k] = max(by_last[k], best)
    return best
