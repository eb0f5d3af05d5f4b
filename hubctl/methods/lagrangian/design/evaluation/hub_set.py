"""Networks on one set of hubs: what they earn, and how far they are from keeping the rules."""

import copy
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, NamedTuple, Self

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, LevelMatrix, MaskMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.evaluation import costing
from hubctl.methods.lagrangian.design.evaluation.paths import (
    Access,
    Limits,
    Paths,
    Timing,
    pareto_paths,
)
from hubctl.methods.lagrangian.design.pairwise.capacities import with_prices
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.sites import cost_of
from hubctl.models.design.problem import ROUNDING
from hubctl.models.design.solution import Shipment

score_of = attrgetter("score")


class Plan(NamedTuple):
    score: float  # the profit less a penalty for the violation; an estimate, if pairs are coupled
    violation: (
        float  # zero if it keeps the rules, but for those that couple pairs and the link count
    )
    hubs: Indices
    links: LevelMatrix  # between positions in `hubs`: the levels built
    uses: MaskMatrix  # by node and position in `hubs`
    shipments: list[Shipment] | None = None  # where pairs are coupled; else each takes its best


class Prices(NamedTuple):
    """Of what couples the pairs. At any such prices, a score is a bound."""

    hubs: Vector  # by node
    links: Matrix
    investment: float = 0.0

    @classmethod
    def none(cls, size: int) -> "Prices":
        return cls(np.zeros(size), np.zeros((size, size)))


class Allocated(NamedTuple):
    """A network to cost links on, and what an allocation adds to that."""

    network: costing.GivenHubs
    uses: MaskMatrix
    access: float = 0.0
    violation: float = 0.0


def bound_without_multipliers(problem: Presolved, hubs: Indices, paid: float) -> float:
    """The bound without multipliers: all these hubs, and every link and direct link, for `paid`."""
    demand = costing.PairTables(problem.flows, problem.income, problem.otherwise([]))
    access = Access(*(legs.take(hubs, axis=1) for legs in problem.access))
    paths = problem.paths(hubs, transit=problem.needs_transit)
    earned, stranded = costing.earnings(demand, access, paths, np.ones(access.collect.shape, bool))
    return -np.inf if stranded else earned - paid


