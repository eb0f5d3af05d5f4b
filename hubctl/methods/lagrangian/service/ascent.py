"""Kernels: how much a pair uses each slot if it takes each route with weight exp(profit / T).

A pair's own T, its *heat*, is the temperature times its mass. Nothing here affects the validity of
a bound.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import Multipliers
from hubctl.methods.lagrangian.service.pricing import (
    Prices,
    net_profit,
    option_at,
    price_needs,
    slot_cost,
)
from hubctl.methods.lagrangian.service.routes import NO_NEED, RouteLists

NEGLIGIBLE = 20  # a slot that costs so many heats more than its need's cheapest has no weight


class Choices(NamedTuple):
    """The pairs' soft choices, each given that the pair takes a route at all."""

    value: Vector  # by pair: the soft maximum of its routes' net profits
    usage: Vector  # by slot: the share of its pair that uses it
    load: Vector  # by slot: the load that this puts on its option


@step
def _weigh_slots(
    lists: RouteLists,
    prices: Prices,
    pair: int,
    need: int,
    least_cost: float,
    heat: float,
    slot_weights: Vector,
) -> float:
    """Set the weights of a need's slots, in order, with 1 for the cheapest. Returns their sum."""
    first = lists.needs.first[need]
    total = 0.0
    for slot in range(first, lists.needs.end[need]):
        excess = (slot_cost(lists, prices, pair, need, slot) - least_cost) / heat
        weight = 0.0
        if excess <= 0:
            weight = 1.0
        elif excess < NEGLIGIBLE:
            weight = np.exp(-excess)
        slot_weights[slot - first] = weight
        total += weight
    return total


@kernel
def choose(
    lists: RouteLists, prices: Prices, floor: float, temperature: float, depth: float
) -> Choices:
    """Let each pair choose softly among its routes, and among the slots of their needs.

    A route counts if its net profit is within `depth` heats of the best one's, and of `floor`.
    """
    routes, needs, slots = lists
    pairs = len(routes.start) - 1
    value = np.full(pairs, -np.inf)
    usage = np.zeros(len(slots.coupling))
    load = np.zeros(len(slots.coupling))
    net_profits = np.empty(len(routes.profit))
    slot_weights = np.empty(len(prices.shifts))  # of the need at hand
    need_costs = np.zeros(len(needs.load))
    weight_of_slots = np.zeros(len(needs.load))  # by need: of all its slots; 0 until it is known
    weight_of_routes = np.zeros(len(needs.load))  # by need: of the routes that have it
    weight_of_slots[NO_NEED] = 1.0
    for pair in range(pairs):
        heat = temperature * prices.mass[pair]
        price_needs(lists, prices, pair, need_costs)

        # Prices only lower a profit, so the scan ends at the first route that earns too little.
        best = floor
        end = routes.start[pair]
        while end < routes.start[pair + 1] and routes.profit[end] >= best - depth * heat:
            net_profits[end] = net_profit(lists, need_costs, end)
            best = max(best, net_profits[end])
            end += 1

        # A route's weight is that of all its ways to meet its needs.
        total = 0.0
        for route in range(routes.start[pair], end):
            if net_profits[route] < best - depth * heat:
                continue
            weight = np.exp((net_profits[route] - best) / heat)
            for need in routes.needs[route]:
                if weight_of_slots[need] == 0:
                    weight_of_slots[need] = _weigh_slots(
                        lists, prices, pair, need, need_costs[need], heat, slot_weights
                    )
                weight *= weight_of_slots[need]
            for need in routes.needs[route]:
                weight_of_routes[need] += weight
            total += weight
        if total > 0:
            value[pair] = best + heat * np.log(total)

        # Each need passes its routes' share of the pair on to its slots.
        for need in range(needs.start[pair], needs.start[pair + 1]):
            if weight_of_routes[need] == 0:
                continue
            _weigh_slots(lists, prices, pair, need, need_costs[need], heat, slot_weights)
            for slot in range(needs.first[need], needs.end[need]):
                weight = weight_of_routes[need] * slot_weights[slot - needs.first[need]]
                share = weight / (weight_of_slots[need] * total)
                usage[slot] += share
                if slot < needs.loaded[need]:
                    load[slot] += share * needs.load[need]
    return Choices(value, usage, load)


@kernel
def ascend(
    multipliers: Multipliers,
    shifts: Vector,
    usage: Vector,
    served: Vector,
    step: Step,
    depth: float,
) -> None:
    """Set each trial to its multiplier, plus momentum, plus the step times the log of its usage.

    `served` is the share of each pair that takes a route. A log is not taken below -`depth`.
    """
    start, coupling, trial, previous = multipliers
    least_usage = np.exp(-depth)
    for pair, share in enumerate(served):
        for slot in range(np.uint64(start[pair]), np.uint64(start[pair + 1])):
            multiplier = max(trial[slot] - shifts[option_at(coupling, slot)], 0.0)
            carried = multiplier + step.momentum * (multiplier - previous[slot])
            used = share * usage[slot]
            log_usage = np.log(used) if used > least_usage else -depth
            trial[slot] = carried + step.size * log_usage
            previous[slot] = multiplier
