"""The hub sets that local search tries, priced on the mean demand."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move, after
from hubctl.methods.local_search.work import CALL, WorkLimit
from hubctl.methods.transportation.phase_one import MANY_HUBS, OpenHubs
from hubctl.methods.transportation.plans import BestPlan

# The effort of pricing a set for each commodity and hub: to its end, and to below a cutoff
PRICING, REFUTING = 5.0, 1.5


class Estimate(NamedTuple):
    hubs: Indices
    score: float  # a close bound on the profit
    prices: Vector  # of capacity, by node; that of the nearest hub for the others
    violation: float = 0.0


class Trials:
    def __init__(self, best: BestPlan, work: WorkLimit) -> None:
        self.best, self.work, self._mean = best, work, best.sample.mean
        problem, size = best.sample.problem, best.sample.problem.size
        flows, legs = self._mean.flows.reshape(size, size), problem.legs
        most = int(problem.sites.allowed.sum())
        self.candidates = CandidateSites(
            problem.sites, problem.distances, flows.sum(0) + flows.sum(1), 0, most
        )
        revenue = self._mean.revenues.mean(axis=0).reshape(-1, size, size)
        unit = float(np.median(revenue[revenue > 0])) if revenue.any() else 1.0
        self._transfer, access = (
            np.minimum(legs.transfer, FAR * unit),
            (legs.collect, legs.deliver.T),
        )
        self._insertions = Insertions(
            problem.shares[:, None, None] * flows, revenue, access, unit, work
        )
        self._scores: dict[bytes, float] = {}

    def estimates(self, point: Estimate, old: int, candidates: Indices) -> Vector:
        """Bounds at fixed prices. A candidate's is its neighbour's, or zero if that is tighter."""
        hubs, twice = point.hubs[point.hubs != old], np.tile(candidates, 2)
        own = np.append(point.prices[candidates], np.zeros(len(candidates)))
        between = with_all_links(self._transfer, hubs, twice)
        costs = self._insertions.costs(hubs, twice, between, (point.prices[hubs], own))
        with_each = (
            costs[:-1] + self.candidates.sites.cost[twice] - own * self._mean.capacity[twice]
        )
        self.work.left -= 15 * CALL
        return np.append(with_each.reshape(2, -1).max(axis=0), costs[-1])

    def effort(self, hubs: int) -> float:
        return 2 * self._insertions.effort(hubs)

    def trial(self, point: Estimate, moves: list[Move], enough: float | None) -> Estimate | None:
        hubs = after(point.hubs, moves)
        if enough is not None and self._scores.get(hubs.tobytes(), np.inf) <= enough:
            return None
        return self.priced(hubs, point.prices, -np.inf if enough is None else enough)

    def priced(self, hubs: Indices, prices: Vector, cutoff: float = -np.inf) -> Estimate:
        best, paid, prices = self.best, self.candidates.sites.cost[hubs].sum(), prices.copy()
        start = np.append(best.leader.priced[0].weights, prices[hubs])
        earned, own = OpenHubs(self._mean, hubs, best.control).estimate(start, cutoff + paid)
        score = self._scores[hubs.tobytes()] = earned - paid
        effort = (
            self._mean.flows.size * (len(hubs) + 10) * (PRICING if score > cutoff else REFUTING)
        )
        self.work.left -= 30 * CALL + effort
        if len(hubs):
            prices = own[self.candidates.distances[:, hubs].argmin(axis=1)]
            prices[hubs] = own
        return Estimate(hubs, score, prices)

    def completed(self, point: Estimate, *, exactly: bool) -> Estimate:
        if len(point.hubs) <= MANY_HUBS:  # beyond that, only the end of a descent is worth its LP
            self.offer(point)
        return point

    def offer(self, point: Estimate) -> None:
        if point.score > self.best.value:
            self.best.consider(np.isin(np.arange(len(point.prices)), point.hubs), point.prices)


def search_hubs(best: BestPlan, effort: float, patience: float) -> None:
    """From the best plan so far. It raises Stopped once time is up."""
    trials = Trials(best, WorkLimit(best.control, effort))
    search = HubSearch(trials, best.sample.problem.settings.seed)
    start = trials.priced(np.flatnonzero(best.leader.hubs), np.zeros(len(best.leader.hubs)))
    search.keep(search.descend(start))
    search.improve(patience)
