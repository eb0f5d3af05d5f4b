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

from hubctl.core.arrays import Cube, Indices, Mask, Matrix, ShortIndices, Vector
from hubctl.core.clock import check_clock
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.capacity import ascent
from hubctl.methods.lagrangian.capacity.aggregation import Aggregations
from hubctl.methods.lagrangian.capacity.lists import (
    GroupDemand,
    ListedRoutes,
    Multipliers,
    PricedLegs,
    Slots,
    TrialPrices,
)
from hubctl.methods.lagrangian.capacity.subproblem import (
    DETOURS,
    LOWERED,
    LOWERED_ALONE,
    MULTIPLIERS,
    TOTALS,
    solve_items,
)
from hubctl.methods.lagrangian.capacity.warm_start import first_multipliers
from hubctl.methods.lagrangian.family import Dual, Step, StepRule, Variables
from hubctl.methods.transportation.plans import Box, as_mask

MARGIN = 5.0  # temperatures from a threshold to its horizon
NEARNESS = 5.0  # temperatures from the best route over a hub to the worst that is listed
LEEWAY = 2.0  # temperatures from a capacity price to its floor, and again to the least it may get
LEAST_OPEN = 1e-4  # hubs never close further, so that their multipliers stay no higher than needed
MOST_ROUTES = 6e8  # if every item had every hub; fewer routes are listed to a slot beyond that
THREADED = 40_000  # slots that make it worth waking another thread


class ChunkTask(NamedTuple):
    """The subproblem of one chunk of one group."""

    group: int
    legs: PricedLegs
    demand: GroupDemand
    old_slots: Slots


class SolvedChunk(NamedTuple):
    """What the subproblem finds for one chunk of one group."""

    group: int
    slots: Slots
    routes: ListedRoutes
    totals: Matrix


class Chunk(NamedTuple):
    """The lists on which the rounds of the multipliers work, for one chunk of one group."""

    group: int
    slots: Slots
    routes: ListedRoutes
    places: ShortIndices  # of the slots, among the trial prices


