"""Networks on one set of hubs: what they earn, and how far they are from keeping the rules."""

import copy
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, LevelMatrix, MaskMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.evaluation import costing
from hubctl.methods.lagrangian.design.evaluation.paths import (
    Access,
    Limits,
    Paths,
    Timing,
    pareto_paths,
)
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, Prices
from hubctl.methods.lagrangian.design.evaluation.row_check import RowCheck
from hubctl.methods.lagrangian.design.evaluation.segment_tables import segment_tables
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.sites import cost_of
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind

RULES_EFFORT = 4  # of costing a network under deadlines or loads, over that of a plain one


class Allocated(NamedTuple):
    """A network to cost links on, and what an allocation adds to that."""

    network: costing.GivenHubs
    uses: MaskMatrix
    access_cost: float = 0.0
    violation: float = 0.0


class HubSet:
    """With `prices`, scores are those of the Lagrangian of all that couples the pairs."""

    def __init__(
        self, problem: Presolved, hubs: Indices, work: WorkLimit, prices: Prices | None = None
    ) -> None:
        self.problem = problem
        self.hubs = hubs
        self.work = work
        self.among = hubs[:, None], hubs
        steps = problem.levels.cost[:, *self.among]
        self.most_levels: LevelMatrix = np.isfinite(steps).sum(axis=0, dtype=np.int8)
        self.directions = 2 if problem.two_way else 1
        # By the number of levels built. A two-way link's is split between its directions.
        self.link_cost = _with_unbuilt(steps.cumsum(axis=0), 0.0) / self.directions
        self.hub_cost = problem.base_cost + problem.sites.cost[hubs].sum()
        self.rows = RowCheck(problem, hubs) if problem.side_rows else None
        self._prices = prices
        self._constant = self._hub_earnings(prices) - self.hub_cost
        self.network = self._given_hubs(prices)
        self.rules = self._rules()
        self._last: tuple[Any, Any] = None, None  # an allocation, and what follows from it

    @property
    def plain_links(self) -> LevelMatrix:
        """Every possible link, at its lowest level."""
        return np.minimum(self.most_levels, 1)

    @cached_property
    def timing(self) -> Timing:
        commodities = self.problem.commodities
        legs, hubs = commodities.time_legs, self.hubs
        access = Access(legs.collect.take(hubs, axis=1), legs.deliver.T.take(hubs, axis=1))
        return Timing(access, legs.transfer[self.among], commodities.deadline)

    @cached_property
    def nearest_flows(self) -> Matrix:
        """The flows between the hubs, if each node used its nearest."""
        return self._between_hubs(np.add(*self.network.access).argmin(axis=1))

    def limits(self, links: LevelMatrix) -> Limits:
        """The load limits of the hubs and of these links that may bind."""
        loads, count = self.problem.loads, len(self.hubs)
        hub_room = loads.hub_room[:, self.hubs]
        link_room = np.full((count, count), np.inf)
        if loads.link_room is not None:
            is_built = np.triu(links) if self.problem.two_way else links
            link_room = np.where(is_built, loads.link_room[self.among], np.inf)
        room = np.append(hub_room, link_room)
        may_bind = room < self.problem.flows.sum()
        places = np.where(may_bind, may_bind.cumsum() - 1, -1)
        of_hub = places[: hub_room.size].reshape(hub_room.shape)
        of_link = places[hub_room.size :].reshape(count, count)
        if self.problem.two_way:
            of_link = np.maximum(of_link, of_link.T)
        return Limits(room[may_bind], of_hub, of_link, loads.hub_weights)

    def paths(self, links: LevelMatrix) -> Paths:
        transfer = costing.at_levels(self.network.links.transfer, links)
        return pareto_paths(transfer, self.timing.transfer, self.problem.may_transit)

    def fixed_cost(self, links: LevelMatrix) -> float:
        """The fixed cost of the hubs and of these links, without direct links."""
        return self.hub_cost + costing.at_levels(self.link_cost, links).sum()

    def plan(self, links: LevelMatrix, uses: MaskMatrix) -> Plan:
        network, ends, access_cost, violation = self._allocated(uses)
        profit, stranded = self._profits(network, links, ends, costing.NO_CHANGE).ravel().tolist()
        violation += stranded
        if profit == -np.inf:  # the links leave the hubs apart
            violation = np.inf
        if self.rows:
            slack = self.rows.slack(links, uses)
            violation += self.rows.violation(slack)
            profit += self._row_earnings(slack)
        return Plan(self._score(profit - access_cost, violation), violation, self.hubs, links, uses)

    def scores(self, plan: Plan, changes: IndexMatrix) -> Vector:
        """The score after each change alone: a link's two ends, and its new level."""
        network, ends, access_cost, violation = self._allocated(plan.uses)
        profits, stranded = self._profits(network, plan.links, ends, changes)
        violations = stranded + violation
        if self.rows:
            slack = self.rows.slack(plan.links, plan.uses)
            violations += self.rows.after_link_changes(slack, plan.links, changes)
            profits += self._row_earnings(slack)  # the change's own part is left to `plan`
        return self._score(profits - access_cost, violations)

    def coarse(self, uses: MaskMatrix) -> Self | None:
        """One that scores links with this allocation on merged nodes. None if that saves little."""
        if self.rules or self.problem.is_assignment or not (merged := self.problem.merged):
            return None
        pairs, _, access, links = self.network
        centres, among = merged.centres, np.ix_(merged.centres, merged.centres)
        pairs = costing.PairTables(merged.flows, pairs.fallback_cost[among])
        segments = _as_one_segment(pairs, self.problem.commodities.revenue[among])
        access = Access(access.collect[centres], access.deliver[centres])
        twin = copy.copy(self)
        twin._last = (
            uses,
            Allocated(costing.GivenHubs(pairs, segments, access, links), uses[centres]),
        )
        return twin

    def _given_hubs(self, prices: Prices | None) -> costing.GivenHubs:
        problem, hubs = self.problem, self.hubs
        collect, deliver = (legs.take(hubs, axis=1) for legs in problem.access)
        transfer = _with_unbuilt(problem.levels.transfer[:, *self.among], np.inf)
        link_cost, fallback_cost = self.link_cost, problem.stated.fallback_cost(hubs)
        if prices:
            collect, transfer, deliver = problem.loads.priced_legs(
                (collect, transfer, deliver), prices.hubs[:, hubs], prices.links[self.among]
            )
        if prices and problem.loads.link_room is not None:
            earned = prices.links[self.among] * problem.loads.link_room[self.among]
            link_cost = link_cost.copy()
            link_cost[1:] -= earned / self.directions
        if prices and prices.rows.any():
            paid = np.tensordot(prices.rows, problem.direct_weights, 1)
            by_unit = paid / np.where(problem.flows > 0, problem.flows, 1)
            fallback_cost = np.minimum(fallback_cost + by_unit, problem.commodities.unserved)
        return costing.GivenHubs(
            costing.PairTables(problem.flows, fallback_cost),
            segment_tables(problem, hubs, fallback_cost),
            Access(collect, deliver),
            costing.Links(transfer, link_cost, problem.may_transit, problem.two_way),
        )

    def _rules(self) -> costing.Rules | None:
        problem = self.problem
        if problem.follows_loads and not self._prices:
            limits = self.limits(self.most_levels)
            return costing.Rules(self.timing, limits, problem.scales.overload_cost)
        if problem.commodities.deadlines:
            return costing.Rules(self.timing, _unlimited(len(self.hubs)), 0.0)
        return None

    def _hub_earnings(self, prices: Prices | None) -> float:
        if not prices:
            return 0.0
        return float((prices.hubs * self.problem.loads.hub_room)[:, self.hubs].sum())

    def _row_earnings(self, slack: Vector) -> float:
        """What is left in the rows of the direct links is worth its price."""
        if not self._prices:
            return 0.0
        return float(self._prices.rows @ slack[self.problem.side_rows.with_direct_links])

    def _score(self, profit: Any, violation: Any) -> Any:
        return profit + self._constant - self.problem.scales.penalty * violation

    def _profits(
        self, network: costing.GivenHubs, links: LevelMatrix, uses: MaskMatrix, changes: IndexMatrix
    ) -> Matrix:
        if self.rules:
            self.work.spend(RULES_EFFORT * len(changes), *uses.shape)
            return costing.limited_profits(network, self.rules, links, uses, changes)
        self.work.spend(len(changes), *uses.shape)
        return costing.profits(network, links, uses, changes)

    def _allocated(self, uses: MaskMatrix) -> Allocated:
        if uses is not self._last[0]:
            may_contract = self.problem.is_assignment and not self.rules and len(self.hubs)
            given = self._contracted(uses) if may_contract else Allocated(self.network, uses)
            violation = given.violation + self._overload(uses) + self._nodes_without_hub(uses)
            self._last = uses, given._replace(violation=violation)
        return self._last[1]

    def _contracted(self, uses: MaskMatrix) -> Allocated:
        """In an assignment the links only see the flows between hubs, so those stand for all."""
        problem, count = self.problem, len(self.hubs)
        nodes, hub_of = np.arange(problem.size), uses.argmax(axis=1)
        access_cost = cost_of(problem.outflow, self.network.access.collect[nodes, hub_of])
        access_cost += cost_of(problem.inflow, self.network.access.deliver[nodes, hub_of])
        is_stranded = np.isinf(access_cost)
        zero = np.zeros((count, count))
        pairs = costing.PairTables(self._between_hubs(hub_of), zero + np.inf)
        segments = _as_one_segment(pairs, revenue=zero)
        return Allocated(
            network=costing.GivenHubs(pairs, segments, Access(zero, zero), self.network.links),
            uses=np.eye(count, dtype=bool),
            access_cost=access_cost[~is_stranded].sum(),
            violation=is_stranded.sum(),
        )

    def _between_hubs(self, hub_of: Indices) -> Matrix:
        self.work.spend(1, self.problem.size, 1)
        arriving = costing.by_hub(self.problem.flows_back, hub_of, len(self.hubs))
        return costing.by_hub(arriving.T.copy(), hub_of, len(self.hubs))

    def _overload(self, uses: MaskMatrix) -> float:
        """About the number of nodes that are too many at their hubs."""
        problem, over = self.problem, 0.0
        if problem.knapsack_room is not None:
            room = problem.knapsack_room[self.hubs] * (1 + ROUNDING)
            over = np.maximum(problem.outflow @ uses - room, 0).sum()
        elif problem.collection_room is not None:
            room = problem.collection_room[self.hubs] * (1 + ROUNDING)
            over = max(problem.outflow.sum() - room.sum(), 0.0)
        return 1 + over / problem.outflow.mean() if over else 0.0

    def _nodes_without_hub(self, uses: MaskMatrix) -> int:
        """Where all pairs are served, every node has a hub. Only rows can take away its last."""
        if self.problem.minimises and self.problem.side_rows.mentions(Kind.ALLOCATION):
            return int(np.sum(~uses.any(axis=1)))
        return 0


def _as_one_segment(pairs: costing.PairTables, revenue: Matrix) -> costing.SegmentTables:
    return costing.SegmentTables(pairs.flows[None], revenue[None], pairs.fallback_cost[None])


def _with_unbuilt(by_level: Cube, value: float) -> Cube:
    """A table by the number of levels built, with this value for none."""
    table = np.empty((len(by_level) + 1, *by_level.shape[1:]))
    table[0] = value
    table[1:] = by_level
    return table


@cache
def _unlimited(count: int) -> Limits:
    return Limits(
        np.zeros(0), np.full((0, count), -1), np.full((count, count), -1), np.zeros((0, 3))
    )
