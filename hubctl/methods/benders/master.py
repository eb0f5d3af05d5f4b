"""The master problem: the best hub set by the cuts so far, by branch and bound on its LP.

A weighted mean of cuts is a cut. With gain[k] its coefficient of hub k less that hub's cost,

    profit <= constant + the gains of the hubs that must open + the positive gains of the others,

and forcing a hub against the sign of its gain takes that gain's size off the bound.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.benders.cuts import Cut
from hubctl.methods.benders.master_lp import MasterLp
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.transportation.plans import Box
from hubctl.models.common.sites import Sites


class Relaxed(NamedTuple):
    bound: float
    point: Vector
    gains: Vector  # of the one blended cut that proves the bound, net of hub costs


class Master:
    def __init__(self, sites: Sites, scores: tuple[float, float], control: Control) -> None:
        """The scores are that of no hubs, and one that no set passes, before its hubs' cost."""
        self.sites = sites
        self.control = control
        self.alive = sites.allowed.copy()  # not yet proven useless
        self.bound = scores[1] - sites.required_cost  # on all sets not yet ruled out
        self.frontier = self.bound  # the same, while `explore` waits at a set
        self.known: dict[bytes, float] = {}  # sets with a bound of their own, net of hub costs
        self._least = scores[0]
        self._cost = np.where(sites.required, 0.0, sites.cost)
        self._constants, self._gains = np.zeros(0), np.zeros((0, len(sites.cost)))
        self._span = np.inf  # the most that hubs can add to the least score
        self._lp: MasterLp | None = None
        self.add([Cut(scores[1], np.zeros(len(sites.cost)))])

    @property
    def root(self) -> Box:
        return Box(self.sites.required, self.alive)

    def add(self, cuts: list[Cut]) -> None:
        constants, gains = map(np.array, zip(*cuts, strict=True))
        constants, gains = constants + gains @ self.sites.required, gains * ~self.sites.required
        gains -= self._cost
        spans = constants - self._least + np.maximum(gains, 0) @ self.alive
        self._span = min(self._span, spans.min())
        self._constants = np.append(self._constants, constants - self.sites.required_cost)
        self._gains = np.vstack([self._gains, gains])

    def value(self, hubs: Mask) -> float:
        by_cuts = float((self._constants + self._gains @ hubs).min())
        return min(by_cuts, self.known.get(hubs.tobytes(), by_cuts))

    def relax(self, box: Box) -> Relaxed:
        """The LP only picks the blend of cuts. The bound comes from them, and always holds."""
        if self._lp is None or 0 < self._span < self._lp.span / 100:
            floor = self._least - self.sites.required_cost
            self._lp = MasterLp(self._cost, floor, self._span)
        point, blend = self._lp.solve(self._constants, self._gains, *box)
        gains = blend @ self._gains
        best = box.opened | (box.allowed & (gains > 0))
        return Relaxed(float(blend @ self._constants + gains @ best), point, gains)

    def explore(self, boxes: list[Box], incumbent: Incumbent) -> Iterator[Mask]:
        """Yield each set that the cuts rate above the incumbent, best bound first, with dives.

        The caller may add cuts, and improve the incumbent, before asking for the next set.
        """
        ticket, seen = count(), set(self.known)
        heap = [(-self.bound, next(ticket), box) for box in boxes]
        diving: tuple[float, Box] | None = None
        while heap or diving:
            if diving is None:
                key, _, box = heapq.heappop(heap)
                diving = -key, box
            (bound, box), diving = diving, None
            if self.control.expired or incumbent.discards(bound):
                incumbent.leave_open(bound)
                continue
            box = Box(box.opened, box.allowed & self.alive)
            if (box.opened & ~box.allowed).any():
                continue
            relaxed = self.relax(box)
            bound = min(bound, relaxed.bound)
            if incumbent.discards(bound):
                continue
            doubt = np.minimum(relaxed.point, 1 - relaxed.point)
            hubs = relaxed.point > 0.5
            if doubt.max() < 1e-6 and hubs.tobytes() not in seen:
                seen.add(hubs.tobytes())
                self.frontier = max(bound, -heap[0][0]) if heap else bound
                yield hubs
                heapq.heappush(heap, (-bound, next(ticket), box))
                continue
            box = self._fix(box, relaxed, incumbent)
            free = box.allowed & ~box.opened
            if not free.any():
                if box.opened.tobytes() in seen:
                    incumbent.leave_open(min(bound, self.value(box.opened)))
                else:
                    diving = bound, box
                continue
            appeal = np.where(doubt > 1e-6, 1 + relaxed.point, doubt)
            choice = np.arange(len(free)) == np.where(free, appeal, -1).argmax()
            heapq.heappush(heap, (-bound, next(ticket), Box(box.opened, box.allowed & ~choice)))
            diving = bound, Box(box.opened | choice, box.allowed)

    def best(self, boxes: list[Box], above: float) -> Incumbent[Mask]:
        """Solve the master as it stands. There is no plan if no set is rated `above` the value."""
        found: Incumbent[Mask] = Incumbent(Control(gap=0))
        found.value = found.cutoff = above
        for hubs in self.explore(boxes, found):
            found.offer(self.value(hubs), hubs)
        return found

    def eliminate(self, incumbent: Incumbent) -> Relaxed:
        """The first reduction test: close for good the hubs that their reduced cost rules out."""
        relaxed = self.relax(self.root)
        self.alive = self._fix(self.root, relaxed, incumbent).allowed
        return relaxed

    def probe(self, hubs: Mask, incumbent: Incumbent) -> None:
        """Close for good each of these hubs that the LP rules out once it is forced open."""
        for hub in np.flatnonzero(hubs & self.alive & ~self.sites.required):
            opened = self.sites.required.copy()
            opened[hub] = True
            if incumbent.discards(self.relax(Box(opened, self.alive)).bound):
                self.alive[hub] = False

    @staticmethod
    def _fix(box: Box, relaxed: Relaxed, incumbent: Incumbent) -> Box:
        settled = box.allowed & ~box.opened
        settled[settled] = incumbent.discards_each(relaxed.bound - np.abs(relaxed.gains[settled]))
        wanted = relaxed.gains > 0
        return Box(box.opened | (settled & wanted), box.allowed & ~(settled & ~wanted))
