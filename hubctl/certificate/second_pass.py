"""The search for the steps of a proof, once the optimum is known.

It is the Lagrangian branch and bound without a heuristic, sub-MIPs or dominance rules. The checker
keeps the books: a part is pruned or narrowed only as far as the checker draws that from a step.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hubctl.certificate import check
from hubctl.certificate.translation import Translation
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.core.errors import VerificationError
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian import cooling
from hubctl.methods.lagrangian.algorithm import Bounds, BranchAndBound
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.design.evaluation.simple_bound import bound_without_multipliers
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.pairwise.warm_up import warm_up
from hubctl.methods.lagrangian.design.tree.root import root_domain
from hubctl.methods.lagrangian.family import Dual, Progress

# Each step costs space and checking time, so the bound goes on falling unless it fixes much.
WORTH_A_STEP = 0.5  # the least share of the free resources that it fixes
WORTH_A_LAST_STEP = 0.1  # the same before a split, where both halves gain by it
ACCURACY = 0.02  # of the bound of a step that fixes, as a share of the gap


class Goal(NamedTuple):
    """What is to be proven, in profits."""

    value: float | None  # of the known network, if there is one
    bound: Fraction
    rounding: float  # the part of the bound that is set aside for rounding the multipliers


class Evaluated(DesignRelaxation):
    """A relaxation that remembers its last bound, whose multipliers it still has."""

    dual: Dual

    def evaluate(self, gap: float) -> Dual:
        self.dual = super().evaluate(gap)
        return self.dual


class Waiting(NamedTuple):
    """A part that is still to be proven, with what its parent leaves it."""

    part: check.Part
    relaxation: Evaluated | None  # None where the method sees no network, but the checker may
    bound: float
    branch: Branch | None


class NoHeuristic:
    """The primal side of a search that knows its optimum."""

    dives = 0.0
    unit = -1e3 * float(check.NO_NETWORK)  # tolls at this scale soon take a bound below that
    has_stalled = False

    def round(self, relaxation: Evaluated, progress: Progress) -> None:
        self.has_stalled = progress.has_stalled

    def finish(self, relaxation: Evaluated) -> float:
        return math.inf


class SecondPass(BranchAndBound[Evaluated]):
    """A depth-first search, in the order in which the checker will follow it."""

    family: NoHeuristic

    def __init__(self, translation: Translation, goal: Goal, control: Control) -> None:
        incumbent: Incumbent[bool] = Incumbent(control.quiet())
        if goal.value is not None:
            incumbent.offer(goal.value, True)
        incumbent.cutoff = float(goal.bound) - goal.rounding
        super().__init__(NoHeuristic(), incumbent)
        self.translation = translation
        self.posed = translation.posed
        self.goal = goal
        self.control = control
        self.steps: list[dict[str, Any]] = []
        self._part: check.Part = frozenset()  # what is left of the one at hand

    def prove(self, whole: check.Part) -> list[dict[str, Any]]:
        """The steps that leave nothing of this part. Raises Stopped once time is up."""
        waiting = [self._root(whole)]
        while waiting:
            check_clock(self.control)
            self.control.report(f"certificate: {len(self.steps)} steps, {len(waiting)} parts left")
            waiting += self._halves_left(waiting.pop())
        return self.steps

    def _root(self, whole: check.Part) -> Waiting:
        problem, sites = self.translation.problem, self.translation.problem.sites
        if not (domain := root_domain(problem)) or not len(domain.hubs):
            return Waiting(whole, None, -math.inf, None)
        bound = bound_without_multipliers(problem, sites.candidates, sites.required_cost)
        if bound <= self.incumbent.cutoff:
            return Waiting(whole, None, bound, None)
        gap = self.gap(bound)
        root = Evaluated(domain, Batches(problem.pairs, len(domain.hubs), self.control), gap)
        if problem.chooses_links:
            warm_up(root, cooling.FIRST * gap, self.control)
        self._hottest = cooling.ABOVE_ROOT * cooling.Cooling.first(root, gap).temperature
        return Waiting(whole, root, bound, None)

    def _halves_left(self, node: Waiting) -> list[Waiting]:
        """Take steps on a part until nothing is left of it, or it is split."""
        self._part = node.part
        relaxation = node.relaxation and node.relaxation.copy()
        bound = self._lower_the_bound(relaxation, node) if relaxation else -math.inf
        if not relaxation or bound == -math.inf or not self._has_choices(relaxation):
            self._take_plain_step()
            return self._split_blindly() if self._part else []
        if not relaxation.domain.free_hubs.any():
            # Where many sets of links tie, the best multipliers are zero, which they reach slowly.
            self._take_plain_step()
            if not self._has_choices(relaxation):
                return [node._replace(part=self._part, relaxation=None)] if self._part else []
        return self._branched(relaxation, max(bound, float(self.goal.bound)))

    def _lower_the_bound(self, relaxation: Evaluated, node: Waiting) -> float:
        """Move the multipliers until they stall or prune the part, and return their bound."""
        if not self._has_choices(relaxation):
            return -math.inf
        bounds = self._converge(relaxation, node.bound, is_root=node.branch is None)
        bound = min(bounds, default=node.bound)
        self.pseudo_costs.learn(node.branch, min(node.bound - bound, self.gap(node.bound)))
        if -math.inf < bound <= self.incumbent.cutoff < node.bound:
            room = float(self.goal.bound) - bound
            self._take(self.translation.step(relaxation, relaxation.dual, room / 2))
        return bound

    def _has_choices(self, relaxation: Evaluated) -> bool:
        """Restrict a relaxation to the part, and tell whether it has anything left to decide."""
        has_networks = bool(self._part) and self.translation.restrict(relaxation, self._part)
        return has_networks and bool(relaxation.free.any())

    def _take_plain_step(self) -> None:
        if self._part:
            self._take(self.translation.plain_step(self.goal.rounding))

    def _fix_variables(self, relaxation: Evaluated, bounds: Bounds) -> bool:
        """Fix by reduced costs alone, and only if that is worth a step."""
        excess = bounds.profit - self.incumbent.cutoff
        would_be_fixed = np.abs(relaxation.dual.reduced_costs[relaxation.free]) > excess
        least_share = WORTH_A_LAST_STEP if self.family.has_stalled else WORTH_A_STEP
        if would_be_fixed.mean() < least_share:
            return True
        self._take(self.translation.step(relaxation, relaxation.dual, ACCURACY * excess))
        return bool(self._part) and self.translation.restrict(relaxation, self._part)

    def _take(self, step: dict[str, Any]) -> None:
        """Put a step to the checker, and keep it if it drops a choice."""
        left = self.posed.beyond(self.goal.bound, self._part, step)
        if left != self._part:
            self.steps.append(step)
            self._part = left

    def _branched(self, relaxation: Evaluated, bound: float) -> list[Waiting]:
        down, up = sorted(self._branches(relaxation, bound), key=lambda branch: branch.is_up)
        with_it, without = self._split(self.translation.choices_if_up(relaxation.domain, up.key))
        halves = Waiting(without, relaxation, bound, down), Waiting(with_it, relaxation, bound, up)
        return [half for half in halves if half.part]

    def _split_blindly(self) -> list[Waiting]:
        """Split on the first decision that is open. Hubs come first."""
        for decision in self.posed.decisions.decisions:
            choices = [choice for choice in decision if choice in self._part]
            if len(choices) > 1:
                with_it, without = self._split(choices[:1])
                return [Waiting(half, None, -math.inf, None) for half in (without, with_it) if half]
        raise VerificationError("the search for a certificate has found a better network")

    def _split(self, choices: list[str]) -> tuple[check.Part, check.Part]:
        self.steps.append({"split": choices})
        return self.posed.split(self._part, choices)
