"""The multipliers of one node, over listed routes.

A pair's multipliers move at the temperature times its *mass*, which takes the place of its flow. A
capacity is projected like one more pair that uses its option, and its multiplier is its price.
"""

import copy
import math
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, Mask, ShortVector, Vector
from hubctl.methods.lagrangian.family import Dual, Step, StepRule, Variables
from hubctl.methods.lagrangian.projection import Multipliers, Projection, Rows, tally
from hubctl.methods.lagrangian.service.ascent import ascend, choose
from hubctl.methods.lagrangian.service.capacity_prices import set_capacity_prices
from hubctl.methods.lagrangian.service.commitment import Commitment
from hubctl.methods.lagrangian.service.dual import dual_of
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.pricing import Prices
from hubctl.methods.lagrangian.service.routes import RouteLists, options_of

DEPTH = 8.0  # a value below exp(-DEPTH) counts as none
MASS_BY_PROFIT = 0.85  # the part of a pair's mass that follows its best profit, and not its flow


class ServiceRelaxation:
    """The Lagrangian relaxation of the designs that have only `allowed` options."""

    step_rule = StepRule(heat=0.7, step=0.3, momentum=0.8, rounds=10, cooling=0.7)
    flow = 1.0  # the masses add up to this
    may_warm = False
    is_growing = False
    is_small = False

    def __init__(self, groups: Groups, lists: RouteLists) -> None:
        self.groups = groups
        self.lists = lists
        self.allowed = groups.worthwhile
        self.commitment = Commitment(groups.problem)
        self.temperature = 0.0
        self._flows = groups.problem.flows[groups.problem.flows > 0]
        self._volume = self._flows.sum() or 1.0
        self.forget()

    def forget(self) -> None:
        """Start the multipliers afresh."""
        groups = self.groups
        capacities = groups.capacity[groups.capacitated]
        self.mass = np.append(self._pair_masses(), capacities / self._volume)
        self.penalty = 0.0  # on an idle pair, for each unit of its weight in the commitment
        self.projection = Projection.first(
            resources=len(self.allowed), rows=len(groups.roles), depth=DEPTH, shift=0.0
        )
        count = len(self.lists.slots.coupling) + len(capacities)
        self._set_multipliers(trial=np.zeros(count), previous=np.zeros(count, np.float32))
        self._allow(self.allowed)

    @property
    def values(self) -> Vector:
        """By option: about its value in the LP. What a group lacks of 1 goes to its cheapest."""
        groups = self.groups
        values = np.where(self.allowed, self.projection.values, 0.0)
        cheapest = groups.last(self.allowed & (self._surcharges == 0))
        values[cheapest] += np.maximum(1 - groups.total(values), 0)
        return values / groups.total(values)[groups.group]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for part in (*self.lists, self.multipliers) for array in part)

    @property
    def can_serve(self) -> bool:
        """Whether each group has an option left, and enough pairs have a route."""
        has_design = self.groups.total(self.allowed).min() > 0
        return has_design and self.commitment.can_be_kept(self.lists.has_route)

    def copy(self) -> Self:
        """A relaxation that shares this one's multipliers, until it is restricted."""
        return copy.copy(self)

    def within(self, allowed: Mask) -> Self:
        """A copy that has only these options."""
        twin = self.copy()
        twin._allow(allowed)
        return twin

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        """Close these options. None is ever opened: closing the rest of its group does that."""
        self._allow(self.allowed & ~closed)
        return self.can_serve

    def decide(self, key: int, is_up: bool) -> bool:
        """Keep, of its group, only the options from `key` on; or else only those before it."""
        group = self.groups.group
        is_earlier = np.arange(len(group)) < key
        is_dropped = is_earlier if is_up else ~is_earlier
        closed = (group == group[key]) & is_dropped
        return self.restrict(closed, opened=np.zeros_like(closed))

    def ascend(self, step: Step) -> None:
        """Let the pairs choose softly; then move the penalty, multipliers and capacity prices."""
        commitment = self.commitment
        shifts = self.projection.shifts
        depth = DEPTH + 1
        idles_freely = commitment.may_idle and not commitment.beta
        floor = 0.0 if idles_freely else -math.inf
        choices = choose(self.lists, self._prices, floor, step.temperature, depth)
        heat = step.temperature * self.mass[: len(choices.value)]
        self.penalty, served = commitment.soft_shares(choices.value, heat)
        ascend(self.multipliers, shifts, choices.usage, served, step, depth)
        if self.groups.has_capacities:
            set_capacity_prices(self.multipliers, shifts, self.mass, choices, self._volume, step)

    def project(self, step: Step) -> None:
        """Shift each option's multipliers, so that together they just pay its surcharge."""
        sums = np.empty((1, len(self.free), 3))

        def tallies(shifts: Vector) -> Cube:
            tally(self.mass, self.multipliers, shifts, sums[0], True)
            return sums

        self.projection = self.projection.advanced(
            size=step.size,
            free=self.free,
            costs=self._surcharges,
            rows=self._rows,
            tallies=tallies,
            flows=self.mass,
        )

    def evaluate(self, gap: float) -> Dual:
        """The Lagrangian at the present multipliers, with the allowance for idle pairs."""
        dual = dual_of(
            self.groups,
            self.allowed,
            self.lists,
            self._prices,
            idle_profits=self.commitment.idle_profits(self.penalty),
            largest_loss=2 * gap,
        )
        allowance = self.commitment.allowance(self.penalty)
        return dual._replace(value=dual.value + allowance, turnover=dual.turnover + allowance)

    def variables(self, gap: float) -> Variables:
        """For each free option of a group but the first: whether it or a later one is taken."""
        groups = self.groups
        options = np.flatnonzero(self.free)
        are_siblings = np.diff(groups.group[options]) == 0
        lower = options[:-1][are_siblings]
        upper = options[1:][are_siblings]
        kind = groups.kind[upper]
        # Choosing between two levels of a role behaves unlike choosing the role.
        is_level = groups.kind[lower] == kind
        return Variables(
            key=upper,
            value=groups.from_here_on(self.values)[upper].clip(0, 1),
            weight=np.abs(groups.cost[upper] - groups.cost[lower]) + 1e-3 * gap,
            kind=np.where(is_level, 2 * kind + 1, 2 * kind),
            name=np.where(is_level, upper, groups.group[upper]),
        )

    def _pair_masses(self) -> Vector:
        """By pair: a blend of its shares of the flow, of the best profits and of any commitment."""
        best_profits = np.zeros(len(self._flows))
        np.maximum.at(best_profits, self.lists.pair, self.lists.routes.profit)
        by_flow = (1 - MASS_BY_PROFIT) * self._flows / self._volume
        by_profit = MASS_BY_PROFIT * best_profits / (best_profits.sum() or 1.0)
        if self.commitment.beta and self.commitment.may_idle:
            return (by_flow + by_profit + self.commitment.weights) / 2
        return by_flow + by_profit

    @property
    def _prices(self) -> Prices:
        capacitated = self.groups.capacitated
        shifts = self.projection.shifts
        trial = self.multipliers.trial
        of_capacities = trial[len(self.lists.slots.coupling) :]
        prices = np.zeros(len(shifts))
        prices[capacitated] = np.maximum(of_capacities - shifts[capacitated], 0) / self._volume
        prices[~self.allowed] = 0.0
        return Prices(mass=self.mass, trial=trial, shifts=shifts, capacity_prices=prices)

    def _allow(self, allowed: Mask) -> None:
        """Narrow the routes, the projection and the multipliers to these options."""
        groups = self.groups
        self.lists, kept_slots = self.lists.within(allowed)
        self.allowed = groups.without_unused(allowed, self.lists.options(groups))
        self.free = groups.free(self.allowed)
        self._rows = _one_role_each(groups, self.free)
        # By option: its cost above that of the cheapest in its group.
        least_costs = -groups.best(-groups.cost, self.allowed)
        self._surcharges = groups.cost - least_costs[groups.group]

        before = self.projection
        has_free_role = self.free[groups.roles].any(axis=1)
        self.projection = before._replace(
            logs=np.where(self.free, before.logs, 0.0),
            shifts=np.where(self.free, before.shifts, 0.0),
            row_prices=np.where(has_free_role, before.row_prices, 0.0),
        )
        self._keep_multipliers(kept_slots, moved_by=self.projection.shifts - before.shifts)

    def _keep_multipliers(self, kept_slots: Mask, moved_by: Vector) -> None:
        """Keep the multipliers of these slots and of the capacities, as the shifts have moved."""
        kept = np.append(kept_slots, np.ones(len(self.groups.capacitated), bool))
        options = options_of(self.multipliers.coupling[kept])
        # An option that is certain needs no multipliers, only its capacity price.
        is_capacity = np.arange(len(options)) >= len(self.lists.slots.coupling)
        goes_on = self.free[options] | is_capacity
        trial = self.multipliers.trial[kept] + moved_by[options]
        self._set_multipliers(
            trial=np.where(goes_on, trial, 0.0),
            previous=np.where(goes_on, self.multipliers.previous[kept], np.float32(0)),
        )

    def _set_multipliers(self, trial: Vector, previous: ShortVector) -> None:
        """Lay out the multipliers: those of the pairs' slots, and then one for each capacity."""
        slots = self.lists.slots
        capacitated = self.groups.capacitated
        capacity_ends = len(slots.coupling) + 1 + np.arange(len(capacitated))
        self.multipliers = Multipliers(
            start=np.append(slots.start, capacity_ends),
            coupling=np.append(slots.coupling, 2 * capacitated.astype(np.uint32)),
            trial=trial,
            previous=previous,
        )


def _one_role_each(groups: Groups, free: Mask) -> Rows:
    """A row for each node: the values of its free roles add up to at most 1."""
    is_free = free[groups.roles]
    nodes = len(groups.roles)
    return Rows(
        start=np.append(0, is_free.sum(axis=1).cumsum()),
        resource=groups.roles[is_free],
        weight=np.ones(np.count_nonzero(is_free)),
        limit=np.ones(nodes),
        is_equality=np.zeros(nodes, bool),
    )
