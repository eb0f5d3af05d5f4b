"""The grouped relaxation under multiple allocation."""

import math
from collections.abc import Callable
from functools import reduce
from typing import TypeVar

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, ShortCube, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.design.grouped.multiple import choices
from hubctl.methods.lagrangian.design.grouped.multiple.choices import Shares, Sums
from hubctl.methods.lagrangian.design.grouped.potentials import Valid
from hubctl.methods.lagrangian.design.grouped.relaxation import GroupedRelaxation
from hubctl.methods.lagrangian.design.grouped.shortlists import Origins, carried_over
from hubctl.methods.lagrangian.design.pairwise.batches import LANES
from hubctl.methods.lagrangian.design.pairwise.subproblem import PairSums
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.tree.dual import dual_of
from hubctl.methods.lagrangian.family import Dual, Step
from hubctl.methods.lagrangian.projection import TOP, Projection
from hubctl.methods.local_search.work import CALL

Done = TypeVar("Done")

MOST_SHARES = 4e7  # groups are not split beyond so many
SHARE_EFFORT = 3  # in a round
FEW_BOUNDS = 2  # whose effort may go into costing all of a node's hub sets


class MultipleRelaxation(GroupedRelaxation):
    projection: Projection
    _trial: ShortCube
    _previous: ShortCube

    def __init__(self, domain: Domain, control: Control) -> None:
        problem = domain.problem
        transfer = problem.transfer[np.ix_(domain.hubs, domain.hubs)]
        is_symmetric = np.array_equal(transfer, transfer.T) and np.array_equal(*problem.access)
        super().__init__(domain, control, is_symmetric=is_symmetric)

    @property
    def values(self) -> Vector:
        return np.where(self.free, self.projection.values, self.domain.states == OPEN)

    @property
    def nbytes(self) -> int:
        return 2 * (self._trial.nbytes + self.potentials.value.nbytes) + 40 * self._usage.size

    @property
    def effort(self) -> float:
        return 20 * CALL + self.potentials.effort + SHARE_EFFORT * self._trial.size

    @property
    def is_small(self) -> bool:
        """Whether costing each of its hub sets takes less than a few bounds."""
        domain = self.domain
        free, opened = int(domain.free_hubs.sum()), int(domain.open_hubs.sum())
        fewest, most = domain.hub_range
        sizes = range(max(fewest - opened, 0), min(most - opened, free) + 1)
        sets = sum(math.comb(free, size) for size in sizes)
        effort_each = 100 * CALL + len(domain.hubs) * domain.problem.size**2
        return sets < FEW_BOUNDS * self.step_rule.rounds * self.effort / effort_each

    def project(self, step: Step) -> None:
        domain, shares = self.domain, self._shares

        def tallies(shifts: Vector) -> Cube:
            def count(batch: Indices) -> Matrix:
                sums = np.zeros((len(shifts), 3))
                sums[:, TOP] = -np.inf
                choices.tally(shares, batch, shifts, sums)
                return sums

            return np.array(self._by_batch(count))

        self.projection = self.projection.advanced(
            step.size, self.free, domain.costs, domain.rows, tallies, self._weight
        )

    @property
    def _shares(self) -> Shares:
        groups, lists = self.potentials.groups, self.potentials.lists
        return Shares(groups, lists, self._weight, self._legs, self._trial, self._previous)

    def _enter(self, domain: Domain) -> None:
        self.nodes = np.flatnonzero(self._traffic)
        sides = domain.problem.access[: 1 if self._is_symmetric else 2]
        self._legs = np.array([legs[self.nodes[:, None], domain.hubs] for legs in sides])

    def _start(self) -> None:
        domain, (_, slots, width) = self.domain, self.potentials.value.shape
        self._trial = np.zeros((len(self.nodes), slots, width), np.float32)
        self._previous = np.zeros_like(self._trial)
        resources, rows = len(domain.states), len(domain.rows.limit)
        self.projection = Projection.first(resources, rows, self.depth, np.inf)

    def _narrow(self, wider: Domain, customers: Indices, hubs: Indices) -> bool:
        problem = self.domain.problem
        self.projection = self.domain.narrowed(self.projection, wider)
        is_stranded = np.isinf(self._legs).all(axis=2)
        sends, receives = problem.outflow[self.nodes] > 0, problem.inflow[self.nodes] > 0
        return not (is_stranded[0] & sends).any() and not (is_stranded[-1] & receives).any()

    def _access(self) -> Matrix:
        return self._legs.min(axis=0)

    def _most_groups(self) -> int:
        return int(self.potentials.groups.size * MOST_SHARES / max(self._trial.size, 1))

    def _carry_over(self, kept: Indices, origins: Origins) -> None:
        self.control.require_memory(2e-9 * self.nbytes, "finer groups")
        own = Origins(kept, origins.slots, origins.places[self.potentials.groups.group_of])
        self._trial = carried_over(self._trial, own, -choices.FAR)
        self._previous = carried_over(self._previous, own, 0.0)

    def _choose(self, step: Step) -> ShortCube:
        shares, potentials, shifts = self._shares, self.potentials.value, self.projection.shifts
        wanted = np.zeros_like(potentials)
        self._usage = usage = np.zeros(self._usage.shape)

        def choose(batch: Indices) -> None:
            choices.choose(shares, batch, potentials, shifts, step, wanted, usage)

        self._by_batch(choose)
        return wanted

    def _solve(self) -> tuple[Dual, Matrix]:
        domain, shares, shifts = self.domain, self._shares, self.projection.shifts

        def add_up(lane: Valid) -> Sums:
            sums = self._no_sums()
            for edges, valid in lane:
                choices.add_sums(shares, edges[:, :2].copy(), valid, shifts, sums)
                choices.add_sums(shares, edges[:, 2:].copy(), -valid, shifts, sums)
            return sums

        by_lane = self.potentials.with_valid(add_up, self.control)
        # Flow within a group has no potentials.
        groups = np.arange(shares.groups.size)
        no_potentials = np.zeros((len(groups), len(domain.hubs)))
        for side in range(len(self._legs)):
            ends = np.column_stack([groups, side * len(groups) + groups])
            choices.add_sums(shares, ends, no_potentials, shifts, by_lane[0])

        *totals, slacks = zip(*by_lane, strict=True)
        cost, paid, idle, avoiding = (reduce(np.add, parts) for parts in totals)
        sums = PairSums(-cost, paid, idle, avoiding, forced=np.zeros((0, 0)))
        dual = dual_of(domain, sums, domain.costs, self.projection.row_prices)
        return dual, reduce(np.minimum, slacks)

    def _no_sums(self) -> Sums:
        resources = len(self.domain.states)
        return Sums(
            cost=np.zeros(1),
            paid=np.zeros(resources),
            idle=np.zeros(resources),
            avoiding=np.zeros(len(self.domain.hubs)),
            slack=np.full(self._usage.shape, np.inf),
        )

    def _by_batch(self, work: Callable[[Indices], Done]) -> list[Done]:
        """Work on the groups in batches that do not depend on the threads."""
        groups = np.arange(self.potentials.groups.size)

        def run(first: int) -> Done:
            check_clock(self.control)
            return work(groups[first::LANES].copy())

        return map_in_threads(run, range(LANES), self.control.threads)
