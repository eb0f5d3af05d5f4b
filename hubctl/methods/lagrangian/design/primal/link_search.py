"""Local search over the links of one set of hubs, and over their levels."""

import heapq
import math

import numpy as np

from hubctl.core.arrays import IndexMatrix, LevelMatrix, MaskMatrix
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, score_of
from hubctl.methods.lagrangian.design.primal.allocation import reallocated
from hubctl.methods.lagrangian.design.primal.likely_links import likeliest

SWAPS = 3  # of the most useful missing links, so many are tried in place of a present one
BATCH = 64  # changes that are tried between looks at the work that is left

Change = list[int]  # a link's two ends, and its new level


class LinkSearch:
    def __init__(self, hub_set: HubSet) -> None:
        self.hub_set = hub_set
        self.problem = problem = hub_set.problem
        self.work = hub_set.work
        self._always_built = problem.stated.resources.links.required[hub_set.among]
        if not problem.counts_links:
            self._always_built |= problem.levels.is_for_free[0][hub_set.among]

    def allowed(self, links: LevelMatrix) -> LevelMatrix:
        """The nearest links that are possible, with those that are required or for free."""
        links = np.maximum(links, self._always_built)
        return np.minimum(links, self.hub_set.most_levels).astype(np.int8)

    def roughly_improved(self, plan: Plan, *, swaps: int = SWAPS) -> Plan:
        """On a large network, the result of a search on merged nodes; otherwise `improved`."""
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
        if plan.score == -math.inf:  # the hubs are apart
            links = np.maximum(plan.links, hub_set.plain_links)
            if reallocates:
                plan = reallocated(hub_set, links, plan.uses)
            else:
                plan = hub_set.plan(links, plan.uses)
        plan = self.with_link_count(plan)
        while self.problem.chooses_links and not self.work.is_spent and plan.score > -math.inf:
            better = self._after_a_round(plan, swaps)
            if better.score <= plan.score:
                break
            plan = better
            if reallocates:
                plan = max(plan, reallocated(hub_set, plan.links, plan.uses), key=score_of)
        return plan

    def with_link_count(self, plan: Plan) -> Plan:
        """Add or drop links greedily. A link's worth is only looked at again when it leads."""
        if not (excess := self._excess(plan)):
            return plan
        changes = self._drops(plan) if excess > 0 else self._other_levels(plan, plan.links == 0)
        waiting = [(-math.inf, change) for change in changes[changes[:, 2] <= 1].tolist()]
        if len(waiting) < abs(excess):
            return plan._replace(score=-math.inf, violation=math.inf)
        for _ in range(abs(excess)):
            plan = self._after_least_loss(plan, waiting)
        return plan

    def _after_least_loss(self, plan: Plan, waiting: list[tuple[float, Change]]) -> Plan:
        """`waiting` is a heap of changes, each with the loss that it last had."""
        while True:
            _, change = heapq.heappop(waiting)
            trial = self._changed(plan, change)
            loss = math.inf if trial.score == -math.inf else plan.score - trial.score
            is_hurried = loss < math.inf and self.work.control.expired
            if not waiting or loss <= waiting[0][0] or is_hurried:
                return trial
            heapq.heappush(waiting, (loss, change))

    def _excess(self, plan: Plan) -> int:
        """How many links it has too many."""
        if not self.problem.counts_links:
            return 0
        links = int(np.count_nonzero(plan.links)) // self.hub_set.directions
        return links - (self.problem.link_count or 0)

    def _after_a_round(self, plan: Plan, swaps: int) -> Plan:
        better = self._after_each(plan, self._other_levels(plan, plan.links > 0))
        if not self.problem.counts_links:
            better = self._after_each(better, self._drops(better))
            better = self._after_each(better, self._likely_additions(better))
        return self._after_swap(plan, swaps) if better is plan else better

    def _after_each(self, plan: Plan, changes: IndexMatrix) -> Plan:
        """Make each change that gains alone, if it still gains after the better ones."""
        start = plan.score
        for score, change in self._ranked(plan, changes):
            if score <= start or self.work.control.expired:
                break
            plan = max(plan, self._changed(plan, change), key=score_of)
        return plan

    def _after_swap(self, plan: Plan, swaps: int) -> Plan:
        if not swaps:
            return plan
        for _, added in self._ranked(plan, self._likely_additions(plan))[:swaps]:
            more = self._changed(plan, added)
            for score, dropped in self._ranked(more, self._drops(plan))[:1]:
                if score > plan.score:
                    return max(plan, self._changed(more, dropped), key=score_of)
        return plan

    def _ranked(self, plan: Plan, changes: IndexMatrix) -> list[tuple[float, Change]]:
        """The changes with their scores, best first. Only some, if the work runs out."""
        scores: list[float] = []
        while len(scores) < len(changes) and not self.work.is_spent:
            scores += self.hub_set.scores(plan, changes[len(scores) :][:BATCH]).tolist()
        return sorted(zip(scores, changes.tolist(), strict=False), reverse=True)

    def _drops(self, plan: Plan) -> IndexMatrix:
        return self._listed(((plan.links > 0) & ~self._always_built)[:, :, None])

    def _likely_additions(self, plan: Plan) -> IndexMatrix:
        return self._other_levels(plan, likeliest(self.hub_set, plan))

    def _other_levels(self, plan: Plan, links: MaskMatrix) -> IndexMatrix:
        """Each of these links at each level that it can have and has not."""
        levels = np.arange(len(self.hub_set.link_cost))
        is_possible = (levels > 0) & (levels <= self.hub_set.most_levels[:, :, None])
        return self._listed(is_possible & (levels != plan.links[:, :, None]) & links[:, :, None])

    def _listed(self, by_link_and_level: np.ndarray) -> IndexMatrix:
        changes = np.argwhere(by_link_and_level)
        if self.problem.two_way:
            changes = changes[changes[:, 0] < changes[:, 1]]
        return np.ascontiguousarray(changes)

    def _changed(self, plan: Plan, change: Change) -> Plan:
        k, l, level = change
        links = plan.links.copy()
        links[k, l] = level
        if self.problem.two_way:
            links[l, k] = level
        return self.hub_set.plan(links, plan.uses)
