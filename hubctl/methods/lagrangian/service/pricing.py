"""Kernel steps: what a pair pays for its slots, needs and routes, at the present multipliers.

Ranges over unsigned numbers spare Numba its test for a negative index.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import ShortIndices, Vector
from hubctl.methods.common.jit import step
from hubctl.methods.lagrangian.service.routes import RouteLists


class Prices(NamedTuple):
    """What pairs pay for options: mass times multiplier, and the capacity price on the load.

    A multiplier is its slot's trial less its option's shift, but not below zero.
    """

    mass: Vector  # by pair
    trial: Vector  # by slot
    shifts: Vector  # by option, like the next
    capacity_prices: Vector


@step
def option_at(coupling: ShortIndices, slot: int) -> int:
    """The option that a slot couples its pair to."""
    return coupling[slot] >> 1


@step
def slot_price(lists: RouteLists, prices: Prices, pair: int, slot: int) -> float:
    """What a pair pays to a slot's option by its multiplier."""
    shift = prices.shifts[option_at(lists.slots.coupling, slot)]
    return prices.mass[pair] * max(prices.trial[slot] - shift, 0.0)


@step
def slot_cost(lists: RouteLists, prices: Prices, pair: int, need: int, slot: int) -> float:
    """What a pair pays to meet a need by this slot, with the price of any load."""
    capacity_price = prices.capacity_prices[option_at(lists.slots.coupling, slot)]
    rate = capacity_price if slot < lists.needs.loaded[need] else 0.0
    return slot_price(lists, prices, pair, slot) + rate * lists.needs.load[need]


@step
def price_needs(lists: RouteLists, prices: Prices, pair: int, need_costs: Vector) -> None:
    """Set the cost of each of a pair's needs to that of its cheapest slot."""
    needs = lists.needs
    for need in range(np.uint64(needs.start[pair]), np.uint64(needs.start[pair + 1])):
        least = np.inf
        for slot in range(np.uint64(needs.first[need]), np.uint64(needs.end[need])):
            least = min(least, slot_cost(lists, prices, pair, need, slot))
        need_costs[need] = least


@step
def net_profit(lists: RouteLists, need_costs: Vector, route: int) -> float:
    """A route's profit, less the costs of its needs."""
    profit = lists.routes.profit[route]
    for place in range(lists.routes.needs.shape[1]):
        profit -= need_costs[lists.routes.needs[route, place]]
    return profit
