"""The designs that the search over hubs tries."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.service.primal.access import Demand, Edges, reconnect
from hubctl.methods.lagrangian.service.primal.settling import Settled, settle
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move, after
from hubctl.methods.local_search.work import CALL, WorkLimit
from hubctl.models.service.problem import ServiceProblem

FIRST_REWARD = 0.02
DOUBLINGS = 40  # of the reward, until the commitment can be kept
FACTORS = 2.0, 0.5, 1.3, 0.8  # on it, which are then tried in turn
PRICINGS = 6  # subgradient steps on the capacities' prices,
STEP = 0.3  # and the first one's size, as a share of a unit's revenue


class Plan(NamedTuple):
    hubs: Indices
    links: MaskMatrix
    uses: MaskMatrix  # the access edges, by node and hub
    reward: float  # for keeping the commitment, as a share of all revenue
    prices: Vector  # of each node's capacity
    settled: Settled | None = None

    @property
    def score(self) -> float:
        return self.settled.profit if self.settled else -np.inf

    @property
    def violation(self) -> float:
        return float(self.settled is None)


class Trials:
    def __init__(
        self, problem: ServiceProblem, incumbent: Incumbent[Settled], work: WorkLimit
    ) -> None:
        self.problem, self.incumbent, self.work = problem, incumbent, work
        flows, legs, sites = problem.flows, problem.legs, problem.sites
        apart, traffic = legs.collect + legs.transfer + legs.deliver, flows.sum(0) + flows.sum(1)
        self.candidates = CandidateSites(sites, apart, traffic, 0, int(sites.allowed.sum()))
        self._stake = problem.stake or float(sites.cost.max()) or 1.0
        self._unit = self._stake / (flows.sum() or 1.0)
        revenue = problem.revenue + (2 * self._unit if problem.beta else 0.0)
        access = legs.collect, legs.deliver.T
        self._insertions = Insertions(flows[None], revenue[None], access, self._unit, work)
        self._scores: dict[bytes, float] = {}

    def first(self) -> Plan:
        size, none = self.problem.size, np.zeros((0, 0), bool)
        nothing = Plan(np.zeros(0, int), none, none.reshape(size, 0), 0.0, np.zeros(size))
        return self._with_hubs(nothing, np.flatnonzero(self.problem.sites.required))

    def estimates(self, point: Plan, old: int, candidates: Indices) -> Vector:
        """As if edges and served nodes cost nothing."""
        hubs, transfer = point.hubs[point.hubs != old], self.problem.legs.transfer
        direct = with_all_links(transfer, hubs, candidates)
        paths, there, back = (np.minimum(each, FAR * self._unit) for each in direct)
        costs = self._insertions.costs(hubs, candidates, (paths, there, back))
        self.work.left -= 15 * CALL
        return costs + np.append(self.problem.sites.cost[candidates], 0)

    def effort(self, hubs: int) -> float:
        return self._insertions.effort(hubs)

    def trial(self, point: Plan, moves: list[Move], enough: float | None) -> Plan | None:
        hubs = after(point.hubs, moves)
        if enough is not None and self._scores.get(hubs.tobytes(), np.inf) <= enough:
            return None
        plan = self._with_hubs(point, hubs)
        self._scores[hubs.tobytes()] = plan.score
        return plan

    def completed(self, point: Plan, *, exactly: bool) -> Plan:
        """With its hub edges searched, and its reward or its prices."""
        for k, l in self._hub_edges(point):
            links = point.links.copy()
            links[k, l] = links[l, k] = not links[k, l]
            other = point._replace(links=links)
            point = _better(point, self._designed(other) if exactly else self._settled(other))
        for factor in FACTORS if self.problem.beta else ():
            while not self.work.is_spent:
                other = self._designed(point._replace(reward=point.reward * factor))
                if (point := _better(point, other)) is not other:
                    break
        point = self._repriced(point, 3 * PRICINGS)
        self.offer(point)
        return point

    def offer(self, point: Plan) -> None:
        if point.settled:
            self.incumbent.offer(point.score, point.settled)

    def _hub_edges(self, plan: Plan) -> Iterator[tuple[int, int]]:
        costs = self.problem.link_cost[plan.hubs[:, None], plan.hubs]
        for k, l in np.argwhere(np.triu((costs > 0) & (costs < np.inf), 1)):
            if not self.work.is_spent:
                yield k, l

    def _with_hubs(self, parent: Plan, hubs: Indices) -> Plan:
        """New hubs get every hub edge. Nodes that are left without an edge start at the nearest."""
        problem, is_same = self.problem, parent.hubs[:, None] == hubs
        links = ~(is_same.T @ ~parent.links @ is_same) & (
            problem.link_cost[hubs[:, None], hubs] < np.inf
        )
        np.fill_diagonal(links, True)
        uses, is_possible = parent.uses @ is_same, problem.access_cost[:, hubs] < np.inf
        if len(hubs):
            nearest = np.where(is_possible, self.candidates.distances[:, hubs], np.inf).argmin(
                axis=1
            )
            is_moved = ~uses.any(axis=1) | ~is_same.any(axis=0)[nearest]
            uses[is_moved, nearest[is_moved]] = True
            uses &= is_possible & (problem.served_cost < np.inf)[:, None]
            uses[hubs, np.arange(len(hubs))] = True
        return self._repriced(
            self._designed(Plan(hubs, links, uses, parent.reward, parent.prices)), PRICINGS
        )

    def _designed(self, plan: Plan) -> Plan:
        """With its access edges searched, and as much reward as the commitment takes."""
        problem, edges, reward = self.problem, self._edges(plan), plan.reward
        levels = np.array([problem.demand_levels, problem.price_levels])
        unserved = FAR * self._stake if problem.model == "po2" else 0.0
        for _ in range(DOUBLINGS):
            rewards = problem.commitment * (reward * self._stake)
            demand = Demand(problem.flows, problem.revenue, rewards, levels, unserved)
            sweeps = reconnect(demand, edges, uses := plan.uses.copy())
            self.work.left -= sweeps * problem.flows.size * (6 + len(plan.hubs) * (2 + levels.size))
            found = self._settled(plan._replace(uses=uses, reward=reward))
            if found.settled or not len(plan.hubs) or not problem.beta or self.work.control.expired:
                break
            reward = 2 * reward or FIRST_REWARD
        return found

    def _repriced(self, plan: Plan, steps: int) -> Plan:
        best = plan
        for done in range(0 if self.problem.capacity is None else steps):
            if not plan.settled or self.work.is_spent:
                break
            prices = plan.prices + STEP * self._unit / (1 + done) * plan.settled.excess
            plan = self._designed(plan._replace(uses=best.uses, prices=prices.clip(0)))
            best = _better(best, plan)
        return best

    def _settled(self, plan: Plan) -> Plan:
        problem = self.problem
        self.work.left -= 30 * CALL + problem.flows.size * (50 + 15 * len(problem.demand_levels))
        return plan._replace(settled=settle(problem, self._edges(plan), plan.uses))

    def _edges(self, plan: Plan) -> Edges:
        problem, legs, hubs = self.problem, self.problem.legs, plan.hubs
        cost, served_cost = problem.access_cost.take(hubs, axis=1), problem.served_cost.copy()
        at_hub, at_end = plan.prices[hubs], plan.prices[:, None].copy()
        cost[hubs, np.arange(len(hubs))] = served_cost[hubs] = at_end[hubs] = 0.0
        transfer = legs.transfer[hubs[:, None], hubs] + at_hub - np.diag(at_hub)
        collect, deliver = (
            each.take(hubs, axis=1) + at_end for each in (legs.collect, legs.deliver.T)
        )
        transfer[~plan.links] = np.inf
        return Edges(hubs, transfer, collect + at_hub, deliver, cost, served_cost)


def search_hubs(
    problem: ServiceProblem, best: Incumbent[Settled], effort: float, patience: float
) -> None:
    trials = Trials(problem, best, WorkLimit(best.control, effort))
    search = HubSearch(trials, problem.settings.seed)
    search.keep(first := trials.first())
    search.keep(search.descend(first))
    search.improve(patience)


def _better(plan: Plan, other: Plan) -> Plan:
    return other if other.score > plan.score else plan
