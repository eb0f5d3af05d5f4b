"""CPLEX, through its own package."""

from contextlib import ExitStack

import cplex  # type: ignore[import-not-found]
import numpy as np

from hubctl.errors import SolverError
from hubctl.solvers.clock import run_aside
from hubctl.solvers.control import Status
from hubctl.solvers.linear import Request, Solved, translate
from hubctl.solvers.mps import mps_file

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
    log = held.enter_context(control.log.open("a", encoding="utf-8")) if control.log else None
    model = cplex.Cplex()
    held.callback(model.end)
    for stream in ("log", "results", "warning", "error"):
        getattr(model, f"set_{stream}_stream")(log)
    with mps_file(request.program) as path:
        model.read(str(path))
    parameters = model.parameters
    parameters.mip.tolerances.mipgap.set(control.gap)
    parameters.mip.tolerances.absmipgap.set(1e-9)
    parameters.mip.tolerances.integrality.set(request.tolerance)
    parameters.simplex.tolerances.feasibility.set(request.tolerance)
    parameters.preprocessing.presolve.set(int(not request.careful))
    parameters.threads.set(control.threads)
    parameters.timelimit.set(request.seconds)
    run_aside(model.solve, model.use_aborter(cplex.Aborter()).abort, control, held)
    solution = model.solution
    code, has_solution = solution.get_status(), solution.get_solution_type() != solution.type.none
    status, is_mip = translate("CPLEX", code, _STATUSES, has_solution=has_solution), code > 100
    if status is Status.INFEASIBLE:
        return Solved(status)
    bound = solution.MIP.get_best_objective() if is_mip else None
    if not has_solution or not (is_mip or status in (Status.OPTIMAL, Status.UNPROVEN)):
        return Solved(status, bound=bound)
    value = solution.get_objective_value()
    if status is Status.OPTIMAL and not is_mip:
        bound = value
    return Solved(status, value, bound, np.array(solution.get_values()))
