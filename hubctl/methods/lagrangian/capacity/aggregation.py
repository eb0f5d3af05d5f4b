"""A sample as the relaxation sees it: a few demands, each with one certain revenue.

Any blend of the revenue scenarios can only raise a score, and the one that holds at a good set of
hubs raises it least where it matters.

Against an adversary, each class is split in two. Flow beyond some *guarded* amount loses its whole
deviation in any case, so it is a class with a lower revenue. Without that split the LP would open
a part of each hub, and serve just the guarded part of each pair through it.
"""

import copy
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, Mask, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.capacity.lists import State
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.methods.transportation.plans import BestPlan, Plan
from hubctl.models.capacity.sample import Sample

MISSES = 50  # of the mean demand, before the scenarios get prices of their own
MOST_SLOTS = 2e7  # over all groups of scenarios


class Aggregation:
    def __init__(self, sample: Sample, count: int, plan: Plan, control: Control) -> None:
        """Scenarios of about the same total demand form `count` groups."""
        self.sample = sample
        self.groups = np.array_split(np.argsort(sample.flows.sum(axis=1), kind="stable"), count)
        means = sample.averaged(self.groups)
        opened = OpenHubs(means, np.flatnonzero(plan.hubs), control)
        if count == len(sample):
            priced = [plan.priced[scenario] for (scenario,) in self.groups]
        else:
            priced = price_each(opened, plan.priced[0].duals)
        parts = np.array([len(group) for group in self.groups]) / len(sample)
        self.amounts = parts[:, None, None] * sample.problem.shares[:, None] * means.flows[:, None]
        self.capacity = np.outer(parts, sample.capacity)
        self.prices = np.zeros_like(self.capacity)
        self.prices[:, plan.hubs] = [each.prices for each in priced]
        self._weights = np.array([each.weights for each in priced])
        self._target = parts @ (self._weights * means.targets).sum(axis=1)
        costs = np.array([opened.routes(each.prices)[0] for each in priced])
        self.revenues = np.array([transport.blend(sample.revenues, each) for each in self._weights])
        self._guarded = np.zeros((0, 0, 0))
        if sample.budget:
            self.revenues = np.hstack([self.revenues, self.revenues - sample.deviation])
        self.thresholds = np.minimum(self.revenues, costs[:, None])

    def within(self, allowed: Mask) -> Self:
        """With `amounts` for each class's guarded part, and then for the rest of each."""
        if not self.sample.budget:
            return self
        twin = copy.copy(self)
        twin._guarded = _guarded_amounts(self.sample, allowed) / len(self.sample)
        guarded = np.array([twin._guarded[group].sum(axis=0) for group in self.groups])
        twin.amounts = np.hstack([guarded, np.maximum(self.amounts - guarded, 0)])
        return twin

    def surpluses(self, thresholds: Cube) -> tuple[float, float]:
        """At these revenues; and after the adversary's best reply."""
        margins = self.revenues - thresholds
        linear = float((self.amounts * margins).sum() - self._target)
        if not self.sample.budget:
            return linear, linear
        deviation, taken = self.sample.deviation, 0.0
        for group, own in zip(self.groups, margins, strict=True):
            wanted = _budgets(own[: len(deviation)], deviation)
            for scenario in group.tolist():
                order = self.sample.risk_order(scenario)
                spent = np.diff(np.minimum(wanted[order].cumsum(), self.sample.budget), prepend=0)
                taken += spent @ (self._guarded[scenario] * deviation).ravel()[order]
        return linear, linear - taken


class Aggregations:
    """Those of one search, by their number of groups."""

    def __init__(self, best: BestPlan) -> None:
        self.best = best
        self._made: dict[int, tuple[float, Aggregation]] = {}  # each with its plan's value

    def of(self, groups: int) -> Aggregation:
        """Made anew for a better plan, if its revenues depend on the plan."""
        best, sample = self.best, self.best.sample
        value, made = self._made.get(groups, (best.value, None))
        if made is None or (value < best.value and len(sample.revenues) > 1):
            made = Aggregation(sample, groups, best.leader, best.control)
            self._made = {1: self._made[1]} if 1 in self._made else {}
            self._made[groups] = best.value, made
        return made

    def regrouped(self, state: State) -> State:
        """In as many groups as memory allows, once the mean demand has misled too often."""
        if len(state.slots) > 1 or self.best.misses < MISSES:
            return state
        slots = sum(len(each.hub) for each in state.slots[0]) + state.thresholds.size
        return state.repeated(min(max(int(MOST_SLOTS / slots), 1), len(self.best.sample)))


def _budgets(margins: Matrix, deviation: Matrix) -> Vector:
    """What the adversary spends on each class of a commodity, until no margin is left."""
    taken = margins.clip(0, deviation)
    return np.divide(taken, deviation, out=np.zeros_like(taken), where=taken > 0).ravel()


def _guarded_amounts(sample: Sample, allowed: Mask) -> Cube:
    """By scenario, class and commodity: the most that is served without losing its deviation.

    The adversary takes its budget times some level, and all that is at risk above that level
    (Bertsimas and Sim, 2004). Some best routing has no higher level than the adversary would reach
    if it had only the widest margins to wipe out.
    """
    problem, deviation = sample.problem, sample.deviation
    margins = sample.revenues[0] - least_unit_costs(problem.legs, np.flatnonzero(allowed)).ravel()
    spent = _budgets(margins, deviation)
    amounts = problem.shares[:, None] * sample.flows[:, None]
    for scenario, own in enumerate(amounts):
        order = sample.risk_order(scenario)
        last = np.searchsorted(spent[order].cumsum(), sample.budget * (1 - 1e-12))
        level = (own * deviation).flat[order[last]] if last < len(order) else 0.0
        np.divide(level, deviation, out=own, where=own * deviation > level)
    return amounts
