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

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.lagrangian.capacity.lists import Places, Routes, Shifts, Singles, Slots, Trials
from hubctl.methods.lagrangian.family import Step

LOG2_E = 1.4426950408889634
MANTISSA = 2.0**23
LEAST_SHARE = 1e-9


class Terms(NamedTuple):
    """By node."""

    cost: Vector
    capacity: Matrix  # by scenario too, times the scenario's weight
    lowest: Vector  # shift
    least_price: Matrix  # by scenario too


@routine
def _exp(power: float) -> Any:
    """To four digits, from the bits of a single. Unlike the library's, it vectorises."""
    twos = np.float32(min(max(power * LOG2_E, -110.0), 110.0))
    part = twos - np.floor(twos)
    bend = part * (np.float32(1) - part) * (np.float32(0.30412) + np.float32(0.07822) * part)
    return np.int32((twos - bend + np.float32(127)) * np.float32(MANTISSA)).view(np.float32)


@routine
def _log(share: float) -> float:
    """The inverse of `_exp`, to as many digits."""
    twos = np.float32(np.float32(share).view(np.int32)) / np.float32(MANTISSA) - np.float32(127)
    part = twos - np.floor(twos)
    bend = np.float32(0.43807) - part * (np.float32(0.23669) - np.float32(0.08031) * part)
    return (twos + part * (np.float32(1) - part) * bend) / LOG2_E


@kernel
def place_slots(slots: Slots, routes: Routes, cursor: Indices, amounts: Singles) -> Places:
    """Among the trials, where the `cursor` has each hub's next free place."""
    places = np.empty(len(slots.hub), np.uint32)
    for item in range(len(routes.amount)):
        for slot in range(slots.start[item], slots.start[item + 1]):
            places[slot] = cursor[slots.hub[slot]]
            amounts[places[slot]] = routes.amount[item]
            cursor[slots.hub[slot]] += 1
    return places


@kernel
def ascend(slots: Slots, routes: Routes, places: Places, step: Step, values: Singles) -> None:
    """Each loop is flat, so that it vectorises."""
    (_, _, starts, _, price, drift), (_, horizon, firsts, first, last, cost) = slots, routes
    paid, use = np.empty(len(price), np.float32), np.zeros(len(price), np.float32)
    weight, cold = np.empty(len(cost), np.float32), -1 / step.temperature
    for slot in range(len(paid)):
        paid[slot] = price[slot] + np.float32(step.momentum) * drift[slot]
    for route in range(len(cost)):
        k, l = first[route], last[route]
        weight[route] = cost[route] + paid[k] + paid[l] * np.float32(k != l)
    for route in range(len(cost)):
        weight[route] = _exp(weight[route] * cold)
    for item in range(len(horizon)):
        total = np.float32(_exp(horizon[item] * cold))
        for route in range(np.uint64(firsts[item]), np.uint64(firsts[item + 1])):
            k, l, part = first[route], last[route], weight[route]
            total += part
            over_first, over_last = use[k] + part, use[l] + part
            use[k], use[l] = over_first, over_last
        total = np.float32(1) / total
        for slot in range(np.uint64(starts[item]), np.uint64(starts[item + 1])):
            use[slot] *= total
    for slot in range(len(paid)):
        paid[slot] += step.size * _log(use[slot] + LEAST_SHARE)
    for slot in range(len(paid)):
        values[places[slot]] = paid[slot]


@routine
def _full_shift(values: Singles, amounts: Singles, room: float, shift: float, step: float) -> float:
    """Where sum of amount * min(1, e^((value - shift) / step)) fills the room, by Newton."""
    total = 0.0
    for at in range(len(values)):
        total += amounts[at]
    if total <= room:
        return -np.inf
    low, high, jump, shift = -np.inf, np.inf, step, shift if shift > -np.inf else 0.0
    for _ in range(60):
        load = partial = 0.0
        for at in range(len(values)):
            over = (values[at] - shift) * (1 / step)
            taken = amounts[at] * _exp(min(over, 0.0))
            load += taken
            partial += taken if over < 0 else 0.0
        low, high = (shift, high) if load > room else (low, shift)
        jump *= 2
        move = min(max(step * (load - room) / (partial + 1e-9 * total), -jump), jump)
        if abs(move) < 0.03 * step or high - low < 0.01 * step:
            return shift + move * (low <= shift + move <= high)
        shift = shift + move if low < shift + move < high else (low + high) / 2
    return shift


@kernel
def find_shifts(trials: Trials, terms: Terms, step: float, hubs: Indices, shifts: Shifts) -> None:
    count = len(shifts.full)
    for hub in hubs:
        edges, shift = trials.start[hub * count : (hub + 1) * count + 1], shifts.shift[hub]
        for n in range(count):
            values, amounts = (
                trials.value[edges[n] : edges[n + 1]],
                trials.amount[edges[n] : edges[n + 1]],
            )
            room, last = terms.capacity[n, hub], shifts.full[n, hub]
            shifts.full[n, hub] = _full_shift(values, amounts, room, last, step)
        for _ in range(30):  # Newton's method: the takings are convex in the shift
            takings = slope = 0.0
            for n in range(count):
                price, paying = max(shifts.full[n, hub] - shift, terms.least_price[n, hub]), 0.0
                for at in range(np.uint64(edges[n]), np.uint64(edges[n + 1])):
                    multiplier = trials.value[at] - (shift + price)
                    takings += trials.amount[at] * max(multiplier, 0.0)
                    paying += trials.amount[at] if multiplier > 0 else 0.0
                takings += price * terms.capacity[n, hub]
                slope += terms.capacity[n, hub] if price > terms.least_price[n, hub] else paying
            move = (takings - terms.cost[hub]) / slope if slope > 0 else -4 * step
            shift, last = min(max(shift + move, terms.lowest[hub]), 0.0), shift
            if abs(shift - last) < 0.01 * step:
                break
        shifts.shift[hub] = shift
        for n in range(count):
            shifts.price[n, hub] = max(shifts.full[n, hub] - shift, terms.least_price[n, hub])


@kernel
def settle(slots: Slots, places: Places, values: Singles, shift: Vector, floor: Vector) -> None:
    """Turn the trials into prices of at least the `floor`."""
    _, _, _, hubs, prices, drift = slots
    for slot in range(len(hubs)):
        price = np.float32(max(values[places[slot]] - shift[hubs[slot]], floor[hubs[slot]]))
        prices[slot], drift[slot] = price, price - prices[slot]
