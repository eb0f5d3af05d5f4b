"""Solve a case under a user's rows, and verify those too.

Rows over resources go to the case's own method. If there are others, its answer without them is a
bound, and often keeps them as well. Otherwise the MILP is solved, first with that answer's hubs.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pulp

from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError
from hubctl.core.text import examples, some
from hubctl.methods import find_method
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.milp.solving import improve
from hubctl.models.common.base import Audit, Solution
from hubctl.models.common.checks import require
from hubctl.models.common.formulation import chosen
from hubctl.models.design.milp.variables import FLOW_FAMILIES
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.screening import single_cause
from hubctl.solvers.milp import solve_milp
from hubctl.solvers.ordered_sets import sets_as_rows
from hubctl.solving.cases import Case
from hubctl.solving.own_rows.case_milp import CaseMilp
from hubctl.solving.own_rows.checking import check_rows, values_in, with_own_values
from hubctl.solving.own_rows.problem import OpenProblem
from hubctl.solving.own_rows.record import StoredRows, own_variables
from hubctl.solving.own_rows.translation import mentions, translated

RESOURCE_FAMILIES = ("hub", "link", "link_type", "allocate")
FIRST_SHARE = 0.3  # of the time that is left, for each step before the whole MILP


def solve_with_rows(problem: OpenProblem, control: Control) -> Outcome:
    """The variables that the user has asked for are left with their values."""
    problem.require_its_own_objective()
    rows = [*problem.own_rows(), *sets_as_rows(problem)]
    record = StoredRows.of(rows, problem.milp).model_dump(mode="json")

    def publish(make_outcome: Callable[[], Outcome]) -> None:
        control.publish(lambda: replace(make_outcome(), own_rows=record))

    return replace(_solve(problem, rows, replace(control, publish=publish)), own_rows=record)


def _solve(problem: OpenProblem, rows: list[pulp.LpConstraint], control: Control) -> Outcome:
    milp = problem.milp
    if milp.is_design and (cause := single_cause(milp.problem)):
        return impossible(cause)
    outcome = _Search(problem, rows, control).outcome()
    if outcome.status is Status.INFEASIBLE:
        message = "no network meets the settings"
        if own_rows := problem.own_rows():
            message += f" and your rows: {examples([row.name or str(row) for row in own_rows])}"
        return Outcome(Status.INFEASIBLE, message=message)
    if outcome.solution is not None:
        for variable, value in values_in(milp, outcome.solution).items():
            variable.varValue = value
    return outcome


def under_rows(problem: DesignProblem, rows: Rows) -> DesignProblem:
    """The problem for the fast method. A measure that poses the case again would miss the rows."""
    settings = problem.settings
    if getattr(settings, "cost_increase", False):
        settings = settings.model_copy(update={"cost_increase": False})
    return replace(problem, settings=settings, has_rows_on_flows=False).with_rows(rows)


def with_rows_over_resources(problem: OpenProblem) -> DesignProblem:
    """The problem with the user's rows, for a certificate. Raises InputError for any other row."""
    milp = problem.milp
    assert milp.resources is not None
    rows, others = translated([*problem.own_rows(), *sets_as_rows(problem)], milp.resources)
    uncovered = [row.name or str(row) for row in others]
    uncovered += sorted(milp.families.keys() & FLOW_FAMILIES)  # which may have been given bounds
    if uncovered:
        raise _not_covered(uncovered)
    return under_rows(milp.problem, rows)


def under_stored_rows(case: Case, record: dict[str, Any]) -> DesignProblem:
    """The same problem as `with_rows_over_resources` gives, from the rows of a stored result."""
    stored = StoredRows.read(record)
    milp = CaseMilp(case, flows=False)
    if others := {each.family for each in stored.variables}.difference(RESOURCE_FAMILIES):
        raise _not_covered([f"{family} variables" for family in sorted(others)])
    families = {name: milp.family(name) or {} for name in RESOURCE_FAMILIES}
    variables = [families[each.family].get(each.place) for each in stored.variables]
    require(all(z is not None for z in variables), "its stored rows are those of another case")
    problem = OpenProblem(milp)
    for row in stored.over(variables):
        problem.addConstraint(row)
    return with_rows_over_resources(problem)