class HubSet:
    def __init__(
        self, problem: Presolved, hubs: Indices, work: WorkLimit, prices: Prices | None = None
    ) -> None:
        self.problem, self.hubs, self.work = problem, hubs, work
        self.among = among = hubs[:, None], hubs
        steps, none = problem.levels.cost[:, *among], np.zeros((1, len(hubs), len(hubs)))
        self.top: LevelMatrix = np.isfinite(steps).sum(axis=0, dtype=np.int8)
        self.link_cost = np.concatenate([none, steps.cumsum(axis=0)]) / (1 + problem.two_way)
        self.hub_cost = problem.sites.cost[hubs].sum()
        collect, deliver = (legs.take(hubs, axis=1) for legs in problem.access)
        transfer = np.concatenate([none + np.inf, problem.levels.transfer[:, *among]])
        fallback_cost, link_cost, self._constant = (
            problem.otherwise(hubs),
            self.link_cost,
            -self.hub_cost,
        )
        if prices:
            own = prices.hubs[hubs], prices.links[among]
            collect, transfer, deliver = with_prices(
                problem.capacity_counts, collect, transfer, deliver, *own
            )
            fallback_cost, link_cost = self._priced(prices, fallback_cost)
        self.network = costing.GivenHubs(
            costing.PairTables(problem.flows, problem.income, fallback_cost),
            Access(collect, deliver),
            costing.Links(transfer.copy(), link_cost.copy(), problem.may_transit, problem.two_way),
        )
        self.rules: costing.Rules | None = None
        if problem.follows_loads and not prices:
            self.rules = costing.Rules(self.timing, self.limits(self.top), problem.overload_cost)
        elif problem.max_time is not None:
            self.rules = costing.Rules(self.timing, _unlimited(len(hubs)), 0.0)
        self._effort = 4 if self.rules else 1
        self._last: tuple[Any, Any] = None, None  # an allocation, and what follows from it

    def limits(self, links: LevelMatrix) -> Limits:
        problem, count = self.problem, len(self.hubs)
        room, is_built = (
            np.full(count + count**2, np.inf),
            np.triu(links) if problem.two_way else links,
        )
        if problem.capacity is not None:
            room[:count] = problem.capacity[self.hubs]
        if problem.link_capacity is not None:
            room[count:] = np.where(is_built, problem.link_capacity[self.among], np.inf).ravel()
        may_bind = room < problem.flows.sum()
        places = np.where(may_bind, may_bind.cumsum() - 1, -1)
        of_link = places[count:].reshape(count, count)
        of_link = np.maximum(of_link, of_link.T) if problem.two_way else of_link
        counts = problem.capacity_counts
        return Limits(
            room[may_bind], places[:count], of_link, counts == "collected", counts == "leaving"
        )

    @cached_property
    def timing(self) -> Timing:
        legs, hubs = self.problem.time_legs, self.hubs
        access = Access(legs.collect.take(hubs, axis=1), legs.deliver.T.take(hubs, axis=1))
        return Timing(access, legs.transfer[self.among], self.problem.deadline)

    @property
    def plain_links(self) -> LevelMatrix:
        """Every possible link, without a type."""
        return np.minimum(self.top, 1)

    def paths(self, links: LevelMatrix) -> Paths:
        transfer = costing.at_levels(self.network.links.transfer, links)
        return pareto_paths(transfer, self.timing.transfer, self.problem.may_transit)

    def investment(self, links: LevelMatrix) -> float:
        """But for direct links."""
        return self.hub_cost + costing.at_levels(np.ascontiguousarray(self.link_cost), links).sum()

    def plan(self, links: LevelMatrix, uses: MaskMatrix) -> Plan:
        network, ends, access, violation = self._allocated(uses)
        self.work.spend(self._effort, *ends.shape)
        profit, stranded = costing.link_profit(network, self.rules, links, ends)
        profit, violation = profit - access, violation + stranded
        if profit == -np.inf:  # the links leave the hubs apart
            violation = np.inf
        if self.problem.max_investment is not None:
            violation += self._overspending(self.investment(links))
        return Plan(self._score(profit, violation), violation, self.hubs, links, uses)

    def scores(self, plan: Plan, changes: IndexMatrix) -> Vector:
        """After each change alone: a link's two ends, and its new level."""
        network, ends, access, violation = self._allocated(plan.uses)
        self.work.spend(len(changes) * self._effort, *ends.shape)
        profits, stranded = costing.change_profits(network, self.rules, plan.links, ends, changes)
        profits, violations, (k, l, level) = profits - access, stranded + violation, changes.T
        if self.problem.max_investment is not None:
            added = self.link_cost[level, k, l] - self.link_cost[plan.links[k, l], k, l]
            violations += self._overspending(
                self.investment(plan.links) + added * (1 + self.problem.two_way)
            )
        return self._score(profits, violations)

    def _allocated(self, uses: MaskMatrix) -> Allocated:
        if uses is not self._last[0]:
            is_contracted = self.problem.is_assignment and not self.rules and len(self.hubs)
            given = self._contracted(uses) if is_contracted else Allocated(self.network, uses)
            self._last = uses, given._replace(violation=given.violation + self._overload(uses))
        return self._last[1]

    @cached_property
    def nearest_flows(self) -> Matrix:
        """Between the hubs, if each node used its nearest."""
        return self._between_hubs(np.add(*self.network.access).argmin(axis=1))

    def _between_hubs(self, hub_of: Indices) -> Matrix:
        self.work.spend(1, self.problem.size, 1)
        arriving = costing.by_hub(self.problem.flows_back, hub_of, len(self.hubs))
        return costing.by_hub(arriving.T.copy(), hub_of, len(self.hubs))

    def _contracted(self, uses: MaskMatrix) -> Allocated:
        """In an assignment the links only see the flows between hubs, so those stand for all."""
        problem, (_, access, links), count = self.problem, self.network, len(self.hubs)
        own = np.arange(problem.size), uses.argmax(axis=1)
        flows = self._between_hubs(own[1])
        legs = cost_of(problem.outflow, access.collect[own])
        legs += cost_of(problem.inflow, access.deliver[own])
        free, is_stranded = np.zeros((count, count)), np.isinf(legs)
        contracted = costing.GivenHubs(
            costing.PairTables(flows, free, free + np.inf), Access(free, free), links
        )
        return Allocated(
            contracted, np.eye(count, dtype=bool), legs[~is_stranded].sum(), is_stranded.sum()
        )

    def coarse(self, uses: MaskMatrix) -> Self | None:
        """One that scores links with this allocation on merged nodes. None if that saves little."""
        if self.rules or self.problem.is_assignment or not (merged := self.problem.merged):
            return None
        (demand, access, links), centres, twin = self.network, merged.centres, copy.copy(self)
        demand = costing.PairTables(
            merged.flows, *(each[np.ix_(centres, centres)] for each in demand[1:])
        )
        network = costing.GivenHubs(demand, Access(*(legs[centres] for legs in access)), links)
        twin._last = uses, Allocated(network, uses[centres])
        return twin

    def _score(self, profit: Any, violation: Any) -> Any:
        return profit + self._constant - self.problem.penalty * violation

    def _overspending(self, spent: Any) -> Any:
        most = (self.problem.max_investment or 0.0) * (1 + ROUNDING)
        return (spent > most) * (1 + 20 * (1 - most / np.maximum(spent, max(most, 1e-300))))

    def _overload(self, uses: MaskMatrix) -> float:
        """About the number of nodes that are too many at their hubs."""
        problem = self.problem
        if problem.capacity is None or not problem.must_collect_all:
            return 0.0
        over = -problem.capacity[self.hubs] * (1 + ROUNDING)
        if problem.has_knapsack_rows:
            over = np.maximum(problem.outflow @ uses + over, 0)
        else:
            over = np.maximum(problem.outflow.sum() + over.sum(), 0)
        return over.sum() / (problem.outflow.mean() or 1.0) + over.any()

    def _priced(self, prices: Prices, fallback_cost: Matrix) -> tuple[Matrix, np.ndarray]:
        """Direct links pay for the investment that they take, and what is left of it earns."""
        problem, link_cost, rate = (
            self.problem,
            self.link_cost * (1 + prices.investment),
            prices.investment,
        )
        if problem.capacity is not None:
            self._constant += prices.hubs[self.hubs] @ problem.capacity[self.hubs]
        if problem.link_capacity is not None:
            link_cost[1:] -= (prices.links * problem.link_capacity)[self.among] / (
                1 + problem.two_way
            )
        if rate and problem.direct_cost is not None:
            self._constant += rate * ((problem.max_investment or 0.0) - self.hub_cost)
            extra = rate * problem.direct_cost / np.where(problem.flows > 0, problem.flows, 1)
            fallback_cost = np.minimum(fallback_cost + extra, problem.unserved)
        return fallback_cost, link_cost


@cache
def _unlimited(count: int) -> Limits:
    return Limits(np.zeros(0), np.full(count, -1), np.full((count, count), -1), False, False)
