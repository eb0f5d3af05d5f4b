"""Phase II: from the open hubs' prices to a cut that holds for the closed hubs too."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.benders.ascent import multiplier_room
from hubctl.methods.benders.cuts import Cut, UnitPrices
from hubctl.methods.benders.knapsacks import (
    PRICE_STAGES,
    STAGES,
    Duals,
    Items,
    Task,
    make_items,
    price_hubs,
)
from hubctl.methods.benders.matching import cover_pairs
from hubctl.methods.benders.pareto import pareto_duals
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.priced import Priced
from hubctl.methods.transportation.surplus import surplus

THREADED = 80_000  # items, from which threads pay
CALL_WORK = 5_000_000  # items times hubs between two looks at the clock
LARGE = 1e7  # multipliers, from which the memory is checked
TINY = 1e-300  # keeps a ratio of two zeros at zero


class Rises(NamedTuple):
    """Which open hubs take a rise in a threshold. Both are by end of the route, and commodity."""

    hub: IndexMatrix
    share: Matrix


class PhaseTwo:
    """One cut for one demand scenario. It holds for any set of the open and the `closed` hubs."""

    def __init__(
        self, opened: OpenHubs, priced: Priced, scenario: int, closed: Indices, control: Control
    ) -> None:
        self.sample = opened.sample
        self.scenario = scenario
        self.control = control
        self.opened = opened
        self.every = OpenHubs(self.sample, np.concatenate([opened.hubs, closed]))
        self.weights = priced.weights
        self.prices = np.concatenate([priced.prices, np.zeros(len(closed))])  # by hub of `every`
        self.revenue = transport.blend(self.sample.revenues, priced.weights)
        self._cost, self._route = opened.routes(priced.prices)
        self.threshold = np.minimum(self.revenue, self._cost)
        self._rises: Rises | None = None

    def raise_multipliers(self, aim: float) -> None:
        """Before the cut: let each open hub's multipliers grow toward `aim` times its cost."""
        sample = self.sample
        opened = self.opened
        open_count = len(opened.hubs)
        if open_count == 0:
            return
        prices = self.prices[:open_count]
        room = multiplier_room(opened.legs, prices, self._cost, self._route)
        ends = np.array(np.divmod(self._route, open_count))

        # No threshold may pass the revenue, nor enter the part of it that is at risk.
        sure_revenue = self.revenue - sample.deviation if sample.budget else self.revenue
        headroom = np.maximum(sure_revenue - self._cost, 0)

        # What each hub would take in if all the room were used
        route_room = room.sum(axis=0)
        paying = sample.problem.shares @ np.minimum(headroom, route_room) / (route_room + TINY)
        payments = room * paying * sample.flows[self.scenario]
        most_income = np.bincount(ends.ravel(), payments.ravel(), open_count)

        wanted = aim * sample.problem.sites.cost[opened.hubs] - prices * opened.capacity
        share_used = np.clip(wanted, 0, most_income) / (most_income + TINY)
        multipliers = room * share_used[ends]
        rise = multipliers.sum(axis=0)
        self.threshold = self.threshold + np.minimum(rise, headroom)
        self._rises = Rises(hub=ends, share=multipliers / (rise + TINY))

    def by_knapsacks(self) -> Cut:
        """The cut of Algorithm 2: closed hubs take turns, each seeing all before it as open."""
        self._price_closed(in_sequence=True)
        return self._cut()

    def by_matching(self) -> Cut:
        """The cut with prices from Appendix A.1, and multipliers from a matching for each item."""
        self._price_closed(in_sequence=False)
        for origin in range(self.sample.problem.size):
            check_clock(self.control)
            cover_pairs(self.every.legs, self._items, self._duals, origin, len(self.opened.hubs))
        return self._cut()

    def by_pareto(self, core: Vector) -> Cut:
        """Of the optimal cuts that leave closed hubs' prices zero, the best at the core point."""
        problem = self.sample.problem
        hubs = self.every.hubs
        if len(hubs) == 0:
            return Cut(0.0, np.zeros(problem.size))
        # The LP's duals are lexicographic once the open hubs outweigh the core point this far.
        weight = 4 * (core[hubs].sum() + 1)
        limits = np.append(core[hubs], 1 + weight)
        limits[: len(self.opened.hubs)] += weight
        demand = np.outer(problem.shares, self.sample.flows[self.scenario])
        totals = np.zeros(len(limits))
        for origin in range(problem.size):
            check_clock(self.control)
            totals += pareto_duals(
                self.every.legs, self.prices, self.revenue, demand, limits, origin
            )
        gains = self.prices * self.every.capacity + totals[:-1]
        return Cut(constant=totals[-1], gains=self._by_node(gains))

    def unit_prices(self) -> UnitPrices:
        """The cut just made by knapsacks or matching, in a form that fits any sample."""
        hub, item = np.nonzero(self._duals.multipliers)
        weighted = self._duals.multipliers[hub, item] * self._item_share[item]
        multipliers = sparse.csr_array(
            (weighted, (self.every.hubs[hub], self._item_commodity[item])),
            shape=(self.sample.problem.size, self.sample.commodity_count),
        )
        return UnitPrices(
            threshold=self.threshold,
            prices=self._by_node(self.prices),
            multipliers=multipliers,
            weights=self.weights,
        )

    def _price_closed(self, *, in_sequence: bool) -> None:
        """Give the closed hubs their prices and multipliers by knapsacks."""
        self._list_items()
        self._duals = self._first_duals()
        do_task = partial(
            price_hubs,
            self.every.legs,
            self._items,
            self._duals,
            self.every.capacity,
            len(self.opened.hubs),
            in_sequence,
        )
        is_large = len(self._items.demand) > THREADED
        threads = self.control.threads if is_large and in_sequence else 1
        schedule = self._whole_turns() if threads == 1 else self._shared_stages(threads)
        for tasks in schedule:
            check_clock(self.control)
            map_in_threads(do_task, tasks, threads)

    def _whole_turns(self) -> Iterator[list[Task]]:
        """The tasks for one thread: as many whole turns as fit between two looks at the clock."""
        hubs = len(self.prices)
        stride = 1 + CALL_WORK // len(self._items.demand)
        for hub in range(0, hubs, stride):
            task = Task(
                first_hub=hub,
                hub_stop=min(hub + stride, hubs),
                first_stage=0,
                stage_stop=STAGES,
                first_origin=0,
                origin_stop=self.sample.problem.size,
            )
            yield [task]

    def _shared_stages(self, threads: int) -> Iterator[list[Task]]:
        """For each stage of each turn, the tasks that threads can do at the same time."""
        size = self.sample.problem.size
        shares = list(pairwise(np.linspace(0, size, threads + 1).astype(int).tolist()))
        for hub in range(len(self.prices)):
            for stage in range(STAGES):
                parts = [(0, size)] if stage in PRICE_STAGES else shares
                yield [Task(hub, hub + 1, stage, stage + 1, *origins) for origins in parts]

    def _list_items(self) -> None:
        problem = self.sample.problem
        block_starts, destination, threshold, share = make_items(
            self.threshold, problem.shares, problem.tour
        )
        origin = np.repeat(np.arange(problem.size), block_starts[:, -1] - block_starts[:, 0])
        self._item_share = share
        self._item_commodity = origin * problem.size + destination
        self._items = Items(
            block_starts=block_starts,
            destination=destination,
            threshold=threshold,
            demand=share * self.sample.flows[self.scenario, self._item_commodity],
        )

    def _first_duals(self) -> Duals:
        """The duals before the knapsacks, in which only the open hubs' entries are set."""
        hubs = len(self.prices)
        items = len(self._items.demand)
        if hubs * items > LARGE:
            self.control.require_memory(8e-9 * hubs * items, "a Benders cut")
        multipliers = np.empty((hubs, items))
        multipliers[: len(self.opened.hubs)] = 0
        if self._rises is not None:
            commodity = self._item_commodity
            rise = np.maximum(self._items.threshold - self._cost[commodity], 0)
            for hub, share in zip(self._rises.hub, self._rises.share, strict=True):
                multipliers[hub[commodity], np.arange(items)] += rise * share[commodity]
        blocks = self._items.block_starts[:, 1:].size
        return Duals(
            prices=self.prices,
            multipliers=multipliers,
            origin_allowance=np.empty((self.sample.problem.size, hubs)),
            block_allowance=np.empty((hubs, blocks)),
            budget=np.empty(items),
            excess=np.empty(items),
        )

    def _cut(self) -> Cut:
        constant = surplus(self.sample, self.scenario, self.threshold, self.weights)
        gains = self.prices * self.every.capacity + self._duals.multipliers @ self._items.demand
        return Cut(constant, self._by_node(gains))

    def _by_node(self, by_hub: Vector) -> Vector:
        by_node = np.zeros(self.sample.problem.size)
        by_node[self.every.hubs] = by_hub
        return by_node
