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
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.pricing import (
    Prices,
    net_profit,
    option_at,
    price_needs,
    slot_cost,
    slot_price,
)
from hubctl.methods.lagrangian.service.routes import NO_NEED, RouteLists

NO_GROUP = -1
NO_ROUTE = -1


class _PairOptima(NamedTuple):
    """What the pairs earn and pay on their best routes, and what other choices would cost them.

    A route's *slack* is what it earns less than its pair's best.
    """

    value: Vector  # by pair
    paid: Vector  # by option, like the next
    loss_if_chosen: Vector  # what choosing it takes off the bound, on top of the next
    loss_without: Vector  # by group: the sum of the pairs' least slacks without any of its options


class _Workspace(NamedTuple):
    """The arrays that the pairs are solved in."""

    need_costs: Vector
    net_profits: Vector  # by route
    best_with_need: Vector  # the greatest net profit of a route that has it, like the next
    best_with_slot: Vector
    slack_without: Vector  # by group: the least slack without it, of the pair at hand


def dual_of(
    groups: Groups,
    allowed: Mask,
    lists: RouteLists,
    prices: Prices,
    *,
    idle_profits: Vector,
    largest_loss: float,
) -> Dual:
    """The Lagrangian, without the term t (1 - beta). No pair's loss counts beyond `largest_loss`.

    Once option e is chosen, its multipliers may be zero and the rest of its group is gone. A pair
    whose least slack is s with e and a without the group then gives the bound min(p + a, s) less.
    """
    optima = _solve_pairs(lists, prices, idle_profits, groups.group, largest_loss)
    capacitated = groups.capacitated
    collected = optima.paid.copy()
    collected[capacitated] += prices.capacity_prices[capacitated] * groups.capacity[capacitated]
    gains = collected - groups.cost
    best_gains = groups.best(gains, allowed)
    return Dual(
        value=optima.value.sum() + best_gains.sum(),
        reduced_costs=np.where(allowed, best_gains[groups.group] - gains, 0.0),
        opening=optima.loss_without[groups.group] + optima.loss_if_chosen,
        closing=np.zeros_like(gains),
        turnover=collected.sum(),
    )


@step
def _group_of(lists: RouteLists, group: Indices, need: int) -> int:
    """The group whose options meet a need."""
    if need == NO_NEED:
        return NO_GROUP
    return group[option_at(lists.slots.coupling, lists.needs.first[need])]


@step
def _best_route(lists: RouteLists, pair: int, work: _Workspace, idle_profit: float) -> int:
    """A pair's best route, or NO_ROUTE if idling is best. It notes what routes and needs earn."""
    routes = lists.routes
    best = idle_profit
    taken = NO_ROUTE
    for route in range(routes.start[pair], routes.start[pair + 1]):
        net = net_profit(lists, work.need_costs, route)
        work.net_profits[route] = net
        for place in range(routes.needs.shape[1]):
            need = routes.needs[route, place]
            work.best_with_need[need] = max(work.best_with_need[need], net)
        if net > best:
            best = net
            taken = route
    return taken


@step
def _best_without(
    lists: RouteLists, group: Indices, pair: int, work: _Workspace, avoided: int, idle_profit: float
) -> float:
    """The most that a pair earns without any option of one group."""
    routes = lists.routes
    best = idle_profit
    for route in range(routes.start[pair], routes.start[pair + 1]):
        if work.net_profits[route] > best:
            avoids_group = True
            for place in range(routes.needs.shape[1]):
                avoids_group &= _group_of(lists, group, routes.needs[route, place]) != avoided
            if avoids_group:
                best = work.net_profits[route]
    return best


@step
def _add_slots(
    lists: RouteLists,
    prices: Prices,
    group: Indices,
    pair: int,
    work: _Workspace,
    optima: _PairOptima,
) -> None:
    """Add to each option what a pair pays it, and what the pair loses if it is chosen."""
    needs = lists.needs
    slots = lists.slots
    for need in range(needs.start[pair], needs.start[pair + 1]):
        for slot in range(needs.first[need], needs.end[need]):
            surcharge = slot_cost(lists, prices, pair, need, slot) - work.need_costs[need]
            net = work.best_with_need[need] - surcharge
            work.best_with_slot[slot] = max(work.best_with_slot[slot], net)
    for slot in range(slots.start[pair], slots.start[pair + 1]):
        option = option_at(slots.coupling, slot)
        price = slot_price(lists, prices, pair, slot)
        slack = optima.value[pair] - work.best_with_slot[slot]
        optima.paid[option] += price
        optima.loss_if_chosen[option] += min(price, slack - work.slack_without[group[option]])


@kernel
def _solve_pairs(
    lists: RouteLists, prices: Prices, idle_profits: Vector, group: Indices, largest_loss: float
) -> _PairOptima:
    """Let each pair take its best route, or stay idle. `group` is by option."""
    routes = lists.routes
    group_count = group[-1] + 1
    optima = _PairOptima(
        value=idle_profits.copy(),
        paid=np.zeros(len(group)),
        loss_if_chosen=np.zeros(len(group)),
        loss_without=np.zeros(group_count),
    )
    work = _Workspace(
        need_costs=np.zeros(len(lists.needs.load)),
        net_profits=np.empty(len(routes.profit)),
        best_with_need=np.full(len(lists.needs.load), -np.inf),
        best_with_slot=np.full(len(lists.slots.coupling), -np.inf),
        slack_without=np.zeros(group_count),
    )
    for pair in range(len(idle_profits)):
        price_needs(lists, prices, pair, work.need_costs)
        taken = _best_route(lists, pair, work, idle_profits[pair])
        if taken != NO_ROUTE:
            optima.value[pair] = work.net_profits[taken]
            # Only the groups that the best route uses can be missed.
            for place in range(routes.needs.shape[1]):
                used = _group_of(lists, group, routes.needs[taken, place])
                if used != NO_GROUP:
                    other = _best_without(lists, group, pair, work, used, idle_profits[pair])
                    work.slack_without[used] = min(work.net_profits[taken] - other, largest_loss)
                    optima.loss_without[used] += work.slack_without[used]
        _add_slots(lists, prices, group, pair, work, optima)
        if taken != NO_ROUTE:  # clear them for the next pair
            for place in range(routes.needs.shape[1]):
                used = _group_of(lists, group, routes.needs[taken, place])
                if used != NO_GROUP:
                    work.slack_without[used] = 0.0
    return optima
