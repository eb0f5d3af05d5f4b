"""The two-phase subproblem: a hub set's score over a sample, and a cut that is tight there."""

import math

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.benders.cuts import Cut, UnitPrices
from hubctl.methods.benders.phase_two import PhaseTwo
from hubctl.methods.transportation.phase_one import ACCURACY, OpenHubs, price_each
from hubctl.methods.transportation.plans import Plan
from hubctl.methods.transportation.pricing import Goal
from hubctl.methods.transportation.surplus import surplus
from hubctl.models.capacity.sample import Sample

# Shares of its cost that an open hub's multipliers aim at, in turn, so that the cuts differ.
AIMS = (0.5, 0.8, 1.0)
# How loose a cut may be at a set that is no use, as a share of that set's shortfall.
LENIENCY = 0.05


class Subproblem:
    def __init__(
        self, sample: Sample, control: Control, method: str = "auto", *, keep: bool = False
    ) -> None:
        """With `keep`, cuts are also kept as unit prices, for use on other samples."""
        self.sample = sample
        self.control = control
        self.method = method
        self.kept: list[UnitPrices] | None = [] if keep else None
        self.times_open = np.zeros(sample.problem.size)
        self.core = np.full(sample.problem.size, 0.5)
        self._solved = 0
        self._last_prices = np.zeros(sample.problem.size)

    def solve(self, hubs: Mask, alive: Mask, cutoff: float) -> tuple[Plan | None, Cut]:
        """A plan for the hubs, and a cut for the `alive` ones from the prices of the mean demand.

        With one demand scenario that cut is tight; with more, see `tight_cut`. Where the cut shows
        a score under `cutoff`, it may be loose and the plan missing.
        """
        sample, opened = self.sample, np.flatnonzero(hubs)
        self._solved += 1
        self.times_open += hubs
        self.core = (self.core + hubs) / 2 + 1e-3 * (0.5 - hubs)  # stays inside the unit cube
        cutoff = cutoff if self.method == "auto" else -math.inf
        on_mean = OpenHubs(sample.mean, opened, self.control)
        typical = on_mean.price(0, self._guess(hubs), Goal(ACCURACY, LENIENCY), cutoff)
        self._last_prices[opened] = typical.prices
        phase_two = PhaseTwo(on_mean, typical, 0, self._closed(hubs, alive), self.control)
        cut = self._cut(phase_two)
        if self.kept is not None:
            self.kept.append(phase_two.unit_prices())
        if len(sample) == 1:
            return Plan(hubs, [typical]), cut
        cut = Cut(surplus(sample, phase_two.threshold, typical.weights), cut.gains)
        if cut.constant + cut.gains @ hubs <= cutoff:
            return None, cut
        return Plan(hubs, price_each(OpenHubs(sample, opened, self.control), typical.duals)), cut

    def tight_cut(self, plan: Plan, alive: Mask) -> Cut:
        """From each demand scenario's own prices."""
        opened, closed = (
            OpenHubs(self.sample, np.flatnonzero(plan.hubs)),
            self._closed(plan.hubs, alive),
        )
        parts = [
            self._cut(PhaseTwo(opened, priced, scenario, closed, self.control))
            for scenario, priced in enumerate(plan.priced)
        ]
        return Cut(*(np.mean(values, axis=0) for values in zip(*parts, strict=True)))

    def _closed(self, hubs: Mask, alive: Mask) -> Indices:
        """Those opened most often come first, and get the smallest gains."""
        closed = np.flatnonzero(alive & ~hubs)
        return closed[np.argsort(-self.times_open[closed], kind="stable")]

    def _guess(self, hubs: Mask) -> Vector:
        count = len(self.sample.revenues)
        return np.concatenate([np.full(count, 1 / count), self._last_prices[hubs]])

    def _cut(self, phase_two: PhaseTwo) -> Cut:
        if self.method == "bd1":
            return phase_two.by_matching()
        if self.method == "po":
            return phase_two.by_pareto(self.core)
        if self.method == "auto":
            phase_two.raise_multipliers(AIMS[self._solved % len(AIMS)])
        return phase_two.by_knapsacks()
