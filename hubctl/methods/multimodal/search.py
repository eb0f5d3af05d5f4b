"""`method: auto`: branch and bound over the hubs, then the air links, then all the rest."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.clock import Stopped, check_clock
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.common.tree import Tree
from hubctl.methods.multimodal.backbone import Backbone
from hubctl.methods.multimodal.bounds import backbone_bound, hub_set_bound
from hubctl.methods.multimodal.branches import Branch, Branching
from hubctl.methods.starts.multimodal import start
from hubctl.models.incomplete.problem import ROUNDING
from hubctl.models.multimodal.problem import MultimodalProblem, too_slow, why_impossible

# A node of the tree is the function that lists its children.
Expansion = Callable[[], "Children"]
# Each child comes with its least cost. A leaf has None in place of its expansion.
Children = Iterator[tuple[float, Expansion | None]]

DIVE_EVERY = 50  # nodes


def solve(problem: MultimodalProblem, control: Control) -> Outcome:
    if reason := why_impossible(problem):
        return impossible(reason)
    return _Search(problem, control).run()


class _Search:
    """One branch and bound. The tree and its incumbent maximise, so their bounds are -cost."""

    def __init__(self, problem: MultimodalProblem, control: Control) -> None:
        self._problem = problem
        self._control = control
        self._incumbent = start(problem, replace(control, gap=max(control.gap, ROUNDING)))
        self._tree: Tree[Expansion] = Tree(self._incumbent, control, plunges=False)
        self._backbones = 0  # that have been branched on

    def run(self) -> Outcome:
        incumbent = self._incumbent
        tree = self._tree
        tree.add(0.0, self._hub_sets)
        for taken, (bound, expand) in enumerate(tree):
            incumbent.tighten(max(bound, tree.bound))
            try:
                self._expand(bound, expand, is_diving=taken % DIVE_EVERY == 0)
            except Stopped:
                incumbent.leave_open(bound)
        status = incumbent.conclude()
        why = too_slow(self._problem) if status is Status.INFEASIBLE else ""
        return incumbent.outcome(status, {"networks_solved": self._backbones}, why)

    def _expand(self, bound: float, expand: Expansion, *, is_diving: bool) -> None:
        """Add a node's children to the tree. A dive follows the best, to find networks early."""
        while True:
            children = sorted(self._open_children(bound, expand), key=lambda child: child[0])
            next_in_dive = children.pop() if is_diving and children else None
            for child in children:
                self._tree.add(*child)
            if next_in_dive is None:
                return
            bound, expand = next_in_dive

    def _open_children(self, bound: float, expand: Expansion) -> Iterator[tuple[float, Expansion]]:
        """The children that are still worth searching, each with its bound."""
        for least_cost, child in expand():
            check_clock(self._control)
            if child is None:
                self._incumbent.leave_open(-least_cost)
            elif not self._incumbent.discards(-least_cost):
                yield min(-least_cost, bound), child

    def _hub_sets(self) -> Children:
        """The first level of the tree: each set of p hubs."""
        problem = self._problem
        required = np.flatnonzero(problem.sites.required)
        optional = np.flatnonzero(problem.sites.allowed & ~problem.sites.required)
        for others in combinations(optional, problem.hub_count - len(required)):
            hubs = np.sort(np.append(required, others)).astype(np.int64)
            yield hub_set_bound(problem, hubs), partial(self._air_links, hubs)

    def _air_links(self, hubs: Indices) -> Children:
        """The second level: each choice of q air links among these hubs."""
        problem = self._problem
        branching = Branching(problem, hubs, self._incumbent)
        links = combinations(range(len(hubs)), 2)
        for air in combinations(links, problem.air_count):
            backbone = Backbone.of(problem, hubs, air)
            yield backbone_bound(problem, backbone), partial(self._root, branching, backbone)

    def _root(self, branching: Branching, backbone: Backbone) -> Children:
        """The third level: the one branch that has all networks on a backbone."""
        self._backbones += 1
        return self._branches(branching, [branching.root(backbone)])

    def _branches(self, branching: Branching, branches: list[Branch]) -> Children:
        """The further levels, which settle the radii, the ground links and the allocation."""
        for branch in branches:
            least_cost, children = branching.evaluate(branch, cutoff=-self._incumbent.cutoff)
            expansion = partial(self._branches, branching, children) if children else None
            yield least_cost, expansion
