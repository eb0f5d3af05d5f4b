"""The best few hub sets, each with its best network, from one tree.

The tree branches on hubs alone, and keeps all that may beat the last place. Where no hub is free,
an ordinary search goes on from the same multipliers. A node that holds a known set is split around
it, as in Lawler (1972): into the sets without its first hub, those with that but without its
second, and so on.
"""

import numpy as np

from hubctl.methods.common.best_hub_sets import BestHubSets, Hubs, OneSet
from hubctl.methods.lagrangian.algorithm import BranchAndBound
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.cooling import Cooling
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.node import Node, more_hubs_than
from hubctl.methods.lagrangian.family import Variables

NEIGHBOURS = 2  # of the best network that are tried, for each place
LEAST_WORK = 2e7  # for each of them
LEAST_GAP = 0.01  # of the bound, while places are empty
SPLIT = -1  # the kind of a branch around a known set


class Ranking(BranchAndBound[Node]):
    family: DesignFamily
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

    def _explore(self, parent: Node, branch: Branch | None) -> None:
        best_sets, inherited = self.incumbent, self._bound
        relaxation = parent.copy() if branch else parent
        if branch and not relaxation.decide(branch.key, branch.is_up):
            return
        bounds = self._converge(relaxation, inherited, is_root=branch is None)
        while relaxation.domain.free_hubs.any() and (bound := next(bounds, None)) is not None:
            self._bound = bound
            best_sets.tighten(max(bound, self._tree.bound))
            self._try_neighbours()
        self.pseudo_costs.learn(branch, min(inherited - self._bound, self.gap(inherited)))
        if not best_sets.discards(self._bound):
            self._divide(relaxation)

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
        self._search_set(relaxation)

    def _branches(self, relaxation: Node, bound: float) -> list[Branch]:
        gap = self.gap(bound)
        variables = relaxation.variables(gap)
        is_hub = variables.key < len(relaxation.domain.hubs)  # or their number
        return self.pseudo_costs.branches(Variables._make(each[is_hub] for each in variables), gap)

    def _known_set(self, domain: Domain) -> Hubs | None:
        """The best set that the node holds, if that is most of what keeps its bound up."""
        fewest, most = domain.hub_range
        allowed, opened = set(domain.hubs.tolist()), set(domain.hubs[domain.open_hubs].tolist())
        for hubs, (value, _) in self.incumbent.places.items():
            if opened <= hubs <= allowed and fewest <= len(hubs) <= most:
                return hubs if self._bound - value <= value - self.incumbent.value else None
        return None

    def _search_set(self, relaxation: Node) -> None:
        hubs = frozenset(relaxation.domain.hubs.tolist())
        own = OneSet(self.incumbent, hubs, self._bound)
        family = DesignFamily(self.family.problem, own)
        family.heuristic.search.pin(relaxation.domain.hubs)
        search = BranchAndBound(family, own)
        cooling = Cooling.resumed(relaxation, max(search.gap(self._bound), 0), self._hottest)
        relaxation.temperature = cooling.temperature
        search.run(relaxation, self._hottest)
        self.incumbent.set_bounds[hubs] = min(own.bound, own.left_open)
        self.nodes += search.nodes - 1
        self.evaluations += search.evaluations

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
