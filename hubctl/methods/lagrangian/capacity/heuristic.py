"""From the LP's fractional hubs to good hub sets. Nothing is proven.

The moves and their pricing are those of the local search. Only their order is the LP's: between two
bounds there is time for few trials, and its values tell where to spend them at no cost.
"""

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.lagrangian.capacity.neighbourhood import CapacityNeighbourhood, EstimatedHubs
from hubctl.methods.local_search.neighbourhood import NONE, Move
from hubctl.methods.local_search.rounding import round_hubs
from hubctl.methods.local_search.work import WorkLimit
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import BestPlan, as_mask

TRIALS = 30  # in one descent
CHEAP_HUBS = 25  # a trial with more hubs takes longer, so fewer are made
DOUBT = 0.01  # a hub that the LP has this close to open or closed stays so
NEIGHBOURS = 4  # the closed hubs that an open one may be swapped for
FARTHER = 0.1  # what a swap loses in appeal for each of them that is nearer


class LpHeuristic:
    """Rounds the LP's hubs, and tries the moves that the LP favours."""

    def __init__(self, best: BestPlan) -> None:
        self.best = best
        self.least_gain = 0.0  # for which a set with dozens of hubs is priced exactly
        self._problem = best.sample.problem
        self._neighbourhood = CapacityNeighbourhood(best, WorkLimit(best.control))

    def rounded(self, values: Vector) -> Mask:
        """The hub set that the LP's values suggest."""
        whole_first = np.where(values == 1, 2.0, values)
        hubs = round_hubs(whole_first, self._problem.distances, round(values.sum()))
        return as_mask(hubs, len(values))

    def search(self, hubs: Mask, values: Vector, prices: Vector, trials: int = TRIALS) -> None:
        """Descend from these hubs, given the LP's values and prices, and offer the result."""
        point = self._neighbourhood.priced(np.flatnonzero(hubs), prices)
        affordable = min(1, CHEAP_HUBS / max(len(point.hubs), 1)) ** 2
        point = self._descend(point, values, round(trials * affordable))
        # With dozens of hubs, an exact pricing takes as long as several rounds of the bound.
        if len(point.hubs) <= MANY_HUBS or point.score > self.best.value + self.least_gain:
            self._neighbourhood.offer(point)

    def _descend(self, point: EstimatedHubs, values: Vector, trials: int) -> EstimatedHubs:
        """Take the first move that gains, until none does or so many sets have been priced."""
        if trials == 0:
            return point
        for move in self._moves(point.hubs, values):
            trial = self._neighbourhood.trial(point, [move], point.score)
            if trial is None:  # it is known to be no better
                continue
            trials -= 1
            if trial.score > point.score:
                return self._descend(trial, values, trials)
            if trials == 0:
                break
        return point

    def _moves(self, hubs: Indices, values: Vector) -> list[Move]:
        """The moves among the hubs that the LP is in doubt about, its favourites first."""
        is_open = as_mask(hubs, len(values))
        may_open = np.flatnonzero(~is_open & (values > DOUBT))
        may_close = np.flatnonzero(is_open & ~self._problem.sites.required & (values < 1 - DOUBT))
        excess = len(hubs) - values.sum()  # of hubs, over the LP's

        appeal = {Move(NONE, new): values[new] - 0.5 - excess for new in may_open.tolist()}
        for old in may_close.tolist():
            appeal[Move(old, NONE)] = 0.5 - values[old] + excess
            by_distance = np.argsort(self._problem.distances[old, may_open], kind="stable")
            for rank, new in enumerate(may_open[by_distance[:NEIGHBOURS]].tolist()):
                appeal[Move(old, new)] = values[new] - values[old] - FARTHER * rank
        return sorted(appeal, key=lambda move: -appeal[move])
