"""The variables that carry one scenario's flows at one price, as the rest of a MILP sees them."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from pulp import LpVariable

from hubctl.core.arrays import Matrix
from hubctl.models.common.formulation import Variables
from hubctl.models.common.planning import LegKind
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.parts.load_limits import HubMinimum, LateLimit
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Link

Pair = tuple[int, int]
Terms = list[tuple[LpVariable, float]]  # variables, each with its factor


def _lists() -> dict:
    return defaultdict(list)


@dataclass(eq=False)
class Traffic:
    """Variables are shares of some flow. In a load, each has that flow as its factor."""

    problem: DesignProblem  # of that scenario and price
    tag: tuple[str, ...]  # what sets the names of its variables and rows apart
    allocate: Variables
    transport: Terms = field(default_factory=list)  # its cost
    served: dict[Pair, list[LpVariable]] = field(default_factory=_lists)
    collected: dict[int, Terms] = field(default_factory=_lists)  # by first hub
    carried: dict[Link, Terms] = field(default_factory=_lists)  # by arc
    # Only where flow may be late; by origin
    late: dict[int, Terms] = field(default_factory=_lists)
    punctual: dict[int, Terms] = field(default_factory=_lists)
    # Only where there are vehicles; by leg and commodity
    on_leg: dict[Leg, dict[tuple, Terms]] = field(default_factory=lambda: defaultdict(_lists))

    def load(self, leg: Leg, commodity: tuple, terms: Terms, unit_cost: float) -> None:
        """Put some flow on a leg. If that is not available, its variables are closed."""
        if unit_cost == np.inf:
            for x, _ in terms:
                x.upBound = 0
            return
        self.transport += [(x, flow * unit_cost) for x, flow in terms]
        if leg.kind is LegKind.COLLECTION:
            self.collected[leg.end] += terms
        elif leg.kind is LegKind.LINK:
            self.carried[leg.start, leg.end] += terms
        if self.problem.fleet:
            self.on_leg[leg][commodity] += terms

    def arrive(self, origin: int, terms: Terms, *, is_late: bool) -> None:
        deadlines = self.problem.commodities.deadlines
        if deadlines and not deadlines.are_hard:
            (self.late if is_late else self.punctual)[origin] += terms

    @cached_property
    def pairs(self) -> list[Pair]:
        return [(i, j) for i, j in np.argwhere(self.problem.flows > 0).tolist()]


def useless_from(problem: DesignProblem) -> Matrix:
    """By pair: the unit cost from which a way needs no variable.

    Premise: turning flow away breaks no limit, and costs count in the objective.
    """
    may_reward_a_loss = any(isinstance(x, HubMinimum | LateLimit) for x in problem.load_limits)
    if problem.has_rows_on_flows or may_reward_a_loss or not problem.objective.counts_costs:
        return np.full_like(problem.flows, np.inf)
    return problem.commodities.unserved
