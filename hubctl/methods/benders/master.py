"""The master problem: the best hub set by the cuts so far, by branch and bound on its LP.

A weighted mean of cuts is a cut. With gain[k] its coefficient of hub k less that hub's cost,

    profit <= constant + the gains of the hubs that must open + the positive gains of the others,

and forcing a hub against the sign of its gain takes that gain's size off the bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.benders.cuts import Cut
from hubctl.methods.benders.master_lp import MasterLp
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.transportation.plans import BestPlan, Box, as_mask

INTEGRALITY = 1e-6  # a hub's value in the LP counts as whole if it is this close
RESCALE = 100  # the LP gets new units once the span has shrunk by this factor


class Relaxed(NamedTuple):
    """The solution of the master's LP over a box."""

    bound: float
    point: Vector  # the hubs' values
    gains: Vector  # of the one blended cut that proves the bound, net of hub costs

    @property
    def doubt(self) -> Vector:
        """How far each hub's value is from being whole."""
        return np.minimum(self.point, 1 - self.point)


class Master:
    """The cuts of one sample, and the hubs that they have not yet ruled out."""

    def __init__(self, best: BestPlan) -> None:
        self.sites = sites = best.sample.problem.sites
        self.control = best.control
        self.alive = sites.allowed.copy()  # the hubs that are not yet proven useless
        self.bound = best.score_bound - sites.required_cost  # on all sets not yet ruled out
        self.frontier = self.bound  # the same, while `explore` waits at a set
        self._known = best.known  # the bounds on the sets that have been priced
        self._idle_score = best.idle_score
        self._span = np.inf  # the most that hubs can add to the idle score
        self._optional_cost = np.where(sites.required, 0.0, sites.cost)
        # The cuts, net of hub costs, and with the required hubs in their constants
        self._constants = np.zeros(0)
        self._gains = np.zeros((0, len(sites.cost)))
        self._lp: MasterLp | None = None
        self.add([Cut(best.score_bound, np.zeros(len(sites.cost)))])

    @property
    def root(self) -> Box:
        """All hub sets that are not yet ruled out."""
        return Box(self.sites.required, self.alive)

    def add(self, cuts: list[Cut]) -> None:
        required = self.sites.required
        gains = np.array([cut.gains for cut in cuts])
        constants = np.array([cut.constant for cut in cuts]) + gains @ required
        gains = np.where(required, 0.0, gains) - self._optional_cost
        spans = constants - self._idle_score + np.maximum(gains, 0) @ self.alive
        self._span = min(self._span, spans.min())
        self._constants = np.append(self._constants, constants - self.sites.required_cost)
        self._gains = np.vstack([self._gains, gains])

    def value(self, hubs: Mask) -> float:
        """The least bound on a set's value: that of the cuts, or its own if it has been priced."""
        by_cuts = float((self._constants + self._gains @ hubs).min())
        return min(by_cuts, self._known.get(hubs.tobytes(), by_cuts))

    def relax(self, box: Box) -> Relaxed:
        """Solve the LP. It only picks a blend of the cuts, so the bound holds whatever it does."""
        if self._lp is None or 0 < self._span < self._lp.span / RESCALE:
            floor = self._idle_score - self.sites.required_cost
            self._lp = MasterLp(self._optional_cost, floor, self._span)
        point, weights = self._lp.solve(self._constants, self._gains, box.opened, box.allowed)
        gains = weights @ self._gains
        best_hubs = box.opened | (box.allowed & (gains > 0))
        bound = float(weights @ self._constants + gains @ best_hubs)
        return Relaxed(bound=bound, point=point, gains=gains)

    def explore(self, boxes: list[Box], incumbent: Incumbent) -> Iterator[Mask]:
        """Yield each set that the cuts rate above the incumbent, best bound first, with dives.

        The caller may add cuts, and improve the incumbent, before asking for the next set.
        """
        tree: Tree[Box] = Tree(incumbent, self.control, plunges=False)
        for box in reversed(boxes):  # of equal bounds, the tree takes the latest
            tree.add(self.bound, box)
        seen = set(self._known)
        for bound, box in tree:
            proposal = self._dive(box, bound, tree, incumbent, seen)
            if proposal is not None:
                seen.add(proposal.tobytes())
                self.frontier = tree.bound
                yield proposal

    def _dive(
        self, box: Box, bound: float, tree: Tree[Box], incumbent: Incumbent, seen: set[bytes]
    ) -> Mask | None:
        """Open one hub after another until the LP gives a new whole set, and return that, if any.

        Every part of the box that may still hold a better set goes back into the tree.
        """
        while not self.control.expired:
            box = Box(box.opened, box.allowed & self.alive)
            if box.is_empty:
                return None
            relaxed = self.relax(box)
            bound = min(bound, relaxed.bound)
            if incumbent.discards(bound):
                return None
            hubs = relaxed.point > 0.5
            if relaxed.doubt.max() < INTEGRALITY and hubs.tobytes() not in seen:
                tree.add(bound, box)
                return hubs

            box = _fix_by_reduced_cost(box, relaxed, incumbent)
            if box.free.any():
                hub = _branching_hub(box, relaxed)
                tree.add(bound, Box(box.opened, box.allowed & ~hub))
                box = Box(box.opened | hub, box.allowed)
            elif box.opened.tobytes() in seen:
                incumbent.leave_open(min(bound, self.value(box.opened)))
                return None
        incumbent.leave_open(bound)
        return None

    def best(self, boxes: list[Box], above: float) -> Incumbent[Mask]:
        """Solve the master as it stands. There is no plan if no set is rated `above` the value."""
        found: Incumbent[Mask] = Incumbent(Control(gap=0))
        found.value = above
        found.cutoff = above
        for hubs in self.explore(boxes, found):
            found.offer(self.value(hubs), hubs)
        return found

    def eliminate(self, incumbent: Incumbent) -> Relaxed:
        """The first reduction test: close for good the hubs that their reduced cost rules out."""
        relaxed = self.relax(self.root)
        self.alive = _fix_by_reduced_cost(self.root, relaxed, incumbent).allowed
        return relaxed

    def probe(self, relaxed: Relaxed, incumbent: Incumbent) -> None:
        """Close for good each hub that `relaxed` leaves closed, if the LP rules out opening it."""
        for hub in np.flatnonzero((relaxed.point == 0) & self.root.free):
            opened = self.sites.required.copy()
            opened[hub] = True
            if incumbent.discards(self.relax(Box(opened, self.alive)).bound):
                self.alive[hub] = False


def _fix_by_reduced_cost(box: Box, relaxed: Relaxed, incumbent: Incumbent) -> Box:
    """Fix each hub for which going against the sign of its gain cannot beat the incumbent."""
    free = box.free
    is_settled = np.zeros(len(free), bool)
    is_settled[free] = incumbent.discards_each(relaxed.bound - np.abs(relaxed.gains[free]))
    pays = relaxed.gains > 0
    return Box(box.opened | (is_settled & pays), box.allowed & ~(is_settled & ~pays))


def _branching_hub(box: Box, relaxed: Relaxed) -> Mask:
    """A mask of the one free hub to branch on: of the fractional ones, the most open."""
    doubt = relaxed.doubt
    priority = np.where(doubt > INTEGRALITY, 1 + relaxed.point, doubt)
    hub = int(np.where(box.free, priority, -1).argmax())
    return as_mask([hub], len(doubt))
