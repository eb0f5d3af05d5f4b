"""A small set of designs, finished as a MILP.

Once the hubs and most edges are settled, what remains of `pom2` are knapsacks: the level of each
node. The LP leaves those a gap that a MILP solver's cuts close far sooner than branching does.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from pulp import LpVariable, lpSum

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.models.service.milp import ServiceFormulation
from hubctl.solvers.milp import solve_milp


def solve_submip(relaxation: ServiceRelaxation, best: Audited) -> float:
    """Offer the best of these designs, and return a bound on them. It may raise Stopped."""
    control = best.control
    formulation = _formulate(relaxation, control)
    # No judge: a solution sheds what it leaves unused, so it may be worth more than this bound.
    exacting = replace(control, solver="highs", log=None, gap=control.gap / 4)
    solved = solve_milp(formulation.model, exacting, scale=abs(best.objective or 0.0))
    if solved.objective is not None:
        best.check(formulation.solution())
    return math.inf if solved.bound is None else solved.bound


def _formulate(relaxation: ServiceRelaxation, control: Control) -> ServiceFormulation:
    """The MILP over the routes and options that a relaxation has left."""
    groups = relaxation.groups
    routes = relaxation.lists.routes
    keys = np.hstack([groups.pairs[relaxation.lists.pair], routes.course]).tolist()
    profits = dict(zip(map(tuple, keys), routes.profit.tolist(), strict=True))
    formulation = ServiceFormulation(groups.problem, control, [profits])
    allowed_by_group = defaultdict(list)
    for option, variable in _variables(formulation, groups).items():
        if relaxation.allowed[option]:
            allowed_by_group[int(groups.group[option])].append(variable)
        else:
            variable.upBound = 0
    for group, variables in allowed_by_group.items():
        may_be_absent = relaxation.allowed[groups.starts[group]]
        if not may_be_absent:
            formulation.require("present", group, lpSum(variables) == 1)
    return formulation


def _variables(formulation: ServiceFormulation, groups: Groups) -> dict[int, LpVariable]:
    """The formulation's binary for each option, but those of being absent."""
    families = [
        (groups.hub[:, ::-1], formulation.hub_level),
        (groups.served[:, ::-1], formulation.served_level),
        (groups.link, formulation.link),
        (groups.access, formulation.access),
    ]
    return {options[key]: x for options, variables in families for key, x in variables.items()}
