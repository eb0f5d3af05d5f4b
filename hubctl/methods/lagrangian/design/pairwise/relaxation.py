"""The relaxation with multipliers for each pair, and the kernels' work on them."""

import copy
from collections.abc import Iterator
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, Mask, Vector
from hubctl.methods.lagrangian.design.evaluation.plan import Prices
from hubctl.methods.lagrangian.design.pairwise.ascent import Loads, Terms, ascend
from hubctl.methods.lagrangian.design.pairwise.batches import Batches, halves
from hubctl.methods.lagrangian.design.pairwise.deadlines import Clock, make_timer
from hubctl.methods.lagrangian.design.pairwise.graph import clock_of, graph_of
from hubctl.methods.lagrangian.design.pairwise.light_pairs import Light, LightPairs
from hubctl.methods.lagrangian.design.pairwise.load_prices import LoadPrices
from hubctl.methods.lagrangian.design.pairwise.refinement_prices import RefinementPrices
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.pairwise.subproblem import PairSums, solve_pairs
from hubctl.methods.lagrangian.design.tree.domain import FIRST_SIDE_ROW, OPEN, Domain
from hubctl.methods.lagrangian.design.tree.dual import dual_of
from hubctl.methods.lagrangian.design.tree.node import LOAD_STEP, Node
from hubctl.methods.lagrangian.family import Dual, Step, StepRule, Variables
from hubctl.methods.lagrangian.projection import Multipliers, Projection, tally
from hubctl.methods.local_search.work import round_effort

DAMPING = 0.35  # each level puts one more multiplier on a route, and together they would overshoot
DEAR_MOMENTUM = 0.8  # among many hubs, where more would keep the multipliers swinging
LIKELY = 0.8  # the value from which a hub's size is worth branching on
MULTIPLIER_BYTES = 21  # with room to grow
RESOURCE_BYTES = 64
MULTIPLIER_EFFORT = 80  # in a round
MANY_MULTIPLIERS = 1e7  # from which a round checks that there is memory for twice as many


