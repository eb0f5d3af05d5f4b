"""Kernels: one round of the multipliers, in single precision. No bound rests on their arithmetic.

Each item spreads over its routes by a soft minimum. Its trial price for a hub is its present one
plus the step times the logarithm of the share that it sends there. The new price is the trial less
the hub's shift, or the capacity price if that is more. The capacity price is the least at which the
load fits, and the shift is such that it and the multipliers add up to the hub's cost.

At rest, exp(shift / step) is how far the hub is open in the LP: no item sends more than that share
through it, and it carries no more than that share of its capacity.
"""

from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, ShortIndices, ShortVector, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.lagrangian.capacity.lists import ListedRoutes, Shifts, Slots, TrialPrices
from hubctl.methods.lagrangian.family import Step

LOG2_E = 1.4426950408889634
MANTISSA = 2.0**23  # the value of the lowest exponent bit, if a single is read as an integer
EXPONENT_BIAS = 127
LEAST_SHARE = 1e-9


class HubTerms(NamedTuple):
    """What the hubs' shifts and prices must meet."""

    cost: Vector  # by node
    capacity: Matrix  # by group and node, times the group's weight
    least_shift: Vector  # by node
    least_price: Matrix  # by group and node


@routine
def _exp(power: float) -> Any:
    """The exponential to four digits, from the bits of a single. Unlike NumPy's, it vectorises."""
    twos = np.float32(min(max(power * LOG2_E, -110.0), 110.0))
    part = twos - np.floor(twos)
    bend = part * (np.float32(1) - part) * (np.float32(0.30412) + np.float32(0.07822) * part)
    bits = np.int32((twos - bend + np.float32(EXPONENT_BIAS)) * np.float32(MANTISSA))
    return bits.view(np.float32)


@routine
def _log(share: float) -> float:
    """The inverse of `_exp`, to as many digits."""
    bits = np.float32(share).view(np.int32)
    twos = np.float32(bits) / np.float32(MANTISSA) - np.float32(EXPONENT_BIAS)
    part = twos - np.floor(twos)
    bend = np.float32(0.43807) - part * (np.float32(0.23669) - np.float32(0.08031) * part)
    return (twos + part * (np.float32(1) - part) * bend) / LOG2_E


@kernel
def place_slots(
    slots: Slots, routes: ListedRoutes, next_place: Indices, amounts: ShortVector
) -> ShortIndices:
    """Each slot's place among the trial prices. `next_place` is by hub, and moves on."""
    places = np.empty(len(slots.hub), np.uint32)
    for item in range(len(routes.amount)):
        for slot in range(slots.start[item], slots.start[item + 1]):
            hub = slots.hub[slot]
            places[slot] = next_place[hub]
            amounts[places[slot]] = routes.amount[item]
            next_place[hub] += 1
    return places


@kernel
def ascend(
    slots: Slots, routes: ListedRoutes, places: ShortIndices, step: Step, trial: ShortVector
) -> None:
    """Write a chunk's trial prices to their places. Each loop is flat, so that it vectorises."""
    _, _, slot_start, _, price, drift = slots
    _, horizon, route_start, first, last, cost = routes
    coldness = -1 / step.temperature

    paid = np.empty(len(price), np.float32)
    for slot in range(len(paid)):
        paid[slot] = price[slot] + np.float32(step.momentum) * drift[slot]

    weight = np.empty(len(cost), np.float32)
    for route in range(len(cost)):
        k, l = first[route], last[route]
        has_two_hubs = np.float32(k != l)  # a factor, since a branch would not vectorise
        weight[route] = cost[route] + paid[k] + paid[l] * has_two_hubs
    for route in range(len(cost)):
        weight[route] = _exp(weight[route] * coldness)

    usage = np.zeros(len(price), np.float32)
    for item in range(len(horizon)):
        total = np.float32(_exp(horizon[item] * coldness))  # the weight of taking no listed route
        for route in range(np.uint64(route_start[item]), np.uint64(route_start[item + 1])):
            k, l = first[route], last[route]
            own_weight = weight[route]
            total += own_weight
            # Both are read before either is written, so that a lone hub counts once.
            usage[k], usage[l] = usage[k] + own_weight, usage[l] + own_weight
        scale = np.float32(1) / total
        for slot in range(np.uint64(slot_start[item]), np.uint64(slot_start[item + 1])):
            usage[slot] *= scale

    for slot in range(len(paid)):
        paid[slot] += step.size * _log(usage[slot] + LEAST_SHARE)
    for slot in range(len(paid)):
        trial[places[slot]] = paid[slot]


