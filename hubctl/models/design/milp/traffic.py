"""The variables that carry one scenario's flows at one price, as the rest of a MILP sees them."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from pulp import LpVariable

from hubctl.core.arrays import Matrix
from hubctl.models.common.formulation import Variables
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
    late: dict[int, Terms] = field(default_factory=_lists)  # by origin
    # Only where there are vehicles
    on_leg: dict[Leg, dict[Pair, Terms]] = field(default_factory=lambda: defaultdict(_lists))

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
