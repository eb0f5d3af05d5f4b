"""Branch and bound on a Lagrangian relaxation, whose dual is smoothed to make it converge fast.

In the formulation with one flow for each pair, pair c may use resource e only if that is open:
x[c, e] <= v[e]. Relax these constraints with multipliers p[c, e] >= 0, which can be read as the
pairs' shares of the resource's fixed cost. The problem then falls apart. Each pair takes its best
route at its own prices, and a resource opens just if its reduced cost is negative:

    profit <= sum over c of (best route at p[c])  +  sum over e of max(0, -reduced cost[e]),
    reduced cost[e] = fixed cost[e] - sum over c of p[c, e].

That holds for any multipliers, so only `Relaxation.evaluate` has to be exact. The best ones give
the bound of the LP relaxation, which is often integral.
"""

import math
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Vector
from hubctl.core.clock import Stopped, check_clock
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.lagrangian.branching import Branch, PseudoCosts
from hubctl.methods.lagrangian.cooling import ABOVE_ROOT, STALE, Cooling
from hubctl.methods.lagrangian.family import Dual, Family, Progress, Relaxation, Step

ROUNDING = 1e-14  # the share of all the money that changes hands that is added to a bound
STORED_BYTES = (
    5e8  # the memory for waiting nodes' multipliers; beyond it, the search is depth first
)
LEAST_SCALE = 1e-3  # the least gap without an incumbent, as a multiple of the highest temperature
SUPPORT = 0.003  # the least value of a resource that a dive keeps
RESERVED_ROUNDS = 3  # the time that is kept back for a last bound, in rounds

Own = TypeVar("Own", bound=Relaxation)


def update_multipliers(relaxation: Relaxation, temperature: float, control: Control) -> None:
    """Run some rounds of the exponential method of multipliers, with momentum.

    Each pair takes every route with weight exp(profit / temperature). Its multiplier for a resource
    then moves by the step times the logarithm of its usage, so that those who lean on a resource
    most come to pay for it. Projection takes the same shift off all of a resource's multipliers.
    At rest, exp(shift / step) is the resource's value in the LP.
    """
    rule = relaxation.step_rule
    unit_temperature = rule.heat * temperature / relaxation.flow
    step = Step(
        temperature=unit_temperature, size=rule.step * unit_temperature, momentum=rule.momentum
    )
    relaxation.temperature = temperature
    started = case_clock.now()
    for done in range(rule.rounds):
        check_clock(control)
        if done > 0:
            seconds_per_round = (case_clock.now() - started) / done
            if control.remaining < RESERVED_ROUNDS * seconds_per_round:
                break
        relaxation.ascend(step)
        relaxation.project(step)


class Bounds(NamedTuple):
    """Upper bounds on the profit of a node's networks."""

    profit: float  # of all of them
    if_open: Vector  # by free resource: of those that have it
    if_closed: Vector  # by free resource: of those that lack it

    @classmethod
    def of(cls, dual: Dual) -> "Bounds":
        gains = np.maximum(-dual.reduced_costs, 0)
        losses = np.maximum(dual.reduced_costs, 0)
        profit = float(dual.value + gains.sum() + ROUNDING * dual.turnover)
        return cls(
            profit=profit,
            if_open=profit - losses - dual.opening,
            if_closed=profit - gains - dual.closing,
        )


