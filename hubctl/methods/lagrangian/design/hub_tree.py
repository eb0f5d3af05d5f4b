"""A tree that branches on hubs alone, and hands on each hub set that it cannot rule out."""

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.algorithm import BranchAndBound
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.cooling import Cooling
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.tree.layout import HUB
from hubctl.methods.lagrangian.design.tree.node import HUB_COUNT, LOAD_STEP, Node
from hubctl.methods.lagrangian.family import Variables


class HubTree(BranchAndBound[Node]):
    family: DesignFamily

    def _explore(self, parent: Node, branch: Branch | None) -> None:
        inherited = self._bound
        relaxation = parent.copy() if branch else parent
        if branch and not relaxation.decide(branch.key, branch.is_up):
            return
        bounds = self._converge(relaxation, inherited, is_root=branch is None)
        while self._needs_bounds(relaxation) and (bound := next(bounds, None)) is not None:
            self._bound = bound
            self._on_bound(max(bound, self._tree.bound))
        self.pseudo_costs.learn(branch, min(inherited - self._bound, self.gap(inherited)))
        if not self.incumbent.discards(self._bound):
            self._divide(relaxation)

    def _needs_bounds(self, relaxation: Node) -> bool:
        """A single hub set is left to `_on_hub_set`."""
        return bool(relaxation.domain.free_hubs.any())

    def _on_bound(self, bound: float) -> None:
        """Take a bound on all hub sets that are still in the tree."""
        self.incumbent.tighten(bound)

    def _divide(self, relaxation: Node) -> None:
        if len(self._variables(relaxation, 1.0).key):
            self._branch(relaxation.copy())
        else:
            self._on_hub_set(relaxation)

    def _on_hub_set(self, relaxation: Node) -> None:
        """Deal with a node in which no hub is free."""
        raise NotImplementedError

    def _branches(self, relaxation: Node, bound: float) -> list[Branch]:
        gap = self.gap(bound)
        return self.pseudo_costs.branches(self._variables(relaxation, gap), gap)

    def _variables(self, relaxation: Node, gap: float) -> Variables:
        """Those that say which hubs there are, how many, and of what size."""
        variables = relaxation.variables(gap)
        is_on_hubs = np.isin(variables.kind, [HUB, HUB_COUNT, LOAD_STEP])
        return Variables._make(each[is_on_hubs] for each in variables)

    def _search_set(self, relaxation: Node, own: Incumbent[Plan]) -> None:
        """Go on with an ordinary search from the same multipliers, for an incumbent of its own."""
        family = DesignFamily(self.family.problem, own)
        family.heuristic.search.pin(relaxation.domain.hubs)
        search = BranchAndBound(family, own)
        cooling = Cooling.resumed(relaxation, max(search.gap(self._bound), 0), self._hottest)
        relaxation.temperature = cooling.temperature
        search.run(relaxation, self._hottest)
        self.nodes += search.nodes - 1
        self.evaluations += search.evaluations
