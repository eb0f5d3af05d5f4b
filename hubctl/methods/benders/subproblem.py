"""The two-phase subproblem: a hub set's score over a sample, and a cut that is tight there."""

import math
from enum import Enum

import numpy as np

from hubctl.core.arrays import Indices, Mask
from hubctl.core.control import Control
from hubctl.methods.benders.cuts import Cut, UnitPrices
from hubctl.methods.benders.phase_two import PhaseTwo
from hubctl.methods.transportation.phase_one import ACCURACY, OpenHubs, even_duals
from hubctl.methods.transportation.plans import Plan
from hubctl.methods.transportation.pricing import Goal
from hubctl.methods.transportation.surplus import mean_surplus
from hubctl.models.capacity.sample import Sample

# Shares of its cost that an open hub's multipliers aim at, in turn, so that the cuts differ.
AIMS = (0.5, 0.8, 1.0)
# At a set that is of no use, a cut may be loose by this share of the set's shortfall.
LENIENT = Goal(accuracy=ACCURACY, leniency=0.05)


class CutKind(Enum):
    """The variants of Phase II. Each value is the `method` that chooses it."""

    MATCHING = "bd1"
    KNAPSACKS = "bd2"
    PARETO = "po"
    RAISED_KNAPSACKS = "auto"  # with multipliers at the open hubs too


class Subproblem:
    """Scores the hub sets of one sample, and makes their cuts.

    With `keep`, the cuts are also `kept` as unit prices, for use on other samples.
    """

    def __init__(
        self,
        sample: Sample,
        control: Control,
        kind: CutKind = CutKind.RAISED_KNAPSACKS,
        *,
        keep: bool = False,
    ) -> None:
        self.sample = sample
        self.control = control
        self.kind = kind
        self.kept: list[UnitPrices] = []
        self._keep = keep
        self._solved = 0
        size = sample.problem.size
        self._times_open = np.zeros(size)
        self._core = np.full(size, 0.5)  # the point at which Pareto-optimal cuts are best
        self._last_prices = np.zeros(size)

    def solve(self, hubs: Mask, alive: Mask, cutoff: float) -> tuple[Plan | None, Cut]:
        """A plan for the hubs, and a cut for the `alive` ones from the prices of the mean demand.

        With one demand scenario that cut is tight; with more, see `tight_cut`. Where the cut shows
        a score under `cutoff`, it may be loose and the plan missing.
        """
        sample = self.sample
        self._remember(hubs)
        if self.kind is not CutKind.RAISED_KNAPSACKS:
            cutoff = -math.inf  # the thesis's methods price every set exactly

        opened = OpenHubs(sample.mean, np.flatnonzero(hubs), self.control)
        start = even_duals(sample, self._last_prices[hubs])
        on_mean = opened.price(start=start, goal=LENIENT, cutoff=cutoff)
        self._last_prices[hubs] = on_mean.prices

        phase_two = PhaseTwo(opened, on_mean, 0, self._closed(hubs, alive), self.control)
        cut = self._cut(phase_two)
        if self._keep:
            self.kept.append(phase_two.unit_prices())
        if len(sample) == 1:
            return Plan(hubs, [on_mean]), cut

        cut = Cut(mean_surplus(sample, phase_two.threshold, on_mean.weights), cut.gains)
        if cut.score_bound(hubs) <= cutoff:
            return None, cut
        return Plan.of(sample, hubs, self.control, on_mean.duals), cut

    def tight_cut(self, plan: Plan, alive: Mask) -> Cut:
        """A cut that is tight at the plan: the mean of one from each scenario's own prices."""
        opened = OpenHubs(self.sample, plan.open_hubs)
        closed = self._closed(plan.hubs, alive)
        cuts = [
            self._cut(PhaseTwo(opened, priced, scenario, closed, self.control))
            for scenario, priced in enumerate(plan.priced)
        ]
        return Cut(
            constant=float(np.mean([cut.constant for cut in cuts])),
            gains=np.mean([cut.gains for cut in cuts], axis=0),
        )

    def _remember(self, hubs: Mask) -> None:
        self._solved += 1
        self._times_open += hubs
        inward = 1e-3 * (0.5 - hubs)  # keeps the core point inside the unit cube
        self._core = (self._core + hubs) / 2 + inward

    def _closed(self, hubs: Mask, alive: Mask) -> Indices:
        """The closed hubs in turn. Those opened most often come first, and get the least gains."""
        closed = np.flatnonzero(alive & ~hubs)
        return closed[np.argsort(-self._times_open[closed], kind="stable")]

    def _cut(self, phase_two: PhaseTwo) -> Cut:
        if self.kind is CutKind.MATCHING:
            return phase_two.by_matching()
        if self.kind is CutKind.PARETO:
            return phase_two.by_pareto(self._core)
        if self.kind is CutKind.RAISED_KNAPSACKS:
            phase_two.raise_multipliers(AIMS[self._solved % len(AIMS)])
        return phase_two.by_knapsacks()
