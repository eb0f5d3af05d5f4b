"""Branch and bound: improve a split, drop the options that its bounds rule out, divide the rest."""

import math
from collections.abc import Iterator

import numpy as np

from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.tree import Tree
from hubctl.methods.service.bounds import find_bounds
from hubctl.methods.service.dividing import Branch, Divider
from hubctl.methods.service.remainder import finish
from hubctl.methods.service.routing import route, write
from hubctl.methods.service.sharing import Split
from hubctl.solvers.clock import Stopped
from hubctl.solvers.control import Control
from hubctl.solvers.precision import NOISE

ROUNDS = 15  # of bids between two bounds
WIDTH = 1000  # nodes that may wait with their parents' prices
# Temperatures, over the gap
FIRST = 0.02
RESUMED = 1.5  # after branching
COLD = 0.5  # from here down, a bound that closes less than SLOW of the gap has stalled
SLOW = 0.15
STALE = 1e4  # prices from this far up would never settle
COOLING = 0.6
REHEATING = 10.0  # the most after branching, since a poor incumbent inflates the gap
THRESHOLDS = 0.5, 0.2, 0.02  # of the LP's values, from which an option is rounded up
SUPPORT = 0.003  # the least value of an option that a dive keeps
DIVES = 0.1  # of all bounds taken, at most
FEW_ROUTES = 3000  # under capacities, a MILP finishes a set of designs that leaves no more


class Search:
    def __init__(self, whole: Split, best: Audited, control: Control) -> None:
        """`best` checks and keeps the solutions, and must have a bound."""
        self.menu, self.incumbent, self.control = whole.menu, best, control
        best.ignore(NOISE * (best.bound + self.menu.problem.sites.required_cost))
        self.tree: Tree[Branch] = Tree(self.incumbent, control, WIDTH)
        self.tree.add(best.bound, Branch(whole.allowed, whole))
        self.divider = Divider(self.menu)
        self.nodes = 0
        self._bounds_taken = self._in_dives = 0
        self._can_serve: dict[bytes, bool] = {}  # by design tried

    def run(self) -> None:
        for inherited, branch in self.tree:
            self.nodes += 1
            bound, split = inherited, None
            try:
                for step in self._refine(branch, inherited):
                    bound, split = step
                    self.incumbent.tighten(max(bound, self.tree.bound))
                self.divider.learn(branch, inherited - max(bound, self.incumbent.value))
                if split and self._is_small(split):
                    bound = min(bound, finish(split, self.incumbent, self.control))
                if split and self._in_dives <= DIVES * self._bounds_taken:
                    self._dive(split, bound)
            except Stopped:
                self.incumbent.leave_open(bound)
                break
            if split and not self.incumbent.discards(bound):
                for child in self.divider.divide(split, self._gap(bound)):
                    self.tree.add(bound, child)
        self.incumbent.leave_open(self.tree.bound)

    def _gap(self, bound: float) -> float:
        """How far prices may still have to move."""
        if self.incumbent.value == -math.inf:
            return abs(bound) + self.menu.cost.sum() or 1.0
        return bound - self.incumbent.value

    def _refine(self, branch: Branch, bound: float) -> Iterator[tuple[float, Split | None]]:
        """Ever lower bounds, each with what is left to search, until they stall or nothing is."""
        split, gap, before = branch.parent.within(branch.allowed), self._gap(bound), math.inf
        temperature = min(RESUMED * gap, REHEATING * split.temperature) or FIRST * gap
        has_stalled, own = False, math.inf
        while split.can_serve and (free := self.menu.free(split.allowed)).any():
            if has_stalled:
                return
            if split.temperature > STALE * gap:
                split = Split(self.menu, split.atlas, split.allowed).within(split.allowed)
            split.improve(ROUNDS, temperature, self.control)
            bounds = find_bounds(split, 2 * gap)
            self._bounds_taken += 1
            if (bound := min(bound, bounds.profit)) > self.incumbent.cutoff and temperature < gap:
                self._round(split)
            if self.incumbent.discards(bound):
                break
            # Not the inherited bound: just above the incumbent, it would freeze unsettled prices.
            own = min(own, bounds.profit)
            closed, gap = np.zeros_like(free), self._gap(own)
            closed[free] = self.incumbent.discards_each(bounds.if_chosen[free])
            if closed.any():
                split = split.within(split.allowed & ~closed)
            yield bound, split
            has_stalled = temperature < COLD * gap and before - bounds.profit < SLOW * gap
            temperature = min(max(COOLING * temperature, FIRST * gap), RESUMED * gap)
            before = bounds.profit
        else:
            if split.can_serve:
                self.incumbent.leave_open(min(bound, self._offer(split)))
        yield -math.inf, None

    def _is_small(self, split: Split) -> bool:
        return len(self.menu.limited) > 0 and len(split.atlas.routes.profit) <= FEW_ROUTES

    def _dive(self, split: Split | None, bound: float) -> None:
        """Follow the likelier branch among the options that the LP uses, for a better design."""
        taken = self._bounds_taken
        while split and bound > self.incumbent.cutoff:
            likelier = self.divider.divide(split, self._gap(bound))[-1]
            support = likelier.allowed & (split.values >= SUPPORT)
            *_, (bound, split) = self._refine(Branch(support, split), bound)
        self._in_dives += self._bounds_taken - taken

    def _round(self, split: Split) -> None:
        """Round up from ever lower values, until a design keeps the commitment."""
        values, support = split.values, None
        for threshold in THRESHOLDS:
            design = self.menu.last((values > 0) & (self.menu.from_here_on(values) >= threshold))
            if (key := np.packbits(design).tobytes()) not in self._can_serve:
                support = support or split.within(values > 0)
                fixed = support.within(design)
                self._can_serve[key] = fixed.can_serve
                # Under capacities routing takes an LP, which the rents can often spare.
                if fixed.can_serve and (
                    not len(self.menu.limited)
                    or find_bounds(fixed, 0.0).profit > self.incumbent.cutoff
                ):
                    self._offer(fixed)
            if self._can_serve[key]:
                return

    def _offer(self, fixed: Split) -> float:
        """Returns a bound on this design."""
        routing = route(fixed, self.control)
        if routing.profit > self.incumbent.value:
            self.incumbent.check(write(fixed, routing))
        return routing.bound
