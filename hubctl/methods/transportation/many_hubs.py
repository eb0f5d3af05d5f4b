"""Phase I for many open hubs and certain revenue, where cutting planes would take too long.

With thousands of commodities the upper bound of `pricing` is nearly smooth in the prices, so a
quasi-Newton method gets close. While no price then moves by more than a radius, a commodity can
only switch to a choice within four radii of its best. The LP of those switches is small, and it is
the whole problem unless a price ends at the edge. Both bounds are again computed directly.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.core.errors import SolverError
from hubctl.methods.transportation.pricing import Answer, answer, new_scratch
from hubctl.methods.transportation.transport import Demand, HubLegs
from hubctl.solvers.highs import Program

FIRST_RADIUS = 5e-3  # of a unit's mean cost
ROUNDS = 16


class Choices(NamedTuple):
    """Those near each item's best, which comes first. An item is a class of a commodity."""

    item: Indices
    route: Indices  # first * hubs + last; one past the last of these leaves the item unserved
    margin: Vector  # after prices


class _UnderCutoff(Exception):
    pass


class ManyHubs:
    """Keeps the least upper bound of the prices tried."""

    def __init__(self, legs: HubLegs, capacity: Vector, demand: Demand, control: Control) -> None:
        self._legs, self._capacity, self._demand = legs, capacity, demand
        self._work, self._control, self._target = new_scratch(demand), control, demand.targets[0]
        self._gross, self._unit_cost, self._prices = np.inf, 0.0, np.zeros(len(capacity))

    def estimate(self, start: Vector, cutoff: float) -> tuple[float, Vector]:
        """An upper bound that is close but for the last digits, and its prices."""
        with suppress(_UnderCutoff):
            self._descend(start, cutoff + self._target)
        return self._gross - self._target, self._prices

    def price(
        self, start: Vector, accuracy: float, cutoff: float
    ) -> tuple[float, float, Vector, sparse.csr_array] | None:
        """Lower and upper bound, prices and flows; None if the numbers defeat the LP."""
        self.estimate(start, cutoff)
        capacity, demand, hubs = self._capacity, self._demand, len(start)
        volumes = np.outer(demand.shares, demand.flows).ravel()
        shape, radius = (len(volumes), hubs * hubs + 1), FIRST_RADIUS * self._price_size
        earned, flows, width = 0.0, sparse.csr_array(shape), 1.5
        for _ in range(ROUNDS):
            upper, centre = self._gross - self._target, self._prices
            if upper < cutoff or self._gross - earned <= accuracy * self._gross:
                return min(earned - self._target, upper), upper, centre, flows
            choices = _near_choices(self._legs, demand, centre, width * radius)
            uses = _uses(choices.route, hubs)
            switched = _switch(choices, uses, volumes, capacity, (centre, radius), self._control)
            if switched is None:
                check_clock(self._control)
                return None
            amounts, prices = switched
            loads = uses @ amounts
            over = loads > capacity * (1 + 1e-12)
            amounts *= (capacity[over] / loads[over]).min(initial=1) * (choices.route < hubs * hubs)
            if (value := amounts @ (choices.margin + centre @ uses)) > earned:
                earned, flows = value, sparse.csr_array((amounts, choices[:2]), shape=shape)
                flows.eliminate_zeros()
            before = self._gross
            # Prices seldom move against each other, so fewer choices do while the bound falls.
            width = 1.5 if self._try(prices).gross < before else 4
            radius *= 2
        return None

    @property
    def _price_size(self) -> float:
        return self._unit_cost or self._gross / (self._capacity.sum() or 1.0)

    def _try(self, prices: Vector) -> Answer:
        check_clock(self._control)
        duals = np.append(1.0, prices)
        found = answer(self._legs, self._capacity, self._demand, duals, self._work)
        if found.gross <= self._gross:
            self._gross, self._unit_cost, self._prices = found.gross, found.unit_cost, prices
        return found

    def _descend(self, start: Vector, cutoff: float) -> None:
        from scipy.optimize import minimize

        first, capacity = self._try(start), self._capacity
        if not capacity.any() or not first.gross:
            return
        # In these units the bound's curvature is about the same for every hub, and near one.
        sizes = np.maximum(capacity, 1e-3 * capacity.mean())
        price_unit = 0.1 * self._price_size
        units, money = price_unit * np.sqrt(sizes.mean() / sizes), price_unit * sizes.mean()

        def value_and_slope(scaled: Vector) -> tuple[float, Vector]:
            found = self._try(scaled * units)
            if found.gross < cutoff:
                raise _UnderCutoff
            return (found.gross - first.gross) / money, (capacity - found.loads) * units / money

        minimize(
            value_and_slope,
            start / units,
            jac=True,
            method="L-BFGS-B",
            bounds=[(0, None)] * len(start),
            options={"maxfun": 100, "maxcor": 30, "ftol": 1e-6, "maxls": 8},
        )


