"""A tree that branches on hubs alone, and hands on each hub set that it cannot rule out."""

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.algorithm import BranchAndBound
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.cooling import Cooling
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.family import Variables


class HubTree(BranchAndBound[Node]):
    family: DesignFamily

    def _explore(self, parent: Node, branch: Branch | None) -> None:
        inherited = self._bound
        relaxation = parent.copy() if branch else parent
        if branch and not relaxation.decide(branch.key, branch.is_up):
            return
        bounds = self._converge(relaxation, inherited, is_root=branch is None)
        while relaxation.domain.free_hubs.any() and (bound := next(bounds, None)) is not None:
            self._bound = bound
            self._on_bound(max(bound, self._tree.bound))
        self.pseudo_costs.learn(branch, min(inherited - self._bound, self.gap(inherited)))
        if not self.incumbent.discards(self._bound):
            self._divide(relaxation)

    def _on_bound(self, bound: float) -> None:
        """Take a bound on all hub sets that are still in the tree."""
        self.incumbent.tighten(bound)

    def _divide(self, relaxation: Node) -> None:
        if relaxation.domain.free_hubs.any():
            self._branch(relaxation.copy())
        else:
            self._on_hub_set(relaxation)

    def _on_hub_set(self, relaxation: Node) -> None:
        """Deal with a node in which no hub is free."""
        raise NotImplementedError

    def _branches(self, relaxation: Node, bound: float) -> list[Branch]:
        gap = self.gap(bound)
        variables = relaxation.variables(gap)
        is_hub = variables.key < len(relaxation.domain.hubs)  # or their number
        return self.pseudo_costs.branches(Variables._make(each[is_hub] for each in variables), gap)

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
