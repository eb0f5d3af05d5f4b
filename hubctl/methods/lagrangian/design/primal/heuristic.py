"""Good networks, from greed, rounding and local search. No proof depends on them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.domain import Domain
from hubctl.methods.lagrangian.design.flows import Router
from hubctl.methods.lagrangian.design.hub_set import HubSet, Plan, Prices
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.greedy import greedy_hubs
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.rounding import round_values
from hubctl.methods.lagrangian.design.work import CALL, WorkLimit, round_effort
from hubctl.network.arrays import Indices, LevelMatrix, Vector

NEIGHBOURS = 4  # the nearest likely hubs, to which an open one may move
FINALISTS = 2  # for each number of hubs, the moves whose links are searched too


class Heuristic:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self.visited: set[bytes] = set()  # hub sets
        self._tried: set[int] = set()
        self._prices: Prices | None = None
        self._turn = 0

    def start(self) -> None:
        """A greedy network, and then a better one."""
        problem = self.problem
        self.work.earn(10 * round_effort(problem.flows.size, problem.size))
        hub_set = self._visit(greedy_hubs(problem, self.work.control))
        search = LinkSearch(hub_set)
        plan = search.with_link_count(reallocated(hub_set, hub_set.plain_links, allocate(hub_set)))
        self._offer(hub_set, plan)
        self._offer(hub_set, plan := search.improved(plan))
        if self.incumbent.plan is None:
            self._descend(plan, problem.sites.candidates)

    def round(self, domain: Domain, values: Vector, prices: Prices | None) -> None:
        """The networks nearest to these values of the resources, and local search from them."""
        self._prices = prices
        for rounded in round_values(domain, values):
            hub_set = self._visit(rounded.hubs)
            search, uses = LinkSearch(hub_set), allocate(hub_set, rounded.liking)
            links = search.allowed(rounded.links)
            if not self._is_new(rounded.hubs, links, uses):
                continue
            if prices and self.problem.follows_loads:
                self._offer(hub_set, search.with_link_count(hub_set.plan(links, uses)))
            elif prices:
                self._round_at_prices(search, hub_set.plan(links, uses))
                continue
            self._offer(hub_set, plan := search.improved(reallocated(hub_set, links, uses)))
            likely = domain.hubs[
                np.argsort(-domain.parts(values).hubs)[: 3 * len(rounded.hubs) + 3]
            ]
            self._descend(plan, likely)
            if best := self.incumbent.plan:
                self._descend(
                    self._visit(best.hubs).plan(best.links, best.uses) if prices else best, likely
                )

    def _round_at_prices(self, search: LinkSearch, plan: Plan) -> None:
        """At fixed prices, moving hubs or nodes would only tip the loads the other way."""
        hub_set = search.hub_set
        if plan.breach or not self.problem.has_capacities:
            plan = reallocated(hub_set, plan.links, plan.uses)
        self._offer(hub_set, plan := search.with_link_count(plan))
        self._offer(hub_set, search.improved(plan, reallocates=not self.problem.has_capacities))

    def _is_new(self, *parts: np.ndarray) -> bool:
        key = hash(tuple(part.tobytes() for part in parts))
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def _visit(self, hubs: Indices) -> HubSet:
        self.visited.add(hubs.tobytes())
        self.work.left -= 15 * CALL
        return HubSet(
            self.problem, hubs, self.work, None if self.problem.follows_loads else self._prices
        )

    def _offer(self, hub_set: HubSet, plan: Plan | None) -> None:
        """Its number of links must be right."""
        problem, incumbent = self.problem, self.incumbent
        if not plan or plan.breach or (plan.score <= incumbent.value and not problem.follows_loads):
            return
        if not problem.fewest_hubs <= len(plan.hubs) <= problem.most_hubs:
            return
        if problem.couples_pairs:
            is_new = self._is_new(plan.hubs, plan.uses, plan.links)
            plan = Router(hub_set, plan, self._prices).rounded(incumbent.cutoff) if is_new else None
        if plan:
            incumbent.offer(plan.score, plan)

    def _descend(self, plan: Plan, likely: Indices) -> None:
        last = None
        while better := self._better_neighbour(plan, likely):
            last, plan = better, better[1]
            if not self.problem.couples_pairs:  # else each takes an LP
                self._offer(*better)
        if last:
            self._offer(*last)

    def _better_neighbour(self, plan: Plan, likely: Indices) -> tuple[HubSet, Plan] | None:
        """The first move that gains as it is; or else one that gains with other links."""
        by_size: defaultdict[int, list[tuple[LinkSearch, Plan]]] = defaultdict(list)
        for hubs, links in self._moves(plan, likely):
            if self.work.is_spent:
                return None
            order = np.argsort(hubs)
            if hubs[order].tobytes() in self.visited:
                continue
            search = LinkSearch(hub_set := self._visit(hubs[order]))
            trial = reallocated(
                hub_set, search.allowed(links[order[:, None], order]), allocate(hub_set)
            )
            if (
                trial.score > plan.score
                and (trial := search.with_link_count(trial)).score > plan.score
            ):
                return hub_set, trial
            by_size[len(hubs)].append((search, trial))
        finalists = [(LinkSearch(self._visit(plan.hubs)), plan)] * bool(by_size)
        for trials in by_size.values():
            finalists += sorted(trials, key=lambda trial: -trial[1].score)[:FINALISTS]
        improved = [(search.hub_set, search.improved(trial)) for search, trial in finalists]
        best = max(improved, key=lambda each: each[1].score, default=None)
        return best if best and best[1].score > plan.score else None

    def _moves(self, plan: Plan, likely: Indices) -> Iterator[tuple[Indices, LevelMatrix]]:
        """Move a hub with its links, close one and bridge the gap, or open one."""
        problem, hubs, links = self.problem, plan.hubs, plan.links
        others, distance = likely[~np.isin(likely, hubs)], problem.distances
        for at in np.roll(np.flatnonzero(~problem.sites.required[hubs]), -self._turn):
            self._turn += 1  # so that the next look starts where this one ends
            for other in others[np.argsort(distance[hubs[at], others])[:NEIGHBOURS]]:
                yield np.where(hubs == hubs[at], other, hubs), links
            if len(hubs) > problem.fewest_hubs:
                kept = hubs != hubs[at]
                bridged = np.maximum(links, np.minimum.outer(links[:, at], links[at]))
                yield hubs[kept], bridged[kept][:, kept]
        for other in others[:NEIGHBOURS] if len(hubs) < problem.most_hubs else ():
            more = np.pad(links, (0, 1))
            nearest = np.argsort(distance[other, hubs])[:2]
            more[-1, nearest] = more[nearest, -1] = 1
            yield np.append(hubs, other), more
