"""The multipliers of one node, over listed routes.

A capacity is projected like one more pair that uses its option, and its multiplier is its price.
"""

import copy
import math
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, Mask, Vector
from hubctl.methods.lagrangian.family import Dual, Step, StepRule, Variables
from hubctl.methods.lagrangian.projection import Multipliers, Projection, Rows, tally
from hubctl.methods.lagrangian.service.ascent import Prices, ascend, choose
from hubctl.methods.lagrangian.service.capacity_prices import set_capacity_prices
from hubctl.methods.lagrangian.service.commitment import Commitment
from hubctl.methods.lagrangian.service.dual import dual_of
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.routes import RouteLists

DEPTH = 8.0  # a value below exp(-DEPTH) counts as none
STAKE = 0.85  # of a pair's mass: the part that follows its best profit, and not its flow


class ServiceRelaxation:
    """Of the designs that `allowed` leaves."""

    step_rule = StepRule(heat=0.7, step=0.3, momentum=0.8, rounds=10, cooling=0.7)
    flow = 1.0  # the masses add up to this
    may_warm = is_growing = False

    def __init__(self, groups: Groups, lists: RouteLists) -> None:
        self.groups, self.lists, self.allowed = groups, lists, groups.whole
        self.commitment = Commitment(groups.problem)
        self.temperature = 0.0
        self.forget()

    def forget(self) -> None:
        groups, lists = self.groups, self.lists
        flows = groups.problem.flows[groups.problem.flows > 0]
        self._volume = flows.sum() or 1.0
        # A pair's multipliers move at its mass times the temperature.
        stakes = np.zeros(len(flows))
        np.maximum.at(stakes, lists.pair, lists.routes.profit)
        masses = (1 - STAKE) * flows / self._volume + STAKE * stakes / (stakes.sum() or 1.0)
        if self.commitment.beta and self.commitment.may_idle:
            masses = (masses + self.commitment.weights) / 2
        self.mass = np.append(masses, groups.capacity[groups.limited] / self._volume)
        self.penalty = 0.0
        self.projection = Projection.first(len(self.allowed), len(groups.roles), DEPTH, 0.0)
        count = len(lists.slots.coupling) + len(groups.limited)
        self._list_multipliers(np.zeros(count), np.zeros(count, np.float32))
        self._allow(self.allowed)

    @property
    def values(self) -> Vector:
        """What a group lacks goes to its cheapest option."""
        groups, values = self.groups, self.projection.values * self.allowed
        cheapest = groups.last(self.allowed & (self._surcharges == 0))
        values[cheapest] += np.maximum(1 - groups.total(values), 0)
        return values / groups.total(values)[groups.group]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for part in (*self.lists, self.multipliers) for array in part)

    @property
    def can_serve(self) -> bool:
        has_route = np.diff(self.lists.routes.start) > 0
        return self.groups.total(self.allowed).min() > 0 and self.commitment.can_be_kept(has_route)

    def copy(self) -> Self:
        """It shares the multipliers, until it is restricted."""
        return copy.copy(self)

    def within(self, allowed: Mask) -> Self:
        twin = self.copy()
        twin._allow(allowed)
        return twin

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        """No option is ever opened: closing the rest of its group does that."""
        self._allow(self.allowed & ~closed)
        return self.can_serve

    def decide(self, key: int, is_up: bool) -> bool:
        group = self.groups.group
        closed = (group == group[key]) & ((np.arange(len(group)) < key) == is_up)
        return self.restrict(closed, closed & False)

    def ascend(self, step: Step) -> None:
        commitment, shifts, depth = self.commitment, self.projection.shifts, DEPTH + 1
        floor = 0.0 if commitment.may_idle and not commitment.beta else -math.inf
        choices = choose(self.lists, self._prices, floor, step.temperature, depth)
        heat = step.temperature * self.mass[: len(choices.value)]
        self.penalty, served = commitment.softly(choices.value, heat)
        ascend(self.multipliers, shifts, choices.usage, served, step, depth)
        if len(self.groups.limited):
            set_capacity_prices(self.multipliers, shifts, self.mass, choices, self._volume, step)

    def project(self, step: Step) -> None:
        sums = np.empty((1, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            tally(self.mass, self.multipliers, shifts, sums[0], True)
            return sums

        self.projection = self.projection.advanced(
            step.size, self.free, self._surcharges, self._rows, tallies, self.mass
        )

    def evaluate(self, gap: float) -> Dual:
        idling, allowance = (
            self.commitment.idling(self.penalty),
            self.commitment.allowance(self.penalty),
        )
        dual = dual_of(self.groups, self.allowed, self.lists, self._prices, idling, 2 * gap)
        return dual._replace(value=dual.value + allowance, turnover=dual.turnover + allowance)

    def variables(self, gap: float) -> Variables:
        """Between two neighbouring options of one group: whether a later one is taken."""
        groups, options = self.groups, np.flatnonzero(self.free)
        are_siblings = np.diff(groups.group[options]) == 0
        lower, upper = options[:-1][are_siblings], options[1:][are_siblings]
        is_level = groups.kind[lower] == groups.kind[upper]
        return Variables(
            key=upper,
            value=groups.from_here_on(self.values)[upper].clip(0, 1),
            weight=np.abs(groups.cost[upper] - groups.cost[lower]) + 1e-3 * gap,
            kind=2 * groups.kind[upper] + is_level,
            name=np.where(is_level, upper, groups.group[upper]),
        )

    @property
    def _prices(self) -> Prices:
        limited, shifts, trial = self.groups.limited, self.projection.shifts, self.multipliers.trial
        own, prices = trial[len(self.lists.slots.coupling) :], np.zeros(len(shifts))
        prices[limited] = np.maximum(own - shifts[limited], 0) / self._volume
        return Prices(self.mass, trial, shifts, prices * self.allowed)

    def _allow(self, allowed: Mask) -> None:
        groups, (depth, logs, before, row_prices) = self.groups, self.projection
        self.lists, kept = self.lists.within(allowed)
        self.allowed = groups.without_unused(allowed, self.lists.options(groups))
        self.free = free = groups.free(self.allowed)
        shifts, row_prices = (
            np.where(free, before, 0.0),
            row_prices * free[groups.roles].any(axis=1),
        )
        self.projection = Projection(depth, np.where(free, logs, 0.0), shifts, row_prices)
        kept = np.append(kept, np.ones(len(groups.limited), bool))
        options, (_, _, trial, previous) = self.multipliers.coupling[kept] >> 1, self.multipliers
        # An option that is certain needs no multipliers, only its capacity price.
        goes_on = free[options] | (np.arange(len(options)) >= len(self.lists.slots.coupling))
        trial = np.where(goes_on, trial[kept] + (shifts - before)[options], 0.0)
        self._list_multipliers(trial, previous[kept] * goes_on)
        # By option: its cost above that of the cheapest in its group
        self._surcharges = groups.cost + groups.best(-groups.cost, self.allowed)[groups.group]
        self._rows = _one_role_each(groups, free)

    def _list_multipliers(self, trial: Vector, previous: np.ndarray) -> None:
        """Those of the pairs, and then one for each capacity."""
        slots, limited = self.lists.slots, self.groups.limited
        start = np.append(slots.start, len(slots.coupling) + 1 + np.arange(len(limited)))
        coupling = np.append(slots.coupling, 2 * limited.astype(np.uint32))
        self.multipliers = Multipliers(start, coupling, trial, previous)


def _one_role_each(groups: Groups, free: Mask) -> Rows:
    roles, sizes = groups.roles, free[groups.roles].sum(axis=1)
    start, ones = np.append(0, sizes.cumsum()), np.ones(len(roles))
    return Rows(start, roles[free[roles]], np.ones(start[-1]), ones, ones < 0)
