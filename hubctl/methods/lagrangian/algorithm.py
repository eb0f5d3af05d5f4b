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
import time
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.clock import Stopped, check_clock
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.lagrangian.branching import Branch, PseudoCosts
from hubctl.methods.lagrangian.cooling import CEILING, STALE, Cooling
from hubctl.methods.lagrangian.family import Dual, Family, Progress, Relaxation, Step

ROUNDING = 1e-14  # of all the money that changes hands
STORED_BYTES = 5e8  # of the multipliers that waiting nodes start from; beyond it, depth first
LEAST_SCALE = 1e-3  # of the gap without an incumbent, over the highest temperature
SUPPORT = 0.003  # the least value of a resource that a dive keeps

Own = TypeVar("Own", bound=Relaxation)


def update_multipliers(relaxation: Relaxation, temperature: float, control: Control) -> None:
    """Some rounds of the exponential method of multipliers, with momentum.

    Each pair takes every route with weight exp(profit / temperature). Its multiplier for a resource
    then moves by the step times the logarithm of its usage, so that those who lean on a resource
    most come to pay for it. Projection takes the same shift off all of a resource's multipliers.
    At rest, exp(shift / step) is the resource's value in the LP.
    """
    step_rule, started = relaxation.step_rule, time.monotonic()
    heat = step_rule.heat * temperature / relaxation.flow
    step, relaxation.temperature = (
        Step(heat, step_rule.step * heat, step_rule.momentum),
        temperature,
    )
    for done in range(step_rule.rounds):
        check_clock(control)
        if done and control.remaining < 3 * (time.monotonic() - started) / done:
            break  # while there is time for a bound from these multipliers
        relaxation.ascend(step)
        relaxation.project(step)


class Bounds(NamedTuple):
    """On the profit of a node's networks; by free resource, on those with it and without it."""

    profit: float
    if_open: Vector
    if_closed: Vector

    @classmethod
    def of(cls, dual: Dual) -> "Bounds":
        gains, losses = np.maximum(-dual.reduced_costs, 0), np.maximum(dual.reduced_costs, 0)
        profit = float(dual.value + gains.sum() + ROUNDING * dual.turnover)
        return cls(profit, profit - losses - dual.opening, profit - gains - dual.closing)


