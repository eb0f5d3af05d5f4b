"""When to enumerate, and for how long. It takes turns with the tree, and either may end first."""

import math

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.enumeration.enumeration import Enumeration
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.primal.rounding import round_values
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.family import Progress

# The work that enumeration earns, as a multiple of the work that goes into bounds. The wider the
# gap, the less likely the tree is to close it.
SHARE_BY_GAP = 100.0
LEAST_SHARE = 0.5
GREATEST_SHARE = 4.0
MOST_SAVED = 1e9  # of work that has found no use
TRIAL = 1e8  # the most work for one network near the LP's


class Enumerator:
    """A node's enumeration is handed down to its children, and goes on whenever one has had a turn.

    If it gives up, they start their own.
    """

    def __init__(self, incumbent: Incumbent[Plan]) -> None:
        self.incumbent = incumbent
        self._work = 0.0
        self._is_at_root = False
        self._of_root: Enumeration | None = None
        self._tried: set[tuple[bytes, bytes]] = set()  # hubs with their links

    def earn(self, effort: float, progress: Progress) -> None:
        """Credit enumeration with its share of the effort that a bound took."""
        share = GREATEST_SHARE
        if self.incumbent.plan is not None and self.incumbent.value:
            by_gap = SHARE_BY_GAP * progress.gap / abs(self.incumbent.value)
            share = float(np.clip(by_gap, LEAST_SHARE, GREATEST_SHARE))
        self._work = min(self._work + share * effort, MOST_SAVED)
        self._is_at_root = progress.is_root

    def bound(self, node: Node) -> float:
        """A bound on a node's networks, if that prunes it; otherwise infinity."""
        if node.enumeration is None or node.enumeration.has_given_up:
            if node.enumeration is not None:
                self._try_nearest(node)
            node.enumeration = self._enumeration_of(node)
        enumeration = node.enumeration
        if self._is_at_root:
            self._of_root = enumeration
            self._is_at_root = False

        self._work = enumeration.run(self._work)
        if enumeration is self._of_root:
            self.incumbent.tighten(max(enumeration.bound, self.incumbent.left_open))
        return enumeration.bound if enumeration.bound <= self.incumbent.cutoff else math.inf

    def _enumeration_of(self, node: Node) -> Enumeration:
        return Enumeration(node.domain, node.evaluate(math.inf), self.incumbent)

    def _try_nearest(self, node: Node) -> None:
        """Look for the best allocations of the hubs and links that are nearest to the LP's."""
        domain = node.domain
        rounded = next(round_values(domain, node.values), None)
        if rounded is None or self._work <= 0:
            return
        key = rounded.hubs.tobytes(), rounded.links.tobytes()
        if key in self._tried:
            return
        self._tried.add(key)

        places = np.searchsorted(domain.hubs, rounded.hubs)
        is_built = np.zeros(len(node.free), bool)
        built = domain.blocks(is_built)
        built.hubs[places] = True
        built.links[:, places[:, None], places] = rounded.links > 0
        is_rounded = node.free.copy()
        domain.blocks(is_rounded).allocations[:] = False
        nearest = node.copy()
        if nearest.restrict(is_rounded & ~is_built, is_rounded & is_built):
            self._work -= TRIAL - self._enumeration_of(nearest).run(TRIAL)
