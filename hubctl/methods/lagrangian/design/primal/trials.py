"""The networks that the search over hubs tries, costed with every part of the problem."""

from functools import partial, reduce

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation.costing import at_levels
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, Prices, score_of
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import Sketch, moved
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move
from hubctl.methods.local_search.work import CALL, WorkLimit


class DesignTrials:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self.candidates = CandidateSites(
            sites=problem.sites,
            distances=problem.distances,
            traffic=problem.outflow + problem.inflow,
            fewest_hubs=problem.fewest_hubs,
            most_hubs=problem.most_hubs,
        )
        self.estimator = Estimates(problem, work)
        self.prices: Prices | None = None
        self.visited: set[bytes] = set()  # hub sets
        # Then a score is only a bound, and it takes an LP to tell what a network earns.
        self.needs_lp = problem.couples_pairs and not problem.follows_loads
        self._tried: set[int] = set()
        self._scores: dict[int, float] = {}  # of sketches

    def hub_set(self, hubs: Indices) -> HubSet:
        self.visited.add(hubs.tobytes())
        self.work.left -= 25 * CALL
        return HubSet(self.problem, hubs, self.work, self.prices if self.needs_lp else None)

    def is_new(self, *arrays: np.ndarray) -> bool:
        """Whether these arrays come for the first time."""
        key = _key(*arrays)
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def estimates(self, point: Plan, old: int, candidates: Indices) -> Vector:
        """A further hub is taken to need as many links as the others have."""
        problem, hubs, links = self.problem, point.hubs, point.links
        by_level = np.ascontiguousarray(problem.levels.transfer[:, hubs[:, None], hubs])
        transfer = at_levels(by_level, np.maximum(links - 1, 0))
        paths = link_paths(transfer, links > 0, problem.may_transit)
        costs = self.estimator.costs(hubs, paths, hubs != old, candidates)
        steps = problem.levels.cost[:, hubs[:, None], hubs]
        is_built = np.arange(len(steps))[:, None, None] < links
        link_cost = steps[is_built].sum() / (2 if problem.two_way else 1)
        costs[:-1] += link_cost / max(len(hubs), 2)
        return costs

    def effort(self, hubs: int) -> float:
        return self.estimator.effort(hubs)

    def trial(self, point: Plan, moves: list[Move], enough: float | None) -> Plan | None:
        start = Sketch(point.hubs, point.links, point.uses)
        sketch = reduce(partial(moved, self.problem), moves, start)
        if enough is None:
            return self.designed(sketch)
        key = _key(sketch.hubs, sketch.links)
        if self._scores.get(key, np.inf) <= enough:
            return None
        plan = self.designed(sketch, enough)
        self._scores[key] = plan.score
        return plan

    def designed(self, sketch: Sketch, enough: float = -np.inf) -> Plan:
        """The sketch as a plan, with its allocations searched, and its links if they are new."""
        hub_set = self.hub_set(sketch.hubs)
        search = LinkSearch(hub_set)
        links, uses = search.allowed(sketch.links), allocate(hub_set, sketch.preference)
        plan = reallocated(hub_set, links, uses)
        if sketch.is_linked:
            plan = search.with_link_count(plan)
        else:
            plan = search.roughly_improved(plan, swaps=0)
        return self._routed(hub_set, plan, enough) if self.needs_lp else plan

    def completed(self, point: Plan, *, exactly: bool) -> Plan:
        """The plan with its links searched."""
        hub_set = self.hub_set(point.hubs)
        search = LinkSearch(hub_set)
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
        """Give the incumbent a plan if it keeps the rules. Its number of links must be right."""
        problem, incumbent = self.problem, self.incumbent
        if point.violation or not problem.fewest_hubs <= len(point.hubs) <= problem.most_hubs:
            return
        if point.score <= incumbent.value and not problem.follows_loads:
            return
        if not problem.couples_pairs or point.shipments is not None:
            incumbent.offer(point.score, point)
        elif self.is_new(point.hubs, point.uses, point.links):
            router = Router(self.hub_set(point.hubs), point, self.prices)
            if routed := router.rounded(incumbent.cutoff):
                incumbent.offer(routed.score, routed)

    def _routed(self, hub_set: HubSet, plan: Plan, enough: float) -> Plan:
        """The plan with its true score. One that cannot be `enough` is ruled out without an LP."""
        scales = self.problem.scales
        if not plan.violation and plan.score > enough:
            router = Router(hub_set, plan, self.prices)
            if routed := router.rounded(max(enough, scales.least_profit)):
                self.prices = router.by_node(router.prices)
                return routed
        return plan._replace(score=plan.score - scales.penalty, violation=plan.violation + 1)


def _key(*arrays: np.ndarray) -> int:
    return hash(tuple(array.tobytes() for array in arrays))
