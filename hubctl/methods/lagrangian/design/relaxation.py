"""The multipliers of one node, and the kernels' work on them."""

import copy
import math
from collections.abc import Iterator
from typing import Self

import numpy as np

from hubctl.methods.lagrangian.design.ascent import Loads, Terms, ascend
from hubctl.methods.lagrangian.design.batches import Batches
from hubctl.methods.lagrangian.design.capacities import Capacities
from hubctl.methods.lagrangian.design.deadlines import make_timer
from hubctl.methods.lagrangian.design.domain import OPEN, Domain, Parts
from hubctl.methods.lagrangian.design.dual import dual_of
from hubctl.methods.lagrangian.design.graph import clock_of, graph_of
from hubctl.methods.lagrangian.design.subproblem import solve_pairs
from hubctl.methods.lagrangian.family import Dual, Pace, Step, Variables
from hubctl.methods.lagrangian.projection import Multipliers, Projection, tally
from hubctl.network.arrays import Cube, Mask, Vector

RAREST = 0.1  # the least value that a resource is priced for, times the number of hubs
DAMPING = 0.35
MULTIPLIER_BYTES = 21  # with room to grow
WEIGHTS = Parts(hubs=2.0, spokes=1e-3, allocations=0.3, direct=1e-3, links=1.0)  # in branching
COUNT_WEIGHT = 3.0  # of the number of hubs, which limits may leave fractional
DIRECT = Parts._fields.index("direct")


class DesignRelaxation:
    pace = Pace(heat=1.0, step=0.6, momentum=0.85, rounds=10, cooling=0.8)

    def __init__(self, domain: Domain, batches: Batches) -> None:
        self.batches = batches
        self._enter(domain)
        self.flow = float(domain.problem.flows.sum()) or 1.0
        self.temperature = 0.0
        # Each level puts one more multiplier on a route, and together they would overshoot.
        self.pace = self.pace._replace(
            step=self.pace.step / (1 + DAMPING * len(domain.problem.levels.types))
        )
        self.forget()

    def _enter(self, domain: Domain) -> None:
        self.domain, self._graph = domain, graph_of(domain)
        self._clock = clock_of(domain, self._graph)

    def forget(self) -> None:
        domain, rows = self.domain, len(self.domain.rows.limit)
        self.multipliers = [Multipliers.none(len(pairs.flow)) for pairs in self.batches.pairs]
        # Resources that are hardly used have no multipliers, which keeps them sparse.
        depth = math.log((len(domain.hubs) + 10) / RAREST)
        self.projection = Projection.first(len(domain.states), rows, depth, np.inf)
        self.capacities = Capacities.of(domain)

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
        self.capacities = self.capacities.within(domain, self.domain)
        self._enter(domain)
        logs, shifts = logs[places] * domain.free, np.where(domain.free, shifts[places], np.inf)
        self.projection = Projection(depth, logs, shifts, prices * (np.diff(domain.rows.start) > 0))
        return True

    def start_from(self, easier: "DesignRelaxation") -> None:
        """Of the same hubs without links. Those come last, so all others keep their places."""
        self.multipliers = easier.multipliers
        for own, theirs in zip(self.projection[1:], easier.projection[1:], strict=True):
            own[: len(theirs)] = theirs
        theirs = easier.capacities.prices
        prices = np.append(theirs, self.capacities.prices[len(theirs) :])
        self.capacities = self.capacities._replace(prices=prices, previous=prices)
        self.restrict(*np.zeros((2, len(self.free)), bool))

    def ascend(self, step: Step) -> None:
        if self.size > 1e7:  # they may still double
            self.batches.control.require_memory(self.nbytes / 1e9, "a round of multipliers")
        domain, pairs, (depth, logs, shifts, _) = (
            self.domain,
            self.batches.pairs,
            self.projection,
        )
        graph, rarest = (
            self.capacities.on(self._graph, domain),
            np.where(self.free, self.projection.floors, np.inf),
        )
        counts_links = domain.problem.link_capacity is not None
        terms = Terms(shifts, rarest, np.exp(rarest), step, depth + 1, counts_links)
        self.multipliers = multipliers = self.multipliers.copy()  # a copy may share the list

        def move(at: int) -> Loads:
            multipliers[at], loads = ascend(
                graph, make_timer(self._clock), terms, pairs[at], multipliers[at]
            )
            return loads

        loads = self.batches.total(move)
        if len(self.capacities.resources):
            self.capacities = self.capacities.moved(domain, loads, logs * self.free, step)

    def project(self, step: Step) -> None:
        pairs, sums = self.batches.pairs, np.empty((self.batches.lanes, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            def count(lane: int, batches: Iterator[int]) -> None:
                for at in batches:
                    tally(pairs[at].flow, self.multipliers[at], shifts, sums[lane], at == lane)

            self.batches.by_lane(count)
            if len(capacities.room):
                tally(capacities.room, capacities.as_multipliers, shifts, sums[0], False)
            return sums

        domain, capacities, highest = self.domain, self.capacities, np.full(len(self.free), np.inf)
        highest[capacities.resources] = 0.0  # a hub that is full has no more room to open
        self.projection = self.projection.advanced(
            step.size,
            self.free,
            domain.costs,
            domain.rows,
            tallies,
            domain.problem.pairs.flow,
            highest,
        )
        self.capacities = capacities.projected(self.projection.shifts, self.free)

    def evaluate(self, gap: float) -> Dual:
        graph, pairs = self.capacities.on(self._graph, self.domain), self.batches.pairs
        (_, _, shifts, row_prices), costs = self.projection, self.capacities.net(self.domain.costs)
        solved = self.batches.total(
            lambda at: solve_pairs(
                graph, make_timer(self._clock), shifts, pairs[at], self.multipliers[at]
            )
        )
        return dual_of(self.domain, solved, costs, row_prices)

    def variables(self, gap: float) -> Variables:
        """Direct links come last, as `finish` settles them all at once."""
        domain, kinds = self.domain, np.zeros(len(self.free), np.int64)
        for kind, part in enumerate(domain.parts(kinds)):
            part[:] = kind
        free = np.flatnonzero(self.free if self.is_settled else self.free & (kinds != DIRECT))
        weights, values = gap * np.take(WEIGHTS, kinds[free]), self.values
        variables = Variables(free, values[free], weights, kinds[free], domain.names[free])
        count = float(domain.parts(values).hubs.sum())
        if domain.problem.is_limited and domain.problem.hub_count is None:
            fewest, most = domain.hub_range
            if fewest < count < most:  # whether there are more than so many hubs
                more = -1 - int(count), count % 1, gap * COUNT_WEIGHT, len(WEIGHTS), int(count)
                return Variables._make(map(np.append, variables, more))
        return variables

    def decide(self, key: int, is_up: bool) -> bool:
        chosen, none = np.arange(len(self.free)) == key, np.zeros(len(self.free), bool)
        if key < 0:
            self.domain = self.domain.with_more_hubs_than(-1 - key, is_true=is_up)
        return self.restrict(none, chosen) if is_up else self.restrict(chosen, none)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is free but direct links."""
        return bool(self.free.sum() == self.domain.parts(self.free).direct.sum())
