"""Approximate best profits, from a few hub sets, as in Algorithm 5 of Taherkhani (2019).

What one of the sets earns is at most the best profit, so a regret against it is at most the true
regret.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.transportation.phase_one import EXACT, OpenHubs
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import UncertainProblem

TRIED = 2  # the sets that are priced for one scenario: those with the highest bounds


class ListedHubs(NamedTuple):
    """A hub set with its prices at the expected demand, under one revenue scenario."""

    hubs: Indices
    cost: float
    duals: Vector
    margins: Vector  # by commodity: what a unit earns after those prices
    constant: float  # the worth of the capacity at those prices, less the hubs' cost

    def profit_bounds(self, flows: Matrix) -> Vector:
        """An upper bound on the set's profit in each of these demand scenarios."""
        return flows @ self.margins + self.constant


class Shortlist:
    """The hub sets that are tried for each revenue scenario."""

    def __init__(self, problem: UncertainProblem, sets: Sequence[Sequence[Indices]]) -> None:
        self._problem = problem
        self._listed = [
            [self._priced(hubs, revenue) for hubs in own_sets]
            for revenue, own_sets in zip(problem.revenues, sets, strict=True)
        ]

    def best_profits(self, flows: Matrix, control: Control) -> Matrix:
        """The most that a tried set earns, by demand and revenue scenario."""
        columns = [
            _best_of(listed, Sample.of(self._problem.nominal, flows, revenue), control)
            for revenue, listed in zip(self._problem.revenues, self._listed, strict=True)
        ]
        return np.column_stack(columns)

    def _priced(self, hubs: Indices, revenue: Matrix) -> ListedHubs:
        nominal = self._problem.nominal
        opened = OpenHubs(Sample.of(nominal, self._problem.expected_flows[None], revenue), hubs)
        priced = opened.price()
        cost = float(nominal.sites.cost[hubs].sum())
        return ListedHubs(
            hubs=hubs,
            cost=cost,
            duals=priced.duals,
            margins=nominal.shares @ np.maximum(revenue - opened.unit_costs(priced.prices), 0),
            constant=float(priced.prices @ opened.capacity) - cost,
        )


def _best_of(listed: list[ListedHubs], sample: Sample, control: Control) -> Vector:
    """The most that a tried set earns in each demand scenario of the sample."""
    best = np.full(len(sample), -np.inf)
    bounds = np.array([each.profit_bounds(sample.flows) for each in listed])  # by set and scenario
    ranking = np.argsort(-bounds, axis=0, kind="stable")
    for set_by_scenario in ranking[:TRIED]:
        for index, each in enumerate(listed):
            scenarios = np.flatnonzero((set_by_scenario == index) & (bounds[index] > best))
            if len(scenarios) == 0:
                continue
            opened = OpenHubs(sample, each.hubs, control)
            cutoffs = best[scenarios] + each.cost
            priced = opened.price_some(scenarios.tolist(), each.duals, EXACT, cutoffs)
            profits = [one.lower - each.cost for one in priced]
            best[scenarios] = np.maximum(best[scenarios], profits)
    return best
