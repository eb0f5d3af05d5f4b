"""Kernels: the thresholds that the multipliers give, and the routes that matter to it.

An item's threshold is the least that any route costs it at its prices, or its horizon if that is
less; `relaxation` says what that proves. Not every route is visited: as multipliers are never
negative, a route cannot set the threshold if it reaches the horizon without them, or if it passes
two hubs and one of them alone is no dearer.

The routes near the threshold are listed for `ascent`, in single precision. The subproblem takes
nothing from old lists but the multipliers, and any multipliers are valid.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.capacity.lists import Demand, Places, PricedLegs, Routes, Slots

# Rows of the totals by node: its multipliers; the same, lowered with all others as far as the
# thresholds allow; lowered while all others stay; and what the thresholds rise by if it closes.
MULTIPLIERS, LOWERED, LOWERED_ALONE, DETOURS = range(4)


class Pair(NamedTuple):
    """One commodity's routes. Its hubs count from 1, and 0 stands for no second hub."""

    first: Places  # by route
    last: Places
    cost: Vector  # without prices
    node: Places  # by hub
    cheapest: Vector  # by hub: the least cost of a route over it, at the floors
    hub_of: Places  # by node; 0 if it is on no route


class Item(NamedTuple):
    """One item's prices, by hub of its pair."""

    paid: Vector
    drift: Vector
    best: Vector  # the least cost of a route over the hub
    total: Vector  # by route: its cost at these prices


@step
def _find_routes(legs: PricedLegs, commodity: int, limit: float, pair: Pair) -> tuple[int, int]:
    """Fill in the routes under the limit. Return their count, and one more than their hubs'."""
    hubs, floors, leeway, leads, transfer, trails, reach, onward = legs
    first, last, costs, node, cheapest, hub_of = pair
    i, j = divmod(commodity, len(leads))
    lead, trail, near = leads[i], trails[j], node  # `node` is free until the routes are known
    lasts = count = 0
    for l in range(len(hubs)):
        near[lasts] = l
        lasts += reach[i, l] + trail[l] < limit
    for k in range(len(hubs)):
        if lead[k] + onward[j, k] < limit:
            alone = lead[k] + transfer[k, k] + trail[k]
            for at in range(lasts):
                l = near[at]
                cost = lead[k] + transfer[k, l] + trail[l]
                other = lead[l] + transfer[l, l] + trail[l]
                pays = (cost < alone + leeway[l]) & (cost < other + leeway[k])
                first[count], last[count], costs[count] = k, l, cost
                count += (cost < limit) & (pays | (k == l))
    used = 1
    for route in range(count):
        k, l, cost = first[route], last[route], costs[route]
        for end in (hubs[k], hubs[l]):
            if hub_of[end] == 0:
                hub_of[end], node[used], cheapest[used] = used, end, cost
                used += 1
            cheapest[hub_of[end]] = min(cheapest[hub_of[end]], cost)
        first[route], last[route] = hub_of[hubs[k]], hub_of[hubs[l]] * (k != l)
        costs[route] = cost - floors[k] - floors[l] * (k != l)
    return count, used


@step
def _carry_prices(
    old: Slots, before: int, prices: Vector, pair: Pair, counts: tuple[int, int], item: Item
) -> bool:
    """From the old item `before`. Return whether some hub is new, which is marked in `best`."""
    (paid, drift, is_new, _), fresh = item, counts[1] - 1
    paid[0] = is_new[0] = 0.0
    for hub in range(1, counts[1]):
        paid[hub], drift[hub], is_new[hub] = prices[pair.node[hub]], 0.0, 1.0
    for slot in range(old.start[max(before, 0)], old.start[before + 1]):
        hub = pair.hub_of[old.hub[slot]]
        if hub:
            paid[hub], drift[hub], is_new[hub] = max(paid[hub], old.price[slot]), old.drift[slot], 0
            fresh -= 1
    return fresh > 0


@step
def _cover(pair: Pair, routes: int, item: Item, threshold: float) -> None:
    """Give the new hubs the multipliers that keep the threshold where it was."""
    paid, _, is_new, _ = item
    for route in range(routes):
        k, l = pair.first[route], pair.last[route]
        lack = threshold - pair.cost[route] - paid[k] - paid[l]
        if lack > 0 and is_new[k] + is_new[l] > 0:
            part = lack / (is_new[k] + is_new[l])
            paid[k] += part * is_new[k]
            paid[l] += part * is_new[l]


@step
def _threshold(pair: Pair, counts: tuple[int, int], item: Item, horizon: float) -> float:
    (paid, _, best, total), least = item, horizon
    for hub in range(1, counts[1]):
        best[hub] = np.inf
    best[0] = -np.inf
    for route in range(counts[0]):
        k, l = pair.first[route], pair.last[route]
        cost = total[route] = pair.cost[route] + paid[k] + paid[l]
        best[k], best[l], least = min(best[k], cost), min(best[l], cost), min(least, cost)
    return least