@routine
def _full_shift(
    values: ShortVector, amounts: ShortVector, capacity: float, guess: float, step: float
) -> float:
    """The shift at which the sum of amount * min(1, e^((value - shift) / step)) is the capacity.

    It is found by Newton's method, with bisection as a safeguard.
    """
    total = 0.0
    for at in range(len(values)):
        total += amounts[at]
    if total <= capacity:
        return -np.inf

    shift = guess if guess > -np.inf else 0.0
    low, high = -np.inf, np.inf
    longest_move = step
    for _ in range(60):
        load = 0.0
        partial_load = 0.0  # of the items that do not come whole, which gives the slope
        for at in range(len(values)):
            power = (values[at] - shift) * (1 / step)
            taken = amounts[at] * _exp(min(power, 0.0))
            load += taken
            partial_load += taken if power < 0 else 0.0
        if load > capacity:
            low = shift
        else:
            high = shift
        longest_move *= 2
        move = step * (load - capacity) / (partial_load + 1e-9 * total)
        move = min(max(move, -longest_move), longest_move)
        moved = shift + move
        if abs(move) < 0.03 * step or high - low < 0.01 * step:
            return moved if low <= moved <= high else shift
        shift = moved if low < moved < high else (low + high) / 2
    return shift


@kernel
def find_shifts(
    trials: TrialPrices, terms: HubTerms, step: float, hubs: Indices, shifts: Shifts
) -> None:
    """Set these hubs' capacity prices so that their loads fit, and shifts so that they pay."""
    groups = len(shifts.full)
    for hub in hubs:
        start = trials.start[hub * groups : (hub + 1) * groups + 1]
        for group in range(groups):
            values = trials.value[start[group] : start[group + 1]]
            amounts = trials.amount[start[group] : start[group + 1]]
            guess = shifts.full[group, hub]
            capacity = terms.capacity[group, hub]
            shifts.full[group, hub] = _full_shift(values, amounts, capacity, guess, step)

        shift = shifts.shift[hub]
        for _ in range(30):  # Newton's method: the hub's income is convex in the shift
            income = 0.0
            slope = 0.0
            for group in range(groups):
                capacity = terms.capacity[group, hub]
                least_price = terms.least_price[group, hub]
                price = max(shifts.full[group, hub] - shift, least_price)
                paying = 0.0  # the flow that has a multiplier
                for at in range(np.uint64(start[group]), np.uint64(start[group + 1])):
                    multiplier = trials.value[at] - (shift + price)
                    income += trials.amount[at] * max(multiplier, 0.0)
                    paying += trials.amount[at] if multiplier > 0 else 0.0
                income += price * capacity
                slope += capacity if price > least_price else paying
            move = (income - terms.cost[hub]) / slope if slope > 0 else -4 * step
            before = shift
            shift = min(max(shift + move, terms.least_shift[hub]), 0.0)
            if abs(shift - before) < 0.01 * step:
                break

        shifts.shift[hub] = shift
        for group in range(groups):
            price = shifts.full[group, hub] - shift
            shifts.price[group, hub] = max(price, terms.least_price[group, hub])


@kernel
def settle(
    slots: Slots, places: ShortIndices, trial: ShortVector, shift: Vector, floor: Vector
) -> None:
    """Turn a chunk's trial prices into prices: less the hub's shift, and at least its `floor`."""
    _, _, _, hubs, prices, drift = slots
    for slot in range(len(hubs)):
        hub = hubs[slot]
        price = np.float32(max(trial[places[slot]] - shift[hub], floor[hub]))
        drift[slot] = price - prices[slot]
        prices[slot] = price
