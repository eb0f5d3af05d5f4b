"""The best few hub sets, each with its best network, from one tree.

The tree branches on hubs alone, and keeps all that may beat the last place. Where no hub is free,
an ordinary search goes on from the same multipliers. A node that holds a known set is split around
it, as in Lawler (1972): into the sets without its first hub, those with that but without its
second, and so on.
"""

import numpy as np

from hubctl.methods.common.best_hub_sets import BestHubSets, Hubs, OneSet
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.hub_tree import HubTree
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.node import Node, more_hubs_than

NEIGHBOURS = 2  # of the best network that are tried, for each place
LEAST_WORK = 2e7  # for each of them
LEAST_GAP = 0.01  # of the bound, while places are empty
SPLIT = -1  # the kind of a branch around a known set


class Ranking(HubTree):
    incumbent: BestHubSets[Plan]

    def __init__(self, problem: Presolved, best_sets: BestHubSets[Plan]) -> None:
        super().__init__(DesignFamily(problem, best_sets), best_sets)
        self._surrounded: set[Hubs] = set()

    def run(self, root: Node, hottest: float = 0.0) -> None:
        self._try_neighbours()
        super().run(root, hottest)

    def gap(self, bound: float) -> float:
        """The distance from the bound to the last place that is taken."""
        values = [place.value for place in self.incumbent.places.values()]
        has_empty_places = self.incumbent.plan is None
        if has_empty_places and values and bound > values[-1]:
            return max(bound - values[-1], LEAST_GAP * abs(bound))
        return super().gap(bound)

    def _on_bound(self, bound: float) -> None:
        super()._on_bound(bound)
        self._try_neighbours()

    def _divide(self, relaxation: Node) -> None:
        while (domain := relaxation.domain).free_hubs.any():
            if (known := self._known_set(domain)) is None:
                self._branch(relaxation.copy())
                return
            # One of its hubs closes; or, once all are open, there are more.
            waiting = np.flatnonzero(domain.free_hubs & np.isin(domain.hubs, list(known)))
            is_up = not len(waiting)
            key = more_hubs_than(len(known)) if is_up else int(waiting[0])
            other = Branch(key, is_up, SPLIT, key, self.gap(self._bound))
            self._tree.add(self._bound, (relaxation.copy(), other))
            if not relaxation.decide(key, not is_up):
                return
        self._on_hub_set(relaxation)

    def _known_set(self, domain: Domain) -> Hubs | None:
        """The best set that the node holds, if that is most of what keeps its bound up."""
        fewest, most = domain.hub_range
        allowed, opened = set(domain.hubs.tolist()), set(domain.hubs[domain.open_hubs].tolist())
        for hubs, (value, _) in self.incumbent.places.items():
            if opened <= hubs <= allowed and fewest <= len(hubs) <= most:
                return hubs if self._bound - value <= value - self.incumbent.value else None
        return None

    def _on_hub_set(self, relaxation: Node) -> None:
        hubs = frozenset(relaxation.domain.hubs.tolist())
        own = OneSet(self.incumbent, hubs, self._bound)
        self._search_set(relaxation, own)
        self.incumbent.set_bounds[hubs] = min(own.bound, own.left_open)

    def _try_neighbours(self) -> None:
        """The best network's neighbours fill the places, whose last decides how much is pruned."""
        best_sets, heuristic = self.incumbent, self.family.heuristic
        hubs = next(iter(best_sets.places), None)
        if hubs is None or hubs in self._surrounded:
            return
        self._surrounded.add(hubs)
        best, trials, work_left = best_sets.places[hubs].plan, heuristic.trials, heuristic.work.left
        for move in heuristic.search.neighbours(best, NEIGHBOURS * best_sets.control.ranks):
            heuristic.work.left = max(work_left, LEAST_WORK)
            if not best_sets.control.expired and (plan := trials.trial(best, [move], None)):
                trials.offer(trials.completed(plan, exactly=False))
        heuristic.work.left = work_left
