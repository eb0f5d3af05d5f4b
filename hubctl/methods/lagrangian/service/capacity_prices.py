"""Kernel: the capacity price at which the load on an option just fits.

Capacity prices and multipliers stand in for each other, so a price that only crept toward its value
would be slow. Here a pair's multiplier gives way to it, and once that is zero, it deters the pair.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers
from hubctl.methods.lagrangian.service.ascent import Choices

HALVINGS = 8
REACH = 8.0  # the most that a price moves in one round, in steps
FAINT = 1e-4  # a usage that loads nothing


class Loads(NamedTuple):
    """The slots that carry a load."""

    slot: Indices
    holder: Indices  # the place of its option among those with a capacity
    load: Vector  # in shares of all flow, if the pair used the option as far as it is open
    density: Vector  # that over the pair's mass
    price: Vector  # the trial less the option's shift, in steps


@routine
def _find_loads(
    multipliers: Multipliers, mass: Vector, choices: Choices, flow: float, places: Indices
) -> Loads:
    most, count = len(choices.load), 0
    slots, holders = np.empty(most, np.int64), np.empty(most, np.int64)
    loads, densities = np.empty(most), np.empty(most)
    for pair in range(len(choices.value)):
        for slot in range(multipliers.start[pair], multipliers.start[pair + 1]):
            place = places[multipliers.coupling[slot] >> 1]
            if choices.load[slot] > 0 and choices.usage[slot] > FAINT and place >= 0:
                slots[count], holders[count] = slot, place
                loads[count] = choices.load[slot] / choices.usage[slot] / flow
                densities[count] = loads[count] / mass[pair]
                count += 1
    return Loads(slots[:count], holders[:count], loads, densities, np.empty(count))


@routine
def _rises(loads: Loads, prices: Vector, capacity: Vector) -> Vector:
    """By bisection. A slot whose price falls below zero by x keeps exp(-x) of its load."""
    count = len(prices)
    low, high, excess = np.empty(count), np.full(count, REACH), np.empty(count)
    over, under = np.zeros(count), np.zeros(count)  # the excess load at `low`; the room at `high`
    for place in range(count):
        low[place] = max(-prices[place], -REACH)
    for _ in range(HALVINGS):
        for place in range(count):
            excess[place] = -capacity[place]
        for at, place in enumerate(loads.holder):
            price = loads.price[at] - (low[place] + high[place]) / 2 * loads.density[at]
            if price > -8:
                excess[place] += loads.load[at] * (1.0 if price >= 0 else np.exp(price))
        for place in range(count):
            if excess[place] > 0:
                low[place], over[place] = (low[place] + high[place]) / 2, excess[place]
            else:
                high[place], under[place] = (low[place] + high[place]) / 2, -excess[place]
    for place in range(count):
        low[place] += (high[place] - low[place]) * over[place] / (over[place] + under[place] or 1)
    return low


@kernel
def set_capacity_prices(
    multipliers: Multipliers,
    shifts: Vector,
    mass: Vector,
    choices: Choices,
    flow: float,
    step: Step,
) -> None:
    """The last multipliers are the capacities' own. Each one's mass is its share of all `flow`."""
    first, places = len(choices.load), np.full(len(shifts), -1)
    prices = np.empty(len(multipliers.coupling) - first)
    for place in range(len(prices)):
        option = multipliers.coupling[first + place] >> 1
        places[option] = place
        prices[place] = max(multipliers.trial[first + place] - shifts[option], 0.0) / step.size
    loads = _find_loads(multipliers, mass, choices, flow, places)
    for at, slot in enumerate(loads.slot):
        place = loads.holder[at]
        last_rise = prices[place] * step.size - multipliers.previous[first + place]
        multipliers.trial[slot] += step.momentum * last_rise * loads.density[at]
        loads.price[at] = (
            multipliers.trial[slot] - shifts[multipliers.coupling[slot] >> 1]
        ) / step.size
    rises = _rises(loads, prices, mass[len(choices.value) :])
    for at, slot in enumerate(loads.slot):
        multipliers.trial[slot] -= step.size * rises[loads.holder[at]] * loads.density[at]
    for place in range(len(prices)):
        own, price = first + place, step.size * (prices[place] + rises[place])
        multipliers.previous[own] = step.size * prices[place]
        multipliers.trial[own] = (
            price + shifts[multipliers.coupling[own] >> 1] if price > 0 else -np.inf
        )
