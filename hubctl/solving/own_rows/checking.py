"""A user's rows, checked with the values that the verifier finds for a network."""

from typing import Any

import pulp

from hubctl.models.common.base import Solution
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.design.milp import variables
from hubctl.models.design.problem import DesignProblem
from hubctl.solving.cases import Case
from hubctl.solving.own_rows.case_milp import CaseMilp
from hubctl.solving.own_rows.record import OWN, StoredRows

Values = dict[pulp.LpVariable, float]


def values_in(milp: CaseMilp, solution: Solution) -> Values:
    """The value of each of the case's variables that the user has asked for."""
    found = _values_by_family(milp.case, milp.problem, solution)
    return {
        z: found[family].get(key, 0.0)
        for family, members in milp.families.items()
        for key, z in members.items()
    }


def with_own_values(solution: Solution, own: list[pulp.LpVariable]) -> Solution:
    """A solution with the solver's values for the user's own variables, if there are any."""
    return solution | {"own_values": [*map(_solved_value, own)]} if own else solution


def check_stored_rows(case: Case, problem: Any, record: dict[str, Any], solution: Solution) -> None:
    """Raise VerificationError unless a solution keeps the rows that are stored with it."""
    stored = StoredRows.read(record)
    found = _values_by_family(case, problem, solution)
    found[OWN] = dict(enumerate(solution.get("own_values", ())))
    model = pulp.LpProblem()
    values = {}
    for variable in stored.variables:
        value = found.get(variable.family, {}).get(variable.place, 0.0)
        name = "_".join(map(str, [variable.family, *variable.key]))
        require(isinstance(value, int | float), f"{name} is no number")
        require(value % 1 == 0 or not variable.is_whole, f"{name} is {value:g}, which is not whole")
        values[model.add_variable(name)] = value
    check_rows(stored.over(list(values)), values)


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


def _values_by_family(case: Case, problem: Any, solution: Solution) -> dict[str, dict[Any, float]]:
    if not isinstance(problem, DesignProblem):
        return {"hub": {hub - 1: 1.0 for hub in solution["hubs"]}}
    return variables.values(problem, solution, case.model.describe(problem, solution))


def _is_between(value: float, low: float | None, high: float | None, slack: float) -> bool:
    return (low is None or value >= low - slack) and (high is None or value <= high + slack)


def _solved_value(variable: pulp.LpVariable) -> float:
    value = variable.varValue or 0.0
    return round(value) if variable.cat == pulp.LpInteger else value
