"""The setting `rows`: a function in the user's file that adds rows to a case."""

from dataclasses import replace
from typing import Any, NoReturn

from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError
from hubctl.methods.common.outcome import Outcome
from hubctl.models.design.milp.variables import FLOW_FAMILIES
from hubctl.solving.cases import Case
from hubctl.solving.own_rows.case_milp import CaseMilp
from hubctl.solving.own_rows.problem import OpenProblem
from hubctl.solving.own_rows.solve import solve_with_rows


class _NeedsFlows(BaseException):
    """The function has asked for a variable of flows. It is no Exception, which it might catch."""


class _ProblemOfFunction(OpenProblem):
    """What the function gets. It has the variables of flows only if needed, as they cost time."""

    def __getattr__(self, name: str) -> Any:
        lacks_flows = self.milp.is_design and not self.milp.problem.has_rows_on_flows
        if name in FLOW_FAMILIES and lacks_flows:
            raise _NeedsFlows
        return super().__getattr__(name)

    def solve(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("the function of `rows` only adds rows; hubctl then solves the case")


def solve_under_function(case: Case, control: Control) -> Outcome:
    """Solve a case under the rows of its function. That one's exceptions are passed on."""
    outcome = solve_with_rows(with_rows_of_function(case), control)
    # The message names the rows, which a search among the settings would overlook.
    return replace(outcome, has_single_cause=outcome.status is Status.INFEASIBLE)


def with_rows_of_function(case: Case) -> OpenProblem:
    """The case's MILP, after its function has added the rows."""
    try:
        problem = _ProblemOfFunction(CaseMilp(case, flows=False))
        add_rows_of_function(problem)
    except _NeedsFlows:
        problem = _ProblemOfFunction(CaseMilp(case, flows=True))
        add_rows_of_function(problem)
    return problem


def add_rows_of_function(problem: OpenProblem) -> None:
    """Call the function that the problem's setting `rows` names."""
    case = problem.milp.case
    function = case.rows_function
    assert function is not None
    returned = function.load()(problem)
    if (
        returned is not None and returned is not problem
    ):  # rows that it returns or yields would be lost
        raise InputError(
            f"{case.settings.rows} must add its rows with `problem += row`, and return nothing"
        )
