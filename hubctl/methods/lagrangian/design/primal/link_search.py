"""Local search over the links of one set of hubs, and over their levels."""

import heapq
import math

import numpy as np

from hubctl.core.arrays import IndexMatrix, LevelMatrix
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan, score_of
from hubctl.methods.lagrangian.design.primal.allocation import reallocated
from hubctl.methods.lagrangian.design.primal.likely_links import likeliest

SWAPS = 3  # of the most useful missing links, so many are tried in place of a present one
BATCH = 64  # changes that are tried between looks at the work that is left

Change = list[int]  # a link's two ends, and its new level


class LinkSearch:
    def __init__(self, hub_set: HubSet) -> None:
        self.hub_set, self.problem, self.work = hub_set, hub_set.problem, hub_set.work
        self._is_owed = self.problem.open_links[hub_set.among]
        self._may_drop = ~self._is_owed & ((hub_set.link_cost[1] > 0) | self.problem.counts_links)

    def allowed(self, links: LevelMatrix) -> LevelMatrix:
        """The nearest links that are possible, with those that are owed or do no harm."""
        return np.minimum(np.maximum(links, ~self._may_drop), self.hub_set.top).astype(np.int8)

    def roughly_improved(self, plan: Plan, *, swaps: int = SWAPS) -> Plan:
        """On a large network, by a search on merged nodes; otherwise the same as `improved`."""
        hub_set = self.hub_set
        if not self.problem.chooses_links or not (coarse := hub_set.coarse(plan.uses)):
            return self.improved(plan, swaps=swaps)
        start = coarse.plan(plan.links, plan.uses)
        links = LinkSearch(coarse).improved(start, reallocates=False, swaps=swaps).links
        found = self.with_link_count(reallocated(hub_set, links, plan.uses))
        return found if self._excess(plan) else max(found, plan, key=score_of)

    def improved(self, plan: Plan, *, reallocates: bool = True, swaps: int = SWAPS) -> Plan:
        """A local optimum. Unlike the plan given, it has the right number of links, if it can."""
        hub_set = self.hub_set
        if plan.score == -math.inf:
            links = np.maximum(plan.links, hub_set.plain_links)
            plan = (
                reallocated(hub_set, links, plan.uses)
                if reallocates
                else hub_set.plan(links, plan.uses)
            )
        plan = self.with_link_count(plan)
        while self.problem.chooses_links and not self.work.is_spent and plan.score > -math.inf:
            better = self._after_each(plan, self._retyped(plan))
            if not self.problem.counts_links:
                better = self._after_each(better, self._dropped(better))
                better = self._after_each(better, self._likely(better))
            better = self._after_swap(plan, swaps) if better is plan else better
            if better.score <= plan.score:
                break
            moved = reallocated(hub_set, better.links, better.uses) if reallocates else better
            plan = max(better, moved, key=score_of)
        return plan

    def with_link_count(self, plan: Plan) -> Plan:
        """Add or drop links greedily. A link's worth is only looked at again when it leads."""
        if not (excess := self._excess(plan)):
            return plan
        changes = self._dropped(plan) if excess > 0 else self._added(plan)
        waiting = [(-math.inf, change) for change in changes[changes[:, 2] <= 1].tolist()]
        if len(waiting) < abs(excess):
            return plan._replace(score=-math.inf, violation=math.inf)
        for _ in range(abs(excess)):
            while True:
                trial = self._changed(plan, change := heapq.heappop(waiting)[1])
                loss = math.inf if trial.score == -math.inf else plan.score - trial.score
                is_hurried = loss < math.inf and self.work.control.expired
                if not waiting or loss <= waiting[0][0] or is_hurried:
                    break
                heapq.heappush(waiting, (loss, change))
            plan = trial
        return plan

    def _excess(self, plan: Plan) -> int:
        if not self.problem.counts_links:
            return 0
        links = int(np.count_nonzero(plan.links)) // (1 + self.problem.two_way)
        return links - (self.problem.link_count or 0)

    def _after_each(self, plan: Plan, changes: IndexMatrix) -> Plan:
        start = plan.score
        for score, change in self._ranked(plan, changes):
            if score <= start or self.work.control.expired:
                break
            plan = max(plan, self._changed(plan, change), key=score_of)
        return plan

    def _after_swap(self, plan: Plan, swaps: int) -> Plan:
        for _, added in self._ranked(plan, self._likely(plan))[:swaps] if swaps else ():
            more = self._changed(plan, added)
            for score, dropped in self._ranked(more, self._dropped(plan))[:1]:
                if score > plan.score:
                    return max(plan, self._changed(more, dropped), key=score_of)
        return plan

    def _ranked(self, plan: Plan, changes: IndexMatrix) -> list[tuple[float, Change]]:
        """With their scores, best first. Only some, if the work runs out."""
        scores: list[float] = []
        while len(scores) < len(changes) and not self.work.is_spent:
            scores += self.hub_set.scores(plan, changes[len(scores) :][:BATCH]).tolist()
        return sorted(zip(scores, changes.tolist(), strict=False), reverse=True)

    def _dropped(self, plan: Plan) -> IndexMatrix:
        return self._listed(((plan.links > 0) & self._may_drop)[:, :, None])

    def _added(self, plan: Plan) -> IndexMatrix:
        return self._listed(self._other_levels(plan) & (plan.links == 0)[:, :, None])

    def _likely(self, plan: Plan) -> IndexMatrix:
        missing = likeliest(self.hub_set, plan.links, (plan.links == 0) & (self.hub_set.top > 0))
        return self._listed(self._other_levels(plan) & missing[:, :, None])

    def _retyped(self, plan: Plan) -> IndexMatrix:
        return self._listed(self._other_levels(plan) & (plan.links > 0)[:, :, None])

    def _other_levels(self, plan: Plan) -> np.ndarray:
        levels = np.arange(len(self.hub_set.link_cost))
        return (
            (levels > 0)
            & (levels <= self.hub_set.top[:, :, None])
            & (levels != plan.links[:, :, None])
        )

    def _listed(self, by_link_and_level: np.ndarray) -> IndexMatrix:
        changes = np.argwhere(by_link_and_level)
        return np.ascontiguousarray(
            changes[(changes[:, 0] < changes[:, 1]) | (not self.problem.two_way)]
        )

    def _changed(self, plan: Plan, change: Change) -> Plan:
        (k, l, level), links = change, plan.links.copy()
        links[k, l] = level
        if self.problem.two_way:
            links[l, k] = level
        return self.hub_set.plan(links, plan.uses)
