"""A small tree or subtree that will not close, finished as a MILP.

Where many networks tie in the LP, as under load limits or with free transfers, a MILP solver's cuts
and fast nodes settle them far sooner than Lagrangian bounds do.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.solutions import levels_built
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import completed_allocation
from hubctl.methods.lagrangian.design.restricted import solve_above
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.milp.formulations import formulate, formulation_for
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution

# The effort of bounds after which a MILP is due: about half a second, and the least it may take
SETUP = 3e8
PER_NONZERO = 100.0  # times the square root of their number, as a MILP's time grows faster than it
MOST_NONZEROS = 200_000  # beyond this, a MILP takes longer than its turn
TURN = 12.0  # the seconds that a MILP gets, after which the tree goes on


class HubChoice(NamedTuple):
    """The hubs that may open, and those that must."""

    allowed: frozenset[int]
    required: frozenset[int]

    @classmethod
    def of(cls, domain: Domain) -> "HubChoice":
        hubs = domain.hubs
        return cls(frozenset(hubs.tolist()), frozenset(hubs[domain.open_hubs].tolist()))

    def includes(self, other: "HubChoice") -> bool:
        return self.allowed >= other.allowed and self.required <= other.required


class SubMips:
    """A choice of hubs gets its MILP once its nodes have taken as long as that is likely to."""

    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self._root: HubChoice | None = None
        self._bounds: dict[HubChoice, float] = {}
        self._spent: defaultdict[HubChoice, float] = defaultdict(float)
        self._nonzeros: dict[HubChoice, float] = {}

    def record(self, domain: Domain, effort: float) -> None:
        """Count the effort of a bound. The first must be the root's."""
        own = HubChoice.of(domain)
        self._root = self._root or own
        for choice in {self._root, own}:
            self._spent[choice] += effort

    def bound(self, domain: Domain) -> float:
        """A bound on every network with the domain's hubs; infinity if they have had no MILP."""
        if not self.problem.is_as_stated or self._root is None:
            return math.inf
        own = HubChoice.of(domain)
        if due := next(filter(self._is_due, (self._root, own)), None):
            self._bounds[due] = self._solve(due)
            if due == self._root:
                self.incumbent.tighten(max(self._bounds[due], self.incumbent.left_open))
        bounds = (bound for choice, bound in self._bounds.items() if choice.includes(own))
        return min(bounds, default=math.inf)

    def _is_due(self, choice: HubChoice) -> bool:
        spent = self._spent[choice]
        if choice in self._bounds or spent < SETUP or self._is_surely_large(choice):
            return False
        if choice not in self._nonzeros:
            problem = self._within(choice)
            self._nonzeros[choice] = formulation_for(problem).nonzeros(problem)
        nonzeros = self._nonzeros[choice]
        return nonzeros <= MOST_NONZEROS and spent > SETUP + PER_NONZERO * nonzeros**1.5

    def _is_surely_large(self, choice: HubChoice) -> bool:
        """Under deadlines, even an estimate of the size lists routes, and can take seconds."""
        hubs = len(choice.allowed)
        columns_each = hubs**2 if self.problem.commodities.deadlines else hubs
        return len(self.problem.pairs.flow) * columns_each > MOST_NONZEROS / 10

    def _within(self, choice: HubChoice) -> DesignProblem:
        """The problem on these hubs, without the link types that presolve has dropped."""
        stated = self.problem.stated.with_hubs(choice.allowed, choice.required)
        link_types = list(stated.resources.link_types)
        for at in set(range(len(link_types))).difference(self.problem.levels.link_types):
            link_types[at] = link_types[at]._replace(cost=np.full(stated.flows.shape, np.inf))
        return stated.with_resources(link_types=tuple(link_types))

    def _solve(self, choice: HubChoice) -> float:
        control = self.incumbent.control
        formulation = formulate(self._within(choice), control)
        bound, has_network = solve_above(formulation, self.incumbent, control.within(TURN))
        if has_network:
            self._offer(formulation.network())
        return bound

    def _offer(self, network: DesignSolution) -> None:
        """With flows of our own, which keep the limits more closely than a solver's."""
        hub_set = HubSet(self.problem, np.array(network.hubs, int), self.work)
        is_allocated = np.array([np.isin(hub_set.hubs, own) for own in network.hubs_of])
        uses = completed_allocation(hub_set, is_allocated)
        plan = hub_set.plan(levels_built(hub_set, network), uses)
        if plan.violation:
            return
        if self.problem.couples_pairs:
            Router(hub_set, plan).offer_the_best(self.incumbent)
        else:
            self.incumbent.offer(plan.score, plan)
