"""The multipliers of one node, and the bound that they prove.

Give each hub k a capacity price p[k] and each class of a commodity c a multiplier u[c, k]. Let
threshold[c] be at most what any route costs c with those of its hubs. Then the pairs earn their
surplus over the thresholds, and hub k takes in capacity[k] p[k] + sum over c of demand[c] u[c, k].

Over a sample, each group of scenarios has prices of its own for its mean demand: a routing's mean
is a routing of the mean, so a bound for that holds for the group.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.clock import check_clock
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.capacity import ascent
from hubctl.methods.lagrangian.capacity.aggregation import Aggregations
from hubctl.methods.lagrangian.capacity.lists import (
    Demand,
    Places,
    PricedLegs,
    Routes,
    Shifts,
    Slots,
    State,
    Trials,
    empty_routes,
    empty_slots,
)
from hubctl.methods.lagrangian.capacity.subproblem import (
    DETOURS,
    LOWERED,
    LOWERED_ALONE,
    MULTIPLIERS,
    solve_items,
)
from hubctl.methods.lagrangian.capacity.warm_start import first_state
from hubctl.methods.lagrangian.family import Dual, Step, StepRule, Variables
from hubctl.methods.transportation.plans import Box

MARGIN = 5.0  # temperatures from a threshold to its horizon
NEARNESS = 5.0  # temperatures from the best route over a hub to the worst that is listed
LEEWAY = 2.0  # temperatures from a capacity price to its floor, and again to the least it may get
LEAST_OPEN = 1e-4  # hubs never close further, so that their multipliers stay no higher than needed
MOST_ROUTES = 6e8  # if every item had every hub; fewer routes are listed to a slot beyond that
THREADED = 40_000  # slots that make it worth waking another thread


class Chunk(NamedTuple):
    group: int
    slots: Slots
    routes: Routes
    places: Places


class CapacityRelaxation:
    """Resources are hubs, by node. Each evaluation lists the routes for the next rounds."""

    step_rule = StepRule(heat=2.5, step=0.3, momentum=0.8, rounds=10, cooling=0.75)
    may_warm = is_growing = False

    def __init__(self, aggregations: Aggregations, box: Box, state: State) -> None:
        self.box, self.control = box, aggregations.best.control
        self._aggregations, self._sample = aggregations, aggregations.best.sample
        self._threads = self.control.threads
        self._resume(state)

    def _resume(self, state: State) -> None:
        self.flow, self.temperature, self.opening, shifts, self._thresholds, self._slots = state
        self.shifts = Shifts(*(array.copy() for array in shifts))
        self._rises: Any = 0.0
        self._chunks: list[Chunk] = []

    @property
    def state(self) -> State:
        """It shares arrays with this relaxation, which must not move any further."""
        return State(
            self.flow, self.temperature, self.opening, self.shifts, self._thresholds, self._slots
        )

    @property
    def free(self) -> Mask:
        return self.box.allowed & ~self.box.opened

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.opening, self.box.opened)

    @property
    def nbytes(self) -> int:
        return self.state.nbytes

    @property
    def open_prices(self) -> Vector:
        """Of capacity, as they would be if each hub were fully open."""
        return np.maximum(self.shifts.full, 0).mean(axis=0)

    def copy(self) -> "CapacityRelaxation":
        return CapacityRelaxation(self._aggregations, self.box, self.state)

    def forget(self) -> None:
        self._resume(first_state(self._aggregations.of(1), self._aggregations.best))

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        self.box = Box(self.box.opened | opened, self.box.allowed & ~closed)
        return not (self.box.opened & ~self.box.allowed).any()

    def variables(self, gap: float) -> Variables:
        hubs = np.flatnonzero(self.free)
        values = self.opening[hubs].clip(0, 1)
        return Variables(hubs, values, gap * np.sqrt(0.5 + values), 0 * hubs, hubs)

    def decide(self, key: int, is_up: bool) -> bool:
        hub = np.arange(len(self.opening)) == key
        return self.restrict(hub & (not is_up), hub & is_up)

    def ascend(self, step: Step) -> None:
        if not self._chunks:
            self.evaluate(0.0)
        trials = self._trials.value
        self._map(
            lambda each: ascent.ascend(each.slots, each.routes, each.places, step, trials),
            self._chunks,
        )

    def project(self, step: Step) -> None:
        (opened, allowed), shifts, trials, size = self.box, self.shifts, self._trials, step.size
        lowest, cost = (
            np.where(opened, 0.0, size * np.log(LEAST_OPEN)),
            self._sample.problem.sites.cost,
        )
        terms = ascent.Terms(cost, self.aggregation.capacity, lowest, self._least_prices)
        shifts.shift[:] = np.maximum(size * np.log(np.maximum(self.opening, LEAST_OPEN)), lowest)
        parts = [np.flatnonzero(allowed)[at :: self._threads].copy() for at in range(self._threads)]
        self._map(lambda hubs: ascent.find_shifts(trials, terms, size, hubs, shifts), parts)

        def settle(chunk: Chunk) -> None:
            prices = shifts.price[chunk.group]
            ascent.settle(chunk.slots, chunk.places, trials.value, shifts.shift, prices)

        self._map(settle, self._chunks)
        self.opening = np.exp(shifts.shift / size) * allowed

    def evaluate(self, gap: float) -> Dual:
        if not self._chunks:
            self._resume(self._aggregations.regrouped(self.state))
            self.aggregation = self._aggregations.of(len(self._slots)).within(self.box.allowed)
        aggregation, thresholds, allowed = (
            self.aggregation,
            self._thresholds.copy(),
            self.box.allowed,
        )
        self._chunks, self._heat = [], self.step_rule.heat * self.temperature / self.flow
        self._crowding = int(np.clip(MOST_ROUTES / thresholds[:, 0].size / allowed.sum(), 4, 10))
        self._least_prices = np.maximum(self._floors(self.shifts.price) - LEEWAY * self._heat, 0)
        horizons, tasks = thresholds + self._rises, []
        for group, old in enumerate(self._slots):
            legs = self._priced_legs(np.flatnonzero(allowed), self.shifts.price[group])
            cheapest = min_plus(legs.reach, legs.trail.T.copy()).ravel()
            horizon = np.maximum(horizons[group], cheapest) + MARGIN * self._heat
            revenue = aggregation.revenues[group]
            np.minimum(horizon, revenue, out=horizon)
            demand = Demand(aggregation.amounts[group], revenue, horizon, thresholds[group])
            tasks += [(group, legs, demand, slots) for slots in old]
        done = self._map(lambda task: self._solve_chunk(*task), tasks)
        self._rises, self._thresholds = np.maximum(thresholds - self._thresholds, 0), thresholds
        self._arrange([task[0] for task in tasks], [each[:2] for each in done])
        return self._dual(np.sum([each[2] for each in done], axis=0))

    def _map(self, work: Callable[[Any], Any], tasks: list) -> list:
        check_clock(self.control)
        return map_in_threads(work, tasks, self._threads)

    def _floors(self, prices: np.ndarray) -> np.ndarray:
        """A hub that is barely open prices itself out of the lists, so its floor is lower still."""
        closure = np.log(np.maximum(self.opening, LEAST_OPEN))
        return np.maximum(prices + self._heat * (closure - LEEWAY), 0)

    def _priced_legs(self, hubs: Indices, prices: Vector) -> PricedLegs:
        legs, floors = self._sample.problem.legs, self._floors(prices)[hubs]
        lead = np.ascontiguousarray(legs.collect[:, hubs] + floors)
        trail = np.ascontiguousarray(legs.deliver[hubs].T + floors)
        transfer = legs.transfer[hubs[:, None], hubs] - np.diag(floors)
        reach, onward = min_plus(lead, transfer), min_plus(trail, transfer.T.copy())
        leeway = np.minimum(floors, MARGIN * self._heat)
        return PricedLegs(hubs, floors, leeway, lead, transfer, trail, reach, onward)

    def _solve_chunk(
        self, group: int, legs: PricedLegs, demand: Demand, old: Slots
    ) -> tuple[Slots, Routes, Matrix]:
        check_clock(self.control)
        (rows, classes), hubs, prices = old.item.shape, len(legs.hubs), self.shifts.price[group]
        items = rows * classes  # at most; the pages that stay unused cost nothing
        slots = empty_slots(old.first, rows, classes, items * hubs + 1)
        routes = empty_routes(items, (self._crowding * items + hubs + 1) * hubs + 2)
        totals, listing = np.zeros((4, len(prices))), (NEARNESS * self._heat, self._crowding)
        count = solve_items(legs, prices, demand, listing, old, slots, routes, totals)
        return slots.trimmed(count), routes.trimmed(count), totals

    def _arrange(self, groups: list[int], lists: list[tuple[Slots, Routes]]) -> None:
        """Give each slot its place among the trials."""
        size, per_group = len(self.opening), len(self._slots[0])
        counts = np.array([np.bincount(slots.hub, minlength=size) for slots, _ in lists]).T
        edges = np.append(0, counts.cumsum())
        trials = Trials(edges[::per_group].copy(), *np.empty((2, edges[-1]), np.float32))
        cursors = edges[:-1].reshape(counts.shape).T.copy()
        self._trials, self._threads = trials, self.control.threads if edges[-1] > THREADED else 1
        self._chunks = [
            Chunk(group, slots, routes, ascent.place_slots(slots, routes, cursor, trials.amount))
            for group, (slots, routes), cursor in zip(groups, lists, cursors, strict=True)
        ]
        every = [chunk.slots for chunk in self._chunks]
        self._slots = [every[at : at + per_group] for at in range(0, len(every), per_group)]

    def _dual(self, totals: Matrix) -> Dual:
        """From the lowered multipliers. Fixing a hub may do better with them as they stand."""
        (opened, allowed), aggregation = self.box, self.aggregation
        takings = totals + (self.shifts.price * aggregation.capacity).sum(axis=0)
        gains = takings - self._sample.problem.sites.cost
        counted = np.where(opened, gains, np.maximum(gains, 0) * allowed)
        linear, least = aggregation.surpluses(self._thresholds)
        # What each other hub gains if its multipliers are not lowered
        regained = (
            (counted[MULTIPLIERS] - counted[LOWERED]).sum()
            - counted[MULTIPLIERS]
            + counted[LOWERED]
        )
        return Dual(
            value=least + gains[LOWERED, opened].sum(),
            reduced_costs=np.where(self.free, -gains[LOWERED], 0.0),
            opening=np.maximum(gains[LOWERED] - gains[LOWERED_ALONE] - regained, 0),
            closing=np.maximum(totals[DETOURS] - regained - (linear - least), 0),
            turnover=counted[MULTIPLIERS].clip(0).sum(),
        )
