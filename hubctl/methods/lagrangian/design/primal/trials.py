"""The networks that the search over hubs tries, costed with every option."""

from functools import partial, reduce

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation.costing import at_levels
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan, Prices, score_of
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import Sketch, moved
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move
from hubctl.methods.local_search.work import CALL, WorkLimit


class DesignTrials:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem, self.incumbent, self.work = problem, incumbent, work
        traffic, counts = problem.outflow + problem.inflow, (problem.fewest_hubs, problem.most_hubs)
        self.candidates = CandidateSites(problem.sites, problem.distances, traffic, *counts)
        self.estimator = Estimates(problem, work)
        self.prices: Prices | None = None
        self.visited: set[bytes] = set()  # hub sets
        self._tried: set[int] = set()
        self._scores: dict[int, float] = {}  # of sketches
        # Then a score is only a bound, and it takes an LP to tell what a network earns.
        self.needs_lp = problem.couples_pairs and not problem.follows_loads

    def hub_set(self, hubs: Indices) -> HubSet:
        self.visited.add(hubs.tobytes())
        self.work.left -= 25 * CALL
        return HubSet(self.problem, hubs, self.work, self.prices if self.needs_lp else None)

    def is_new(self, *parts: np.ndarray) -> bool:
        key = _key(*parts)
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def estimates(self, point: Plan, old: int, candidates: Indices) -> Vector:
        """A further hub is taken to need as many links as the others have."""
        problem, hubs, links = self.problem, point.hubs, point.links
        transfer, steps = (each[:, hubs[:, None], hubs] for each in problem.levels[:2])
        transfer = at_levels(np.ascontiguousarray(transfer), np.maximum(links - 1, 0))
        paths = link_paths(transfer, links > 0, problem.may_transit)
        costs = self.estimator.costs(hubs, paths, hubs != old, candidates)
        spent = steps[np.arange(len(steps))[:, None, None] < links].sum() / (1 + problem.two_way)
        costs[:-1] += spent / max(len(hubs), 2)
        return costs

    def effort(self, hubs: int) -> float:
        return self.estimator.effort(hubs)

    def trial(self, point: Plan, moves: list[Move], enough: float | None) -> Plan | None:
        sketch = reduce(
            partial(moved, self.problem), moves, Sketch(point.hubs, point.links, point.uses)
        )
        if enough is None:
            return self.designed(sketch)
        if self._scores.get(key := _key(sketch.hubs, sketch.links), np.inf) <= enough:
            return None
        plan = self.designed(sketch, enough)
        self._scores[key] = plan.score
        return plan

    def designed(self, sketch: Sketch, enough: float = -np.inf) -> Plan:
        search = LinkSearch(hub_set := self.hub_set(sketch.hubs))
        plan = reallocated(
            hub_set, search.allowed(sketch.links), allocate(hub_set, sketch.preference)
        )
        plan = (
            search.with_link_count(plan)
            if sketch.is_linked
            else search.roughly_improved(plan, swaps=0)
        )
        return self._routed(hub_set, plan, enough) if self.needs_lp else plan

    def completed(self, point: Plan, *, exactly: bool) -> Plan:
        """With its links searched."""
        search = LinkSearch(hub_set := self.hub_set(point.hubs))
        improved = search.improved if exactly else search.roughly_improved
        if self.problem.chooses_links and self.needs_lp:
            better = improved(hub_set.plan(point.links, point.uses))
            point = max(point, self._routed(hub_set, better, point.score), key=score_of)
        elif self.problem.chooses_links:
            point = improved(point)
        if not self.problem.follows_loads:  # else each would take an LP
            self.offer(point)
        return point

    def offer(self, point: Plan) -> None:
        """Its number of links must be right."""
        problem, incumbent, plan = self.problem, self.incumbent, point
        if plan.violation or (plan.score <= incumbent.value and not problem.follows_loads):
            return
        if not problem.fewest_hubs <= len(plan.hubs) <= problem.most_hubs:
            return
        if not problem.couples_pairs or plan.shipments is not None:
            incumbent.offer(plan.score, plan)
        elif self.is_new(plan.hubs, plan.uses, plan.links):
            router = Router(self.hub_set(plan.hubs), plan, self.prices)
            if routed := router.rounded(incumbent.cutoff):
                incumbent.offer(routed.score, routed)

    def _routed(self, hub_set: HubSet, plan: Plan, enough: float) -> Plan:
        """With its true score. One that cannot be `enough` is ruled out, to spare its LP."""
        if not plan.violation and plan.score > enough:
            router = Router(hub_set, plan, self.prices)
            if routed := router.rounded(max(enough, self.problem.floor)):
                self.prices = router.by_node(router.prices)
                return routed
        return plan._replace(score=plan.score - self.problem.penalty, violation=plan.violation + 1)


def _key(*parts: np.ndarray) -> int:
    return hash(tuple(part.tobytes() for part in parts))
