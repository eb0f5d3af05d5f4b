"""The Lagrangian of a set of designs.

Let pair c pay any multiplier p[c, e] >= 0 for each option e that its route uses, and any capacity
price r[e] >= 0 on the load that it puts there. Let it pay a penalty t w[c] if it stays idle, where
t >= 0 and w[c] is its weight in the commitment. An option collects at most
sum_c p[c, e] + r[e] capacity[e], and the penalties come to at most t (1 - beta). So no design earns
more than

    sum_c (best route or idling, at c's prices)  +  t (1 - beta)
        +  sum over groups of max_e (sum_c p[c, e] + r[e] capacity[e] - cost[e]).

The sums are taken in double precision from the prices as they are, however they were found.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.family import Dual
from hubctl.methods.lagrangian.service.ascent import (
    Prices,
    net_profit,
    price_needs,
    slot_cost,
    slot_price,
)
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.routes import RouteLists


class Solved(NamedTuple):
    """A route's slack is what it earns less than its pair's best."""

    value: Vector  # by pair
    paid: Vector  # by option, like the next
    beyond: Vector  # what choosing the option takes off the bound, over and above `avoiding`
    avoiding: Vector  # by group: the least slack of the pairs without any of its options


class Work(NamedTuple):
    costs: Vector  # by need
    nets: Vector  # by route: its profit after prices
    with_need: Vector  # the best of those, like the next
    with_slot: Vector
    detour: Vector  # by group: the least slack without it, of the pair at hand


def dual_of(
    groups: Groups, allowed: Mask, lists: RouteLists, prices: Prices, idling: Vector, room: float
) -> Dual:
    """Without the penalties' allowance. Losses are of interest only as far as `room`.

    Once option e is chosen, its multipliers may be zero and the rest of its group is gone. A pair
    whose least slack is s with e and a without the group then gives the bound min(p + a, s) less.
    """
    found, limited = _solve_pairs(lists, prices, idling, groups.group, room), groups.limited
    takings = found.paid.copy()
    takings[limited] += prices.capacity_prices[limited] * groups.capacity[limited]
    gains = takings - groups.cost
    most = groups.best(gains, allowed)
    reduced = np.where(allowed, most[groups.group] - gains, 0.0)
    opening, closing = found.avoiding[groups.group] + found.beyond, np.zeros_like(gains)
    return Dual(found.value.sum() + most.sum(), reduced, opening, closing, takings.sum())


@step
def _group_of(lists: RouteLists, group: Indices, need: int) -> int:
    return group[lists.slots.coupling[lists.needs.first[need]] >> 1] if need else -1


@step
def _best_route(lists: RouteLists, pair: int, work: Work, idling: float) -> int:
    """Fills in what routes and needs earn. Returns -1 if idling is best."""
    routes, best, taken = lists.routes, idling, -1
    for route in range(routes.start[pair], routes.start[pair + 1]):
        work.nets[route] = net = net_profit(lists, work.costs, route)
        for place in range(routes.needs.shape[1]):
            need = routes.needs[route, place]
            work.with_need[need] = max(work.with_need[need], net)
        if net > best:
            best, taken = net, route
    return taken


@step
def _best_without(
    lists: RouteLists, group: Indices, pair: int, work: Work, avoided: int, best: float
) -> float:
    routes = lists.routes
    for route in range(routes.start[pair], routes.start[pair + 1]):
        if work.nets[route] > best:
            is_clear = True
            for place in range(routes.needs.shape[1]):
                is_clear &= _group_of(lists, group, routes.needs[route, place]) != avoided
            best = work.nets[route] if is_clear else best
    return best


@step
def _count_slots(
    lists: RouteLists, prices: Prices, group: Indices, pair: int, work: Work, found: Solved
) -> None:
    needs, slots, with_slot = lists.needs, lists.slots, work.with_slot
    for need in range(needs.start[pair], needs.start[pair + 1]):
        for slot in range(needs.first[need], needs.end[need]):
            extra = slot_cost(lists, prices, pair, need, slot) - work.costs[need]
            with_slot[slot] = max(with_slot[slot], work.with_need[need] - extra)
    for slot in range(slots.start[pair], slots.start[pair + 1]):
        option, price = slots.coupling[slot] >> 1, slot_price(lists, prices, pair, slot)
        slack = found.value[pair] - with_slot[slot]
        found.paid[option] += price
        found.beyond[option] += min(price, slack - work.detour[group[option]])


@kernel
def _solve_pairs(
    lists: RouteLists, prices: Prices, idling: Vector, group: Indices, room: float
) -> Solved:
    routes, needs, count = lists.routes, len(lists.needs.load), group[-1] + 1
    found = Solved(idling.copy(), np.zeros(len(group)), np.zeros(len(group)), np.zeros(count))
    with_need, with_slot = np.full(needs, -np.inf), np.full(len(lists.slots.coupling), -np.inf)
    work = Work(
        np.zeros(needs), np.empty(len(routes.profit)), with_need, with_slot, np.zeros(count)
    )
    for pair in range(len(idling)):
        price_needs(lists, prices, pair, work.costs)
        taken = _best_route(lists, pair, work, idling[pair])
        places = routes.needs.shape[1] if taken >= 0 else 0
        for place in range(places):
            found.value[pair] = work.nets[taken]
            own = _group_of(lists, group, routes.needs[taken, place])
            if own >= 0:
                other = _best_without(lists, group, pair, work, own, idling[pair])
                work.detour[own] = min(work.nets[taken] - other, room)
                found.avoiding[own] += work.detour[own]
        _count_slots(lists, prices, group, pair, work, found)
        for place in range(places):
            work.detour[max(_group_of(lists, group, routes.needs[taken, place]), 0)] = 0.0
    return found
