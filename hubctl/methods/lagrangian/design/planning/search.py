"""The search for a case with planning options."""

import math
from dataclasses import replace
from itertools import chain

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.hub_tree import HubTree
from hubctl.methods.lagrangian.design.planning.hub_sets import HubSets
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.primal import Primal, hubs_of
from hubctl.methods.lagrangian.design.planning.tuning import tuned
from hubctl.methods.lagrangian.design.primal.alone import search_alone
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.models.common.base import Measures
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network

RELAXATION_SHARE = 0.8  # of the time; the rest is kept for operating its best network
# The most that `method: heuristic` spends on the MILP of a hub set, and the gap that is enough
ROUGH_SECONDS = 2.0
ROUGH_GAP = 0.004


class PlanningSearch:
    def __init__(self, problem: DesignProblem, control: Control) -> None:
        self.problem = problem
        self.control = control
        self.networks = Networks(problem, control)
        self.best = self.networks.best
        self.hub_sets = HubSets(self.networks)
        _, self.relaxation, self.leader, _ = tuned(problem, control)
        self.primal = Primal(self.networks, self.relaxation)
        self.statistics: Measures = {}

    def prove(self) -> Outcome:
        if self.leader:
            self.primal.try_quickly(self.leader)
        if not self.relaxation.couples_pairs:  # else a MILP is the faster way to finish
            self._solve_relaxation()
        if self.leader and self.networks.gains_by_loading and self._is_open:
            self.primal.try_carefully(self.leader)
            for plan in self.primal.neighbours(self.leader):
                self.primal.try_carefully(plan)
        if self._is_open:
            self._list_hub_sets()
        else:
            self.best.leave_open(self.best.bound)
        return self._outcome()

    def explore(self) -> Outcome:
        """Local search alone. A MILP gets a short try at each hub set that quick rules fail on."""
        own: Incumbent[Plan] = Incumbent(self.control.quiet())
        self.statistics = search_alone(self.relaxation, own)
        self._tighten(own.bound)
        if own.plan:
            for plan in chain([own.plan], self.primal.neighbours(own.plan)):
                self.primal.try_carefully(plan)
                own_best = self.networks.incumbent_of(hubs_of(plan))
                is_loaded = self.networks.gains_by_loading and own_best.plan is not None
                if plan.score - own_best.value > ROUGH_GAP * abs(plan.score) and not is_loaded:
                    self.hub_sets.solve(hubs_of(plan), ROUGH_SECONDS, ROUGH_GAP)
        self.best.leave_open(self.best.bound)
        return self._outcome()

    @property
    def _is_open(self) -> bool:
        return self.best.bound > self.best.cutoff and not self.control.expired

    def _outcome(self) -> Outcome:
        self.networks.economise()
        return self.best.ranking(self.statistics, no_network(self.problem))

    def _solve_relaxation(self) -> None:
        control = replace(
            self.control.quiet().within(RELAXATION_SHARE * self.control.remaining),
            gap=self.control.gap / 2,  # so that rounding cannot undo its proof
            track=lambda _, bound: self._tighten(bound),
        )
        own: Incumbent[Plan] = Incumbent(control)
        self.statistics = DesignFamily(self.relaxation, own).search()
        own.conclude()
        self._tighten(own.bound)
        if own.plan:
            self.leader = own.plan
            self.primal.try_quickly(own.plan)

    def _tighten(self, bound: float | None) -> None:
        """A bound below the least that a network can earn shows that there is none."""
        if bound is not None:
            is_empty = bound <= self.relaxation.scales.least_profit
            self.best.tighten(-math.inf if is_empty else bound)

    def _list_hub_sets(self) -> None:
        tree = RelaxedTree(self)
        self.statistics = tree.family.search(tree)
        left_open = min(tree.incumbent.left_open, tree.incumbent.bound)
        if left_open > self.relaxation.scales.least_profit:
            self.best.leave_open(left_open)
        self.hub_sets.work_down_to(self.best.left_open if self.control.expired else -math.inf)


class Follower(Incumbent[Plan]):
    """The incumbent of a search in the relaxation, which prunes against the case's own networks."""

    def __init__(self, search: PlanningSearch) -> None:
        super().__init__(search.control.quiet())
        self.bound = search.best.bound
        self._search = search
        self.catch_up()

    def offer(self, value: float, plan: Plan) -> bool:
        """Only the relaxation's best plans are worth operating before their hub set's turn."""
        search = self._search
        if search.leader is None or value > search.leader.score:
            search.leader = plan
            search.primal.try_quickly(plan)
            self.catch_up()
        return False

    def catch_up(self) -> None:
        best = self._search.best
        self.cutoff = max(self.cutoff, best.cutoff)
        self.value = best.value
        self.plan = None if best.plan is None else self._search.leader


class RelaxedTree(HubTree):
    """Lists the hub sets in about the order of their bounds, and has each finished in its turn."""

    incumbent: Follower

    def __init__(self, search: PlanningSearch) -> None:
        follower = Follower(search)
        super().__init__(DesignFamily(search.relaxation, follower), follower)
        self._search = search

    def _explore(self, parent: Node, branch: Branch | None) -> None:
        self._search.hub_sets.work_down_to(max(self._bound, self._tree.bound))
        self.incumbent.catch_up()
        if not self.incumbent.discards(self._bound):
            super()._explore(parent, branch)

    def _on_bound(self, bound: float) -> None:
        best = self._search.best
        best.tighten(max(bound, self._search.hub_sets.bound, best.left_open))

    def _on_hub_set(self, relaxation: Node) -> None:
        search, hubs = self._search, frozenset(relaxation.domain.hubs.tolist())
        if search.relaxation.couples_pairs:
            bound = min(self._converge(relaxation, self._bound, is_root=False), default=self._bound)
        else:
            bound = self._bound_alone(relaxation)
        if not self.incumbent.discards(bound):
            search.hub_sets.add(hubs, bound)
        if search.best.plan is None and bound > self.incumbent.cutoff:
            search.hub_sets.solve(hubs)
        self.incumbent.catch_up()

    def _bound_alone(self, relaxation: Node) -> float:
        """The relaxation's optimum on the node's hubs. Its network is tried."""
        own: Incumbent[Plan] = Incumbent(self.incumbent.control)
        own.bound = self._bound
        own.cutoff = self.incumbent.cutoff
        self._search_set(relaxation, own)
        if own.plan and own.value > self.incumbent.cutoff:
            self._search.primal.try_in_passing(own.plan)
        return min(own.bound, own.left_open)
