"""Kernel: the capacity price at which the load on an option just fits.

Capacity prices and multipliers stand in for each other, so a price that only crept toward its value
would be slow. Here a pair's multiplier gives way to it, and once that is zero, it deters the pair.

Prices are in units of the step's size here. Capacities are numbered in the order of their own
multipliers, which follow those of the pairs.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers
from hubctl.methods.lagrangian.service.ascent import Choices
from hubctl.methods.lagrangian.service.pricing import option_at

HALVINGS = 8  # of the interval in which a price is sought
LARGEST_MOVE = 8.0  # of a price in one round
LEAST_USAGE = 1e-4  # a slot that is used less carries no load
DETERRED = -8  # nor does one whose price is below this


class _Loads(NamedTuple):
    """The slots that carry a load."""

    slot: Indices
    holder: Indices  # the capacity that carries it
    load: Vector  # as a share of all flow, if the pair used the option as far as it is open
    density: Vector  # that load over the pair's mass
    price: Vector  # the trial less the option's shift


@routine
def _find_loads(
    multipliers: Multipliers, mass: Vector, choices: Choices, flow: float, holder_of: Indices
) -> _Loads:
    """The loaded slots, with their prices yet to be set. `holder_of` is by option, or -1."""
    most = len(choices.load)
    slots = np.empty(most, np.int64)
    holders = np.empty(most, np.int64)
    loads = np.empty(most)
    densities = np.empty(most)
    count = 0
    for pair in range(len(choices.value)):
        for slot in range(multipliers.start[pair], multipliers.start[pair + 1]):
            holder = holder_of[option_at(multipliers.coupling, slot)]
            if choices.load[slot] > 0 and choices.usage[slot] > LEAST_USAGE and holder >= 0:
                slots[count] = slot
                holders[count] = holder
                loads[count] = choices.load[slot] / choices.usage[slot] / flow
                densities[count] = loads[count] / mass[pair]
                count += 1
    return _Loads(slots[:count], holders[:count], loads, densities, np.empty(count))


@routine
def _rises(loads: _Loads, prices: Vector, capacity: Vector) -> Vector:
    """By capacity: the change in its price at which its load just fits, found by bisection.

    A slot whose price falls below zero by x keeps exp(-x) of its load.
    """
    count = len(prices)
    low = np.empty(count)
    high = np.full(count, LARGEST_MOVE)
    excess_at_low = np.zeros(count)
    room_at_high = np.zeros(count)
    excess = np.empty(count)
    for holder in range(count):
        low[holder] = max(-prices[holder], -LARGEST_MOVE)

    for _ in range(HALVINGS):
        for holder in range(count):
            excess[holder] = -capacity[holder]
        for at, holder in enumerate(loads.holder):
            middle = (low[holder] + high[holder]) / 2
            price = loads.price[at] - middle * loads.density[at]
            if price > DETERRED:
                excess[holder] += loads.load[at] * (1.0 if price >= 0 else np.exp(price))
        for holder in range(count):
            middle = (low[holder] + high[holder]) / 2
            if excess[holder] > 0:
                low[holder] = middle
                excess_at_low[holder] = excess[holder]
            else:
                high[holder] = middle
                room_at_high[holder] = -excess[holder]

    for holder in range(count):  # interpolate within the last interval
        width = high[holder] - low[holder]
        fall = excess_at_low[holder] + room_at_high[holder]
        low[holder] += width * excess_at_low[holder] / (fall or 1)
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
    """Move each capacity's price until its load fits, and its slots' trials the opposite way.

    After the pairs' masses, `mass` has each capacity as a share of all `flow`.
    """
    _, coupling, trial, previous = multipliers
    first = len(choices.load)  # the first capacity's multiplier
    prices = np.empty(len(coupling) - first)
    holder_of = np.full(len(shifts), -1)
    for holder in range(len(prices)):
        option = option_at(coupling, first + holder)
        holder_of[option] = holder
        prices[holder] = max(trial[first + holder] - shifts[option], 0.0) / step.size

    # A slot's momentum includes its giving way to the price's last rise, which is taken out again.
    loads = _find_loads(multipliers, mass, choices, flow, holder_of)
    for at, slot in enumerate(loads.slot):
        holder = loads.holder[at]
        last_rise = prices[holder] * step.size - previous[first + holder]
        trial[slot] += step.momentum * last_rise * loads.density[at]
        loads.price[at] = (trial[slot] - shifts[option_at(coupling, slot)]) / step.size

    rises = _rises(loads, prices, mass[len(choices.value) :])
    for at, slot in enumerate(loads.slot):
        trial[slot] -= step.size * rises[loads.holder[at]] * loads.density[at]
    for holder in range(len(prices)):
        own = first + holder
        price = step.size * (prices[holder] + rises[holder])
        previous[own] = step.size * prices[holder]
        trial[own] = price + shifts[option_at(coupling, own)] if price > 0 else -np.inf
