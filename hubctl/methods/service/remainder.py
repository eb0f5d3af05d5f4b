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
from hubctl.methods.service.menu import Menu
from hubctl.methods.service.sharing import Split
from hubctl.models.service.milp import ServiceFormulation
from hubctl.solvers.control import Control
from hubctl.solvers.milp import solve_milp


def finish(split: Split, best: Audited, control: Control) -> float:
    """Offers the best of these designs, and returns a bound on them. It may raise Stopped."""
    menu, routes = split.menu, split.atlas.routes
    keys = np.hstack([menu.pairs[split.atlas.pair], routes.course]).tolist()
    profits = dict(zip(map(tuple, keys), routes.profit.tolist(), strict=True))
    formulation = ServiceFormulation(menu.problem, control, [profits])
    groups = defaultdict(list)
    for option, variable in _variables(formulation, menu).items():
        if split.allowed[option]:
            groups[int(menu.group[option])].append(variable)
        else:
            variable.upBound = 0
    for group, variables in groups.items():
        if not split.allowed[menu.starts[group]]:
            formulation.require("present", group, lpSum(variables) == 1)
    # No judge: a solution sheds what it leaves unused, so it may be worth more than this bound.
    exacting = replace(control, solver="highs", log=None, gap=control.gap / 4)
    solved = solve_milp(formulation.model, exacting, scale=abs(best.objective or 0.0))
    if solved.objective is not None:
        best.check(formulation.solution())
    return math.inf if solved.bound is None else solved.bound


def _variables(formulation: ServiceFormulation, menu: Menu) -> dict[int, LpVariable]:
    """By option."""
    families = [
        (menu.hub[:, ::-1], formulation.hub_level),
        (menu.served[:, ::-1], formulation.served_level),
        (menu.link, formulation.link),
        (menu.access, formulation.access),
    ]
    return {options[key]: x for options, variables in families for key, x in variables.items()}
