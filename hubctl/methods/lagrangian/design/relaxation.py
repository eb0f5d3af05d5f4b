"""The multipliers of one node, and the kernels' work on them."""

import copy
import math
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Self

import numpy as np

from hubctl.methods.lagrangian.design.ascent import Terms, ascend
from hubctl.methods.lagrangian.design.batches import Batches
from hubctl.methods.lagrangian.design.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.dual import dual_of
from hubctl.methods.lagrangian.design.program import Program
from hubctl.methods.lagrangian.design.routes import Graph
from hubctl.methods.lagrangian.design.subproblem import Solved, solve_pairs
from hubctl.methods.lagrangian.family import Dual, Pace, Step, Variables
from hubctl.methods.lagrangian.projection import FALL, Multipliers, Projection, tally
from hubctl.network.arrays import Cube, Mask, Vector

RAREST = 0.1  # the least value that a resource is priced for, times the number of hubs
MULTIPLIER_BYTES = 21  # with room to grow
WEIGHTS = 2.0, 1e-3, 0.3, 1.0  # of branching on a hub, a spoke, an allocation and a link, in gaps


class DesignRelaxation:
    pace = Pace(heat=1.0, step=0.6, momentum=0.85, rounds=10, cooling=0.8)

    def __init__(self, domain: Domain, batches: Batches) -> None:
        self.batches = batches
        self.program = Program.of(domain)
        self.flow = float(domain.problem.flows.sum()) or 1.0
        self.temperature = 0.0
        self._names = np.arange(len(domain.states))
        self.forget()

    def forget(self) -> None:
        domain, rows = self.domain, len(self.program.rows.limit)
        self.multipliers = [Multipliers.none(len(pairs.flow)) for pairs in self.batches.pairs]
        # Resources that are hardly used have no multipliers, which keeps them sparse.
        depth = math.log((len(domain.hubs) + 10) / RAREST)
        self.projection = Projection.first(len(domain.states), rows, depth, np.inf)
        self.capacity_prices = self._prices_before = np.zeros(domain.problem.size)  # by node

    @property
    def domain(self) -> Domain:
        return self.program.domain

    @property
    def free(self) -> Mask:
        return self.domain.free

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.projection.values, self.domain.states == OPEN)

    @property
    def size(self) -> int:
        return sum(len(each.coupling) for each in self.multipliers)

    @property
    def nbytes(self) -> int:
        return MULTIPLIER_BYTES * self.size + 64 * len(self.free)

    @property
    def may_warm(self) -> bool:
        return self.size <= 1.5 * len(self.domain.problem.pairs.flow) * len(self.domain.hubs)

    def copy(self) -> Self:
        return copy.copy(self)

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        if not (domain := self.domain.decided(closed, opened)):
            return False
        places, (depth, logs, shifts, prices) = domain.places_in(self.domain), self.projection
        if len(places) < len(shifts):
            self.multipliers = [each.renumbered(places, len(shifts)) for each in self.multipliers]
        self.program, self._names = Program.of(domain), self._names[places]
        shifts = np.where(domain.free, shifts[places], np.inf)
        prices = np.minimum(prices, self.program.rows.dearest)
        self.projection = Projection(depth, logs[places], shifts, prices)
        return True

    def start_from(self, easier: "DesignRelaxation") -> None:
        """Of the same hubs without links. Those come last, so all others keep their places."""
        self.multipliers, shared = easier.multipliers, slice(len(easier.free))
        _, self.projection.logs[shared], self.projection.shifts[shared], prices = easier.projection
        self.projection = self.projection._replace(row_prices=prices)

    def ascend(self, step: Step) -> None:
        if self.size > 1e7:  # they may still double
            self.batches.control.require_memory(self.nbytes / 1e9, "a round of multipliers")
        graph, multipliers, projection = self._graph, self.multipliers.copy(), self.projection
        self.multipliers, rarest = multipliers, np.where(self.free, projection.floors, np.inf)
        terms = Terms(projection.shifts, rarest, np.exp(rarest), step, projection.depth + 1)

        def work(_: int, batches: Iterator[int]) -> Vector:
            total = np.zeros(len(graph.transfer))
            for at in batches:
                multipliers[at], loads = ascend(
                    graph, terms, self.batches.pairs[at], multipliers[at]
                )
                total += loads
            return total

        loads = np.maximum(sum(self.batches.by_lane(work)), 0.0)
        if self.domain.problem.capacity is not None:
            self._price_capacities(loads, step)

    def project(self, step: Step) -> None:
        pairs, sums = self.batches.pairs, np.empty((self.batches.lanes, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            def count(lane: int, batches: Iterator[int]) -> None:
                for at in batches:
                    tally(pairs[at].flow, self.multipliers[at], shifts, sums[lane], at == lane)

            self.batches.by_lane(count)
            return sums

        rows, flows = self.program.rows, self.domain.problem.pairs.flow
        self.projection = self.projection.advanced(
            step.size, self.free, self._costs, rows, tallies, flows
        )

    def evaluate(self, gap: float) -> Dual:
        graph, pairs, shifts = self._graph, self.batches.pairs, self.projection.shifts

        def total(parts: Iterable[Solved]) -> Solved:
            return reduce(lambda one, other: Solved(*map(np.add, one, other)), parts)

        def work(_: int, batches: Iterator[int]) -> Solved:
            return total(
                solve_pairs(graph, shifts, pairs[at], self.multipliers[at]) for at in batches
            )

        solved = total(self.batches.by_lane(work))
        return dual_of(self.program, solved, self._costs, self.projection.row_prices)

    def variables(self, gap: float) -> Variables:
        kinds, free = np.zeros(len(self.free), np.int64), np.flatnonzero(self.free)
        for kind, part in enumerate(self.domain.parts(kinds)):
            part[:] = kind
        weights = gap * np.take(WEIGHTS, kinds[free])
        return Variables(free, free + 1, self.values[free], weights, kinds[free], self._names[free])

    @property
    def _graph(self) -> Graph:
        """With the capacity prices on its links."""
        graph, prices = self.program.graph, self.capacity_prices[self.domain.hubs, None]
        return graph._replace(transfer=graph.transfer + prices) if prices.any() else graph

    @property
    def _costs(self) -> Vector:
        """By resource, less what its capacity earns."""
        costs, hubs = self.program.costs.copy(), self.domain.hubs
        if (capacity := self.domain.problem.capacity) is not None:
            costs[: len(hubs)] -= self.capacity_prices[hubs] * capacity[hubs]
        return costs

    def _price_capacities(self, loads: Vector, step: Step) -> None:
        """A price rises with the log of the load over the capacity that the hub's value opens.

        Once the price alone pays for a hub, all of its capacity is open.
        """
        hubs, problem, projection = self.domain.hubs, self.domain.problem, self.projection
        assert problem.capacity is not None
        prices, capacity = self.capacity_prices[hubs], problem.capacity[hubs]
        tiny, carried = (
            1e-30 * self.flow,
            prices + step.momentum * (prices - self._prices_before[hubs]),
        )
        partly, wholly = (
            carried
            + step.size * np.clip(np.log((loads + tiny) / (share * capacity + tiny)), -FALL, FALL)
            for share in (np.exp(np.minimum(projection.logs[: len(hubs)], 0)), 1)
        )
        costs = self._costs + self.program.rows.charges(projection.row_prices, len(self.free))
        paying = prices + costs[: len(hubs)] / (capacity + tiny)
        self._prices_before, self.capacity_prices = self.capacity_prices, np.zeros(problem.size)
        self.capacity_prices[hubs] = np.maximum(np.clip(paying, wholly, partly), 0) * (
            capacity < self.flow
        )
