"""Set up the search for one sample, and give it its heuristic and its leaves."""

import math
from collections.abc import Callable

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.methods.common.compilation import make_ready
from hubctl.methods.common.jit import kernels_in
from hubctl.methods.lagrangian.algorithm import BranchAndBound, update_multipliers
from hubctl.methods.lagrangian.capacity import ascent, subproblem
from hubctl.methods.lagrangian.capacity.aggregation import Aggregations
from hubctl.methods.lagrangian.capacity.heuristic import LpHeuristic
from hubctl.methods.lagrangian.capacity.lists import Multipliers
from hubctl.methods.lagrangian.capacity.relaxation import CapacityRelaxation
from hubctl.methods.lagrangian.capacity.warm_start import (
    first_heat,
    first_multipliers,
    spread_hubs,
    widened,
)
from hubctl.methods.lagrangian.family import Progress
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan, Box

WORTHWHILE = 0.15  # of the gap: the least gain for which dozens of hubs are priced exactly
NEARLY_WHOLE = 0.3  # hubs' values this close to their rounding are worth pricing below the root
WARM_UP_SIZE = 2e5  # commodities times candidates from which a warm-up pays
WARM_UP_HUBS = 0.25  # the share of the candidates that take part in it
# Temperatures, as shares of the first one
WARM_UP = (1.0, 0.87, 0.75, 0.65)
AFTER_WARM_UP = 0.4


def _ignore(_: Mask) -> None:
    pass


class CapacityFamily:
    """The `Family` of one sample. After each bound, `note` gets the candidates that are left."""

    dives = 0.0
    unit = 0.0  # there is always a plan

    def __init__(self, best: BestPlan, note: Callable[[Mask], None] = _ignore) -> None:
        make_ready(kernels_in(subproblem, ascent))
        self.best = best
        self._note = note
        self._aggregations = Aggregations(best)
        self._heuristic = LpHeuristic(best)

    def search(self, box: Box, start: Multipliers | None = None) -> tuple[Multipliers, Mask]:
        """Search the box. Return a `start` for another sample, and the candidates that are left."""
        root = CapacityRelaxation(self._aggregations, box, start or self._warm_up(box))
        self._root = root
        first_temperature = root.temperature
        BranchAndBound(self, self.best).run(root)
        self._note(root.box.allowed)
        rewarmed = min(first_temperature, 3 * root.temperature)
        return root.multipliers._replace(temperature=rewarmed), root.box.allowed

    def round(self, relaxation: CapacityRelaxation, progress: Progress) -> None:
        self._heuristic.least_gain = WORTHWHILE * progress.gap
        if progress.is_root:
            self._round_at_root(relaxation, progress)
        else:
            self._round_below_root(relaxation, progress)
        self._note(self._root.box.allowed)

    def finish(self, relaxation: CapacityRelaxation) -> float:
        if relaxation.free.any():
            return math.inf
        return self.best.consider(relaxation.box.opened, relaxation.open_prices)

    def _round_at_root(self, relaxation: CapacityRelaxation, progress: Progress) -> None:
        heuristic = self._heuristic
        values = relaxation.values
        prices = relaxation.open_prices
        hubs = heuristic.rounded(values)
        # While the bound falls by more than a plan could add, the multipliers come first.
        if 4 * progress.fall < progress.gap:
            heuristic.search(hubs, values, prices)
            heuristic.search(self.best.leader.hubs, values, prices)
        elif hubs.sum() <= MANY_HUBS:
            heuristic.search(hubs, values, prices, trials=0)

    def _round_below_root(self, relaxation: CapacityRelaxation, progress: Progress) -> None:
        values = relaxation.values
        hubs = self._heuristic.rounded(values)
        if progress.has_stalled or np.abs(hubs - values).max() < NEARLY_WHOLE:
            prices = relaxation.open_prices
            value_before = self.best.value
            self.best.consider(hubs, prices)
            if self.best.value > value_before:
                self._heuristic.search(hubs, values, prices)

    def _warm_up(self, box: Box) -> Multipliers:
        """The first multipliers. On a large network they first settle on some spread hubs.

        That saves time, since the lists are longest while the temperature is high.
        """
        best = self.best
        start = first_multipliers(self._aggregations.of(1), best)
        candidates = box.allowed.sum()
        wanted = int(candidates * WARM_UP_HUBS)
        is_small = candidates * best.sample.commodity_count < WARM_UP_SIZE
        if is_small or 1.2 * best.leader.hubs.sum() >= wanted:
            return start

        some_hubs = best.leader.hubs | spread_hubs(best.sample, box.allowed, wanted)
        easier = CapacityRelaxation(self._aggregations, Box(box.opened, some_hubs), start)
        for share in WARM_UP:
            update_multipliers(easier, share * start.temperature, best.control)
            easier.evaluate(0.0)
        hubs = self._heuristic.rounded(easier.values)
        self._heuristic.search(hubs, easier.values, easier.open_prices)

        flow, temperature = first_heat(best)
        settled = easier.multipliers._replace(flow=flow, temperature=AFTER_WARM_UP * temperature)
        return widened(settled, some_hubs, best.sample)
