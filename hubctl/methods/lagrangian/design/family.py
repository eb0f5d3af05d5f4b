"""Set up the search for a network design, and give it its heuristic and its leaves."""

import math
from contextlib import suppress

import numpy as np

from hubctl.core.clock import Stopped, check_clock
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian import cooling
from hubctl.methods.lagrangian.algorithm import BranchAndBound
from hubctl.methods.lagrangian.design.enumeration.enumerator import Enumerator
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.simple_bound import bound_without_multipliers
from hubctl.methods.lagrangian.design.grouped.multiple.relaxation import MultipleRelaxation
from hubctl.methods.lagrangian.design.grouped.single.relaxation import SingleRelaxation
from hubctl.methods.lagrangian.design.kernels import prepare_kernels
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.pairwise.warm_up import warm_up
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import completed_allocation
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.submip import SubMips
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.design.tree.root import root_domain
from hubctl.methods.lagrangian.family import Progress
from hubctl.methods.local_search.work import WorkLimit, round_effort
from hubctl.models.common.base import Measures
from hubctl.models.design.parts.resources import Kind

DIVES = 0.1  # their share of the work, where local search is of little use
START = 20  # rounds, whose share of work local search gets before the first
QUICK = 5e8  # the effort of bounds up to which rounding and one descent are search enough
PATIENCE = 0.4  # beyond that, the failed restarts for each hub


class DesignFamily:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan]) -> None:
        prepare_kernels(problem)
        self.problem = problem
        self.incumbent = incumbent
        self.unit = float(min(np.abs(problem.sites.cost[problem.sites.allowed]), default=0.0))
        self.dives = DIVES if _defeats_local_search(problem) else 0.0
        self.work = WorkLimit(incumbent.control)
        self.heuristic = Heuristic(problem, incumbent, self.work)
        self.sub_mips = SubMips(problem, incumbent, self.work)
        self.enumerator = Enumerator(incumbent) if problem.enumerates else None
        self._effort = 0.0  # of all bounds

    def search(self, search: BranchAndBound[Node] | None = None) -> Measures:
        """Search all networks, and return the statistics."""
        problem, incumbent = self.problem, self.incumbent
        search = search or BranchAndBound(self, incumbent)
        incumbent.cutoff = max(incumbent.cutoff, problem.scales.least_profit)
        if whole := root_domain(problem):
            effort = START * round_effort(len(problem.pairs.flow), len(whole.hubs))
            self.work.earn(effort)
            self.heuristic.start()
            hubs, paid = problem.sites.candidates, problem.least_hub_cost
            incumbent.tighten(bound_without_multipliers(problem, hubs, paid))
            if incumbent.bound > incumbent.cutoff:
                self._search_on(effort)
            if root := self._root(whole, search.gap(incumbent.bound)):
                search.run(root)
        by_kind = search.pseudo_costs.nodes_by_kind
        below_hubs = sum(count for kind, count in by_kind.items() if kind > 0)
        return {
            "hub_nodes": search.nodes - below_hubs,
            "hub_sets": len(self.heuristic.trials.visited),
            "link_nodes": below_hubs,
            "rounds": search.evaluations * DesignRelaxation.step_rule.rounds,
        }

    def round(self, relaxation: Node, progress: Progress) -> None:
        effort = relaxation.step_rule.rounds * relaxation.effort
        self.work.earn(effort)
        self.sub_mips.record(relaxation.domain, effort)
        if self.enumerator:
            self.enumerator.earn(effort, progress)
        self.heuristic.round(relaxation.domain, relaxation.values, relaxation.prices)
        self._search_on(effort)

    def finish(self, relaxation: Node) -> float:
        if relaxation.is_settled or relaxation.is_small:
            self._offer_its_networks(relaxation)
            return -math.inf  # all of it is accounted for
        domain = relaxation.domain
        if not domain.free_hubs.any():
            # Where many sets of links tie, the best multipliers are zero, which they reach slowly.
            bound = bound_without_multipliers(self.problem, domain.hubs, domain.least_fixed_cost())
            if bound <= self.incumbent.cutoff:
                return bound
        if self.enumerator and (bound := self.enumerator.bound(relaxation)) < math.inf:
            return bound
        return self.sub_mips.bound(domain)

    def _offer_its_networks(self, node: Node) -> None:
        """Branch without bounds."""
        if node.is_settled:
            self._offer_its_network(node)
            return
        for is_up in (True, False):
            check_clock(self.incumbent.control)
            child = node.copy()
            if child.decide(int(node.free.argmax()), is_up):
                self._offer_its_networks(child)

    def _offer_its_network(self, leaf: Node) -> None:
        problem, domain, incumbent = self.problem, leaf.domain, self.incumbent
        hub_set = HubSet(problem, domain.hubs, self.work, leaf.prices)
        is_allocated = np.zeros((problem.size, len(domain.hubs)), bool)
        if problem.limits_allocation:
            is_allocated = domain.blocks(domain.states).allocations == OPEN
        plan = hub_set.plan(domain.linked(OPEN), completed_allocation(hub_set, is_allocated))
        if not plan.violation and plan.score > incumbent.value:
            plan = LinkSearch(hub_set).with_link_count(plan)
        if plan.violation or plan.score <= incumbent.value:
            return
        if problem.couples_pairs:
            Router(hub_set, plan, leaf.prices).offer_the_best(incumbent)
        else:
            incumbent.offer(plan.score, plan)

    def _search_on(self, effort: float) -> None:
        """The longer the bounds take, the more restarts are worth trying."""
        self._effort += effort
        if self._effort > QUICK:
            self.heuristic.search.improve(PATIENCE * math.sqrt(self._effort / QUICK))

    def _root(self, whole: Domain, gap: float) -> Node | None:
        problem, incumbent = self.problem, self.incumbent
        if problem.groups_nodes:
            kind = SingleRelaxation if problem.limits_allocation else MultipleRelaxation
            grouped = kind(whole, incumbent.control)
            none = np.zeros(len(whole.states), bool)
            return grouped if grouped.restrict(none, none) else None  # each node needs some hub
        width = 2 * len(whole.hubs) if problem.is_limited else len(whole.hubs)
        root = DesignRelaxation(whole, Batches(problem.pairs, width, incumbent.control), gap)
        if problem.chooses_links and incumbent.bound > incumbent.cutoff:
            with suppress(Stopped):
                warm_up(root, cooling.FIRST * gap, incumbent.control)
        return root


def _defeats_local_search(problem: Presolved) -> bool:
    """Whether the moves see too little of the rules, so that dives are needed."""
    rows = problem.side_rows
    has_hard_rows = rows.mentions(Kind.ALLOCATION) or rows.calls_for(Kind.LINK, Kind.LINK_TYPE)
    return problem.couples_pairs or has_hard_rows
