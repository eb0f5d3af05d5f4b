"""A small set of designs, finished as a MILP.

Once the hubs and most edges are settled, what remains of `pom2` are knapsacks: the level of each
node. The LP leaves those a gap that a MILP solver's cuts close far sooner than branching does.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from pulp import LpVariable, lpSum

from hubctl.methods.common.incumbent import Audited
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.models.service.milp import ServiceFormulation
from hubctl.solvers.milp import solve_milp


def solve_submip(relaxation: ServiceRelaxation, best: Audited) -> float:
    """Offers the best of these designs, and returns a bound on them. It may raise Stopped."""
    groups, routes, control = relaxation.groups, relaxation.lists.routes, best.control
    keys = np.hstack([groups.pairs[relaxation.lists.pair], routes.course]).tolist()
    profits = dict(zip(map(tuple, keys), routes.profit.tolist(), strict=True))
    formulation = ServiceFormulation(groups.problem, control, [profits])
    members = defaultdict(list)
    for option, variable in _variables(formulation, groups).items():
        if relaxation.allowed[option]:
            members[int(groups.group[option])].append(variable)
        else:
            variable.upBound = 0
    for group, variables in members.items():
        if not relaxation.allowed[groups.starts[group]]:
            formulation.require("present", group, lpSum(variables) == 1)
    # No judge: a solution sheds what it leaves unused, so it may be worth more than this bound.
    exacting = replace(control, solver="highs", log=None, gap=control.gap / 4)
    solved = solve_milp(formulation.model, exacting, scale=abs(best.objective or 0.0))
    if solved.objective is not None:
        best.check(formulation.solution())
    return math.inf if solved.bound is None else solved.bound


def _variables(formulation: ServiceFormulation, groups: Groups) -> dict[int, LpVariable]:
    """By option."""
    families = [
        (groups.hub[:, ::-1], formulation.hub_level),
        (groups.served[:, ::-1], formulation.served_level),
        (groups.link, formulation.link),
        (groups.access, formulation.access),
    ]
    return {options[key]: x for options, variables in families for key, x in variables.items()}
