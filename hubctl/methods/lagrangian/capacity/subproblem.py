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

from hubctl.core.arrays import Matrix, ShortIndices, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.capacity.lists import (
    NO_ITEM,
    GroupDemand,
    ListedRoutes,
    PricedLegs,
    Slots,
)

# The rows of the totals, each a sum over the items by node
MULTIPLIERS = 0  # its multipliers
LOWERED = 1  # the same, lowered with all others as far as the thresholds allow
LOWERED_ALONE = 2  # the same, lowered while all others stay
DETOURS = 3  # what the thresholds rise by if it closes
TOTALS = 4

NO_HUB = 0  # as a route's second hub. It has an entry in each array by hub, which saves branches

# Lists are filled without a branch, which could not be predicted: each entry is written, and then
# counted only if it is to stay.


class Pair(NamedTuple):
    """One commodity's routes. The hubs on them are numbered from 1."""

    first: ShortIndices  # by route
    last: ShortIndices  # by route; it may be NO_HUB
    cost: Vector  # by route, without prices
    node: ShortIndices  # by hub
    cheapest: Vector  # by hub: the least cost of a route over it, at the floors
    hub_of: ShortIndices  # by node; NO_HUB if it is on no route


class Counts(NamedTuple):
    """How much of a pair's arrays is in use."""

    routes: int
    hubs: int  # with NO_HUB


class Item(NamedTuple):
    """The working arrays of one item, by hub or route of its pair."""

    paid: Vector  # by hub: its capacity price plus the item's multiplier
    drift: Vector  # by hub
    is_new: Vector  # by hub: 1 if the item had no slot for it before, else 0
    best: Vector  # by hub: the least priced cost of a route over it
    priced_cost: Vector  # by route


@step
def _find_routes(legs: PricedLegs, commodity: int, limit: float, pair: Pair) -> int:
    """Fill in the routes that cost less than the limit at the floors, and return their count.

    Their hubs are still positions among `legs.hubs`, and their costs include the floors.
    """
    hubs, _, leeway, collects, transfer, delivers, to_last, from_first = legs
    first, last, costs, node, _, _ = pair
    i, j = divmod(commodity, len(collects))
    collect = collects[i]
    deliver = delivers[j]

    last_hubs = node  # it is free until the routes are known
    last_count = 0
    for l in range(len(hubs)):
        last_hubs[last_count] = l
        last_count += to_last[i, l] + deliver[l] < limit

    count = 0
    for k in range(len(hubs)):
        if collect[k] + from_first[j, k] < limit:
            first_alone = collect[k] + transfer[k, k] + deliver[k]
            for at in range(last_count):
                l = last_hubs[at]
                cost = collect[k] + transfer[k, l] + deliver[l]
                last_alone = collect[l] + transfer[l, l] + deliver[l]
                both_pay = (cost < first_alone + leeway[l]) & (cost < last_alone + leeway[k])
                first[count], last[count] = k, l
                costs[count] = cost
                count += (cost < limit) & (both_pay | (k == l))
    return count


@step
def _number_hubs(legs: PricedLegs, routes: int, pair: Pair) -> Counts:
    """Give the routes' hubs the pair's own numbers, and take the floors off their costs."""
    hubs = legs.hubs
    floors = legs.floors
    first, last, costs, node, cheapest, hub_of = pair
    count = 1
    for route in range(routes):
        k, l = first[route], last[route]
        cost = costs[route]
        for end in (hubs[k], hubs[l]):
            if hub_of[end] == NO_HUB:
                hub_of[end] = count
                node[count] = end
                cheapest[count] = cost
                count += 1
            cheapest[hub_of[end]] = min(cheapest[hub_of[end]], cost)
        second_hub = hub_of[hubs[l]]
        second_floor = floors[l]
        first[route] = hub_of[hubs[k]]
        last[route] = second_hub if k != l else NO_HUB
        costs[route] = cost - floors[k] - (second_floor if k != l else 0.0)
    return Counts(routes, count)


@step
def _carry_prices(
    old: Slots, old_item: int, prices: Vector, pair: Pair, counts: Counts, item: Item
) -> bool:
    """Start the item from its old slots, and return whether some hub is new to it."""
    paid, drift, is_new, _, _ = item
    paid[NO_HUB] = 0.0
    is_new[NO_HUB] = 0.0
    for hub in range(1, counts.hubs):
        paid[hub] = prices[pair.node[hub]]
        drift[hub] = 0.0
        is_new[hub] = 1.0
    new_hubs = counts.hubs - 1
    if old_item != NO_ITEM:
        for slot in range(old.start[old_item], old.start[old_item + 1]):
            hub = pair.hub_of[old.hub[slot]]
            if hub != NO_HUB:
                paid[hub] = max(paid[hub], old.price[slot])
                drift[hub] = old.drift[slot]
                is_new[hub] = 0.0
                new_hubs -= 1
    return new_hubs > 0


