"""A sample as the relaxation sees it: a few demands, each with one certain revenue.

Any blend of the revenue scenarios can only raise a score, and the one that holds at a good set of
hubs raises it least where it matters.

Against an adversary, each class is split in two. Flow beyond some *guarded* amount loses its whole
deviation in any case, so it is a class with a lower revenue. Without that split the LP would open
a part of each hub, and serve just the guarded part of each pair through it.
"""

import copy
from typing import NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Cube, Indices, Mask, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.capacity.lists import Multipliers
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.methods.transportation.plans import BestPlan, Plan
from hubctl.models.capacity.sample import Sample

MISSES = 50  # of the mean demand, before the scenarios get prices of their own
MOST_SLOTS = 2e7  # over all groups of scenarios


class Surplus(NamedTuple):
    """What all demand earns above its thresholds, less the targets."""

    unopposed: float  # at the aggregation's revenues
    opposed: float  # after the adversary's best reply


class Aggregation:
    """A sample whose scenarios form `count` groups, each of about the same total demand.

    Amounts and capacities are weighted by the group's share of the scenarios. The blends of the
    revenues, and the first prices and thresholds, are those of the plan.
    """

    def __init__(self, sample: Sample, count: int, plan: Plan, control: Control) -> None:
        self.sample = sample
        by_total_demand = np.argsort(sample.flows.sum(axis=1), kind="stable")
        self.groups = np.array_split(by_total_demand, count)
        means = sample.averaged(self.groups)
        opened = OpenHubs(means, plan.open_hubs, control)
        if count == len(sample):
            priced = [plan.priced[scenario] for (scenario,) in self.groups]
        else:
            priced = price_each(opened, plan.priced[0].duals)

        # By group and node
        group_shares = np.array([len(group) for group in self.groups]) / len(sample)
        self.capacity = np.outer(group_shares, sample.capacity)
        self.prices = np.zeros_like(self.capacity)
        self.prices[:, plan.hubs] = [each.prices for each in priced]

        # By group, class and commodity
        shares = group_shares[:, None, None] * sample.problem.shares[:, None]
        self.amounts = shares * means.flows[:, None]
        blends = np.array([each.weights for each in priced])
        self.revenues = np.array([transport.blend(sample.revenues, blend) for blend in blends])
        if sample.budget:
            self.revenues = np.hstack([self.revenues, self.revenues - sample.deviation])
        costs = np.array([opened.unit_costs(each.prices) for each in priced])
        self.thresholds = np.minimum(self.revenues, costs[:, None])

        self._target = group_shares @ (blends * means.targets).sum(axis=1)
        self._guarded = np.zeros((0, 0, 0))  # by scenario, class and commodity

    def within(self, allowed: Mask) -> Self:
        """The aggregation for these hubs, in which each class is split against an adversary.

        Its `amounts` have each class's guarded part, and then the rest of each.
        """
        if not self.sample.budget:
            return self
        split = copy.copy(self)
        split._guarded = _guarded_amounts(self.sample, allowed) / len(self.sample)
        guarded = np.array([split._guarded[group].sum(axis=0) for group in self.groups])
        split.amounts = np.hstack([guarded, np.maximum(self.amounts - guarded, 0)])
        return split

    def surplus(self, thresholds: Cube) -> Surplus:
        margins = self.revenues - thresholds
        unopposed = float((self.amounts * margins).sum() - self._target)
        if not self.sample.budget:
            return Surplus(unopposed, opposed=unopposed)
        taken = sum(map(self._adversarys_take, self.groups, margins))
        return Surplus(unopposed, opposed=unopposed - taken)

    def _adversarys_take(self, group: Indices, margins: Matrix) -> float:
        """The most that the adversary can take from the guarded flow of a group's scenarios."""
        sample = self.sample
        guarded_margins = margins[: len(sample.deviation)]
        wanted = _budget_to_wipe_out(guarded_margins, sample.deviation)
        taken = 0.0
        for scenario in group.tolist():
            order = sample.risk_order(scenario)
            spent_so_far = np.minimum(wanted[order].cumsum(), sample.budget)
            at_risk = (self._guarded[scenario] * sample.deviation).ravel()
            taken += np.diff(spent_so_far, prepend=0) @ at_risk[order]
        return taken


class _Made(NamedTuple):
    aggregation: Aggregation
    value: float  # of the plan that it was made from


class Aggregations:
    """The aggregations of one search, by their number of groups."""

    def __init__(self, best: BestPlan) -> None:
        self.best = best
        self._made: dict[int, _Made] = {}

    def of(self, groups: int) -> Aggregation:
        """The one with so many groups. It is made anew if a better plan changes its revenues."""
        best = self.best
        made = self._made.get(groups)
        has_blend = len(best.sample.revenues) > 1
        if made is None or (has_blend and made.value < best.value):
            made = _Made(Aggregation(best.sample, groups, best.leader, best.control), best.value)
            # Only the one with a single group is small enough to keep beside it.
            self._made = {count: old for count, old in self._made.items() if count == 1}
            self._made[groups] = made
        return made.aggregation

    def regrouped(self, multipliers: Multipliers) -> Multipliers:
        """The multipliers in as many groups as memory allows, if the mean has misled too often."""
        if len(multipliers.slots) > 1 or self.best.misses < MISSES:
            return multipliers
        slots = sum(len(chunk.hub) for chunk in multipliers.slots[0])
        affordable = max(int(MOST_SLOTS / (slots + multipliers.thresholds.size)), 1)
        return multipliers.repeated(min(affordable, len(self.best.sample)))


def _budget_to_wipe_out(margins: Matrix, deviation: Matrix) -> Vector:
    """The share of each item's deviation that leaves it no margin; at most the whole."""
    taken = margins.clip(0, deviation)
    return np.divide(taken, deviation, out=np.zeros_like(taken), where=taken > 0).ravel()


def _guarded_amounts(sample: Sample, allowed: Mask) -> Cube:
    """The most that is served without losing its deviation, by scenario, class and commodity.

    The adversary takes its budget times some level, and all that is at risk above that level
    (Bertsimas and Sim, 2004). Some best routing has no higher level than the adversary would reach
    if it had only the widest margins to wipe out.
    """
    deviation = sample.deviation
    least_costs = least_unit_costs(sample.problem.legs, np.flatnonzero(allowed)).ravel()
    spent = _budget_to_wipe_out(sample.revenues[0] - least_costs, deviation)
    guarded = sample.problem.shares[:, None] * sample.flows[:, None]
    for scenario, amounts in enumerate(guarded):
        order = sample.risk_order(scenario)
        at_risk = amounts * deviation
        last = np.searchsorted(spent[order].cumsum(), sample.budget * (1 - 1e-12))
        level = at_risk.flat[order[last]] if last < len(order) else 0.0
        np.divide(level, deviation, out=amounts, where=at_risk > level)
    return guarded
