"""Kernels: how much a pair uses each slot if it takes each route with weight exp(profit / T).

Nothing here affects the validity of a bound.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers
from hubctl.methods.lagrangian.service.routes import RouteLists


class Prices(NamedTuple):
    """A pair pays its mass times its multiplier, and the capacity price on its load."""

    mass: Vector  # by pair
    trial: Vector  # by slot
    shifts: Vector  # by option, like the next
    capacity_prices: Vector


class Choices(NamedTuple):
    """Each given that the pair takes a route."""

    value: Vector  # by pair: the soft maximum
    usage: Vector  # by slot, like the next
    load: Vector


@step
def slot_price(lists: RouteLists, prices: Prices, pair: int, slot: int) -> float:
    return prices.mass[pair] * max(
        prices.trial[slot] - prices.shifts[lists.slots.coupling[slot] >> 1], 0.0
    )


@step
def slot_cost(lists: RouteLists, prices: Prices, pair: int, need: int, slot: int) -> float:
    rate = prices.capacity_prices[lists.slots.coupling[slot] >> 1] * (
        slot < lists.needs.loaded[need]
    )
    return slot_price(lists, prices, pair, slot) + rate * lists.needs.load[need]


@step
def price_needs(lists: RouteLists, prices: Prices, pair: int, costs: Vector) -> None:
    """By need: the cost of its cheapest slot."""
    needs = lists.needs
    for need in range(np.uint64(needs.start[pair]), np.uint64(needs.start[pair + 1])):
        least = np.inf
        for slot in range(np.uint64(needs.first[need]), np.uint64(needs.end[need])):
            least = min(least, slot_cost(lists, prices, pair, need, slot))
        costs[need] = least


@step
def net_profit(lists: RouteLists, costs: Vector, route: int) -> float:
    profit = lists.routes.profit[route]
    for place in range(lists.routes.needs.shape[1]):
        profit -= costs[lists.routes.needs[route, place]]
    return profit


@step
def _spread(
    lists: RouteLists,
    prices: Prices,
    pair: int,
    need: int,
    least: float,
    heat: float,
    shares: Vector,
) -> float:
    """The weight of a need's slots together. `shares` gets each one's."""
    first, total = lists.needs.first[need], 0.0
    for slot in range(first, lists.needs.end[need]):
        excess = (slot_cost(lists, prices, pair, need, slot) - least) / heat
        shares[slot - first] = 1.0 if excess <= 0 else np.exp(-excess) if excess < 20 else 0.0
        total += shares[slot - first]
    return total


@kernel
def choose(
    lists: RouteLists, prices: Prices, floor: float, temperature: float, depth: float
) -> Choices:
    """Routes count within `depth` temperatures of the best one, and of `floor`."""
    routes, needs, slots = lists
    costs, ways, weights = np.zeros((3, len(needs.load)))
    nets, shares = np.empty(len(routes.profit)), np.empty(len(prices.shifts))
    usage, load = np.zeros((2, len(slots.coupling)))
    found = Choices(np.full(len(routes.start) - 1, -np.inf), usage, load)
    ways[0] = 1.0
    for pair in range(len(found.value)):
        heat, best, last = temperature * prices.mass[pair], floor, routes.start[pair]
        price_needs(lists, prices, pair, costs)
        while last < routes.start[pair + 1] and routes.profit[last] >= best - depth * heat:
            nets[last] = net_profit(lists, costs, last)
            best, last = max(best, nets[last]), last + 1
        total = 0.0
        for route in range(routes.start[pair], last):
            if nets[route] >= best - depth * heat:
                weight = np.exp((nets[route] - best) / heat)
                for need in routes.needs[route]:
                    if ways[need] == 0:
                        ways[need] = _spread(lists, prices, pair, need, costs[need], heat, shares)
                    weight *= ways[need]
                for need in routes.needs[route]:
                    weights[need] += weight
                total += weight
        if total > 0:
            found.value[pair] = best + heat * np.log(total)
        for need in range(needs.start[pair], needs.start[pair + 1]):
            if weights[need] > 0:
                _spread(lists, prices, pair, need, costs[need], heat, shares)
                for slot in range(needs.first[need], needs.end[need]):
                    share = weights[need] * shares[slot - needs.first[need]] / (ways[need] * total)
                    usage[slot] += share
                    load[slot] += share * needs.load[need] * (slot < needs.loaded[need])
    return found


@kernel
def ascend(
    multipliers: Multipliers,
    shifts: Vector,
    usage: Vector,
    served: Vector,
    step: Step,
    depth: float,
) -> None:
    """Each trial is the multiplier, plus momentum, plus the step times the log of its usage."""
    (start, coupling, trial, previous), least = multipliers, np.exp(-depth)
    for pair, share in enumerate(served):
        for slot in range(np.uint64(start[pair]), np.uint64(start[pair + 1])):
            price = max(trial[slot] - shifts[coupling[slot] >> 1], 0.0)
            carried = price + step.momentum * (price - previous[slot])
            log_usage = np.log(share * usage[slot]) if share * usage[slot] > least else -depth
            trial[slot], previous[slot] = carried + step.size * log_usage, price