class BranchAndBound(Generic[Own]):
    """The tree search. It leaves the best network and a bound in the incumbent, even if stopped."""

    def __init__(self, family: Family[Own], incumbent: Incumbent) -> None:
        self.family = family
        self.incumbent = incumbent
        self.pseudo_costs = PseudoCosts()
        self.nodes = 0
        self.evaluations = 0  # of the exact subproblem, each of which gives a bound
        # A waiting node is its parent's relaxation, and the branch that is still to be taken.
        self._tree: Tree[tuple[Own, Branch | None]] = Tree(incumbent, incumbent.control)
        self._evaluations_in_dives = 0
        self._hottest = 0.0  # the highest temperature that a node below the root starts from
        self._bound = math.inf  # of the node that is being explored

    def run(self, root: Own, hottest: float = 0.0) -> None:
        """Search the tree below `root`, which changes in place and keeps any temperature it has."""
        first = Cooling.first(root, self.gap(self.incumbent.bound))
        self._hottest = hottest or ABOVE_ROOT * first.temperature
        self._tree.add(self.incumbent.bound, (root, None))
        for bound, (parent, branch) in self._tree:
            if self.incumbent.discards(self.incumbent.bound):  # a proof has come from elsewhere
                return
            self._bound = bound
            self.nodes += 1
            try:
                self._explore(parent, branch)
            except Stopped:
                self.incumbent.leave_open(self._bound)

    def gap(self, bound: float) -> float:
        """How far a bound has to fall to prune its node. Without an incumbent it is a guess."""
        if self.incumbent.plan is not None:
            return bound - self.incumbent.value
        guess = 2 * abs(bound) + self.family.unit
        # Where nothing has a cost the bound tends to zero, and the temperature must not.
        return max(guess, LEAST_SCALE * self._hottest) or 1.0

    def _explore(self, parent: Own, branch: Branch | None) -> None:
        """Bound one node, look for networks in it, and then prune it or branch."""
        incumbent = self.incumbent
        inherited = self._bound
        relaxation = parent
        if branch is not None:
            relaxation = parent.copy()
            if not relaxation.decide(branch.key, branch.is_up):
                self._bound = -math.inf

        for bound in self._converge(relaxation, self._bound, is_root=branch is None):
            self._bound = bound
            incumbent.tighten(max(bound, self._tree.bound))
        fall = min(inherited - self._bound, self.gap(inherited))
        self.pseudo_costs.learn(branch, fall)

        if self._bound > incumbent.cutoff:
            self._bound = min(self._bound, self.family.finish(relaxation))
        if self._evaluations_in_dives < self.family.dives * self.evaluations:
            self._dive(relaxation, self._bound)

        if self._is_undecided(relaxation, self._bound):
            self._branch(relaxation.copy())
        else:
            incumbent.leave_open(self._bound)

    def _is_undecided(self, relaxation: Own, bound: float) -> bool:
        """Whether a node may beat the incumbent, and has a resource left to decide on."""
        return bound > self.incumbent.cutoff and bool(relaxation.free.any())

    def _converge(self, relaxation: Own, bound: float, *, is_root: bool) -> Iterator[float]:
        """Yield ever lower bounds, until they prune the node, fix every resource, or stall."""
        incumbent = self.incumbent
        gap = self.gap(bound)
        if is_root:
            cooling = Cooling.first(relaxation, gap)
        else:
            cooling = Cooling.resumed(relaxation, gap, self._hottest)

        while self._is_undecided(relaxation, bound) and not cooling.has_stalled(gap, relaxation):
            if relaxation.is_small and cooling.bounds:
                return
            bounds = self._next_bounds(relaxation, cooling, gap)
            bound = min(bound, bounds.profit)
            yield bound
            if bound <= incumbent.cutoff:
                return

            fall = cooling.record(bounds.profit)
            # Not the inherited bound, which near the incumbent would freeze the multipliers.
            gap = self.gap(cooling.least_bound)
            has_stalled = cooling.has_stalled(gap, relaxation)
            self.family.round(relaxation, Progress(gap, fall, is_root, has_stalled))
            if bound <= incumbent.cutoff:
                return

            gap = self.gap(cooling.least_bound)  # the heuristic may have narrowed it
            cooling.adapt(fall, gap, may_warm=relaxation.may_warm)
            if not self._fix_variables(relaxation, bounds):
                yield -math.inf
                return

    def _next_bounds(self, relaxation: Own, cooling: Cooling, gap: float) -> Bounds:
        """Move the multipliers for some rounds, and solve the subproblem exactly."""
        if relaxation.temperature > STALE * gap:
            relaxation.forget()
            cooling.temperature = min(cooling.temperature, gap)
        update_multipliers(relaxation, cooling.temperature, self.incumbent.control)
        bounds = Bounds.of(relaxation.evaluate(gap))
        self.evaluations += 1
        return bounds

    def _fix_variables(self, relaxation: Own, bounds: Bounds) -> bool:
        """Fix each resource whose other value cannot beat the incumbent.

        Returns False if no network is left.
        """
        free = relaxation.free
        closed = np.zeros_like(free)
        opened = np.zeros_like(free)
        closed[free] = self.incumbent.discards_each(bounds.if_open[free])
        opened[free] = self.incumbent.discards_each(bounds.if_closed[free])
        if closed.any() or opened.any():
            return relaxation.restrict(closed, opened)
        return True

    def _branch(self, relaxation: Own) -> None:
        """Add the children of the node that is being explored to the tree."""
        self._tree.width = STORED_BYTES / max(relaxation.nbytes, 1)
        for branch in self._branches(relaxation, self._bound):
            self._tree.add(self._bound, (relaxation, branch))

    def _branches(self, relaxation: Own, bound: float) -> list[Branch]:
        """A node's two branches, the likelier one last."""
        gap = self.gap(bound)
        return self.pseudo_costs.branches(relaxation.variables(gap), gap)

    def _dive(self, relaxation: Own, bound: float) -> None:
        """Follow the likelier branch among the resources that the LP uses, for a better network."""
        evaluations_before = self.evaluations
        while self._is_undecided(relaxation, bound):
            likelier = self._branches(relaxation, bound)[-1]
            relaxation = relaxation.copy()
            if not relaxation.decide(likelier.key, likelier.is_up):
                break
            unused = relaxation.free & (relaxation.values < SUPPORT)
            if not relaxation.restrict(unused, np.zeros_like(unused)):
                break
            bound = min(self._converge(relaxation, bound, is_root=False), default=bound)
            if bound <= self.incumbent.cutoff:
                break
            is_solved_outright = self.family.finish(relaxation) < math.inf
            if is_solved_outright:
                break
        self._evaluations_in_dives += self.evaluations - evaluations_before
