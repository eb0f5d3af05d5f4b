"""A user's rows, checked with the values that the verifier finds for a network."""

from typing import Any

import pulp

from hubctl.models.common.base import Solution
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.design.milp import variables
from hubctl.solving.own_rows.case_milp import CaseMilp

Values = dict[pulp.LpVariable, float]


def values_in(milp: CaseMilp, solution: Solution) -> Values:
    """The value of each of the case's variables that the user has asked for."""
    found: dict[str, dict[Any, float]] = {"hub": {hub - 1: 1.0 for hub in solution["hubs"]}}
    if milp.is_design:
        design = milp.case.model.describe(milp.problem, solution)
        found = variables.values(milp.problem, solution, design)
    return {
        z: found[family].get(key, 0.0)
        for family, members in milp.families.items()
        for key, z in members.items()
    }


def check_rows(rows: list[pulp.LpConstraint], values: Values) -> None:
    """Raises VerificationError. Only the user's own variables keep the solver's values."""
    for z, value in values.items():
        slack = TOLERANCE * max(abs(value), 1)
        is_within = _is_between(value, z.lowBound, z.upBound, slack)
        require(is_within, f"{z.name} is {value:g}, beyond its bounds")
    for row in rows:
        terms = [weight * values.get(z, _solved_value(z)) for z, weight in row.expr.items()]
        slack = TOLERANCE * max([*map(abs, terms), abs(row.constant), 1e-3])
        holds = _is_between(sum(terms), row.getLb(), row.getUb(), slack)
        require(holds, f"it breaks your row {row.name or row}")


def _is_between(value: float, low: float | None, high: float | None, slack: float) -> bool:
    return (low is None or value >= low - slack) and (high is None or value <= high + slack)


def _solved_value(variable: pulp.LpVariable) -> float:
    value = variable.varValue or 0.0
    return round(value) if variable.cat == pulp.LpInteger else value
