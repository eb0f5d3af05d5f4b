"""The two-phase subproblem: a hub set's score over a sample, and a cut that is tight there."""

import math
from typing import NamedTuple

import numpy as np

from hubctl.models.capacity.cuts import Cut, UnitPrices, surplus
from hubctl.models.capacity.phase_one import ACCURACY, OpenHubs, Priced
from hubctl.models.capacity.phase_two import OutOfTime, PhaseTwo
from hubctl.models.capacity.sample import Sample
from hubctl.network.arrays import Mask
from hubctl.solvers.control import Control

# Shares of its cost that an open hub's tolls aim at, in turn: unlike cuts complement each other.
EFFORTS = (0.5, 0.8, 1.0)


class Plan(NamedTuple):
    hubs: Mask
    priced: list[Priced]  # by demand scenario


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

    def solve(self, hubs: Mask, alive: Mask, cutoff: float) -> tuple[float, Plan | None, list[Cut]]:
        """A score that the plan reaches, and cuts for the `alive` hubs.

        The cuts may be loose, and the plan missing, where they show a score under `cutoff`.
        """
        sample, opened = self.sample, np.flatnonzero(hubs)
        self._solved += 1
        self.times_open += hubs
        self.core = (self.core + hubs) / 2 + 1e-3 * (0.5 - hubs)  # stays inside the unit cube
        closed = np.flatnonzero(alive & ~hubs)
        closed = closed[np.argsort(-self.times_open[closed], kind="stable")]
        cutoff = cutoff if self.method == "auto" else -math.inf

        # Prices for the mean demand give a cut for the whole sample at the cost of one scenario.
        on_mean = OpenHubs(sample.mean, opened)
        typical = on_mean.price(start=self._guess(hubs), cutoff=cutoff)
        self._last_prices[opened] = typical.prices
        phase_two = PhaseTwo(on_mean, typical, 0, closed, self.control)
        cut = self._cut(phase_two)
        if self.kept is not None:
            self.kept.append(phase_two.unit_prices())
        if len(sample) == 1:
            return typical.lower, Plan(hubs, [typical]), [cut]
        loose = Cut(surplus(sample, phase_two.threshold, typical.weights), cut.gains)
        if loose.constant + loose.gains @ hubs <= cutoff:
            return -math.inf, None, [loose]

        on_sample = OpenHubs(sample, opened)
        priced = [typical] * len(sample)
        for accuracy in (1e5 * ACCURACY, ACCURACY):
            priced = [
                on_sample.price(n, start, accuracy=accuracy) for n, start in enumerate(priced)
            ]
            if np.mean([each.upper for each in priced]) <= cutoff:
                break
            if self.control.expired:
                raise OutOfTime
        parts = [
            self._cut(PhaseTwo(on_sample, each, n, closed, self.control))
            for n, each in enumerate(priced)
        ]
        tight = Cut(*(np.mean(values, axis=0) for values in zip(*parts, strict=True)))
        return float(np.mean([each.lower for each in priced])), Plan(hubs, priced), [loose, tight]

    def _guess(self, hubs: Mask) -> Priced:
        count, nothing = len(self.sample.revenues), np.zeros(0)
        return Priced(0, 0, np.full(count, 1 / count), self._last_prices[hubs], nothing, nothing)

    def _cut(self, phase_two: PhaseTwo) -> Cut:
        if self.method == "bd1":
            return phase_two.by_matching()
        if self.method == "po":
            return phase_two.by_pareto(self.core)
        if self.method == "auto":
            phase_two.raise_tolls(EFFORTS[self._solved % len(EFFORTS)])
        return phase_two.by_knapsacks()
