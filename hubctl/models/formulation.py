"""What the PuLP formulations share."""

from collections.abc import Callable, Iterable
from typing import Any

import pulp

from hubctl.errors import TooLargeError
from hubctl.models.base import Outcome
from hubctl.models.sites import Sites
from hubctl.solvers.control import Control, Status
from hubctl.solvers.highs import Solved
from hubctl.solvers.milp import is_chosen, solve_milp

Variables = dict[Any, pulp.LpVariable]


class Formulation:
    """A PuLP model with a binary for each candidate hub. Names carry node numbers from 1."""

    def __init__(self, name: str, sites: Sites, *, maximise: bool) -> None:
        sense = pulp.LpMaximize if maximise else pulp.LpMinimize
        self.model = pulp.LpProblem(name.replace("-", "_"), sense)
        self.candidates: list[int] = sites.candidates.tolist()
        self.hub = self.binaries("hub", self.candidates)
        self.hub_costs = total((self.hub[k], sites.cost[k]) for k in self.candidates)
        for k in self.candidates:
            if sites.required[k]:
                self.require("required_hub", k, self.hub[k] == 1)
        if not self.candidates:  # solvers refuse a model without variables
            self.require("no_candidates", (), self.amounts("unused", [()])[()] == 0)

    def binaries(self, family: str, keys: Iterable[Any]) -> Variables:
        return {key: self.model.add_variable(_name(family, key), cat="Binary") for key in keys}

    def amounts(
        self, family: str, keys: Iterable[Any], low: float | None = 0, high: float | None = None
    ) -> Variables:
        return {key: self.model.add_variable(_name(family, key), low, high) for key in keys}

    def require(self, family: str, key: Any, constraint: pulp.LpConstraint) -> None:
        self.model.addConstraint(constraint, _name(family, key))


def lp_gap(
    optimum: float, formulate: Callable[[Any, Control], Formulation], problem: Any, control: Control
) -> float | None:
    """The LP relaxation's distance from a proven optimum, in percent; None if out of reach."""
    if not optimum:
        return None
    try:
        relaxed = solve_milp(formulate(problem, control).model, control, relax=True)
    except TooLargeError:
        return None
    if relaxed.status is not Status.OPTIMAL or relaxed.objective is None:
        return None
    return 100 * abs(relaxed.objective - optimum) / abs(optimum)


def total(terms: Iterable[tuple[pulp.LpVariable, Any]]) -> pulp.LpAffineExpression:
    """The sum of variable times factor. Unlike PuLP's constructor, it adds up repeats."""
    factors: dict[pulp.LpVariable, float] = {}
    for variable, factor in terms:
        factors[variable] = factors.get(variable, 0.0) + float(factor)
    return pulp.LpAffineExpression(factors)


def chosen(variables: Variables) -> list[Any]:
    return [key for key, variable in variables.items() if is_chosen(variable)]


def without_solution(solved: Solved, reason: str = "no network meets the constraints") -> Outcome:
    message = reason if solved.status is Status.INFEASIBLE else ""
    bound = None if solved.status is Status.INFEASIBLE else solved.bound
    return Outcome(solved.status, bound=bound, message=message)


def _name(family: str, key: Any) -> str:
    parts = key if isinstance(key, tuple) else (key,)
    return "_".join([family, *(part if isinstance(part, str) else str(part + 1) for part in parts)])
