"""The hub sets that local search tries, priced on the mean demand."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move, after
from hubctl.methods.local_search.work import CALL, WorkLimit
from hubctl.methods.transportation.phase_one import MANY_HUBS, OpenHubs
from hubctl.methods.transportation.plans import BestPlan, as_mask

# The effort of pricing a set, for each commodity and hub
PRICING = 5.0  # to its end
REFUTING = 1.5  # until it is under a cutoff


class EstimatedHubs(NamedTuple):
    """A hub set, priced roughly on the mean demand: a `Point` of the local search."""

    hubs: Indices
    score: float  # a close upper bound on the profit
    prices: Vector  # of capacity, by node; that of the nearest hub for the others
    violation: float = 0.0


class CapacityNeighbourhood:
    """The `Neighbourhood` of one sample's hub sets."""

    def __init__(self, best: BestPlan, work: WorkLimit) -> None:
        self.best = best
        self.work = work
        self._mean = best.sample.mean
        self._scores: dict[bytes, float] = {}  # of the sets that have been priced

        problem = best.sample.problem
        flows = self._mean.flows.reshape(problem.size, problem.size)
        self.candidates = CandidateSites(
            sites=problem.sites,
            distances=problem.distances,
            traffic=flows.sum(axis=0) + flows.sum(axis=1),
            fewest_hubs=0,
            most_hubs=int(problem.sites.allowed.sum()),
        )

    @cached_property
    def _unit(self) -> float:
        """A typical revenue for a unit of flow."""
        revenue = self._mean.revenues.mean(axis=0)
        return float(np.median(revenue[revenue > 0])) if revenue.any() else 1.0

    @cached_property
    def _insertions(self) -> Insertions:
        problem = self._mean.problem
        by_class_and_pair = (-1, problem.size, problem.size)
        return Insertions(
            flows=np.outer(problem.shares, self._mean.flows).reshape(by_class_and_pair),
            # A unit that no hub serves costs its revenue.
            fallback_cost=self._mean.revenues.mean(axis=0).reshape(by_class_and_pair),
            access=(problem.legs.collect, problem.legs.deliver.T),
            unit=self._unit,
            work=self.work,
        )

    @cached_property
    def _transfer(self) -> Matrix:
        """The unit costs between hubs, made finite."""
        return np.minimum(self._mean.problem.legs.transfer, FAR * self._unit)

    def estimates(self, point: EstimatedHubs, old: int, candidates: Indices) -> Vector:
        """Lower bounds on the cost with each candidate in place of `old`, and last with none.

        They hold at fixed prices. A candidate has its neighbour's, or zero if that is tighter.
        """
        hubs = point.hubs[point.hubs != old]
        twice = np.tile(candidates, 2)
        own_prices = np.append(point.prices[candidates], np.zeros(len(candidates)))
        between = with_all_links(self._transfer, hubs, twice)
        costs = self._insertions.costs(hubs, twice, between, (point.prices[hubs], own_prices))
        hub_costs = self.candidates.sites.cost[twice]
        with_each = costs[:-1] + hub_costs - own_prices * self._mean.capacity[twice]
        self.work.left -= 15 * CALL
        return np.append(with_each.reshape(2, -1).max(axis=0), costs[-1])

    def effort(self, hubs: int) -> float:
        return 2 * self._insertions.effort(hubs)

    def trial(
        self, point: EstimatedHubs, moves: list[Move], enough: float | None
    ) -> EstimatedHubs | None:
        hubs = after(point.hubs, moves)
        if enough is None:
            return self.priced(hubs, point.prices)
        if self._scores.get(hubs.tobytes(), np.inf) <= enough:
            return None
        return self.priced(hubs, point.prices, cutoff=enough)

    def priced(self, hubs: Indices, guess: Vector, cutoff: float = -np.inf) -> EstimatedHubs:
        """Price a set from a guess of the prices by node. Under the cutoff, its score is rough."""
        best = self.best
        hub_cost = best.cost(hubs)
        opened = OpenHubs(self._mean, hubs, best.control)
        earned, hub_prices = opened.estimate(best.guess_duals(guess[hubs]), cutoff + hub_cost)
        score = earned - hub_cost
        self._scores[hubs.tobytes()] = score
        effort = PRICING if score > cutoff else REFUTING
        self.work.left -= 30 * CALL + self._mean.commodity_count * (len(hubs) + 10) * effort
        if len(hubs) == 0:
            return EstimatedHubs(hubs, score, guess)
        nearest_hub = self.candidates.distances[:, hubs].argmin(axis=1)
        prices = hub_prices[nearest_hub]
        prices[hubs] = hub_prices
        return EstimatedHubs(hubs, score, prices)

    def completed(self, point: EstimatedHubs, *, exactly: bool) -> EstimatedHubs:
        if len(point.hubs) <= MANY_HUBS:  # beyond that, only the end of a descent is worth its LP
            self.offer(point)
        return point

    def offer(self, point: EstimatedHubs) -> None:
        if point.score > self.best.value:
            self.best.consider(as_mask(point.hubs, len(point.prices)), point.prices)


def search_hubs(best: BestPlan, effort: float, patience: float) -> None:
    """Improve the best plan so far by local search. It raises Stopped once time is up."""
    problem = best.sample.problem
    neighbourhood = CapacityNeighbourhood(best, WorkLimit(best.control, effort))
    search = HubSearch(neighbourhood, problem.settings.seed)
    start = neighbourhood.priced(best.leader.open_hubs, np.zeros(problem.size))
    search.keep(search.descend(start))
    search.improve(patience)
