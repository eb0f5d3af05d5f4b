"""CPLEX, through its own package."""

from contextlib import ExitStack
from typing import Any

import cplex  # type: ignore[import-not-found]
import numpy as np

from hubctl.core.clock import run_aside
from hubctl.core.control import Status
from hubctl.core.errors import SolverError
from hubctl.solvers.linear import Request, Solved, translate
from hubctl.solvers.mps import mps_file

FIRST_MIP_CODE = 101  # the status codes below it are those of an LP

_STATUSES = (
    dict.fromkeys((1, 101, 102), Status.OPTIMAL)
    | dict.fromkeys((3, 4, 103, 119), Status.INFEASIBLE)
    | dict.fromkeys((11, 107, 108), Status.TIME_LIMIT)
    | dict.fromkeys((13, 113, 114), Status.INTERRUPTED)
)


def solve(request: Request) -> Solved:
    try:
        with ExitStack() as held:
            return _solve(request, held)
    except cplex.exceptions.CplexError as error:
        raise SolverError(f"CPLEX: {str(error).strip()}") from error


def _solve(request: Request, held: ExitStack) -> Solved:
    control = request.control
    log = None
    if control.log:
        log = held.enter_context(control.log.open("a", encoding="utf-8"))
    model = cplex.Cplex()
    held.callback(model.end)
    model.set_log_stream(log)
    model.set_results_stream(log)
    model.set_warning_stream(log)
    model.set_error_stream(log)
    with mps_file(request.program) as path:
        model.read(str(path))
    _configure(model.parameters, request)
    aborter = model.use_aborter(cplex.Aborter())
    run_aside(model.solve, aborter.abort, control, held)
    return _read_answer(model.solution)


def _configure(parameters: Any, request: Request) -> None:
    parameters.mip.tolerances.mipgap.set(request.control.gap)
    parameters.mip.tolerances.absmipgap.set(1e-9)
    parameters.mip.tolerances.integrality.set(request.tolerance)
    parameters.simplex.tolerances.feasibility.set(request.tolerance)
    parameters.preprocessing.presolve.set(0 if request.careful else 1)
    parameters.threads.set(request.control.threads)
    parameters.timelimit.set(request.seconds)


def _read_answer(solution: Any) -> Solved:
    code = solution.get_status()
    has_solution = solution.get_solution_type() != solution.type.none
    status = translate("CPLEX", code, _STATUSES, has_solution=has_solution)
    if status is Status.INFEASIBLE:
        return Solved(status)
    is_mip = code >= FIRST_MIP_CODE
    bound = solution.MIP.get_best_objective() if is_mip else None
    is_unfinished_lp = not is_mip and status not in (Status.OPTIMAL, Status.UNPROVEN)
    if not has_solution or is_unfinished_lp:
        return Solved(status, bound=bound)
    objective = solution.get_objective_value()
    if status is Status.OPTIMAL and not is_mip:
        bound = objective
    return Solved(status, objective=objective, bound=bound, values=np.array(solution.get_values()))
