"""Kernels of Phase II by sequential knapsacks (section 4.2.3.3).

Each item has a threshold, and each hub a price and a multiplier for each item, such that

    threshold <= cost of the route + its hubs' prices + its hubs' multipliers      for every route.

Closed hubs take turns. One's excess for an item is the most by which a route over it and the hubs
before it falls short of that; its price is the knapsack's break price, and its multipliers are the
rest.

An item is a commodity with one threshold; its classes that share the threshold share the item.
Each origin's items come in blocks of destinations that lie near each other, so that one test can
skip a route for a whole block. Hubs are positions in the order of handling, the open ones first.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.extremes import greater
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.transportation.transport import HubLegs

BLOCK = 32  # destinations

# The stages of a hub's turn. The open hubs alone give a first price, which spares most of the
# routes over closed ones.
STAGES = 6
LONE_ROUTES, OPEN_ROUTES, FIRST_PRICE, CLOSED_ROUTES, FINAL_PRICE, MULTIPLIERS = range(STAGES)
# These need all items at once. In the other stages, origins are independent of each other.
PRICE_STAGES = (FIRST_PRICE, FINAL_PRICE)


class Items(NamedTuple):
    """The items of one cut, in the order of their origins and blocks."""

    block_starts: IndexMatrix  # by origin and block, and one more: its first item
    destination: Indices
    threshold: Vector
    demand: Vector


class Duals(NamedTuple):
    """The hubs' prices and multipliers, and the working arrays from which they are found.

    An allowance is the most that any of some items has left for reaching a hub as its last.
    """

    prices: Vector  # by hub
    multipliers: Matrix  # by hub and item
    origin_allowance: Matrix  # by origin and hub
    block_allowance: Matrix  # by hub and block
    budget: Vector  # by item: what it can spend on reaching the present hub as its last
    excess: Vector  # by item, at the present hub


class Task(NamedTuple):
    """A part of the work: some stages of some hubs' turns, for some origins. Stops are excluded."""

    first_hub: int
    hub_stop: int
    first_stage: int
    stage_stop: int
    first_origin: int
    origin_stop: int


