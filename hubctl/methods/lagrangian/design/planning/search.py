"""The search for a case with planning options."""

import math
from dataclasses import replace
from itertools import chain

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.planning.hub_sets import HubSets
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.primal import Primal, hubs_of
from hubctl.methods.lagrangian.design.planning.relaxation import relaxed
from hubctl.methods.lagrangian.design.planning.tree import RelaxedTree
from hubctl.methods.lagrangian.design.planning.tuning import tuned
from hubctl.methods.lagrangian.design.primal.alone import search_alone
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
        self.multipliers, self.relaxation, self.leader, _ = tuned(problem, control)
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
        refined = relaxed(self.problem, self.multipliers, refine=True)
        is_tighter = not refined.refinements.are_none or refined.couples_pairs
        if self.leader and not (self.networks.gains_by_loading and self.best.plan):
            self.hub_sets.try_early(hubs_of(self.leader))
        tree = RelaxedTree(refined if is_tighter else self.relaxation, self.primal, self.hub_sets)
        self.statistics = tree.family.search(tree)
        left_open = min(tree.incumbent.left_open, tree.incumbent.bound)
        if left_open > tree.least_profit:
            self.best.leave_open(left_open)
        self.hub_sets.work_down_to(self.best.left_open if self.control.expired else -math.inf)
