"""Set up the search for a network design, and give it its heuristic and its leaves."""

import math
from collections.abc import Callable
from contextlib import suppress

from hubctl.core.clock import Stopped
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian import cooling
from hubctl.methods.lagrangian.algorithm import BranchAndBound
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import (
    HubSet,
    Plan,
    bound_without_multipliers,
)
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.pairwise.warm_up import warm_up
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.submip import SubMips
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.design.tree.root import root_domain
from hubctl.methods.lagrangian.family import Progress
from hubctl.methods.local_search.work import WorkLimit, round_effort
from hubctl.models.common.base import Measures

DIVES = 0.1  # where pairs are coupled, as local search is of little use there
START = 20  # rounds, whose share of work local search gets before the first
QUICK = 5e8  # the effort of bounds up to which rounding and one descent are search enough
PATIENCE = 0.4  # then, the failed restarts for each hub


def grouped_relaxation() -> Callable[[Domain, Control], Node]:
    """It is imported on first use, since that compiles its kernels."""
    from hubctl.methods.lagrangian.design.grouped.relaxation import GroupedRelaxation

    return GroupedRelaxation


class DesignFamily:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan]) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.unit = float(min(problem.sites.cost[problem.sites.allowed], default=0.0))
        self.dives = DIVES if problem.couples_pairs else 0.0
        self.work = WorkLimit(incumbent.control)
        self.heuristic = Heuristic(problem, incumbent, self.work)
        self._effort = 0.0  # of all bounds
        self.sub_mips = SubMips(problem, incumbent, self.work)

    def search(self, search: BranchAndBound[Node] | None = None) -> Measures:
        """Returns its statistics."""
        problem, incumbent = self.problem, self.incumbent
        search = search or BranchAndBound(self, incumbent)
        incumbent.cutoff = problem.floor
        if whole := root_domain(problem):
            self.work.earn(effort := START * round_effort(len(problem.pairs.flow), len(whole.hubs)))
            self.heuristic.start()
            self._search_on(effort)
            incumbent.tighten(
                bound_without_multipliers(
                    problem, problem.sites.candidates, problem.sites.required_cost
                )
            )
            if root := self._root(whole, search.gap(incumbent.bound)):
                search.run(root)
        below_hubs = sum(
            count for kind, count in search.pseudo_costs.nodes_by_kind.items() if kind > 0
        )
        return {
            "hub_nodes": search.nodes - below_hubs,
            "hub_sets": len(self.heuristic.trials.visited),
            "link_nodes": below_hubs,
            "rounds": search.evaluations * DesignRelaxation.step_rule.rounds,
        }

    def round(self, relaxation: Node, progress: Progress) -> None:
        self.work.earn(effort := relaxation.step_rule.rounds * relaxation.effort)
        if self.problem.couples_pairs:
            self.sub_mips.record(relaxation.domain, effort)
        self.heuristic.round(relaxation.domain, relaxation.values, relaxation.prices)
        self._search_on(effort)

    def finish(self, relaxation: Node) -> float:
        problem, domain, incumbent = self.problem, relaxation.domain, self.incumbent
        if not relaxation.is_settled:
            if (bound := self._bound_without_multipliers(domain)) <= incumbent.cutoff:
                return bound
            return self.sub_mips.bound(domain) if problem.couples_pairs else math.inf
        prices = relaxation.prices
        hub_set = HubSet(problem, domain.hubs, self.work, prices)
        is_allocated = domain.blocks(domain.states).allocations == OPEN
        plan = hub_set.plan(
            domain.linked(OPEN),
            allocate(hub_set, is_allocated if problem.limits_allocation else 0.0),
        )
        if not plan.violation and plan.score > incumbent.value:
            plan = LinkSearch(hub_set).with_link_count(plan)
        if plan.violation or plan.score <= incumbent.value:
            return -math.inf
        if problem.couples_pairs:
            Router(hub_set, plan, prices).offer_the_best(incumbent)
        else:
            incumbent.offer(plan.score, plan)
        return -math.inf  # all of it is accounted for

    def _bound_without_multipliers(self, domain: Domain) -> float:
        """Where many sets of links tie, the best multipliers are zero, which they reach slowly."""
        if domain.blocks(domain.free).hubs.any():
            return math.inf
        return bound_without_multipliers(self.problem, domain.hubs, domain.least_investment())

    def _search_on(self, effort: float) -> None:
        """The longer the bounds take, the more restarts are worth trying."""
        self._effort += effort
        if self._effort > QUICK:
            self.heuristic.search.improve(PATIENCE * math.sqrt(self._effort / QUICK))

    def _root(self, whole: Domain, gap: float) -> Node | None:
        problem, incumbent = self.problem, self.incumbent
        if problem.is_quadratic_assignment:
            grouped, none = grouped_relaxation()(whole, incumbent.control), whole.free & False
            return grouped if grouped.restrict(none, none) else None  # each node needs some hub
        work = len(whole.hubs) * (1 + problem.is_limited)
        root = DesignRelaxation(whole, Batches(problem.pairs, work, incumbent.control), gap)
        if problem.chooses_links and incumbent.bound > incumbent.cutoff:
            with suppress(Stopped):
                warm_up(root, cooling.FIRST * gap, incumbent.control)
        return root
