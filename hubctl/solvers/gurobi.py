"""Gurobi, through gurobipy."""

from contextlib import ExitStack
from typing import Any

import gurobipy  # type: ignore[import-not-found]
import numpy as np

from hubctl.core.clock import run_aside
from hubctl.core.control import Status
from hubctl.core.errors import SolverError
from hubctl.solvers.linear import Request, Solved, translate
from hubctl.solvers.mps import mps_file

_STATUSES = {
    2: Status.OPTIMAL,
    3: Status.INFEASIBLE,
    4: Status.INFEASIBLE,
    9: Status.TIME_LIMIT,
    11: Status.INTERRUPTED,
}


def solve(request: Request) -> Solved:
    try:
        with ExitStack() as held:
            return _solve(request, held)
    except gurobipy.GurobiError as error:
        raise SolverError(f"Gurobi: {error}") from error


def _solve(request: Request, held: ExitStack) -> Solved:
    control = request.control
    logging = {"LogToConsole": 0, "LogFile": str(control.log)} if control.log else {"OutputFlag": 0}
    environment = held.enter_context(gurobipy.Env(params=logging))
    with mps_file(request.program) as path:
        model = held.enter_context(gurobipy.read(str(path), environment))
    parameters = {
        "MIPGap": control.gap,
        "Threads": control.threads,
        "TimeLimit": request.seconds,
        "IntFeasTol": request.tolerance,
        "FeasibilityTol": request.tolerance,
        "Presolve": 0 if request.careful else -1,
    }
    for name, value in parameters.items():
        model.setParam(name, value)
    run_aside(model.optimize, model.terminate, control, held)
    return _read_answer(model)


def _read_answer(model: Any) -> Solved:
    has_solution = model.SolCount > 0
    status = translate("Gurobi", model.Status, _STATUSES, has_solution=has_solution)
    if model.IsMIP:
        bound = getattr(model, "ObjBound", None)
    elif status is Status.OPTIMAL:
        bound = model.ObjVal
    elif status is Status.UNPROVEN:
        bound = None
    else:
        return Solved(status)
    if not has_solution:
        return Solved(status, bound=bound)
    return Solved(status, objective=model.ObjVal, bound=bound, values=np.array(model.getAttr("X")))
