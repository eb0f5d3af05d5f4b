"""The LP that moves flow from each item's best choice to those that are nearly as good.

An item is a class of a commodity, and a choice is a route or leaving it unserved. Capacity can be
bought and sold at the edges of a trust region, so the LP's prices stay within that region.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.core.control import Control
from hubctl.core.errors import SolverError
from hubctl.methods.transportation.transport import DemandScenario, HubLegs
from hubctl.solvers.highs import Program


class Choices(NamedTuple):
    """A table of the choices near each item's best. An item's rows adjoin, with the best first."""

    item: Indices
    route: Indices  # first * hubs + last, or hubs * hubs to leave the item unserved
    margin: Vector  # per unit, after prices
    demand: Vector  # of the item
    passes: sparse.csc_array  # by hub and choice: 1 if the route passes the hub


class Switched(NamedTuple):
    """The LP's solution."""

    amounts: Vector  # by choice
    prices: Vector  # by hub


def near_choices(legs: HubLegs, demand: DemandScenario, prices: Vector, width: float) -> Choices:
    """The choices whose margin at these prices is within `width` of their item's best."""
    hubs = len(prices)
    revenue = demand.revenues[0]
    items = np.arange(revenue.size)
    commodity, route, cost = _near_routes(legs, prices, width)

    # Each class has each of its commodity's routes, and the choice to stay unserved.
    item = np.append(items.reshape(revenue.shape)[:, commodity], items)
    route = np.append(np.tile(route, len(revenue)), np.full(len(items), hubs * hubs))
    margin = np.append(revenue[:, commodity] - cost, np.zeros(len(items)))

    best_margin = np.zeros(len(items))
    np.maximum.at(best_margin, item, margin)
    item_demand = np.outer(demand.shares, demand.flows).ravel()
    near = np.flatnonzero((margin >= best_margin[item] - width) & (item_demand[item] > 0))
    is_worse = margin[near] < best_margin[item[near]]
    near = near[np.lexsort((is_worse, item[near]))]
    return Choices(
        item=item[near],
        route=route[near],
        margin=margin[near],
        demand=item_demand[item[near]],
        passes=_passes(route[near], hubs),
    )


def _near_routes(legs: HubLegs, prices: Vector, width: float) -> tuple[Indices, Indices, Vector]:
    """The commodity, route and unit cost of each route within `width` of the cheapest."""
    size, hubs = legs.collect.shape
    between = legs.transfer + prices[:, None] + prices - np.diag(prices)
    commodities = []
    routes = []
    unit_costs = []
    for i in range(size):
        to_last = legs.collect[i, :, None] + between  # by first and last hub
        first, last = np.nonzero((to_last <= to_last.min(axis=0) + width) & (to_last < np.inf))
        costs = to_last[first, last, None] + legs.deliver[last]  # by those, and destination
        least = costs.min(axis=0, initial=np.inf)
        at, j = np.nonzero((costs <= least + width) & (costs < np.inf))
        commodities.append(i * size + j)
        routes.append(first[at] * hubs + last[at])
        unit_costs.append(costs[at, j])
    return np.concatenate(commodities), np.concatenate(routes), np.concatenate(unit_costs)


def _passes(route: Indices, hubs: int) -> sparse.csc_array:
    first, last = np.divmod(route, hubs)
    is_served = first < hubs
    with_first = np.flatnonzero(is_served)
    with_second = np.flatnonzero(is_served & (first != last))
    rows = np.append(first[with_first], last[with_second])
    columns = np.append(with_first, with_second)
    return sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=(hubs, len(route)))


def switch(
    choices: Choices, capacity: Vector, centre: Vector, radius: float, control: Control
) -> Switched | None:
    """Solve the LP for prices within `radius` of the `centre`; None if the solver fails."""
    is_best = np.diff(choices.item, prepend=-1) > 0
    alternatives, bests = _alternatives(is_best)
    amounts = np.where(is_best, choices.demand, 0.0)
    unit = capacity.mean()
    hubs = len(capacity)

    # Columns: the flow that moves to each alternative, then capacity bought, then capacity sold.
    losses = choices.margin[bests] - choices.margin[alternatives]
    cost = np.concatenate([losses, np.full(hubs, radius), np.minimum(centre, radius)]) / radius
    movable = amounts[bests] / unit
    most = np.append(movable, np.full(2 * hubs, np.inf))
    program = Program(cost, np.zeros(len(cost)), most, replace(control, threads=1))
    program.configure(
        presolve="off", primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-9
    )
    load_changes = choices.passes[:, alternatives] - choices.passes[:, bests]
    trades = sparse.identity(hubs)
    room = (capacity - choices.passes @ amounts) / unit
    program.add_rows(sparse.hstack([load_changes, -trades, trades]), room, room)
    _limit_shared_flow(program, bests, movable, columns=len(cost))

    try:
        values = program.solve().values
    except SolverError:
        return None
    if values is None:
        return None

    # Within the solver's tolerance, more may have moved than there is.
    moved = np.maximum(values[: len(alternatives)], 0) * unit
    moved_away = np.bincount(bests, moved, len(amounts))
    amounts[alternatives] = moved * amounts[bests] / np.maximum(moved_away, amounts)[bests]
    amounts[is_best] = np.maximum(amounts - moved_away, 0)[is_best]
    prices = np.maximum(centre - radius * program.row_duals()[:hubs], 0)
    return Switched(amounts, prices)


def _alternatives(is_best: Mask) -> tuple[Indices, Indices]:
    """The choices that are not their item's best, and for each of them the one that is."""
    alternatives = np.flatnonzero(~is_best)
    item_rank = np.cumsum(is_best) - 1
    return alternatives, np.flatnonzero(is_best)[item_rank[alternatives]]


def _limit_shared_flow(program: Program, bests: Indices, movable: Vector, columns: int) -> None:
    """Add a row for each item with several alternatives. A lone one is held by its own bound."""
    _, first, row, counts = np.unique(
        bests, return_index=True, return_inverse=True, return_counts=True
    )
    is_shared = counts > 1
    if not is_shared.any():
        return
    entries = (np.ones(len(row)), (row, np.arange(len(row))))
    rows = sparse.csr_array(entries, shape=(len(counts), columns))[is_shared]
    limits = movable[first[is_shared]]
    program.add_rows(rows, np.full(len(limits), -np.inf), limits)
