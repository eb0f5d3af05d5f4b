"""Iterated local search over hubs, for any family: open one, close one, or swap one for another.

Cheap estimates rank the moves, and the likeliest are costed in full. No proof depends on this.
"""

from collections import deque
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.local_search.neighbourhood import NONE, Move, Neighbourhood, Point

# These four are for each unit of a search's width.
NEAR = 12  # the nearest sites that a hub may be swapped for
ELSEWHERE = 6  # the promising sites anywhere that it may be swapped for
TRIES = 2  # how many of either kind are costed in full
OPENING = 2e7  # the work for estimating which hub to open

WIDENING = 4  # the factor on the width from one search around the best network to the next
DISTURBED = 4  # the number of hubs around a change that are looked at again
ERRORS = 30  # the number of the estimates' latest errors that tell how far to trust them
PATIENCE_ALONE = 10.0  # failed restarts for each hub, after which `method: heuristic` ends
VIOLATION_PATIENCE = 5  # while the best network breaks a rule, it counts as so many more hubs
GAIN = 1e-12  # the share of a score below which a gain is rounding

Own = TypeVar("Own", bound=Point)


class _Estimate(NamedTuple):
    """A move with its estimated gain, by which it sorts."""

    gain: float
    move: Move


class HubSearch(Generic[Own]):
    """The search's state: the best network so far, and what has been tried around it."""

    def __init__(self, neighbourhood: Neighbourhood[Own], seed: int) -> None:
        self.neighbourhood = neighbourhood
        self.work = neighbourhood.work
        self.candidates = neighbourhood.candidates
        self.random = np.random.default_rng(seed)
        self.best: Own | None = None  # by score, so it may break a rule
        self.likely = np.zeros(0, int)  # the sites that the LP's values suggest
        self._promising = np.zeros(0, int)  # the sites that the estimates suggest, the best first
        self._width = 0  # of the widest search that has not improved on the best
        self._failures = 0  # the restarts that have not improved on the best
        self._errors: deque[float] = deque([np.inf], maxlen=ERRORS)  # true less estimated gains

    def keep(self, point: Own) -> bool:
        """Offer a network to the incumbent, and return whether it is the search's best so far."""
        self.neighbourhood.offer(point)
        is_better = self.best is None or point.score > _just_above(self.best.score)
        if is_better:
            self.best = point
            self._width = 0
            self._failures = 0
        return is_better

    def improve(self, patience: float) -> None:
        """Search ever wider around the best network, and restart from near it.

        It ends with the work, or when `patience` restarts for each hub have failed in a row.
        """
        while (best := self.best) and not self.work.is_spent:
            may_widen = NEAR * self._width < self.candidates.sites.allowed.sum()
            may_restart = self._failures + 1 <= _most_failures(best, patience)
            is_widening_due = self._width <= self._failures
            if may_widen and (is_widening_due or not may_restart):
                self._widen(best)
            elif may_restart:
                self._restart(best)
            else:
                return

    def descend(self, point: Own, width: int = 1, around: Indices | None = None) -> Own:
        """The local optimum that improving moves lead to from a network.

        It starts by trying to move every hub, or only those near where it differs from `around`.
        """
        if around is None:
            waiting = deque([NONE, *point.hubs])
        else:
            waiting = deque(self._disturbed(point, around))
        while waiting and not self.work.is_spent:
            hub = waiting.popleft()
            if hub != NONE and hub not in point.hubs:
                continue
            if better := self._better(point, hub, width):
                disturbed = self._disturbed(better, point.hubs)
                waiting.extend([each for each in disturbed if each not in waiting])
                point = better
        return point

    def pin(self, hubs: Indices) -> None:
        """Allow these hubs and no others from now on."""
        is_hub = np.isin(np.arange(len(self.candidates.traffic)), hubs)
        sites = replace(self.candidates.sites, allowed=is_hub, required=is_hub)
        self.candidates = self.candidates._replace(sites=sites)

    def neighbours(self, point: Own, count: int) -> list[Move]:
        """The `count` moves from a network that are estimated to lose least."""
        estimates = self._openings(point, width=count)
        for old in point.hubs:
            estimates += self._closings(point, old, width=2)
        estimates.sort(reverse=True)
        return [estimate.move for estimate in estimates[:count]]

    def affordable(self, hubs: Indices, width: int = 1) -> Indices:
        """The candidates that are not open, or as many at random as there is work to estimate."""
        closed = np.setdiff1d(self.candidates.sites.candidates, hubs, assume_unique=True)
        effort = self.neighbourhood.effort(len(hubs))
        most = width * max(int(OPENING / effort), 2 * NEAR)
        if len(closed) <= most:
            return closed
        return np.sort(self.random.choice(closed, most, replace=False))

    def _widen(self, best: Own) -> None:
        """Descend from the best network, with more candidates for each move than before."""
        if self._width == 0:
            width = 1
            start = self.neighbourhood.completed(best, exactly=True)
        else:
            width = WIDENING * self._width
            start = best
        has_improved = self.keep(self.descend(start, width))
        if not has_improved and not self.work.is_spent:
            self._width = width

    def _restart(self, best: Own) -> None:
        """Descend from a random network near the best."""
        self._failures += 1  # which `keep` undoes on a success
        moves = self.candidates.kick(best.hubs, self.random)
        kicked = self.neighbourhood.trial(best, moves, None)
        self.keep(self.descend(kicked or best, around=best.hubs))

    def _disturbed(self, point: Own, before: Indices) -> list[int]:
        """The hubs near the sites that have opened or closed since `before`, in the order to try.

        `NONE` follows if one more hub may open.
        """
        hubs = point.hubs
        changed = np.setxor1d(hubs, before)
        distances = self.candidates.distances[changed[:, None], hubs]
        nearest = hubs[np.argsort(distances)[:, :DISTURBED]]  # by changed site and rank
        # The hubs that have moved come last, so that a change is not undone before it can pay.
        by_rank = np.roll(nearest, -1, axis=1).T
        disturbed = list(dict.fromkeys(by_rank.ravel().tolist()))
        if len(hubs) < self.candidates.most_hubs:
            disturbed.append(NONE)
        return disturbed

    def _better(self, point: Own, old: int, width: int) -> Own | None:
        """The first better network found by closing or moving `old`; for `NONE`, by opening one."""
        enough = _just_above(point.score)
        if old == NONE:
            estimates = self._openings(point, width)
        else:
            estimates = self._closings(point, old, width)
        for gain, move in sorted(estimates, reverse=True):
            is_hopeless = gain + max(self._errors) <= 0
            if is_hopeless or self.work.is_spent:
                break
            trial = self.neighbourhood.trial(point, [move], enough)
            if not trial:
                continue
            error = trial.score - enough - gain if enough > -np.inf else np.inf
            self._errors.append(error)
            if trial.score > enough:
                return self.neighbourhood.completed(trial, exactly=False)
        return None

    def _openings(self, point: Own, width: int) -> list[_Estimate]:
        """The likeliest moves that open one more hub. Their sites are kept as places to swap to."""
        closed = self.affordable(point.hubs, width)
        costs = self.neighbourhood.estimates(point, NONE, closed)
        with_each = costs[:-1]
        as_it_is = costs[-1]
        order = self._spread(point.hubs, closed, with_each)
        self._promising = closed[order]
        if len(point.hubs) >= self.candidates.most_hubs:
            return []
        return [
            _Estimate(as_it_is - with_each[at], Move(NONE, closed[at]))
            for at in order[: TRIES * width]
        ]

    def _closings(self, point: Own, old: int, width: int) -> list[_Estimate]:
        """The likeliest moves that close `old`, with or without another hub in its place."""
        if self.candidates.sites.required[old]:
            return []
        near, elsewhere = self._shortlists(point.hubs, old, width)
        costs = self.neighbourhood.estimates(point, old, np.concatenate([near, elsewhere, [old]]))
        near_costs, elsewhere_costs = np.split(costs[:-2], [len(near)])
        as_it_is = costs[-2]
        without_old = costs[-1]
        estimates = []
        for sites, with_each in (near, near_costs), (elsewhere, elsewhere_costs):
            for at in np.argsort(with_each)[: TRIES * width]:
                estimates.append(_Estimate(as_it_is - with_each[at], Move(old, sites[at])))
        if len(point.hubs) > self.candidates.fewest_hubs:
            estimates.append(_Estimate(as_it_is - without_old, Move(old, NONE)))
        return estimates

    def _shortlists(self, hubs: Indices, old: int, width: int) -> tuple[Indices, Indices]:
        """The closed sites that `old` may move to: those near it, and promising ones elsewhere."""
        is_left = self.candidates.sites.allowed.copy()
        is_left[hubs] = False
        by_distance = np.argsort(self.candidates.distances[old])
        near = by_distance[is_left[by_distance]][: NEAR * width]
        is_left[near] = False
        elsewhere = np.union1d(self._promising[: ELSEWHERE * width], self.likely)
        return near, elsewhere[is_left[elsewhere]]

    def _spread(self, hubs: Indices, closed: Indices, costs: Vector) -> Indices:
        """The positions in `closed` by cost, but with the best site around each hub first.

        Neighbouring sites gain much the same, so the cheapest few would all be in one region.
        """
        order = np.argsort(costs, kind="stable")
        is_best_of_region = np.zeros(len(closed), bool)
        if len(hubs):
            nearest_hub = self.candidates.distances[closed[order, None], hubs].argmin(axis=1)
            _, firsts = np.unique(nearest_hub, return_index=True)
            is_best_of_region[firsts] = True
        return np.append(order[is_best_of_region], order[~is_best_of_region])


def _most_failures(best: Point, patience: float) -> float:
    """The number of restarts in a row that may fail to improve on the best network."""
    hubs = len(best.hubs)
    if best.violation:
        hubs += VIOLATION_PATIENCE
    return patience * hubs


def _just_above(score: float) -> float:
    """The score that another must exceed to be better by more than rounding."""
    return score + GAIN * abs(score) if score > -np.inf else score
