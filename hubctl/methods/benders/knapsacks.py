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
from hubctl.methods.common.jit import kernel
from hubctl.methods.transportation.transport import HubLegs

BLOCK = 32  # destinations


class Items(NamedTuple):
    limits: IndexMatrix  # of each origin's blocks
    ends: Indices  # by item: the destination
    levels: Vector  # the threshold
    demand: Vector


class Duals(NamedTuple):
    """The allowances are the most that any item has left for reaching a hub as its last."""

    prices: Vector
    multipliers: Matrix  # by hub and item
    origin_allowance: Matrix  # by origin and hub
    block_allowance: Matrix  # by hub and block


class Turn(NamedTuple):
    """The hub being handled."""

    legs: HubLegs
    items: Items
    duals: Duals
    budget: Vector  # by item: what it can spend on reaching the hub as its last
    excess: Vector
    hub: int
    origins: tuple[int, int]  # the range whose items are worked on


@kernel
def make_items(
    threshold: Matrix, shares: Vector, tour: Indices
) -> tuple[IndexMatrix, Indices, Vector, Vector]:
    """By origin, its blocks' limits; then by item: destination, threshold, share of the flow."""
    size, count = len(tour), 0
    limits = np.zeros((size, (size - 1) // BLOCK + 2), np.int64)
    ends = np.empty(threshold.size, np.int64)
    levels, parts = np.empty(threshold.size), np.empty(threshold.size)
    for i in range(size):
        limits[i, 0] = count
        for at, j in enumerate(tour):
            for m, share in enumerate(shares):
                level = threshold[m, i * size + j]
                if m and level == levels[count - 1]:
                    parts[count - 1] += share
                else:
                    ends[count], levels[count], parts[count] = j, level, share
                    count += 1
            limits[i, at // BLOCK + 1] = count
    return limits, ends[:count], levels[:count], parts[:count]


@kernel
def break_price(excess: Vector, demand: Vector, capacity: float, floor: float) -> float:
    """(4.64): the excess of the item that no longer fits, or `floor`. A weighted median."""
    total = 0.0
    for item in range(len(excess)):
        total += demand[item] if excess[item] > floor else 0.0
    if total <= capacity:
        return floor
    values, weights, count = np.empty(len(excess)), np.empty(len(excess)), 0
    for item in range(len(excess)):
        values[count], weights[count] = excess[item], demand[item]
        count += excess[item] > floor
    price, room = floor, capacity
    while count:
        guess, above, level = values[count // 2], 0.0, 0.0
        for at in range(count):
            above += weights[at] if values[at] > guess else 0.0
            level += weights[at] if values[at] == guess else 0.0
        if above <= room < above + level:
            return guess
        sign = 1.0 if above > room else -1.0
        price, room = (guess, room) if above > room else (price, room - above - level)
        kept = 0
        for at in range(count):
            values[kept], weights[kept] = values[at], weights[at]
            kept += sign * (values[at] - guess) > 0
        count = kept
    return price


@kernel
def start_turn(turn: Turn) -> None:
    """With the routes over the hub alone."""
    (collect, _, deliver), (limits, ends, levels, _), hub = turn.legs, turn.items, turn.hub
    for i in range(turn.origins[0], turn.origins[1]):
        lead = collect[i, hub]
        for item in range(np.uint64(limits[i, 0]), np.uint64(limits[i, -1])):
            turn.budget[item] = levels[item] - deliver[hub, np.uint64(ends[item])]
            turn.excess[item] = turn.budget[item] - lead


@kernel
def raise_excess(turn: Turn, others: tuple[int, int], floor: float) -> None:
    """(4.29): let each item's excess cover its routes over the hub and one in a range of others.

    A route whose excess cannot pass `floor` may be skipped. Indices are unsigned so that the inner
    loops vectorise.
    """
    (collect, transfer, deliver), (limits, ends, levels, _), duals, budget, excess, hub, origins = (
        turn
    )
    prices, multipliers, origin_allowance, block_allowance = duals
    blocks = limits.shape[1] - 1
    room, into_hub, all_edges = np.empty(blocks), transfer[:, hub].copy(), limits.view(np.uint64)
    for i in range(origins[0], origins[1]):
        edges, widest = all_edges[i], -np.inf
        for block in range(blocks):
            most = -np.inf
            for item in range(edges[block], edges[block + 1]):
                most = max(most, budget[item] - max(excess[item], floor))
            room[block], widest = most, max(widest, most)
        for other in range(others[0], others[1]):
            lead = collect[i, other] + prices[other] + into_hub[other]
            for block in range(blocks if lead < widest else 0):
                if lead < room[block]:
                    for item in range(edges[block], edges[block + 1]):
                        excess[item] = max(
                            excess[item], budget[item] - lead - multipliers[other, item]
                        )
            lead = collect[i, hub] + transfer[hub, other] + prices[other]
            for block in range(blocks if lead + floor < origin_allowance[i, other] else 0):
                if lead + floor < block_allowance[other, i * blocks + block]:
                    for item in range(edges[block], edges[block + 1]):
                        route = (
                            lead + multipliers[other, item] + deliver[other, np.uint64(ends[item])]
                        )
                        excess[item] = max(excess[item], levels[item] - route)


@kernel
def end_turn(turn: Turn, is_closed: bool) -> None:
    """A closed hub's multipliers are what its price leaves of the excess (4.58)."""
    limits, duals, hub = turn.items.limits, turn.duals, turn.hub
    blocks, multipliers, price = limits.shape[1] - 1, duals.multipliers[hub], duals.prices[hub]
    for i in range(turn.origins[0], turn.origins[1]):
        widest = -np.inf
        for item in range(np.uint64(limits[i, 0]), np.uint64(limits[i, -1] * is_closed)):
            multipliers[item] = max(turn.excess[item] - price, 0.0)
        for block in range(blocks):
            most = -np.inf
            for item in range(np.uint64(limits[i, block]), np.uint64(limits[i, block + 1])):
                most = max(most, turn.budget[item] - multipliers[item])
            duals.block_allowance[hub, i * blocks + block], widest = most, max(widest, most)
        duals.origin_allowance[i, hub] = widest


@kernel
def price_hubs(first: Turn, last: int, capacity: Vector, opened: int, in_sequence: bool) -> None:
    """The turns from this one up to the `last` hub's: give each closed hub its price."""
    legs, items, duals, budget, excess, _, origins = first
    for hub in range(first.hub, last):
        turn = Turn(legs, items, duals, budget, excess, hub, origins)
        start_turn(turn)
        # The open hubs alone give a floor, which spares most of the other routes.
        before = hub if in_sequence else opened
        for others in ((0, opened), (opened, before)):
            if hub >= opened:
                raise_excess(turn, others, duals.prices[hub])
                duals.prices[hub] = break_price(
                    excess, items.demand, capacity[hub], duals.prices[hub]
                )
        end_turn(turn, hub >= opened)