class BranchAndBound(Generic[Own]):
    """It leaves the best network and a bound in the incumbent, also when time runs out."""

    def __init__(self, family: Family[Own], incumbent: Incumbent) -> None:
        self.family = family
        self.incumbent = incumbent
        self.pseudo_costs = PseudoCosts()
        self.nodes = self.evaluations = 0
        self._tree: Tree[tuple[Own, Branch | None]] = Tree(incumbent, incumbent.control)
        self._in_dives = 0  # evaluations
        self._hottest = 0.0  # that a node below the root starts from
        self._bound = math.inf  # of the node being explored

    def run(self, root: Own, hottest: float = 0.0) -> None:
        """The root is changed in place. If it has a temperature, it goes on from there."""
        first = Cooling.first(root, self.gap(self.incumbent.bound))
        self._hottest = hottest or CEILING * first.temperature
        self._tree.add(self.incumbent.bound, (root, None))
        for bound, (parent, branch) in self._tree:
            self._bound, self.nodes = bound, self.nodes + 1
            try:
                self._explore(parent, branch)
            except Stopped:
                self.incumbent.leave_open(self._bound)

    def gap(self, bound: float) -> float:
        """How far the multipliers may still have to move."""
        if self.incumbent.plan is None:
            # Where nothing has a cost the bound tends to zero, and the temperature must not.
            return max(2 * abs(bound) + self.family.unit, LEAST_SCALE * self._hottest) or 1.0
        return bound - self.incumbent.value

    def _explore(self, parent: Own, branch: Branch | None) -> None:
        incumbent, inherited = self.incumbent, self._bound
        relaxation = parent.copy() if branch else parent
        if branch and not relaxation.decide(branch.key, branch.is_up):
            self._bound = -math.inf
        for bound in self._converge(relaxation, self._bound, is_root=branch is None):
            self._bound = bound
            incumbent.tighten(max(bound, self._tree.bound))
        self.pseudo_costs.learn(branch, min(inherited - self._bound, self.gap(inherited)))
        if self._bound > incumbent.cutoff:
            self._bound = min(self._bound, self.family.finish(relaxation))
        if self._in_dives < self.family.dives * self.evaluations:
            self._dive(relaxation, self._bound)
        if self._bound <= incumbent.cutoff or not relaxation.free.any():
            incumbent.leave_open(self._bound)
        else:
            self._branch(relaxation.copy())

    def _converge(self, relaxation: Own, bound: float, *, is_root: bool) -> Iterator[float]:
        """Ever lower bounds, until they prune the node, fix every resource, or stall."""
        incumbent, gap = self.incumbent, self.gap(bound)
        cooling = (
            Cooling.first(relaxation, gap)
            if is_root
            else Cooling.resumed(relaxation, gap, self._hottest)
        )
        while bound > incumbent.cutoff and relaxation.free.any():
            if cooling.has_stalled(gap, relaxation):
                return
            if relaxation.temperature > STALE * gap:
                relaxation.forget()
                cooling.temperature = min(cooling.temperature, gap)
            update_multipliers(relaxation, cooling.temperature, incumbent.control)
            bounds = Bounds.of(relaxation.evaluate(gap))
            self.evaluations += 1
            yield (bound := min(bound, bounds.profit))
            if bound > incumbent.cutoff:
                # Not the inherited bound, which near the incumbent would freeze the multipliers.
                fall, gap = cooling.record(bounds.profit), self.gap(cooling.least_bound)
                progress = Progress(gap, fall, is_root, cooling.has_stalled(gap, relaxation))
                self.family.round(relaxation, progress)
            if bound > incumbent.cutoff:
                gap = self.gap(cooling.least_bound)
                cooling.adapt(fall, gap, may_warm=relaxation.may_warm)
                if not self._fix_variables(relaxation, bounds):
                    yield (bound := -math.inf)

    def _fix_variables(self, relaxation: Own, bounds: Bounds) -> bool:
        """Where one value of a resource cannot beat the incumbent, it gets the other."""
        free = relaxation.free
        closed, opened = np.zeros_like(free), np.zeros_like(free)
        closed[free] = self.incumbent.discards_each(bounds.if_open[free])
        opened[free] = self.incumbent.discards_each(bounds.if_closed[free])
        return not (closed.any() or opened.any()) or relaxation.restrict(closed, opened)

    def _branch(self, relaxation: Own) -> None:
        self._tree.width = STORED_BYTES / max(relaxation.nbytes, 1)
        for branch in self._branches(relaxation, self._bound):
            self._tree.add(self._bound, (relaxation, branch))

    def _branches(self, relaxation: Own, bound: float) -> list[Branch]:
        gap = self.gap(bound)
        return self.pseudo_costs.branches(relaxation.variables(gap), gap)

    def _dive(self, relaxation: Own, bound: float) -> None:
        """Follow the likelier branch among the resources that the LP uses, for a better network."""
        before, incumbent = self.evaluations, self.incumbent
        while bound > incumbent.cutoff and relaxation.free.any():
            likelier, relaxation = self._branches(relaxation, bound)[-1], relaxation.copy()
            if not relaxation.decide(likelier.key, likelier.is_up):
                break
            unused = relaxation.free & (relaxation.values < SUPPORT)
            if not relaxation.restrict(unused, np.zeros_like(unused)):
                break
            bound = min(self._converge(relaxation, bound, is_root=False), default=bound)
            if bound > incumbent.cutoff and self.family.finish(relaxation) < math.inf:
                break
        self._in_dives += self.evaluations - before
