"""Good networks, from greed, rounding and local search. No proof depends on them."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.domain import Domain
from hubctl.methods.lagrangian.design.flows import Router
from hubctl.methods.lagrangian.design.greedy import greedy_hubs
from hubctl.methods.lagrangian.design.hub_set import HubSet, Plan, profit_of
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.rounding import round_values
from hubctl.methods.lagrangian.design.work import CALL, WorkLimit
from hubctl.network.arrays import Indices, MaskMatrix, Vector

NEIGHBOURS = 4  # the nearest likely hubs, to which an open one may move
FINALISTS = 2  # for each number of hubs, the moves whose links are searched too


class Heuristic:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self.visited: set[bytes] = set()  # hub sets
        self._rounded: set[int] = set()
        self._turn = 0

    def start(self) -> None:
        """A greedy network, and then a better one."""
        problem = self.problem
        self.work.earn(10, problem.flows.size, problem.size, 0)
        hub_set = self._visit(greedy_hubs(problem, self.work.control))
        plan = hub_set.reallocated(hub_set.linkable, hub_set.allocate())
        plan = hub_set.with_link_count(plan)
        self._offer(plan)
        self._offer(hub_set.improved(plan))

    def round(self, domain: Domain, values: Vector) -> None:
        """The network nearest to these values of the resources, and local search from it."""
        problem, rounded = self.problem, round_values(domain, values)
        hub_set = self._visit(rounded.hubs)
        built, uses = hub_set.linkable & rounded.links, hub_set.allocate(rounded.liking)
        key = hash((hub_set.hubs.tobytes(), built.tobytes(), uses.tobytes()))
        if key in self._rounded:
            return
        self._rounded.add(key)
        if problem.capacity is not None:  # the local search would ignore them
            self._offer(hub_set.plan(built, uses))
            return
        plan = self._offer(hub_set.improved(hub_set.reallocated(built, uses)))
        likely = domain.hubs[np.argsort(-domain.parts(values)[0])[: 3 * len(rounded.hubs) + 3]]
        self._descend(plan, likely)
        self._descend(self.incumbent.plan or plan, likely)

    def _visit(self, hubs: Indices) -> HubSet:
        self.visited.add(hubs.tobytes())
        self.work.left -= 15 * CALL
        return HubSet(self.problem, hubs, self.work)

    def _offer(self, plan: Plan) -> Plan:
        if self.problem.capacity is not None and plan.profit > self.incumbent.value:
            plan = Router(self.problem, plan, self.work.control).route({}, -math.inf).plan
        self.incumbent.offer(plan.profit, plan)
        return plan

    def _descend(self, plan: Plan, likely: Indices) -> None:
        while better := self._better_neighbour(plan, likely):
            plan = self._offer(better)

    def _better_neighbour(self, plan: Plan, likely: Indices) -> Plan | None:
        """The first move that gains as it is; or else one that gains with other links."""
        by_size: defaultdict[int, list[tuple[Plan, HubSet]]] = defaultdict(list)
        for hubs, links in self._moves(plan, likely):
            if self.work.is_spent:
                return None
            order = np.argsort(hubs)
            if hubs[order].tobytes() in self.visited:
                continue
            hub_set = self._visit(hubs[order])
            built = links[order[:, None], order] if self.problem.chooses_links else True
            trial = hub_set.reallocated(hub_set.linkable & built, hub_set.allocate())
            if trial.profit > plan.profit:
                return hub_set.with_link_count(trial)
            by_size[len(hubs)].append((trial, hub_set))
        finalists = [(plan, HubSet(self.problem, plan.hubs, self.work))] * bool(by_size)
        for trials in by_size.values():
            finalists += sorted(trials, key=lambda trial: -trial[0].profit)[:FINALISTS]
        best = max(
            (hub_set.improved(trial) for trial, hub_set in finalists), key=profit_of, default=plan
        )
        return best if best.profit > plan.profit else None

    def _moves(self, plan: Plan, likely: Indices) -> Iterator[tuple[Indices, MaskMatrix]]:
        """Move a hub with its links, close one and bridge the gap, or open one."""
        problem, hubs, links = self.problem, plan.hubs, plan.links
        others, distance = likely[~np.isin(likely, hubs)], problem.access[0]
        for at in np.roll(np.flatnonzero(~problem.sites.required[hubs]), -self._turn):
            self._turn += 1  # so that the next look starts where this one ends
            for other in others[np.argsort(distance[hubs[at], others])[:NEIGHBOURS]]:
                yield np.where(hubs == hubs[at], other, hubs), links
            if problem.hub_count is None and len(hubs) > problem.two_way:
                kept = hubs != hubs[at]
                bridged = links | np.outer(links[:, at], links[at])
                yield hubs[kept], bridged[kept][:, kept]
        for other in others[:NEIGHBOURS] if problem.hub_count is None else ():
            more = np.pad(links, (0, 1))
            nearest = np.argsort(distance[other, hubs])[:2]
            more[-1, nearest] = more[nearest, -1] = True
            yield np.append(hubs, other), more