@step
def _cover(pair: Pair, counts: Counts, item: Item, threshold: float) -> None:
    """Give the new hubs the multipliers that keep the threshold where it was."""
    paid = item.paid
    is_new = item.is_new
    for route in range(counts.routes):
        k, l = pair.first[route], pair.last[route]
        shortfall = threshold - pair.cost[route] - paid[k] - paid[l]
        new_hubs = is_new[k] + is_new[l]
        if shortfall > 0 and new_hubs > 0:
            each = shortfall / new_hubs
            paid[k] += each * is_new[k]
            paid[l] += each * is_new[l]


@step
def _price_routes(pair: Pair, counts: Counts, item: Item, horizon: float) -> float:
    """Fill in the item's priced costs and each hub's best, and return its threshold."""
    paid, _, _, best, priced_cost = item
    best[NO_HUB] = -np.inf
    for hub in range(1, counts.hubs):
        best[hub] = np.inf
    threshold = horizon
    for route in range(counts.routes):
        k, l = pair.first[route], pair.last[route]
        cost = pair.cost[route] + paid[k] + paid[l]
        priced_cost[route] = cost
        best[k], best[l] = min(best[k], cost), min(best[l], cost)
        threshold = min(threshold, cost)
    return threshold


@step
def _add_to_totals(
    pair: Pair,
    counts: Counts,
    item: Item,
    prices: Vector,
    amount: float,
    threshold: float,
    horizon: float,
    totals: Matrix,
    scratch: Matrix,
) -> None:
    """Add the item's multipliers and detours, times its amount, to the totals."""
    paid, _, _, best, priced_cost = item
    room = scratch[0]  # by hub: how far its multiplier can fall if all others stay
    fit = scratch[1]  # the share of that which is safe if all fall
    room[NO_HUB] = 0.0
    for hub in range(1, counts.hubs):
        room[hub] = min(paid[hub] - prices[pair.node[hub]], best[hub] - threshold)
        fit[hub] = 1.0
    taken_first = taken_last = NO_HUB  # the hubs of the route that sets the threshold
    for route in range(counts.routes):
        k, l = pair.first[route], pair.last[route]
        slack = priced_cost[route] - threshold
        if room[k] + room[l] > slack:  # the two hubs of a route share its slack
            share = slack / (room[k] + room[l])
            fit[k], fit[l] = min(fit[k], share), min(fit[l], share)
        if slack <= 0:
            taken_first, taken_last = k, l

    for hub in range(1, counts.hubs):
        node = pair.node[hub]
        multiplier = paid[hub] - prices[node]
        totals[MULTIPLIERS, node] += amount * multiplier
        totals[LOWERED, node] += amount * (multiplier - fit[hub] * room[hub])
        totals[LOWERED_ALONE, node] += amount * (multiplier - room[hub])

    for hub in (taken_first, taken_last):
        if hub != NO_HUB:
            detour = horizon
            for route in range(counts.routes):
                avoids = (pair.first[route] != hub) & (pair.last[route] != hub)
                detour = min(detour, priced_cost[route] if avoids else horizon)
            totals[DETOURS, pair.node[hub]] += amount * (detour - threshold)


@step
def _narrowed(pair: Pair, counts: Counts, item: Item, nearness: float, crowding: int) -> float:
    """The nearness, narrowed until it lists about `crowding` routes for each hub at most."""
    most = crowding * counts.hubs
    if counts.routes <= most:
        return nearness
    for _ in range(8):
        near = 0
        for route in range(counts.routes):
            best = max(item.best[pair.first[route]], item.best[pair.last[route]])
            near += item.priced_cost[route] < best + nearness
        if near <= most:
            break
        nearness *= 0.7
    return nearness


@step
def _list_slots(
    pair: Pair,
    counts: Counts,
    item: Item,
    horizon: float,
    slots: Slots,
    at: int,
    slot_of: ShortIndices,
) -> None:
    """Append the slots of item `at`: one for each hub that has a route under its horizon."""
    slot = slots.start[at]
    for hub in range(1, counts.hubs):
        slot_of[hub] = slot
        slots.hub[slot] = pair.node[hub]
        slots.price[slot] = item.paid[hub]
        slots.drift[slot] = item.drift[hub]
        slot += pair.cheapest[hub] < horizon
    slots.start[at + 1] = slot


