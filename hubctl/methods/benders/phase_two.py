"""Phase II: from the open hubs' prices to a cut that holds for the closed hubs too."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.benders.ascent import multiplier_room
from hubctl.methods.benders.cuts import Cut, UnitPrices
from hubctl.methods.benders.knapsacks import (
    Duals,
    Items,
    Turn,
    break_price,
    end_turn,
    make_items,
    price_hubs,
    raise_excess,
    start_turn,
)
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import OpenHubs, Priced
from hubctl.methods.transportation.surplus import surplus

THREADED = 80_000  # items, from which threads pay
TINY = 1e-300  # keeps a ratio of two zeros at zero


class PhaseTwo:
    """One cut for one demand scenario. It holds for any set of the open and the `closed` hubs."""

    def __init__(
        self, opened: OpenHubs, priced: Priced, scenario: int, closed: Indices, control: Control
    ) -> None:
        self.sample = sample = opened.sample
        self.scenario = scenario
        self.control = control
        self.opened = opened
        self.every = OpenHubs(sample, np.concatenate([opened.hubs, closed]))
        self.weights = priced.weights
        self.prices = np.concatenate([priced.prices, np.zeros(len(closed))])
        self.revenue = transport.blend(sample.revenues, priced.weights)
        self._cost, self._route = opened.routes(priced.prices)
        self.threshold = np.minimum(self.revenue, self._cost)
        # By commodity: the two ends of its route, and their parts of any raise in its threshold.
        self._raises: tuple[IndexMatrix, Matrix] | None = None

    def raise_multipliers(self, aim: float) -> None:
        """Before the cut: let each open hub's multipliers grow toward `aim` times its cost."""
        sample, opened, count = self.sample, self.opened, len(self.opened.hubs)
        if count == 0:
            return
        prices = self.prices[:count]
        room = multiplier_room(opened.legs, prices, self._cost, self._route)
        ends = np.array(np.divmod(self._route, count))
        # No threshold may pass the revenue, nor enter the part of it that is at risk.
        spare = np.maximum(
            self.revenue - (sample.deviation if sample.budget else 0) - self._cost, 0
        )
        most = room.sum(axis=0)
        paying = sample.problem.shares @ np.minimum(spare, most) / (most + TINY)
        takings = np.bincount(
            ends.ravel(), (room * paying * sample.flows[self.scenario]).ravel(), count
        )
        unpaid = aim * sample.problem.sites.cost[opened.hubs] - prices * opened.capacity
        room *= (np.clip(unpaid, 0, takings) / (takings + TINY))[ends]
        lift = room.sum(axis=0)
        self.threshold = self.threshold + np.minimum(lift, spare)
        self._raises = ends, room / (lift + TINY)

    def by_knapsacks(self) -> Cut:
        """Algorithm 2: closed hubs take turns, each seeing all before it as open."""
        self._list_items()
        self._price_closed(in_sequence=True)
        return self._cut()

    def by_matching(self) -> Cut:
        """Prices from Appendix A.1; multipliers from a weighted matching for each item."""
        from hubctl.methods.benders.matching import cover_pairs

        self._list_items()
        self._price_closed(in_sequence=False)
        for origin in self._in_time(self.sample.problem.size):
            cover_pairs(self.every.legs, self._items, self._duals, origin, len(self.opened.hubs))
        return self._cut()

    def by_pareto(self, core: Vector) -> Cut:
        """Closed hubs' prices stay zero. Of the optimal duals, take the best at the core point."""
        from hubctl.methods.benders.pareto import pareto_duals

        problem, hubs = self.sample.problem, self.every.hubs
        # The LP's duals are lexicographic once the open hubs outweigh the core point this far.
        weight = 4 * (core[hubs].sum() + 1)
        limits = np.append(core[hubs] + weight * np.isin(hubs, self.opened.hubs), 1 + weight)
        demand = np.outer(problem.shares, self.sample.flows[self.scenario])
        totals = np.zeros(len(limits))
        for origin in self._in_time(problem.size if len(hubs) else 0):
            totals += pareto_duals(
                self.every.legs, self.prices, self.revenue, demand, limits, origin
            )
        return Cut(totals[-1], self._by_node(self.prices * self.every.capacity + totals[:-1]))

    def unit_prices(self) -> UnitPrices:
        """Of the cut just made by knapsacks or matching."""
        hub, item = np.nonzero(self._duals.multipliers)
        multipliers = sparse.csr_array(
            (
                self._duals.multipliers[hub, item] * self._parts[item],
                (self.every.hubs[hub], self._commodity[item]),
            ),
            shape=(self.sample.problem.size, len(self._cost)),
        )
        return UnitPrices(self.threshold, self._by_node(self.prices), multipliers, self.weights)

    def _list_items(self) -> None:
        problem, hubs = self.sample.problem, len(self.prices)
        limits, ends, levels, self._parts = make_items(self.threshold, problem.shares, problem.tour)
        origins = np.repeat(np.arange(problem.size), limits[:, -1] - limits[:, 0])
        self._commodity = origins * problem.size + ends
        demand = self._parts * self.sample.flows[self.scenario, self._commodity]
        self._items = Items(limits, ends, levels, demand)
        if hubs * len(ends) > 1e7:
            self.control.require_memory(8e-9 * hubs * len(ends), "a Benders cut")
        multipliers = np.empty((hubs, len(ends)))
        multipliers[: len(self.opened.hubs)] = 0
        if self._raises:
            raised = np.maximum(levels - self._cost[self._commodity], 0)
            for at, parts in zip(*self._raises, strict=True):
                entries = at[self._commodity], np.arange(len(raised))
                multipliers[entries] += raised * parts[self._commodity]
        allowances = np.empty((problem.size, hubs)), np.empty((hubs, limits[:, 1:].size))
        self._duals = Duals(self.prices, multipliers, *allowances)

    def _price_closed(self, *, in_sequence: bool) -> None:
        hubs, opened, items = len(self.prices), len(self.opened.hubs), len(self._items.ends)
        whole, (budget, excess) = (0, self.sample.problem.size), np.empty((2, items))
        turn = Turn(self.every.legs, self._items, self._duals, budget, excess, 0, whole)
        if items > THREADED and self.control.threads > 1 and in_sequence:
            for hub in self._in_time(hubs):
                self._price_in_threads(turn._replace(hub=hub))
            return
        stride = 1 + 5_000_000 // items  # hubs between looks at the clock
        for start in self._in_time(hubs, stride):
            last = min(start + stride, hubs)
            price_hubs(turn._replace(hub=start), last, self.every.capacity, opened, in_sequence)

    def _price_in_threads(self, turn: Turn) -> None:
        """One turn of `price_hubs`, with the origins shared out."""
        hub, opened, threads = turn.hub, len(self.opened.hubs), self.control.threads
        edges = np.linspace(*turn.origins, threads + 1).astype(int).tolist()
        parts = [turn._replace(origins=origins) for origins in pairwise(edges)]

        def in_parts(work: Callable, *more: object) -> None:
            map_in_threads(lambda part: work(part, *more), parts, threads)

        in_parts(start_turn)
        for others in ((0, opened), (opened, hub)) if hub >= opened else ():
            in_parts(raise_excess, others, floor := self.prices[hub])
            capacity = self.every.capacity[hub]
            self.prices[hub] = break_price(turn.excess, self._items.demand, capacity, floor)
        in_parts(end_turn, hub >= opened)

    def _cut(self) -> Cut:
        constant = surplus(self.sample, self.threshold, self.weights, self.scenario)
        gains = self.prices * self.every.capacity + self._duals.multipliers @ self._items.demand
        return Cut(constant, self._by_node(gains))

    def _by_node(self, values: Vector) -> Vector:
        spread = np.zeros(self.sample.problem.size)
        spread[self.every.hubs] = values
        return spread

    def _in_time(self, count: int, stride: int = 1) -> Iterator[int]:
        for step in range(0, count, stride):
            check_clock(self.control)
            yield step
