"""A sample as the relaxation sees it: a few demands, each with one certain revenue.

Any blend of the revenue scenarios, and any way of spending the adversary's budget, can only raise
a score. Those that hold at a good set of hubs raise it least where it matters.
"""

import numpy as np

from hubctl.methods.lagrangian.capacity.lists import State
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.methods.transportation.plans import BestPlan, Plan
from hubctl.methods.transportation.surplus import surplus
from hubctl.models.capacity.sample import Sample
from hubctl.network.arrays import Cube, Matrix, Vector
from hubctl.solvers.control import Control

MISSES = 10  # of the mean demand, before the scenarios get prices of their own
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
        self.revenues = np.array(
            [_certain_revenue(means, n, self._weights[n], costs[n]) for n in range(count)]
        )
        self.thresholds = np.minimum(self.revenues, costs[:, None])

    def surpluses(self, thresholds: Cube) -> tuple[float, float]:
        """At these revenues; and no more than that, with the adversary's best reply."""
        linear = float((self.amounts * (self.revenues - thresholds)).sum() - self._target)
        if not self.sample.budget:
            return linear, linear
        replies = [
            surplus(self.sample, threshold, weights, scenario)
            for group, threshold, weights in zip(
                self.groups, thresholds, self._weights, strict=True
            )
            for scenario in group.tolist()
        ]
        return linear, min(linear, float(np.mean(replies)))


class Aggregations:
    """Those of one search, by their number of groups."""

    def __init__(self, best: BestPlan) -> None:
        self.best = best
        self._made: dict[int, tuple[float, Aggregation]] = {}  # each with its plan's value

    def of(self, groups: int) -> Aggregation:
        """Made anew for a better plan, if its revenues depend on the plan."""
        best, sample = self.best, self.best.sample
        value, made = self._made.get(groups, (best.value, None))
        if made is None or (value < best.value and (sample.budget or len(sample.revenues) > 1)):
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


def _certain_revenue(sample: Sample, scenario: int, weights: Vector, cost: Vector) -> Matrix:
    """What is left when the adversary spends its budget on the margins over these costs."""
    revenue = transport.blend(sample.revenues, weights)
    if not sample.budget:
        return revenue
    order, deviation = sample.exposure(scenario), sample.deviation
    taken = np.clip(revenue - cost, 0, deviation) * (sample.flows[scenario] > 0)
    wanted = np.divide(taken, deviation, out=np.zeros_like(taken), where=taken > 0).ravel()[order]
    spent = np.empty(revenue.size)
    spent[order] = np.clip(sample.budget - (wanted.cumsum() - wanted), 0, wanted)
    return revenue - spent.reshape(revenue.shape) * deviation
