"""Iterated local search over hubs, for any family: open one, close one, or swap one for another.

Cheap estimates rank the moves, and the likeliest are costed in full. No proof depends on this.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.local_search.neighbourhood import NONE, Move, Neighbourhood, Point

# For each unit of a search's width: the candidates that a hub may be swapped for,
NEAR, ELSEWHERE = 12, 6
TRIES = 2  # how many of either kind are costed in full,
OPENING = 2e7  # and the effort for estimating which hub to open
WIDENING = 4  # from one search around the best network to the next
DISTURBED = 4  # hubs around a change, which are looked at again
ERRORS = 30  # the latest ones of the estimates, which tell how far to trust them
PATIENCE_ALONE = 10.0  # failed restarts for each hub, after which `method: heuristic` ends
GAIN = 1e-12  # of the score: less is rounding

Own = TypeVar("Own", bound=Point)


class HubSearch(Generic[Own]):
    def __init__(self, neighbourhood: Neighbourhood[Own], seed: int) -> None:
        self.neighbourhood, self.work, self.candidates = (
            neighbourhood,
            neighbourhood.work,
            neighbourhood.candidates,
        )
        self.random = np.random.default_rng(seed)
        self.best: Own | None = None  # by score, so it may break a rule
        self.likely = self._promising = np.zeros(0, int)  # by the LP's values, and by estimates
        self._width = 0  # of the widest search that has not improved on the best
        self._failures = 0  # restarts that have not
        self._errors: deque[float] = deque([np.inf], ERRORS)

    def keep(self, point: Own) -> bool:
        """Offer it, and say whether it is the best so far."""
        self.neighbourhood.offer(point)
        if is_better := self.best is None or point.score > _just_above(self.best.score):
            self.best, self._width, self._failures = point, 0, 0
        return is_better

    def improve(self, patience: float) -> None:
        """Search ever wider around the best network, and restart from near it.

        It ends with the work, or when `patience` restarts for each hub have failed in a row.
        """
        while (best := self.best) and not self.work.is_spent:
            is_wide = NEAR * self._width >= self.candidates.sites.allowed.sum()
            may_restart = self._failures + 1 <= patience * (
                len(best.hubs) + 5 * bool(best.violation)
            )
            if not is_wide and (self._width <= self._failures or not may_restart):
                width = max(WIDENING * self._width, 1)
                start = best if self._width else self.neighbourhood.completed(best, exactly=True)
                if not self.keep(self.descend(start, width)) and not self.work.is_spent:
                    self._width = width
            elif may_restart:
                self._failures += 1
                kicked = self.neighbourhood.trial(
                    best, self.candidates.kick(best.hubs, self.random), None
                )
                self.keep(self.descend(kicked or best, around=best.hubs))
            else:
                return

    def descend(self, point: Own, width: int = 1, around: Indices | None = None) -> Own:
        """Take gains while there are any: first anywhere, or where it differs from `around`."""
        waiting = deque([NONE, *point.hubs] if around is None else self._disturbed(point, around))
        while waiting and not self.work.is_spent:
            if (hub := waiting.popleft()) != NONE and hub not in point.hubs:
                continue
            if better := self._better(point, hub, width):
                disturbed, point = self._disturbed(better, point.hubs), better
                waiting.extend([each for each in disturbed if each not in waiting])
        return point

    def pin(self, hubs: Indices) -> None:
        """From now on no hub moves."""
        are_hubs = np.isin(np.arange(len(self.candidates.traffic)), hubs)
        sites = replace(self.candidates.sites, allowed=are_hubs, required=are_hubs)
        self.candidates = self.candidates._replace(sites=sites)

    def neighbours(self, point: Own, count: int) -> list[Move]:
        """The moves that are estimated to lose least."""
        moves = [(gain, Move(NONE, new)) for gain, new in self._openings(point, count)]
        for old in point.hubs:
            moves += [(gain, Move(old, new)) for gain, new in self._closings(point, old, 2)]
        return [move for _, move in sorted(moves, reverse=True)[:count]]

    def affordable(self, hubs: Indices, width: int = 1) -> Indices:
        """The candidates that are not open, or a random part of them."""
        closed = np.setdiff1d(self.candidates.sites.candidates, hubs, assume_unique=True)
        most = width * max(int(OPENING / self.neighbourhood.effort(len(hubs))), 2 * NEAR)
        return closed if len(closed) <= most else np.sort(self.random.choice(closed, most, False))

    def _disturbed(self, point: Own, before: Indices) -> list[int]:
        """The hubs that have moved come last, so that a change is not undone before it can pay."""
        hubs, sites = point.hubs, np.setxor1d(point.hubs, before)
        nearest = hubs[np.argsort(self.candidates.distances[sites[:, None], hubs])[:, :DISTURBED]]
        order = np.roll(nearest, -1, axis=1).T.ravel().tolist()
        return [*dict.fromkeys(order), *[NONE] * (len(hubs) < self.candidates.most_hubs)]

    def _better(self, point: Own, old: int, width: int) -> Own | None:
        enough = _just_above(point.score)
        moves = self._openings(point, width) if old == NONE else self._closings(point, old, width)
        for gain, new in sorted(moves, reverse=True):
            if gain + max(self._errors) <= 0 or self.work.is_spent:
                break
            if trial := self.neighbourhood.trial(point, [Move(old, new)], enough):
                self._errors.append(trial.score - enough - gain if enough > -np.inf else np.inf)
                if trial.score > enough:
                    return self.neighbourhood.completed(trial, exactly=False)
        return None

    def _openings(self, point: Own, width: int) -> Iterable[tuple[float, int]]:
        """Estimated gains, each with its hub. The best are also kept as places to swap to."""
        closed = self.affordable(point.hubs, width)
        costs = self.neighbourhood.estimates(point, NONE, closed)
        order = self._spread(point.hubs, closed, costs[:-1])
        self._promising = closed[order]
        best = order[: TRIES * width * (len(point.hubs) < self.candidates.most_hubs)]
        return zip(costs[-1] - costs[best], closed[best], strict=True)

    def _closings(self, point: Own, old: int, width: int) -> Iterator[tuple[float, int]]:
        """Estimated gains, each with the hub that opens instead."""
        if self.candidates.sites.required[old]:
            return
        near, elsewhere = self._shortlists(point.hubs, old, width)
        costs = self.neighbourhood.estimates(point, old, np.concatenate([near, elsewhere, [old]]))
        for sites, own in zip((near, elsewhere), np.split(costs[:-2], [len(near)]), strict=True):
            best = np.argsort(own)[: TRIES * width]
            yield from zip(costs[-2] - own[best], sites[best], strict=True)
        if len(point.hubs) > self.candidates.fewest_hubs:
            yield costs[-2] - costs[-1], NONE

    def _shortlists(self, hubs: Indices, old: int, width: int) -> tuple[Indices, Indices]:
        is_left = self.candidates.sites.allowed.copy()
        is_left[hubs] = False
        by_distance = np.argsort(self.candidates.distances[old])
        near = by_distance[is_left[by_distance]][: NEAR * width]
        is_left[near] = False
        elsewhere = np.union1d(self._promising[: ELSEWHERE * width], self.likely)
        return near, elsewhere[is_left[elsewhere]]

    def _spread(self, hubs: Indices, closed: Indices, costs: Vector) -> Indices:
        """Places by cost, but first the best around each hub: neighbours gain much the same."""
        order, is_best = np.argsort(costs, kind="stable"), np.zeros(len(closed), bool)
        if len(hubs):
            nearest = self.candidates.distances[closed[order, None], hubs].argmin(axis=1)
            is_best[np.unique(nearest, return_index=True)[1]] = True
        return np.append(order[is_best], order[~is_best])


def _just_above(score: float) -> float:
    return score + GAIN * abs(score) if score > -np.inf else score