class DesignRelaxation(Node):
    step_rule = StepRule(heat=1.0, step=0.6, momentum=0.85, rounds=10, cooling=0.8)

    def __init__(self, domain: Domain, batches: Batches, first_gap: float = np.inf) -> None:
        """`first_gap` is how far the bound has to fall in all."""
        problem = domain.problem
        self.batches = batches
        has_load_prices = problem.couples_pairs or not problem.refinements.are_none
        self.light = LightPairs(problem.pairs.flow, first_gap, may_rest=not has_load_prices)
        self._turn = 0
        self.flow = float(problem.flows.sum()) or 1.0
        self.temperature = 0.0
        damping = 1 + DAMPING * (len(problem.levels.cost) - 1)
        self.step_rule = self.step_rule._replace(step=self.step_rule.step / damping)
        self.refinement_prices = RefinementPrices.of(problem)
        self._enter(domain)
        self.forget()

    def forget(self) -> None:
        domain, steps = self.domain, self.refinement_prices.steps
        self.multipliers = [Multipliers.none(len(pairs.flow)) for pairs in self.batches.pairs]
        resources, rows = len(domain.states), len(domain.rows.limit)
        self.projection = Projection.first(resources, rows, self.depth, np.inf)
        self.load_prices = LoadPrices.of(domain)
        self.refinement_prices = RefinementPrices.of(domain.problem)._replace(steps=steps)

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.projection.values, self.domain.states == OPEN)

    @property
    def size(self) -> int:
        """The number of multipliers."""
        return sum(len(each.coupling) for each in self.multipliers)

    @property
    def effort(self) -> float:
        pairs, hubs = len(self.domain.problem.pairs.flow), len(self.domain.hubs)
        return round_effort(pairs, hubs) + MULTIPLIER_EFFORT * self.size

    @property
    def prices(self) -> Prices | None:
        problem, hubs = self.domain.problem, self.domain.hubs
        if not problem.couples_pairs:
            return None
        prices = Prices.none(problem)
        of_hubs, of_links = self.load_prices.by_hub_and_link(self.domain)
        prices.hubs[:, hubs] = of_hubs
        prices.links[hubs[:, None], hubs] = of_links
        rows, unit = problem.side_rows.with_direct_links, problem.side_rows.unit
        prices.rows[:] = self.projection.row_prices[FIRST_SIDE_ROW + rows] / unit[rows]
        return prices

    @property
    def nbytes(self) -> int:
        return MULTIPLIER_BYTES * self.size + RESOURCE_BYTES * len(self.free)

    @property
    def may_warm(self) -> bool:
        if self._light().resting:  # the resting pairs would lag behind
            return False
        return self.size <= 1.5 * len(self.domain.problem.pairs.flow) * len(self.domain.hubs)

    @property
    def is_growing(self) -> bool:
        return self._light().without_links > 0

    def variables(self, gap: float) -> Variables:
        """With one for each likely hub whose load lies between two steps, such as two sizes."""
        domain, prices = self.domain, self.refinement_prices
        hubs = domain.hubs[domain.blocks(self.values).hubs > LIKELY]
        parts = [super().variables(gap)]
        for family, steps in enumerate(prices.steps):
            nodes, step, value, rise = steps.straddled(hubs, prices.loads[family, hubs])
            name = np.ravel_multi_index((step, family, nodes), self._steps_shape)
            kind = np.full(len(name), LOAD_STEP)
            parts.append(Variables(len(self.free) + name, value, rise, kind, name))
        return Variables._make(map(np.concatenate, zip(*parts, strict=True)))

    def decide(self, key: int, is_up: bool) -> bool:
        if key < len(self.free):
            return super().decide(key, is_up)
        step, family, node = map(int, np.unravel_index(key - len(self.free), self._steps_shape))
        prices = self.refinement_prices
        self.refinement_prices = prices.with_step_above(family, node, step, is_true=is_up)
        return True

    @property
    def _steps_shape(self) -> tuple[int, ...]:
        prices = self.refinement_prices
        return max(len(steps.levels) for steps in prices.steps), *prices.loads.shape

    def copy(self) -> Self:
        return copy.copy(self)

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        if not (domain := self.domain.decided(closed, opened)):
            return False
        places, before = domain.places_in(self.domain), len(self.domain.states)
        if len(places) < before:
            self.multipliers = [each.renumbered(places, before) for each in self.multipliers]
        if self.batches.are_too_many(len(domain.hubs)):
            self.batches = self.batches.in_two()
            self.multipliers = [Multipliers.joined(half) for half in halves(self.multipliers)]
        self.load_prices = self.load_prices.within(domain, self.domain)
        self.projection = domain.narrowed(self.projection, self.domain)
        self._enter(domain)
        return True

    def start_from(self, easier: "DesignRelaxation") -> None:
        """Take over from one without links. Those come last, so all else keeps its place."""
        self.batches, self.multipliers = easier.batches, easier.multipliers
        self.refinement_prices = easier.refinement_prices
        for own, theirs in zip(self.projection[1:], easier.projection[1:], strict=True):
            own[: len(theirs)] = theirs
        at_hubs = easier.load_prices.prices
        prices = np.append(at_hubs, self.load_prices.prices[len(at_hubs) :])
        self.load_prices = self.load_prices._replace(prices=prices, previous=prices)
        none = np.zeros(len(self.free), bool)
        self.restrict(none, none)

    def ascend(self, step: Step) -> None:
        if self.size > MANY_MULTIPLIERS:
            self.batches.control.require_memory(self.nbytes / 1e9, "a round of multipliers")
        domain, pairs = self.domain, self.batches.pairs
        (graph, clock), terms = self._priced(), self._terms(step)
        self._turn += 1
        self.multipliers = multipliers = self.multipliers.copy()  # a copy may share the list

        def move(at: int) -> Loads:
            timer = make_timer(clock)
            multipliers[at], loads = ascend(graph, timer, terms, pairs[at], multipliers[at])
            return loads

        loads = self.batches.total(move)
        if len(self.load_prices.resources):
            self.load_prices = self.load_prices.moved(domain, loads, self._logs, step)
        if not domain.problem.refinements.are_none:
            self.refinement_prices = self.refinement_prices.moved(domain, loads, self._logs, step)

    def project(self, step: Step) -> None:
        domain, pairs, load_prices = self.domain, self.batches.pairs, self.load_prices
        # Each lane has sums of its own, which only many multipliers make up for.
        lanes = min(self.batches.lanes, max(self.size // (8 * len(self.free) + 1), 2))
        sums = np.empty((lanes, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            def count(lane: int, batches: Iterator[int]) -> None:
                for at in batches:
                    is_first = at == lane
                    tally(pairs[at].flow, self.multipliers[at], shifts, sums[lane], is_first)

            self.batches.by_lane(count, lanes)
            if len(load_prices.room):
                tally(load_prices.room, load_prices.as_multipliers, shifts, sums[0], False)
            return sums

        highest = np.full(len(self.free), np.inf)
        highest[load_prices.resources] = 0.0  # a hub that is full has no more room to open
        flows, costs = domain.problem.pairs.flow, self.refinement_prices.costs(domain)
        self.projection = self.projection.advanced(
            step.size, self.free, costs, domain.rows, tallies, flows, highest
        )
        self.load_prices = load_prices.projected(self.projection.shifts, self.free)

    def evaluate(self, gap: float) -> Dual:
        domain, pairs, shifts = self.domain, self.batches.pairs, self.projection.shifts
        (graph, clock), light = self._priced(), self._light().without_links

        def solve(at: int) -> PairSums:
            timer = make_timer(clock)
            return solve_pairs(graph, timer, shifts, pairs[at], self.multipliers[at], light)

        costs = self.load_prices.net(self.refinement_prices.costs(domain))
        return dual_of(domain, self.batches.total(solve), costs, self.projection.row_prices)

    @property
    def _logs(self) -> Vector:
        """Of the resources' values."""
        return np.where(self.free, self.projection.logs, 0.0)

    def _priced(self) -> tuple[Graph, Clock | None]:
        """The legs and their times, with all prices but the pairs' own."""
        domain, prices = self.domain, self.refinement_prices
        graph = prices.added_to(self.load_prices.added_to(self._graph, domain), domain)
        return graph, prices.on_clock(self._clock, domain)

    def _enter(self, domain: Domain) -> None:
        self.domain = domain
        momentum = DEAR_MOMENTUM if domain.has_dear_rounds else DesignRelaxation.step_rule.momentum
        self.step_rule = self.step_rule._replace(momentum=momentum)
        self._graph = graph_of(domain)
        self._clock = clock_of(domain, self._graph)

    def _light(self) -> Light:
        return self.light.below(self.temperature, len(self.domain.hubs))

    def _terms(self, step: Step) -> Terms:
        problem, projection = self.domain.problem, self.projection
        least_log_usage = np.where(self.free, projection.floors, np.inf)
        return Terms(
            shifts=projection.shifts,
            least_log_usage=least_log_usage,
            least_usage=np.exp(least_log_usage),
            step=step,
            depth=projection.depth + 1,
            counts_hubs=bool(problem.priced_hub_limits or problem.refinements.load_steps),
            counts_links=problem.loads.link_room is not None,
            light=self._light(),
            turn=self._turn,
        )
