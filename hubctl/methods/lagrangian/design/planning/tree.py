"""The tree that lists the hub sets, in about the order of the relaxation's bounds."""

from hubctl.methods.common.best_hub_sets import BestHubSets
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.branching import Branch
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.hub_tree import HubTree
from hubctl.methods.lagrangian.design.planning.hub_sets import HubSets
from hubctl.methods.lagrangian.design.planning.primal import Primal
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.rounding import round_values
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.family import Progress


class Follower(Incumbent):
    """The incumbent of a search in the relaxation, which prunes against the case's own networks."""

    def __init__(self, best: BestHubSets) -> None:
        super().__init__(best.control.quiet())
        self._best = best
        self.catch_up()

    def offer(self, value: float, plan: Plan) -> bool:
        """A plan of the relaxation is no solution of the case."""
        return False

    def catch_up(self) -> None:
        self.cutoff = max(self.cutoff, self._best.cutoff)
        self.value = self._best.value
        self.plan = self._best.plan


class RoundingToHubs(DesignFamily):
    """The hubs nearest to the LP's values get annealing or an early MILP, and no local search."""

    incumbent: Follower

    def __init__(self, problem: Presolved, primal: Primal, hub_sets: HubSets) -> None:
        super().__init__(problem, Follower(hub_sets.networks.best))
        self._primal = primal
        self._hub_sets = hub_sets

    def round(self, relaxation: Node, progress: Progress) -> None:
        if progress.has_stalled:
            for rounded in round_values(relaxation.domain, relaxation.values):
                if not self._primal.search_near(rounded.hubs):
                    self._hub_sets.try_early(frozenset(rounded.hubs.tolist()))
            self.incumbent.catch_up()


class RelaxedTree(HubTree):
    incumbent: Follower

    def __init__(self, relaxation: Presolved, primal: Primal, hub_sets: HubSets) -> None:
        family = RoundingToHubs(relaxation, primal, hub_sets)
        super().__init__(family, family.incumbent)
        self._primal = primal
        self._hub_sets = hub_sets
        self._best = hub_sets.networks.best

    @property
    def least_profit(self) -> float:
        """A node whose bound is no higher holds no network."""
        return self.family.problem.scales.least_profit

    def _explore(self, parent: Node, branch: Branch | None) -> None:
        self._hub_sets.work_down_to(max(self._bound, self._tree.bound))
        self.incumbent.catch_up()
        if not self.incumbent.discards(self._bound):
            super()._explore(parent, branch)

    def _on_bound(self, bound: float) -> None:
        self._best.tighten(max(bound, self._hub_sets.bound, self._best.left_open))

    def _on_hub_set(self, relaxation: Node) -> None:
        bound = self._optimum_of(relaxation) if self._can_solve_sets else self._bound
        bound = min(bound, self._best.bound)
        if not self.incumbent.discards(bound):
            self._hub_sets.add(frozenset(relaxation.domain.hubs.tolist()), bound)

    @property
    def _can_solve_sets(self) -> bool:
        """Whether the relaxation's own search soon finds its optimum on a set of hubs."""
        problem = self.family.problem
        return problem is self._primal.relaxation and not problem.couples_pairs

    def _needs_bounds(self, relaxation: Node) -> bool:
        return super()._needs_bounds(relaxation) or not self._can_solve_sets

    def _is_undecided(self, relaxation: Node, bound: float) -> bool:
        """Prices may still move where no resource is free."""
        return bound > self.incumbent.cutoff

    def _optimum_of(self, relaxation: Node) -> float:
        """The relaxation's optimum on the node's hubs. Its network is tried."""
        own: Incumbent[Plan] = Incumbent(self.incumbent.control)
        own.bound = self._bound
        own.cutoff = self.incumbent.cutoff
        self._search_set(relaxation, own)
        if own.plan and own.value > self.incumbent.cutoff:
            self._primal.try_in_passing(own.plan)
        return min(own.bound, own.left_open)