class CapacityRelaxation:
    """The `Relaxation` of the hub sets in a box. Its resources are the hubs, by node.

    Each evaluation lists the routes for the rounds that follow it.
    """

    step_rule = StepRule(heat=2.5, step=0.3, momentum=0.8, rounds=10, cooling=0.75)
    may_warm = False
    is_growing = False
    is_small = False

    def __init__(self, aggregations: Aggregations, box: Box, start: Multipliers) -> None:
        self.box = box
        self.control = aggregations.best.control
        self._aggregations = aggregations
        self._sample = aggregations.best.sample
        self._threads = self.control.threads
        self._resume(start)

    def _resume(self, start: Multipliers) -> None:
        self.flow = start.flow
        self.temperature = start.temperature
        self.opening = start.opening
        self.shifts = start.shifts.copy()
        self._thresholds = start.thresholds
        self._slots = start.slots
        self._threshold_rises: Cube | float = 0.0  # at the last evaluation
        self._chunks: list[Chunk] = []

    @property
    def multipliers(self) -> Multipliers:
        """The present multipliers. They share arrays with this relaxation, so it must not move."""
        return Multipliers(
            flow=self.flow,
            temperature=self.temperature,
            opening=self.opening,
            shifts=self.shifts,
            thresholds=self._thresholds,
            slots=self._slots,
        )

    @property
    def free(self) -> Mask:
        return self.box.free

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.opening, self.box.opened)

    @property
    def nbytes(self) -> int:
        return self.multipliers.nbytes

    @property
    def open_prices(self) -> Vector:
        """The capacity prices, as they would be if each hub were fully open."""
        return np.maximum(self.shifts.full, 0).mean(axis=0)

    def copy(self) -> "CapacityRelaxation":
        return CapacityRelaxation(self._aggregations, self.box, self.multipliers)

    def forget(self) -> None:
        self._resume(first_multipliers(self._aggregations.of(1), self._aggregations.best))

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        self.box = Box(self.box.opened | opened, self.box.allowed & ~closed)
        return not self.box.is_empty

    def variables(self, gap: float) -> Variables:
        hubs = np.flatnonzero(self.free)
        values = self.opening[hubs].clip(0, 1)
        weights = gap * np.sqrt(0.5 + values)
        return Variables(
            key=hubs, value=values, weight=weights, kind=np.zeros_like(hubs), name=hubs
        )

    def decide(self, key: int, is_up: bool) -> bool:
        hub = as_mask([key], len(self.opening))
        none = np.zeros_like(hub)
        if is_up:
            return self.restrict(closed=none, opened=hub)
        return self.restrict(closed=hub, opened=none)

    def ascend(self, step: Step) -> None:
        if not self._chunks:
            self.evaluate(0.0)

        def ascend_chunk(chunk: Chunk) -> None:
            ascent.ascend(chunk.slots, chunk.routes, chunk.places, step, self._trials.value)

        self._map(ascend_chunk, self._chunks)

    def project(self, step: Step) -> None:
        shifts = self.shifts
        terms = ascent.HubTerms(
            cost=self._sample.problem.sites.cost,
            capacity=self._aggregation.capacity,
            least_shift=np.where(self.box.opened, 0.0, step.size * np.log(LEAST_OPEN)),
            least_price=self._least_prices,
        )
        # The step may have changed, so the first guess comes from how far the hubs are open.
        shifts.shift[:] = np.maximum(step.size * self._log_opening(), terms.least_shift)

        def find_shifts(hubs: Indices) -> None:
            ascent.find_shifts(self._trials, terms, step.size, hubs, shifts)

        def settle(chunk: Chunk) -> None:
            prices = shifts.price[chunk.group]
            ascent.settle(chunk.slots, chunk.places, self._trials.value, shifts.shift, prices)

        hubs = np.flatnonzero(self.box.allowed)
        self._map(find_shifts, [hubs[at :: self._threads].copy() for at in range(self._threads)])
        self._map(settle, self._chunks)
        self.opening = np.where(self.box.allowed, np.exp(shifts.shift / step.size), 0.0)

    def evaluate(self, gap: float) -> Dual:
        if not self._chunks:
            self._resume(self._aggregations.regrouped(self.multipliers))
            self._aggregation = self._aggregations.of(len(self._slots)).within(self.box.allowed)
        self._chunks = []  # frees the old routes before the new ones are listed
        self._set_listing_terms()

        thresholds = self._thresholds.copy()
        solved = self._map(self._solve_chunk, self._chunk_tasks(thresholds))
        self._threshold_rises = np.maximum(thresholds - self._thresholds, 0)
        self._thresholds = thresholds
        self._arrange(solved)
        return self._dual(np.sum([chunk.totals for chunk in solved], axis=0))

    def _map(self, work: Callable[[Any], Any], tasks: list) -> list:
        check_clock(self.control)
        return map_in_threads(work, tasks, self._threads)

    def _log_opening(self) -> Vector:
        return np.log(np.maximum(self.opening, LEAST_OPEN))

    def _set_listing_terms(self) -> None:
        """Set what holds from this evaluation to the next."""
        self._heat = self.step_rule.heat * self.temperature / self.flow  # for a unit of flow
        commodities = self._thresholds[:, 0].size  # over all groups
        affordable = MOST_ROUTES / commodities / self.box.allowed.sum()
        self._crowding = int(np.clip(affordable, 4, 10))  # routes for each slot
        # A hub that is barely open prices itself out of the lists, so its floor is lower still.
        drop = self._heat * (LEEWAY - self._log_opening())
        self._floors = np.maximum(self.shifts.price - drop, 0)  # by group and node
        self._least_prices = np.maximum(self._floors - LEEWAY * self._heat, 0)

    def _chunk_tasks(self, thresholds: Cube) -> list[ChunkTask]:
        """The subproblems of all chunks. Solving them overwrites the thresholds."""
        expected = thresholds + self._threshold_rises
        tasks = []
        for group, chunks in enumerate(self._slots):
            legs = self._priced_legs(group)
            cheapest = min_plus(legs.to_last, legs.deliver.T.copy()).ravel()
            horizon = np.maximum(expected[group], cheapest) + MARGIN * self._heat
            revenue = self._aggregation.revenues[group]
            demand = GroupDemand(
                amount=self._aggregation.amounts[group],
                revenue=revenue,
                horizon=np.minimum(horizon, revenue, out=horizon),
                threshold=thresholds[group],
            )
            tasks += [ChunkTask(group, legs, demand, slots) for slots in chunks]
        return tasks

    def _priced_legs(self, group: int) -> PricedLegs:
        legs = self._sample.problem.legs
        hubs = np.flatnonzero(self.box.allowed)
        floors = self._floors[group, hubs]
        collect = np.ascontiguousarray(legs.collect[:, hubs] + floors)
        transfer = legs.transfer[hubs[:, None], hubs] - np.diag(floors)
        deliver = np.ascontiguousarray(legs.deliver[hubs].T + floors)
        return PricedLegs(
            hubs=hubs,
            floors=floors,
            leeway=np.minimum(floors, MARGIN * self._heat),
            collect=collect,
            transfer=transfer,
            deliver=deliver,
            to_last=min_plus(collect, transfer),
            from_first=min_plus(deliver, transfer.T.copy()),
        )

    def _solve_chunk(self, task: ChunkTask) -> SolvedChunk:
        check_clock(self.control)
        group, legs, demand, old = task
        commodities, classes = old.item.shape
        hubs = len(legs.hubs)
        # Room for the worst case: the pages that stay unused cost nothing.
        most_items = commodities * classes
        most_routes = (self._crowding * most_items + hubs + 1) * hubs + 2
        slots = Slots.with_room(old.first_commodity, commodities, classes, most_items * hubs + 1)
        routes = ListedRoutes.with_room(most_items, most_routes)
        prices = self.shifts.price[group]
        totals = np.zeros((TOTALS, len(prices)))
        nearness = NEARNESS * self._heat
        items = solve_items(
            legs, prices, demand, nearness, self._crowding, old, slots, routes, totals
        )
        return SolvedChunk(group, slots.trimmed(items), routes.trimmed(items), totals)

    def _arrange(self, solved: list[SolvedChunk]) -> None:
        """Take over the new lists, and give each slot its place among the trial prices."""
        nodes = len(self.opening)
        per_group = len(self._slots[0])
        # These are by hub and then by chunk, which is the order of the trial prices.
        counts = np.array([np.bincount(chunk.slots.hub, minlength=nodes) for chunk in solved]).T
        starts = np.append(0, counts.cumsum())
        slot_count = starts[-1]
        self._trials = TrialPrices(
            start=starts[::per_group].copy(),
            amount=np.empty(slot_count, np.float32),
            value=np.empty(slot_count, np.float32),
        )
        self._threads = self.control.threads if slot_count > THREADED else 1

        starts_by_chunk = starts[:-1].reshape(counts.shape).T.copy()
        self._slots = [[] for _ in self._slots]
        for (group, slots, routes, _), next_place in zip(solved, starts_by_chunk, strict=True):
            places = ascent.place_slots(slots, routes, next_place, self._trials.amount)
            self._chunks.append(Chunk(group, slots, routes, places))
            self._slots[group].append(slots)

    def _dual(self, totals: Matrix) -> Dual:
        """The Lagrangian at the lowered multipliers.

        The bounds for fixing a hub may be better with the multipliers as they stand.
        """
        opened, allowed = self.box
        capacity_income = (self.shifts.price * self._aggregation.capacity).sum(axis=0)
        gains = totals + capacity_income - self._sample.problem.sites.cost
        if_free = np.where(allowed, np.maximum(gains, 0), 0.0)
        counted = np.where(opened, gains, if_free)  # what each hub adds to the bound
        # What all the other hubs add if their multipliers are not lowered
        saved_by_lowering = counted[MULTIPLIERS] - counted[LOWERED]
        regained = saved_by_lowering.sum() - saved_by_lowering

        surplus = self._aggregation.surplus(self._thresholds)
        adversarys_take = surplus.unopposed - surplus.opposed
        return Dual(
            value=surplus.opposed + gains[LOWERED, opened].sum(),
            reduced_costs=np.where(self.free, -gains[LOWERED], 0.0),
            opening=np.maximum(gains[LOWERED] - gains[LOWERED_ALONE] - regained, 0),
            closing=np.maximum(totals[DETOURS] - regained - adversarys_take, 0),
            turnover=counted[MULTIPLIERS].clip(0).sum(),
        )
