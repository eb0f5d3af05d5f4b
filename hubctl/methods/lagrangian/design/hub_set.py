"""Networks on one set of hubs: their exact profit, and local search over links and allocations."""

import heapq
import math
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design import costing
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.work import WorkLimit
from hubctl.models.design.solution import DesignSolution, Shipment
from hubctl.network.arrays import IndexMatrix, Indices, MaskMatrix, Matrix
from hubctl.solvers.control import Control

SWAPS = 3  # of the most useful missing links, so many are tried in place of a present one
BATCH = 64  # links that are tried between looks at the work that is left

profit_of = attrgetter("profit")


class Plan(NamedTuple):
    profit: float  # minus infinity if it breaks a rule
    hubs: Indices
    links: MaskMatrix  # between positions in `hubs`
    uses: MaskMatrix  # by node and position in `hubs`
    shipments: list[Shipment] | None = None  # under capacities; else each pair takes its best

    def solution(self) -> DesignSolution:
        hubs = self.hubs.tolist()
        links = [(hubs[k], hubs[l]) for k, l in np.argwhere(self.links)]
        hubs_of = [self.hubs[own].tolist() for own in self.uses]
        return DesignSolution(hubs, links, hubs_of, self.shipments)


def ceiling(problem: Presolved) -> float:
    """A bound: every candidate is a hub at no cost, and yet every direct link is allowed."""
    everything = HubSet(problem, problem.sites.candidates, WorkLimit(Control()))
    demand = everything.demand._replace(otherwise=problem.otherwise([]))
    paths = link_paths(everything.links.transfer, everything.linkable, problem.needs_transit)
    uses = np.ones(everything.access.collect.shape, bool)
    return costing.earnings(demand, everything.access, paths, uses) - problem.sites.required_cost


class HubSet:
    def __init__(self, problem: Presolved, hubs: Indices, work: WorkLimit) -> None:
        self.problem = problem
        self.hubs = hubs
        self.work = work
        among = hubs[:, None], hubs
        self.linkable = problem.linkable[among]
        self.hub_cost = problem.sites.cost[hubs].sum()
        self.demand = costing.Demand(problem.flows, problem.income, problem.otherwise(hubs))
        self.access = costing.Access(*(legs.take(hubs, axis=1) for legs in problem.access))
        cost = problem.link_cost[among] / (1 + problem.two_way)
        self.links = costing.Links(
            problem.transfer[among], cost, problem.needs_transit, problem.two_way
        )

    def plan(self, links: MaskMatrix, uses: MaskMatrix) -> Plan:
        self.work.spend(1, *uses.shape)
        profit = costing.link_profit(self.demand, self.access, self.links, links, uses)
        return Plan(profit - self.hub_cost, self.hubs, links, uses)

    def allocate(self, liking: Matrix | float = 0.0) -> MaskMatrix:
        """Each node's favourite hubs, or else the nearest. A hub always uses itself."""
        distance, count = self.access.collect + self.access.deliver, len(self.hubs)
        uses = np.full(distance.shape, (self.problem.allocation or count) >= count)
        if not uses.all():
            liking = liking + np.zeros(distance.shape)
            liking[self.hubs, np.arange(count)] = np.inf
            favourites = np.lexsort((distance, -liking))[:, : self.problem.allocation]
            uses[np.arange(len(uses))[:, None], favourites] = True
        return uses

    def reallocated(self, links: MaskMatrix, uses: MaskMatrix) -> Plan:
        if not uses.all():
            uses, paths = uses.copy(), link_paths(self.links.transfer, links, self.links.transit)
            self.work.spend(30, *uses.shape)
            costing.reallocate(self.demand, self.access, paths, self.hubs, uses)
        return self.plan(links, uses)

    def improved(self, plan: Plan) -> Plan:
        """A local optimum. Unlike the plan given, it never has too many links."""
        if plan.profit == -math.inf:
            plan = self.reallocated(self.linkable, plan.uses)
        plan = self.with_link_count(plan)
        while self.problem.chooses_links and not self.work.is_spent:
            better = plan
            if not self.problem.limits_links:
                better = self._after_toggles(better, plan.links)
                better = self._after_toggles(better, self.linkable & ~plan.links)
            better = self._after_swap(plan) if better is plan else better
            if better.profit <= plan.profit:
                break
            plan = max(better, self.reallocated(better.links, better.uses), key=profit_of)
        return plan

    def with_link_count(self, plan: Plan) -> Plan:
        """Add or drop links greedily. A link's worth is only looked at again when it leads."""
        if not self.problem.limits_links:
            return plan
        excess = plan.links.sum() // 2 - (self.problem.link_count or 0)
        ends = self._ends(plan.links if excess > 0 else self.linkable & ~plan.links).tolist()
        waiting = [(-math.inf, link) for link in ends]
        for _ in range(abs(excess)):
            while True:
                link = heapq.heappop(waiting)[1]
                trial = self._toggled(plan, link)
                loss = math.inf if trial.profit == -math.inf else plan.profit - trial.profit
                if (
                    not waiting
                    or loss <= waiting[0][0]
                    or (loss < math.inf and self.work.control.expired)
                ):
                    break
                heapq.heappush(waiting, (loss, link))
            plan = trial
        return plan

    def _after_toggles(self, plan: Plan, links: MaskMatrix) -> Plan:
        start = plan.profit
        for profit, link in self._toggles(plan, links):
            if profit <= start or self.work.control.expired:
                break
            plan = max(plan, self._toggled(plan, link), key=profit_of)
        return plan

    def _after_swap(self, plan: Plan) -> Plan:
        for _, added in self._toggles(plan, self.linkable & ~plan.links)[:SWAPS]:
            more = self._toggled(plan, added)
            for profit, removed in self._toggles(more, plan.links)[:1]:
                if profit > plan.profit:
                    return self._toggled(more, removed)
        return plan

    def _toggles(self, plan: Plan, links: MaskMatrix) -> list[tuple[float, list[int]]]:
        """The profit with each link built or removed, best first. Only some, if work runs out."""
        ends = self._ends(links)
        tables = self.demand, self.access, self.links, plan.links, plan.uses
        profits: list[float] = []
        while len(profits) < len(ends) and not self.work.is_spent:
            some = ends[len(profits) : len(profits) + BATCH]
            self.work.spend(len(some), *plan.uses.shape)
            profits += (costing.toggle_profits(*tables, some) - self.hub_cost).tolist()
        return sorted(zip(profits, ends.tolist(), strict=False), reverse=True)

    def _ends(self, links: MaskMatrix) -> IndexMatrix:
        return np.argwhere(np.triu(links) if self.problem.two_way else links).copy()

    def _toggled(self, plan: Plan, link: list[int]) -> Plan:
        (k, l), links = link, plan.links.copy()
        links[k, l] = not links[k, l]
        if self.problem.two_way:
            links[l, k] = links[k, l]
        return self.plan(links, plan.uses)
