"""The search for a case with planning options."""

import math
from dataclasses import replace

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.planning.hub_sets import ROUGH_GAP, HubSets
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.primal import Primal
from hubctl.methods.lagrangian.design.planning.relaxation import relaxed
from hubctl.methods.lagrangian.design.planning.single.primal import AnnealingPrimal
from hubctl.methods.lagrangian.design.planning.single.reallocating import gains_by_annealing
from hubctl.methods.lagrangian.design.planning.tree import RelaxedTree
from hubctl.methods.lagrangian.design.planning.tuning import Tuning
from hubctl.methods.lagrangian.design.primal.alone import search_alone
from hubctl.models.common.base import Measures
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import no_network

RELAXATION_SHARE = 0.8  # of the time; the rest is kept for operating its best network
OTHER_STARTS = 3  # from the other relaxations that were tried
# The plans from annealing that are operated before the tree, and without one
FIRST_LOADS = 2
LOADS_ALONE = 6


class PlanningSearch:
    def __init__(self, problem: DesignProblem, control: Control) -> None:
        self.problem = problem
        self.control = control
        self.networks = Networks(problem, control)
        self.best = self.networks.best
        self.hub_sets = HubSets(self.networks)
        self.tuning = Tuning(problem, control)
        self.multipliers, self.relaxation, self.leader = self.tuning.best
        kind = AnnealingPrimal if gains_by_annealing(problem, self.relaxation) else Primal
        self.primal = kind(self.networks, self.relaxation)
        self.statistics: Measures = {}

    def prove(self) -> Outcome:
        if self.leader:
            self.primal.try_quickly(self.leader)
        if not self.relaxation.couples_pairs:  # else a MILP is the faster way to finish
            self._solve_relaxation()
        if self._is_open and not self.primal.search_from(self._starts, FIRST_LOADS):
            if self.leader and self._is_open:
                self._try(self.leader)
                self._try_other_starts()
            if self.networks.gains_by_loading and self._is_open:
                self._try_neighbours()
        if self._is_open:
            self._list_hub_sets()
        else:
            self.best.leave_open(self.best.bound)
        return self._outcome()

    def explore(self) -> Outcome:
        """Local search alone, with no proof sought."""
        own: Incumbent[Plan] = Incumbent(self.control.quiet())
        self.statistics = search_alone(self.relaxation, own)
        self._tighten(own.bound)
        if own.plan:
            self.leader = own.plan
            self._try(own.plan)
        if self._is_open and not self.primal.search_from(self._starts, LOADS_ALONE):
            self._try_other_starts()
        self._try_neighbours()
        self.best.leave_open(self.best.bound)
        return self._outcome()

    @property
    def _is_open(self) -> bool:
        return self.best.bound > self.best.cutoff and not self.control.expired

    def _try(self, plan: Plan) -> None:
        """A MILP gets a short try at the plan's hubs, if nothing quicker comes near its promise."""
        self.primal.try_carefully(plan)
        own_best = self.networks.incumbent_of(plan.hub_set)
        falls_short = plan.score - own_best.value > ROUGH_GAP * abs(plan.score)
        if falls_short and not self.networks.gains_by_loading:
            self.hub_sets.try_roughly(plan.hub_set)

    @property
    def _starts(self) -> list[Plan]:
        plans = self.leader, *(trial.plan for trial in self.tuning.trials)
        return [plan for plan in plans if plan]

    def _try_neighbours(self) -> None:
        for plan in self.primal.neighbours(self.leader):
            self._try(plan)

    def _try_other_starts(self) -> None:
        """Others may be nearer to keeping the limits than the relaxation's best network."""
        others = {trial.plan.hub_set: trial.plan for trial in self.tuning.trials if trial.plan}
        for plan in others.values():
            if not self.control.expired:
                self.primal.try_quickly(plan)
        if not self.networks.gains_by_loading:
            for hubs in list(others)[:OTHER_STARTS]:
                self.hub_sets.try_roughly(hubs)
        if self.primal.punctual and self.leader:
            for plan in self.primal.punctual.plans_from(self.leader.hubs):
                self._try(plan)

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
        tree = RelaxedTree(refined if is_tighter else self.relaxation, self.primal, self.hub_sets)
        self.statistics = tree.family.search(tree)
        left_open = min(tree.incumbent.left_open, tree.incumbent.bound)
        if left_open > tree.least_profit:
            self.best.leave_open(left_open)
        self.hub_sets.work_down_to(self.best.left_open if self.control.expired else -math.inf)
