"""From the LP's fractional hubs to good hub sets: rounding, and local search. Nothing is proven."""

from collections.abc import Iterator

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.methods.local_search.rounding import round_hubs
from hubctl.methods.transportation.phase_one import MANY_HUBS, OpenHubs
from hubctl.methods.transportation.plans import BestPlan

NEIGHBOURS = 4  # closed hubs that an open one may be swapped for
TRIALS = 30
CHEAP_HUBS = 25  # a trial with more takes longer, so fewer are made
SUPPORT = 0.01  # hubs that the LP opens less are not tried


class LocalSearch:
    def __init__(self, best: BestPlan) -> None:
        self.best = best
        self.least_gain = 0.0
        self._apart = best.sample.problem.distances
        self._estimates: dict[bytes, float] = {}

    def rounded(self, values: Vector) -> Mask:
        hubs = round_hubs(values + (values == 1), self._apart, round(values.sum()))
        return np.isin(np.arange(len(values)), hubs)

    def search(self, hubs: Mask, opening: Vector, prices: Vector, trials: int = TRIALS) -> None:
        """Open, close and swap hubs while the mean demand gains; then offer the result."""
        value, prices = self._estimate(hubs, prices, -np.inf)
        moves = self._moves(hubs, opening)
        trials = round(trials * min(1, CHEAP_HUBS / max(hubs.sum(), 1)) ** 2)
        while trials and (moved := next(moves, None)) is not None:
            if self._estimates.get(moved.tobytes(), np.inf) > value:
                trials -= 1
                estimate, its_prices = self._estimate(moved, prices, value)
                if estimate > value:
                    hubs, value, prices = moved, estimate, its_prices
                    moves = self._moves(hubs, opening)
        # With dozens of hubs, an exact pricing takes as long as several rounds of the bound.
        if value > self.best.value + self.least_gain * (hubs.sum() > MANY_HUBS):
            self.best.consider(hubs, prices)

    def _estimate(self, hubs: Mask, prices: Vector, cutoff: float) -> tuple[float, Vector]:
        best, paid, prices = self.best, self.best.cost(hubs), prices.copy()
        opened = OpenHubs(best.sample.mean, np.flatnonzero(hubs), best.control)
        start = np.append(best.leader.priced[0].weights, prices[hubs])
        score, prices[hubs] = opened.estimate(start, cutoff + paid)
        self._estimates[hubs.tobytes()] = score - paid
        return score - paid, prices

    def _moves(self, hubs: Mask, opening: Vector) -> Iterator[Mask]:
        """Those that the LP favours most come first."""
        movable = np.flatnonzero(hubs & ~self.best.sample.problem.sites.required)
        closed = np.flatnonzero(~hubs & (opening > SUPPORT))
        excess = hubs.sum() - opening.sum()
        moves = [(opening[l] - 0.5 - excess, [l]) for l in closed]
        for k in movable[opening[movable] < 1 - SUPPORT]:
            moves.append((0.5 - opening[k] + excess, [k]))
            nearest = closed[np.argsort(self._apart[k, closed], kind="stable")[:NEIGHBOURS]]
            moves += [(opening[l] - opening[k] - 0.1 * at, [k, l]) for at, l in enumerate(nearest)]
        for _, flipped in sorted(moves, key=lambda move: -move[0]):
            moved = hubs.copy()
            moved[flipped] ^= True
            yield moved