@kernel
def make_items(
    threshold: Matrix, shares: Vector, tour: Indices
) -> tuple[IndexMatrix, Indices, Vector, Vector]:
    """The starts of the blocks, and each item's destination, threshold and share of the flow."""
    size = len(tour)
    blocks = (size - 1) // BLOCK + 1
    block_starts = np.zeros((size, blocks + 1), np.int64)
    destination = np.empty(threshold.size, np.int64)
    item_threshold = np.empty(threshold.size)
    item_share = np.empty(threshold.size)
    count = 0
    for i in range(size):
        block_starts[i, 0] = count
        for at, j in enumerate(tour):
            for m, share in enumerate(shares):
                own = threshold[m, i * size + j]
                if m > 0 and own == item_threshold[count - 1]:
                    item_share[count - 1] += share
                else:
                    destination[count] = j
                    item_threshold[count] = own
                    item_share[count] = share
                    count += 1
            block_starts[i, at // BLOCK + 1] = count
    return block_starts, destination[:count], item_threshold[:count], item_share[:count]


@kernel
def break_price(excess: Vector, demand: Vector, capacity: float, floor: float) -> float:
    """The excess of the item that no longer fits (4.64), or `floor` if that is more.

    It is a weighted median, found by quickselect. Each filter writes an entry first and then
    counts it if it stays, since a branch there could not be predicted.
    """
    total = 0.0
    for item in range(len(excess)):
        total += demand[item] if excess[item] > floor else 0.0
    if total <= capacity:
        return floor

    values = np.empty(len(excess))
    weights = np.empty(len(excess))
    count = 0
    for item in range(len(excess)):
        values[count] = excess[item]
        weights[count] = demand[item]
        count += 1 if excess[item] > floor else 0

    price = floor
    room = capacity
    while count > 0:
        guess = values[count // 2]
        above = 0.0
        tied = 0.0
        for at in range(count):
            above += weights[at] if values[at] > guess else 0.0
            tied += weights[at] if values[at] == guess else 0.0
        if above > room:
            price = guess
            side = 1.0  # look among the larger values
        elif above + tied > room:
            return guess
        else:
            room = room - above - tied
            side = -1.0
        kept = 0
        for at in range(count):
            values[kept] = values[at]
            weights[kept] = weights[at]
            kept += 1 if side * (values[at] - guess) > 0 else 0
        count = kept
    return price


@routine
def _start_turn(legs: HubLegs, items: Items, duals: Duals, hub: int, task: Task) -> None:
    """Set each item's budget, and its excess on the route over the hub alone."""
    block_starts, destination, threshold, _ = items
    budget = duals.budget
    excess = duals.excess
    deliver = legs.deliver
    for i in range(task.first_origin, task.origin_stop):
        collect = legs.collect[i, hub]
        for item in range(np.uint64(block_starts[i, 0]), np.uint64(block_starts[i, -1])):
            budget[item] = threshold[item] - deliver[hub, np.uint64(destination[item])]
            excess[item] = budget[item] - collect


@routine
def _raise_excess(
    legs: HubLegs, items: Items, duals: Duals, hub: int, others: tuple[int, int], task: Task
) -> None:
    """Let each item's excess cover its routes over the hub and one of a range of others (4.29).

    A route whose excess cannot pass the hub's price so far may be skipped. Indices are unsigned so
    that the inner loops vectorise.
    """
    collect, transfer, deliver = legs
    block_starts, destination, threshold, _ = items
    prices, multipliers, origin_allowance, block_allowance, budget, excess = duals
    floor = prices[hub]
    blocks = block_starts.shape[1] - 1
    unsigned_starts = block_starts.view(np.uint64)
    into_hub = transfer[:, hub].copy()
    block_room = np.empty(blocks)  # what a way to the hub must cost less than, to matter
    for i in range(task.first_origin, task.origin_stop):
        starts = unsigned_starts[i]
        origin_room = -np.inf
        for block in range(blocks):
            most = -np.inf
            for item in range(starts[block], starts[block + 1]):
                most = max(most, budget[item] - max(excess[item], floor))
            block_room[block] = most
            origin_room = max(origin_room, most)

        for other in range(others[0], others[1]):
            # Routes over the other hub first
            to_hub = collect[i, other] + prices[other] + into_hub[other]
            if to_hub < origin_room:
                for block in range(blocks):
                    if to_hub < block_room[block]:
                        for item in range(starts[block], starts[block + 1]):
                            shortfall = budget[item] - to_hub - multipliers[other, item]
                            excess[item] = greater(excess[item], shortfall)

            # Routes over this hub first
            to_other = collect[i, hub] + transfer[hub, other] + prices[other]
            if to_other + floor < origin_allowance[i, other]:
                for block in range(blocks):
                    if to_other + floor < block_allowance[other, i * blocks + block]:
                        for item in range(starts[block], starts[block + 1]):
                            onward = deliver[other, np.uint64(destination[item])]
                            route = to_other + multipliers[other, item] + onward
                            excess[item] = greater(excess[item], threshold[item] - route)


@routine
def _end_turn(items: Items, duals: Duals, hub: int, is_closed: bool, task: Task) -> None:
    """Set the hub's allowances and, if it is closed, its multipliers (4.58)."""
    block_starts = items.block_starts
    blocks = block_starts.shape[1] - 1
    multipliers = duals.multipliers[hub]
    price = duals.prices[hub]
    for i in range(task.first_origin, task.origin_stop):
        if is_closed:
            for item in range(np.uint64(block_starts[i, 0]), np.uint64(block_starts[i, -1])):
                multipliers[item] = max(duals.excess[item] - price, 0.0)
        origin_allowance = -np.inf
        for block in range(blocks):
            start = np.uint64(block_starts[i, block])
            stop = np.uint64(block_starts[i, block + 1])
            allowance = -np.inf
            for item in range(start, stop):
                allowance = max(allowance, duals.budget[item] - multipliers[item])
            duals.block_allowance[hub, i * blocks + block] = allowance
            origin_allowance = max(origin_allowance, allowance)
        duals.origin_allowance[i, hub] = origin_allowance


@kernel
def price_hubs(
    legs: HubLegs,
    items: Items,
    duals: Duals,
    capacity: Vector,
    open_count: int,
    in_sequence: bool,
    task: Task,
) -> None:
    """Do a task's part of the hubs' turns, which give each closed hub its price and multipliers.

    `in_sequence`, a closed hub covers its routes over the closed ones before it too.
    """
    prices = duals.prices
    for hub in range(task.first_hub, task.hub_stop):
        is_closed = hub >= open_count
        closed_stop = hub if in_sequence else open_count
        for stage in range(task.first_stage, task.stage_stop):
            if stage == LONE_ROUTES:
                _start_turn(legs, items, duals, hub, task)
            elif stage == MULTIPLIERS:
                _end_turn(items, duals, hub, is_closed, task)
            elif not is_closed:
                continue  # its price is that of Phase I
            elif stage in PRICE_STAGES:
                prices[hub] = break_price(duals.excess, items.demand, capacity[hub], prices[hub])
            else:
                others = (0, open_count) if stage == OPEN_ROUTES else (open_count, closed_stop)
                _raise_excess(legs, items, duals, hub, others, task)