@step
def _probe(
    pair: Pair,
    counts: tuple[int, int],
    item: Item,
    prices: Vector,
    terms: tuple[float, float, float],
    totals: Matrix,
    scratch: Matrix,
) -> None:
    """Add the item to the totals. The terms are its amount, threshold and horizon."""
    (paid, _, best, total), (amount, threshold, horizon) = item, terms
    room, fit, top_first, top_last = scratch[0], scratch[1], 0, 0
    room[0] = 0.0
    for hub in range(1, counts[1]):
        room[hub], fit[hub] = min(paid[hub] - prices[pair.node[hub]], best[hub] - threshold), 1.0
    for route in range(counts[0]):  # the two hubs of a route share its slack
        k, l, slack = pair.first[route], pair.last[route], total[route] - threshold
        if room[k] + room[l] > slack:
            share = slack / (room[k] + room[l])
            fit[k], fit[l] = min(fit[k], share), min(fit[l], share)
        if slack <= 0:
            top_first, top_last = k, l
    for hub in range(1, counts[1]):
        node = pair.node[hub]
        multiplier = paid[hub] - prices[node]
        totals[MULTIPLIERS, node] += amount * multiplier
        totals[LOWERED, node] += amount * (multiplier - fit[hub] * room[hub])
        totals[LOWERED_ALONE, node] += amount * (multiplier - room[hub])
    for hub in (top_first, top_last):
        if hub:
            detour = horizon
            for route in range(counts[0]):
                avoids = (pair.first[route] != hub) & (pair.last[route] != hub)
                detour = min(detour, total[route] if avoids else horizon)
            totals[DETOURS, pair.node[hub]] += amount * (detour - threshold)


@step
def _fit_margin(pair: Pair, counts: tuple[int, int], item: Item, margin: float, most: int) -> float:
    """Narrow the margin until it lists at most so many routes to a hub."""
    for _ in range(8 if counts[0] > most * counts[1] else 0):
        near = 0
        for route in range(counts[0]):
            best = max(item.best[pair.first[route]], item.best[pair.last[route]])
            near += item.total[route] < best + margin
        if near <= most * counts[1]:
            break
        margin *= 0.7
    return margin


@step
def _list(
    pair: Pair,
    counts: tuple[int, int],
    item: Item,
    terms: tuple[float, float, float],
    slots: Slots,
    routes: Routes,
    at: int,
    slot_of: Places,
) -> None:
    """Append item `at`. The terms are its threshold, its horizon, and how near a route must be."""
    (paid, drift, best, total), (threshold, horizon, margin) = item, terms
    slot, listed = slots.start[at], routes.start[at]
    for hub in range(1, counts[1]):
        slot_of[hub], slots.hub[slot] = slot, pair.node[hub]
        slots.price[slot], slots.drift[slot] = paid[hub], drift[hub]
        slot += pair.cheapest[hub] < horizon
    for route in range(counts[0] if listed + counts[0] < len(routes.cost) else 0):
        k = pair.first[route]
        l = pair.last[route] if pair.last[route] else k
        routes.first[listed], routes.last[listed] = slot_of[k], slot_of[l]
        routes.cost[listed] = pair.cost[route] - threshold
        has_slots = max(pair.cheapest[k], pair.cheapest[l]) < horizon
        listed += has_slots & (total[route] < max(best[k], best[l]) + margin)
    routes.horizon[at], slots.start[at + 1], routes.start[at + 1] = (
        horizon - threshold,
        slot,
        listed,
    )


@step
def _horizons(demand: Demand, commodity: int) -> tuple[float, float]:
    """The widest of the commodity's classes, and the one that its sure classes share."""
    widest, shared = -np.inf, np.inf
    for m in range(len(demand.amount)):
        horizon = demand.horizon[m, commodity]
        if demand.amount[m, commodity] > 0:
            widest = max(widest, horizon)
            shared = min(shared, horizon) if horizon < demand.revenue[m, commodity] else shared
    return widest, shared


@kernel
def solve_items(
    legs: PricedLegs,
    prices: Vector,
    demand: Demand,
    listing: tuple[float, int],
    old: Slots,
    slots: Slots,
    routes: Routes,
    totals: Matrix,
) -> int:
    """For the old slots' commodities: find thresholds, totals and new lists. Count the items.

    `listing` is how near a listed route is to the best over one of its hubs, and how many routes
    there may be to a slot.
    """
    most, size = len(legs.hubs) ** 2 + 1, len(prices) + 1
    ends, by_route = np.empty((2, most), np.uint32), np.empty((2, most))
    nodes, by_hub = np.zeros((3, size), np.uint32), np.empty((6, size))
    pair = Pair(ends[0], ends[1], by_route[0], nodes[0], by_hub[0], nodes[1])
    item, slot_of, scratch = (
        Item(by_hub[1], by_hub[2], by_hub[3], by_route[1]),
        nodes[2],
        by_hub[4:],
    )
    amounts, revenues, horizons, thresholds = demand
    count = slots.start[0] = routes.start[0] = 0
    for row in range(len(old.item)):
        commodity = old.first + row
        widest, shared = _horizons(demand, commodity)
        counts, merged = _find_routes(legs, commodity, widest, pair), -1
        for m in range(len(amounts)):
            amount, horizon = amounts[m, commodity], horizons[m, commodity]
            is_sure = horizon < revenues[m, commodity]
            if amount == 0 or counts[0] == 0:
                slots.item[row, m], thresholds[m, commodity] = -1, horizon
                continue
            if is_sure and merged >= 0:
                slots.item[row, m] = slots.item[row, merged]
                thresholds[m, commodity] = thresholds[merged, commodity]
                continue
            if is_sure:
                merged, horizon = m, shared
                for other in range(m + 1, len(amounts)):
                    if horizons[other, commodity] < revenues[other, commodity]:
                        amount += amounts[other, commodity]
            if _carry_prices(old, old.item[row, m], prices, pair, counts, item):
                _cover(pair, counts[0], item, min(thresholds[m, commodity], horizon))
            threshold = thresholds[m, commodity] = _threshold(pair, counts, item, horizon)
            _probe(pair, counts, item, prices, (amount, threshold, horizon), totals, scratch)
            margin = _fit_margin(pair, counts, item, listing[0], listing[1])
            _list(pair, counts, item, (threshold, horizon, margin), slots, routes, count, slot_of)
            slots.item[row, m], routes.amount[count] = count, amount
            count += 1
        for hub in range(1, counts[1]):
            pair.hub_of[pair.node[hub]] = 0
    return count
