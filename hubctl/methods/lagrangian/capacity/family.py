"""Set up the search for one sample, and give it its heuristic and its leaves."""

import math
from collections.abc import Callable

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.methods.lagrangian.algorithm import BranchAndBound, update_multipliers
from hubctl.methods.lagrangian.capacity.aggregation import Aggregations
from hubctl.methods.lagrangian.capacity.heuristic import LocalSearch, spread
from hubctl.methods.lagrangian.capacity.lists import State
from hubctl.methods.lagrangian.capacity.relaxation import CapacityRelaxation
from hubctl.methods.lagrangian.capacity.warm_start import first_heat, first_state, widened
from hubctl.methods.lagrangian.family import Progress
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan, Box

WORTHWHILE = 0.15  # of the gap: the least gain for which dozens of hubs are priced exactly
WARM_UP_SIZE = 2e5  # commodities times candidates from which a warm-up pays
SPREAD = 0.25  # of the candidates, in the warm-up
WARM_UP = 1.0, 0.87, 0.75, 0.65  # its temperatures, and the one after it, over the first
AFTER_WARM_UP = 0.4


class CapacityFamily:
    dives = 0.0
    unit = 0.0  # there is always a plan

    def __init__(self, best: BestPlan, note: Callable[[Mask], None] = lambda alive: None) -> None:
        """After each bound, `note` is given the candidates that the root has left."""
        self.best = best
        self._note = note
        self._aggregations = Aggregations(best)
        self._local = LocalSearch(best)

    def search(self, box: Box, start: State | None = None) -> tuple[State, Mask]:
        """Returns where the root ended, as the `start` for another sample, and its candidates."""
        self._root = root = CapacityRelaxation(self._aggregations, box, start or self._warm_up(box))
        hottest = root.temperature
        BranchAndBound(self, self.best).run(root)
        self._note(root.box.allowed)
        return root.state._replace(temperature=min(hottest, 3 * root.temperature)), root.box.allowed

    def round(self, relaxation: CapacityRelaxation, progress: Progress) -> None:
        best, local, values, prices = (
            self.best,
            self._local,
            relaxation.values,
            relaxation.open_prices,
        )
        hubs, before = local.rounded(values), best.value
        local.least_gain = WORTHWHILE * progress.gap
        if progress.is_root:
            # While the bound falls by more than a plan could add, the multipliers come first.
            if 4 * progress.fall < progress.gap:
                local.search(hubs, values, prices)
                local.search(best.leader.hubs, values, prices)
            elif hubs.sum() <= MANY_HUBS:
                local.search(hubs, values, prices, trials=0)
        elif progress.has_stalled or np.abs(hubs - values).max() < 0.3:
            best.consider(hubs, prices)
            if best.value > before:
                local.search(hubs, values, prices)
        self._note(self._root.box.allowed)

    def finish(self, relaxation: CapacityRelaxation) -> float:
        if relaxation.free.any():
            return math.inf
        return self.best.consider(relaxation.box.opened, relaxation.open_prices)

    def _warm_up(self, box: Box) -> State:
        """Lists are longest while it is hot, so the multipliers settle on some spread hubs."""
        best, hubs, candidates = self.best, self.best.leader.hubs, box.allowed.sum()
        state, wanted = first_state(self._aggregations.of(1), best), int(candidates * SPREAD)
        if 1.2 * hubs.sum() >= wanted or candidates * len(hubs) ** 2 < WARM_UP_SIZE:
            return state
        some = Box(box.opened, hubs | spread(best.sample, box.allowed, wanted))
        easier = CapacityRelaxation(self._aggregations, some, state)
        for share in WARM_UP:
            update_multipliers(easier, share * state.temperature, best.control)
            easier.evaluate(0.0)
        self._local.search(self._local.rounded(easier.values), easier.values, easier.open_prices)
        flow, hottest = first_heat(best)
        state = easier.state._replace(flow=flow, temperature=AFTER_WARM_UP * hottest)
        return widened(state, some.allowed, best.sample)
