"""A case's MILP, solved and verified together with the rows that a user has added to it."""

import time
from dataclasses import replace
from typing import Any

import pulp

from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError, VerificationError
from hubctl.core.text import some
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.export import build
from hubctl.models.common.base import Audit, Solution
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.common.formulation import Variables, chosen
from hubctl.models.design.milp import variables
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import single_cause
from hubctl.solvers.milp import solve_milp
from hubctl.solvers.ordered_sets import with_sets_as_rows
from hubctl.solving.cases import Case
from hubctl.solving.execute import execute
from hubctl.solving.proof import unsolved, verified
from hubctl.solving.result import Result


class OpenMilp:
    def __init__(self, case: Case, *, flows: bool) -> None:
        settings = case.settings
        if "samples" in type(settings).model_fields:
            raise InputError(
                f"{settings.model} samples, and so has no one MILP; `export` writes one sample's"
            )
        case.require_comparable_objective("formulate")
        self.case, self.problem = case, case.pose()
        self._is_design = isinstance(self.problem, DesignProblem)
        if flows and not self._is_design:
            raise InputError("flows=True is for profit, median and fixed-cost")
        self.problem = replace(self.problem, has_rows_on_flows=True) if flows else self.problem
        self.formulation = build(
            settings.model, self.problem, Control(memory_limit=settings.memory_limit)
        )
        self.families: dict[str, Variables] = {"hub": self.formulation.hub}
        if self._is_design:
            self.families = variables.families(self.formulation)
        model = self.formulation.model
        self._objective = dict(model.objective), model.objective.constant, model.sense
        self._built_in = {row.name for row in model.constraints()}

    def solve(self, model: pulp.LpProblem) -> Result:
        """`model` has the formulation's rows and variables, and the user's."""
        case, settings, started = self.case, self.case.settings, time.monotonic()
        if (dict(model.objective), model.objective.constant, model.sense) != self._objective:
            raise InputError(
                "the objective was changed, and the verifier knows only the model's; add rows only"
            )
        if self._is_design and (reason := single_cause(self.problem)):
            return unsolved(case, Status.INFEASIBLE, reason)
        model = with_sets_as_rows(model)
        rows = [row for row in model.constraints() if row.name not in self._built_in]
        deadline = started + (settings.time_limit or float("inf"))
        control = Control(settings.solver, settings.gap, settings.threads, deadline=deadline)
        broken: list[str] = []

        def audit(solution: Solution) -> Audit:
            try:
                found = case.model.audit(self.problem, solution)
                self._check(rows, solution)
            except VerificationError as error:
                broken.append(str(error))
                raise
            return found

        def judge() -> float | None:
            solution = self._solution(rows)
            return None if solution is None else best.check(solution)

        best = Audited(audit, control, maximise=case.model.maximises, bound=float("nan"), starts=())
        solved = solve_milp(model, control, judge=judge)
        best.take_bound(solved.bound)
        names = some([row.name or str(row) for row in rows])
        why = "no network meets the settings" + f" and your rows: {names}" * bool(rows)
        outcome = best.outcome(solved.status, why=why)
        if broken and solved.status is Status.UNPROVEN:
            outcome = replace(
                outcome, message=f"the solver's best failed verification: {broken[-1]}"
            )
        return verified(case, self.problem, outcome, time.monotonic() - started)

    def _solution(self, rows: list[pulp.LpConstraint]) -> Solution | None:
        if not self._is_design:  # only hubs are in the rows, so the rest is the best for those
            hubs = tuple(self.case.network.names[hub] for hub in chosen(self.formulation.hub))
            fixed = self.case.but(
                open_hubs=hubs, closed_hubs=("others",), method="auto", time_limit=None
            )
            return execute(fixed, Control()).solution
        # A link that carries nothing is usually dropped, but a row may call for it.
        named, owed = (
            {id(z) for row in rows for z in row.expr},
            self.problem.resources.links.required.copy(),
        )
        for link in chosen(self.formulation.link):
            z = self.formulation.link[link]
            owed[link] |= (
                id(z) in named or bool(z.lowBound) or bool(self.problem.resources.link_types)
            )
        self.formulation.problem = self.problem.with_resources(
            links=self.problem.resources.links._replace(required=owed)
        )
        return self.formulation.solution()

    def _check(self, rows: list[pulp.LpConstraint], solution: Solution) -> None:
        """With the verifier's values. Only variables that it does not know keep the solver's."""
        found: dict[str, dict[Any, float]] = {"hub": {hub - 1: 1.0 for hub in solution["hubs"]}}
        if self._is_design:
            found = variables.values(
                self.problem, solution, self.case.model.describe(self.problem, solution)
            )
        known: dict[int, tuple[pulp.LpVariable, float]] = {}
        for family, members in self.families.items():
            is_partial = family == "allocate" and "allocation" not in solution
            for key, z in members.items():
                known.setdefault(
                    id(z), (z, found[family].get(key, _own_value(z) if is_partial else 0.0))
                )
        for z, value in known.values():
            slack = TOLERANCE * max(abs(value), 1)
            is_within = (
                (z.lowBound or 0) - slack
                <= value
                <= (value if z.upBound is None else z.upBound) + slack
            )
            require(is_within, f"{z.name} is {value:g}, beyond its bounds")
        for row in rows:
            terms = [
                factor * (known[id(z)][1] if id(z) in known else _own_value(z))
                for z, factor in row.expr.items()
            ]
            total, slack = sum(terms), TOLERANCE * max([*map(abs, terms), abs(row.constant), 1e-3])
            low, high = row.getLb(), row.getUb()
            holds = (low is None or total >= low - slack) and (
                high is None or total <= high + slack
            )
            require(holds, f"it breaks your row {row.name or row}")


def _own_value(variable: pulp.LpVariable) -> float:
    value = variable.varValue or 0.0
    return round(value) if variable.cat == pulp.LpInteger else value
