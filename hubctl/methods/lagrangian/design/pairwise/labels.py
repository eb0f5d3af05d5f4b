"""Kernels: one pair's cheapest routes that are in time, by Pareto labels of cost and time.

A *label* is the cost and the time of a way between one end of the pair and a hub. A hub keeps the
labels that no other beats in both.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import routine, step
from hubctl.methods.lagrangian.design.pairwise.routes import Side

MOST_LABELS = 10  # at one hub. Beyond them two are merged into their best of both, a relaxation


class Labels(NamedTuple):
    """Each hub's labels, by hub and slot. Their costs include the hub's own price."""

    count: Indices  # by hub: the slots in use
    cost: Matrix
    time: Matrix
    is_fresh: MaskMatrix  # not yet extended over the links


class Trip(NamedTuple):
    """A pair, seen from the *near* end, at which its labels start."""

    near: Side
    far: Side
    near_time: Vector  # by hub: on the access leg at the near end
    far_time: Vector  # by hub: on the access leg at the far end
    least_time: Vector  # by hub: between it and the far end, over any links
    link_time: Matrix  # by link, leading away from the near end
    deadline: float


def make_labels(hubs: int) -> Labels:
    """Room for one pair's labels at so many hubs."""
    shape = (hubs, MOST_LABELS)
    return Labels(
        count=np.zeros(hubs, np.int64),
        cost=np.zeros(shape),
        time=np.zeros(shape),
        is_fresh=np.zeros(shape, np.bool_),
    )


@step
def _insert(labels: Labels, k: int, cost: float, time: float) -> None:
    """Add a label at hub k unless another is as good, and drop those that it beats."""
    for at in range(labels.count[k]):
        if labels.cost[k, at] <= cost and labels.time[k, at] <= time:
            return

    kept = 0
    closest = 0  # the kept label whose cost is nearest to the new one's
    for at in range(labels.count[k]):
        if labels.cost[k, at] < cost or labels.time[k, at] < time:
            labels.cost[k, kept] = labels.cost[k, at]
            labels.time[k, kept] = labels.time[k, at]
            labels.is_fresh[k, kept] = labels.is_fresh[k, at]
            if abs(labels.cost[k, kept] - cost) < abs(labels.cost[k, closest] - cost):
                closest = kept
            kept += 1

    slot = kept
    if kept == MOST_LABELS:
        slot = closest
        cost = min(cost, labels.cost[k, closest])
        time = min(time, labels.time[k, closest])
    labels.count[k] = min(kept + 1, MOST_LABELS)
    labels.cost[k, slot] = cost
    labels.time[k, slot] = time
    labels.is_fresh[k, slot] = True


@step
def _arrive(
    labels: Labels, trip: Trip, k: int, cost: float, time: float, best: float, window: float
) -> float:
    """Keep a way to hub k if it may lead to a route in the window. Returns the new best cost."""
    far = trip.far
    least = cost + min(far.access[k], far.linked[k])
    if least > best + window or least == np.inf or time + trip.least_time[k] > trip.deadline:
        return best
    _insert(labels, k, cost, time)
    if time + trip.far_time[k] <= trip.deadline:
        return min(best, cost + far.access[k])
    return best


@routine
def find_labels(
    labels: Labels,
    trip: Trip,
    hub_price: Vector,
    fallback_cost: float,
    window: float,
    transit: bool,
) -> float:
    """Fill in the labels, and return the least cost of a route in time, or `fallback_cost` if less.

    The labels are complete for the routes that cost at most `window` more than that.
    """
    near = trip.near
    hubs = len(hub_price)
    best = fallback_cost
    for k in range(hubs):
        labels.count[k] = 0
        cost = near.access[k] + hub_price[k]
        best = _arrive(labels, trip, k, cost, trip.near_time[k], best, window)

    is_changing = True
    while is_changing:
        is_changing = False
        for k in range(hubs):
            # Without transit the only way that goes on over a link is the access leg.
            ways = labels.count[k] if transit else 1
            for at in range(ways):
                if not transit:
                    cost = near.access[k] + hub_price[k]
                    time = trip.near_time[k]
                elif labels.is_fresh[k, at]:
                    cost = labels.cost[k, at]
                    time = labels.time[k, at]
                    labels.is_fresh[k, at] = False
                    is_changing = True
                else:
                    continue
                is_too_dear = cost + trip.far.linked[k] > best + window
                if is_too_dear or time + trip.least_time[k] > trip.deadline:
                    continue
                for l in range(hubs):
                    next_cost = cost + near.transfer[k, l] + hub_price[l]
                    next_time = time + trip.link_time[k, l]
                    best = _arrive(labels, trip, l, next_cost, next_time, best, window)
    return best


@step
def least_in_time(labels: Labels, k: int, time_left: float) -> float:
    """The least cost among the labels of hub k that take no more than the time left."""
    least = np.inf
    for at in range(labels.count[k]):
        cost = labels.cost[k, at] if labels.time[k, at] <= time_left else np.inf
        least = min(least, cost)
    return least