def _near_choices(legs: HubLegs, demand: Demand, prices: Vector, width: float) -> Choices:
    (size, hubs), parts = legs.collect.shape, []
    between = legs.transfer + prices[:, None] + prices - np.diag(prices)
    for i in range(size):
        leads = legs.collect[i, :, None] + between
        first, last = np.nonzero((leads <= leads.min(axis=0) + width) & (leads < np.inf))
        costs = leads[first, last, None] + legs.deliver[last]
        least = costs.min(axis=0, initial=np.inf)
        at, j = np.nonzero((costs <= least + width) & (costs < np.inf))
        parts.append((i * size + j, (first * hubs + last)[at], costs[at, j]))
    commodity, route, cost = map(np.concatenate, zip(*parts, strict=True))
    items = np.arange(demand.revenues[0].size)
    item = np.append(items.reshape(-1, size * size)[:, commodity], items)
    route = np.append(np.tile(route, len(demand.shares)), np.full(len(items), hubs * hubs))
    margin = np.append(demand.revenues[0][:, commodity] - cost, np.zeros(len(items)))
    best = np.zeros(len(items))
    np.maximum.at(best, item, margin)
    is_wanted = np.outer(demand.shares, demand.flows).ravel() > 0
    near = np.flatnonzero((margin >= best[item] - width) & is_wanted[item])
    near = near[np.argsort(2 * item[near] + (margin[near] < best[item[near]]), kind="stable")]
    return Choices(item[near], route[near], margin[near])


def _uses(route: Indices, hubs: int) -> sparse.csc_array:
    """By hub and choice: whether it passes the hub."""
    first, last = np.divmod(route, hubs)
    one, two = np.flatnonzero(first < hubs), np.flatnonzero((first < hubs) & (first != last))
    entries = np.append(first[one], last[two]), np.append(one, two)
    return sparse.csc_array((np.ones(len(entries[0])), entries), shape=(hubs, len(route)))


def _switch(
    choices: Choices,
    uses: sparse.csc_array,
    volumes: Vector,
    capacity: Vector,
    region: tuple[Vector, float],
    control: Control,
) -> tuple[Vector, Vector] | None:
    """The amount on each choice, and the prices, with capacity for sale at the radius's edges."""
    centre, radius = region
    is_best = np.diff(choices.item, prepend=-1) > 0
    others, hubs, unit = np.flatnonzero(~is_best), len(capacity), capacity.mean()
    bests = np.flatnonzero(is_best)[np.cumsum(is_best)[others] - 1]
    amounts = volumes[choices.item] * is_best
    losses = choices.margin[bests] - choices.margin[others]
    cost = np.concatenate([losses, np.full(hubs, radius), np.minimum(centre, radius)]) / radius
    most = np.append(amounts[bests] / unit, np.full(2 * hubs, np.inf))
    program = Program(cost, np.zeros(len(cost)), most, replace(control, threads=1))
    program.configure(
        presolve="off", primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-9
    )
    trades, room = sparse.identity(hubs), (capacity - uses @ amounts) / unit
    program.add_rows(sparse.hstack([uses[:, others] - uses[:, bests], -trades, trades]), room, room)
    shared, row, counts = np.unique(bests, return_inverse=True, return_counts=True)
    if (crowded := counts > 1).any():  # a lone alternative is limited by its own bound
        entries = np.ones(len(row)), (row, np.arange(len(row)))
        rows = sparse.csr_array(entries, shape=(len(shared), len(cost)))[crowded]
        program.add_rows(rows, np.full(crowded.sum(), -np.inf), amounts[shared[crowded]] / unit)
    try:
        values = program.solve().values
    except SolverError:
        return None
    if values is None:
        return None
    moved = np.maximum(values[: len(others)], 0) * unit
    total = np.bincount(bests, moved, len(amounts))
    amounts[others] = moved * amounts[bests] / np.maximum(total, amounts)[bests]
    amounts[is_best] = np.maximum(amounts - total, 0)[is_best]
    return amounts, np.maximum(centre - radius * program.row_duals()[:hubs], 0)