def _not_covered(names: list[str]) -> InputError:
    covered = "rows over hub, link, link_type and allocate"
    return InputError(f"a certificate covers only {covered}, and not: {some(names)}")


class _Search:
    def __init__(
        self, problem: OpenProblem, rows: list[pulp.LpConstraint], control: Control
    ) -> None:
        self._milp = problem.milp
        self._case = problem.milp.case
        self._rows = rows
        self._control = control
        maximise = self._case.model.maximises
        self._best = Audited(self._audit, control, maximise=maximise, bound=math.nan, starts=())

    def outcome(self) -> Outcome:
        milp, settings = self._milp, self._case.settings
        if milp.resources is None or settings.method == "milp":
            return self._by_milp()
        rows, others = translated(self._rows, milp.resources)
        method = find_method(settings.model, settings.method)
        problem = under_rows(milp.problem, rows)
        may_have_bounds_on_flows = milp.families.keys() & FLOW_FAMILIES
        if not others and not may_have_bounds_on_flows:
            outcome = method(problem, self._control)
            if outcome.solution is not None:
                self._audit(outcome.solution)
            return outcome
        relaxed = method(problem, self._for_a_first_step())
        if relaxed.status is Status.INFEASIBLE:
            return relaxed
        self._best.take_bound(relaxed.bound)
        if relaxed.solution is not None:
            self._start_from(relaxed.solution, others)
        if self._best.bound <= self._best.cutoff:
            return self._best.outcome(Status.OPTIMAL)
        return self._by_milp()

    def _start_from(self, solution: Solution, rows: list[pulp.LpConstraint]) -> None:
        known = values_in(self._milp, solution)
        has_own_variables = any(z not in known for row in rows for z in row.expr)
        if not has_own_variables and self._best.check(solution) is not None:
            return
        hubs = self._milp.formulation.hub
        same_hubs = (z == int(k + 1 in solution["hubs"]) for k, z in hubs.items())
        solve_milp(self._model(*same_hubs), self._for_a_first_step(), judge=self._judge)

    def _by_milp(self) -> Outcome:
        return improve(self._best, self._model(), self._solution, self._control)

    def _model(self, *more: pulp.LpConstraint) -> pulp.LpProblem:
        model = self._milp.formulation.model.copy()
        for number, row in enumerate([*self._rows, *more]):
            model.addConstraint(row.copy(), f"own_row_{number}")
        return model

    def _for_a_first_step(self) -> Control:
        control = self._control.quiet()
        if control.deadline == math.inf:
            return control
        return replace(control, deadline=control.deadline - (1 - FIRST_SHARE) * control.remaining)

    def _judge(self) -> float | None:
        solution = self._solution()
        return None if solution is None else self._best.check(solution)

    def _solution(self) -> Solution | None:
        """The network in the MILP's variables, with the values of the user's own variables."""
        network = self._network()
        if network is None:
            return None
        return with_own_values(network, own_variables(self._rows, self._milp))

    def _network(self) -> Solution | None:
        """The network that the MILP's variables describe."""
        milp, formulation = self._milp, self._milp.formulation
        if milp.resources is not None:
            # A link that carries nothing is usually dropped, but a row may call for it.
            bounds, _ = translated([], milp.resources)
            named = mentions(self._rows, milp.resources)
            return formulation.solution(milp.problem.with_rows(bounds, named))
        # Only hubs are in the rows, so the rest is the best for those.
        hubs = tuple(self._case.network.names[hub] for hub in chosen(formulation.hub))
        fixed = self._case.but(open_hubs=hubs, closed_hubs=("others",))
        return find_method(fixed.settings.model, "auto")(fixed.pose(), Control()).solution

    def _audit(self, solution: Solution) -> Audit:
        audit = self._case.model.audit(self._milp.problem, solution)
        check_rows(self._rows, values_in(self._milp, solution))
        return audit
