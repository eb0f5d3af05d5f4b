"""The relaxation with multipliers for each pair, and the kernels' work on them."""

import copy
from collections.abc import Iterator
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, Mask, Vector
from hubctl.methods.lagrangian.design.evaluation.hub_set import Prices
from hubctl.methods.lagrangian.design.pairwise.ascent import Loads, Terms, ascend
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.capacities import Capacities
from hubctl.methods.lagrangian.design.pairwise.deadlines import make_timer
from hubctl.methods.lagrangian.design.pairwise.graph import clock_of, graph_of
from hubctl.methods.lagrangian.design.pairwise.light_pairs import LightPairs
from hubctl.methods.lagrangian.design.pairwise.subproblem import solve_pairs
from hubctl.methods.lagrangian.design.tree.domain import INVESTMENT, OPEN, Domain
from hubctl.methods.lagrangian.design.tree.dual import dual_of
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.design.tree.root import investment_unit
from hubctl.methods.lagrangian.family import Dual, Step, StepRule
from hubctl.methods.lagrangian.projection import Multipliers, Projection, tally
from hubctl.methods.local_search.work import round_effort

DAMPING = 0.35
MULTIPLIER_BYTES = 21  # with room to grow


class DesignRelaxation(Node):
    step_rule = StepRule(heat=1.0, step=0.6, momentum=0.85, rounds=10, cooling=0.8)

    def __init__(self, domain: Domain, batches: Batches, stake: float = np.inf) -> None:
        """`stake` is how far the bound has to fall in all."""
        self.batches, self.light = batches, LightPairs(domain.problem.pairs.flow, stake)
        self._enter(domain)
        self.flow = float(domain.problem.flows.sum()) or 1.0
        self.temperature = 0.0
        # Each level puts one more multiplier on a route, and together they would overshoot.
        self.step_rule = self.step_rule._replace(
            step=self.step_rule.step / (1 + DAMPING * len(domain.problem.levels.types))
        )
        self.forget()

    def _enter(self, domain: Domain) -> None:
        self.domain, self._graph = domain, graph_of(domain)
        self._clock = clock_of(domain, self._graph)

    def forget(self) -> None:
        domain, rows = self.domain, len(self.domain.rows.limit)
        self.multipliers = [Multipliers.none(len(pairs.flow)) for pairs in self.batches.pairs]
        self.projection = Projection.first(len(domain.states), rows, self.depth, np.inf)
        self.capacities = Capacities.of(domain)

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.projection.values, self.domain.states == OPEN)

    @property
    def size(self) -> int:
        return sum(len(each.coupling) for each in self.multipliers)

    @property
    def effort(self) -> float:
        pairs, hubs = len(self.domain.problem.pairs.flow), len(self.domain.hubs)
        return round_effort(pairs, hubs) + 80 * self.size

    @property
    def prices(self) -> Prices | None:
        problem, hubs = self.domain.problem, self.domain.hubs
        if not problem.couples_pairs:
            return None
        prices = Prices.none(problem.size)
        prices.hubs[hubs], prices.links[hubs[:, None], hubs] = self.capacities.by_hub_and_link(
            self.domain
        )
        if problem.buys_direct_links:
            rate = self.projection.row_prices[INVESTMENT] / investment_unit(problem)
            return prices._replace(investment=rate)
        return prices

    @property
    def nbytes(self) -> int:
        return MULTIPLIER_BYTES * self.size + 64 * len(self.free)

    @property
    def may_warm(self) -> bool:
        return self.size <= 1.5 * len(self.domain.problem.pairs.flow) * len(self.domain.hubs)

    @property
    def is_growing(self) -> bool:
        return self.light.below(self.temperature, len(self.domain.hubs)).links > 0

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
        counts = domain.problem.prices_hubs, domain.problem.link_capacity is not None
        light = self.light.below(self.temperature, len(domain.hubs))
        terms = Terms(shifts, rarest, np.exp(rarest), step, depth + 1, *counts, light)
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
        # Each lane has sums of its own, which only many multipliers make up for.
        lanes = min(self.batches.lanes, max(self.size // (8 * len(self.free) + 1), 2))
        pairs, sums = self.batches.pairs, np.empty((lanes, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            def count(lane: int, batches: Iterator[int]) -> None:
                for at in batches:
                    tally(pairs[at].flow, self.multipliers[at], shifts, sums[lane], at == lane)

            self.batches.by_lane(count, lanes)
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
        light = self.light.below(self.temperature, len(self.domain.hubs))
        solved = self.batches.total(
            lambda at: solve_pairs(
                graph, make_timer(self._clock), shifts, pairs[at], self.multipliers[at], light.links
            )
        )
        return dual_of(self.domain, solved, costs, row_prices)