@step
def _list_routes(
    pair: Pair,
    counts: Counts,
    item: Item,
    threshold: float,
    horizon: float,
    nearness: float,
    routes: ListedRoutes,
    at: int,
    slot_of: ShortIndices,
) -> None:
    """Append the routes of item `at` that are near the best over one of their hubs."""
    _, _, _, best, priced_cost = item
    listed = routes.start[at]
    has_room = listed + counts.routes < len(routes.cost)
    if has_room:
        for route in range(counts.routes):
            k = pair.first[route]
            l = pair.last[route] if pair.last[route] != NO_HUB else k
            routes.first[listed], routes.last[listed] = slot_of[k], slot_of[l]
            routes.cost[listed] = pair.cost[route] - threshold
            has_slots = max(pair.cheapest[k], pair.cheapest[l]) < horizon
            is_near = priced_cost[route] < max(best[k], best[l]) + nearness
            listed += has_slots & is_near
    routes.horizon[at] = horizon - threshold
    routes.start[at + 1] = listed


@step
def _summarise(demand: GroupDemand, commodity: int) -> tuple[float, float, float]:
    """A commodity's widest horizon, and the horizon and amount of all its sure classes together.

    A class is *sure* to be served if its horizon is under its revenue.
    """
    widest = -np.inf
    sure_horizon = np.inf
    sure_amount = 0.0
    for m in range(len(demand.amount)):
        amount = demand.amount[m, commodity]
        horizon = demand.horizon[m, commodity]
        if amount > 0:
            widest = max(widest, horizon)
            if horizon < demand.revenue[m, commodity]:
                sure_horizon = min(sure_horizon, horizon)
                sure_amount += amount
    return widest, sure_horizon, sure_amount


@kernel
def solve_items(
    legs: PricedLegs,
    prices: Vector,
    demand: GroupDemand,
    nearness: float,
    crowding: int,
    old: Slots,
    slots: Slots,
    routes: ListedRoutes,
    totals: Matrix,
) -> int:
    """Find the thresholds, totals and new lists of the `old` chunk. Return its count of items.

    A listed route is within `nearness` of the best over one of its hubs, and there are about
    `crowding` routes for each slot at most.
    """
    most_routes = len(legs.hubs) ** 2 + 1
    most_hubs = len(prices) + 1
    pair = Pair(
        first=np.empty(most_routes, np.uint32),
        last=np.empty(most_routes, np.uint32),
        cost=np.empty(most_routes),
        node=np.empty(most_hubs, np.uint32),
        cheapest=np.empty(most_hubs),
        hub_of=np.zeros(most_hubs, np.uint32),
    )
    item = Item(
        paid=np.empty(most_hubs),
        drift=np.empty(most_hubs),
        is_new=np.empty(most_hubs),
        best=np.empty(most_hubs),
        priced_cost=np.empty(most_routes),
    )
    slot_of = np.empty(most_hubs, np.uint32)
    scratch = np.empty((2, most_hubs))

    amounts, revenues, horizons, thresholds = demand
    slots.start[0] = 0
    routes.start[0] = 0
    count = 0
    for row in range(len(old.item)):
        commodity = old.first_commodity + row
        widest, sure_horizon, sure_amount = _summarise(demand, commodity)
        counts = _number_hubs(legs, _find_routes(legs, commodity, widest, pair), pair)
        first_sure = -1  # the class whose item the other sure ones share
        for m in range(len(amounts)):
            amount = amounts[m, commodity]
            horizon = horizons[m, commodity]
            if amount == 0 or counts.routes == 0:
                slots.item[row, m] = NO_ITEM
                thresholds[m, commodity] = horizon
                continue
            if horizon < revenues[m, commodity]:
                if first_sure >= 0:
                    slots.item[row, m] = slots.item[row, first_sure]
                    thresholds[m, commodity] = thresholds[first_sure, commodity]
                    continue
                first_sure = m
                amount = sure_amount
                horizon = sure_horizon

            has_new_hubs = _carry_prices(old, old.item[row, m], prices, pair, counts, item)
            if has_new_hubs:
                _cover(pair, counts, item, min(thresholds[m, commodity], horizon))
            threshold = _price_routes(pair, counts, item, horizon)
            thresholds[m, commodity] = threshold
            _add_to_totals(pair, counts, item, prices, amount, threshold, horizon, totals, scratch)

            near = _narrowed(pair, counts, item, nearness, crowding)
            _list_slots(pair, counts, item, horizon, slots, count, slot_of)
            _list_routes(pair, counts, item, threshold, horizon, near, routes, count, slot_of)
            slots.item[row, m] = count
            routes.amount[count] = amount
            count += 1
        for hub in range(1, counts.hubs):
            pair.hub_of[pair.node[hub]] = NO_HUB
    return count
