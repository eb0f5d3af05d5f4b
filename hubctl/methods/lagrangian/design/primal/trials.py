"""From a sketch to a network that is costed with every option, and offered if it is the best."""

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.costing import at_levels
from hubctl.methods.lagrangian.design.flows import Router
from hubctl.methods.lagrangian.design.hub_set import HubSet, Plan, Prices, score_of
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import Sketch
from hubctl.methods.lagrangian.design.work import CALL, WorkLimit
from hubctl.network.arrays import Indices, Matrix


class Trials:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem, self.incumbent, self.work = problem, incumbent, work
        self.prices: Prices | None = None
        self.visited: set[bytes] = set()  # hub sets
        self._tried: set[int] = set()
        self._scores: dict[int, float] = {}  # of sketches
        # Then a score is only a bound, and it takes an LP to tell what a network earns.
        self.needs_lp = problem.couples_pairs and not problem.follows_loads

    def hub_set(self, hubs: Indices) -> HubSet:
        self.visited.add(hubs.tobytes())
        self.work.left -= 15 * CALL
        return HubSet(self.problem, hubs, self.work, self.prices if self.needs_lp else None)

    def is_new(self, *parts: np.ndarray) -> bool:
        key = _key(*parts)
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def fresh(self, sketch: Sketch, enough: float) -> Plan | None:
        """None if it is known not to score `enough`."""
        key = _key(sketch.hubs, sketch.links)
        if self._scores.get(key, np.inf) <= enough:
            return None
        plan = self.designed(sketch, enough)
        self._scores[key] = plan.score
        return plan

    def designed(self, sketch: Sketch, enough: float = -np.inf) -> Plan:
        search = LinkSearch(hub_set := self.hub_set(sketch.hubs))
        plan = reallocated(hub_set, search.allowed(sketch.links), allocate(hub_set, sketch.liking))
        plan = (
            search.with_link_count(plan)
            if sketch.is_linked
            else search.roughly_improved(plan, swaps=0)
        )
        return self._routed(hub_set, plan, enough) if self.needs_lp else plan

    def completed(self, plan: Plan, *, exactly: bool = False) -> Plan:
        """With its links searched."""
        hub_set = self.hub_set(plan.hubs)
        if self.problem.chooses_links:
            search = LinkSearch(hub_set)
            better = (search.improved if exactly else search.roughly_improved)(
                hub_set.plan(plan.links, plan.uses) if self.needs_lp else plan
            )
            better = self._routed(hub_set, better, plan.score) if self.needs_lp else better
            plan = max(better, plan, key=score_of) if self.needs_lp else better
        if not self.problem.follows_loads:  # else each would take an LP
            self.offer(hub_set, plan)
        return plan

    def offer(self, hub_set: HubSet, plan: Plan | None) -> None:
        """Its number of links must be right."""
        problem, incumbent = self.problem, self.incumbent
        if not plan or plan.breach or (plan.score <= incumbent.value and not problem.follows_loads):
            return
        if not problem.fewest_hubs <= len(plan.hubs) <= problem.most_hubs:
            return
        if problem.couples_pairs and plan.shipments is None:
            is_new = self.is_new(plan.hubs, plan.uses, plan.links)
            plan = Router(hub_set, plan, self.prices).rounded(incumbent.cutoff) if is_new else None
        if plan:
            incumbent.offer(plan.score, plan)

    def paths(self, plan: Plan) -> Matrix:
        levels = self.problem.levels.transfer[:, plan.hubs[:, None], plan.hubs]
        transfer = at_levels(np.ascontiguousarray(levels), np.maximum(plan.links - 1, 0))
        return link_paths(transfer, plan.links > 0, self.problem.needs_transit)

    def link_costs(self, plan: Plan) -> float:
        steps = self.problem.levels.cost[:, plan.hubs[:, None], plan.hubs]
        is_built = np.arange(len(steps))[:, None, None] < plan.links
        return steps[is_built].sum() / (1 + self.problem.two_way)

    def _routed(self, hub_set: HubSet, plan: Plan, enough: float) -> Plan:
        """With its true score. One that cannot be `enough` counts as a breach, to spare its LP."""
        if not plan.breach and plan.score > enough:
            router = Router(hub_set, plan, self.prices)
            if routed := router.rounded(max(enough, self.problem.floor)):
                self.prices = router.by_node(router.prices)
                return routed
        return plan._replace(score=plan.score - self.problem.penalty, breach=plan.breach + 1)


def _key(*parts: np.ndarray) -> int:
    return hash(tuple(part.tobytes() for part in parts))
