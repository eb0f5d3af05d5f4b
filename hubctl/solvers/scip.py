"""SCIP, through PySCIPOpt."""

from contextlib import ExitStack
from typing import Any

import numpy as np
import pyscipopt

from hubctl.core.arrays import Vector
from hubctl.core.clock import run_aside
from hubctl.core.control import Status
from hubctl.core.errors import SolverError
from hubctl.solvers.linear import Request, Solved, translate
from hubctl.solvers.mps import column_names, mps_file

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "inforunbd": Status.INFEASIBLE,
    "timelimit": Status.TIME_LIMIT,
    "userinterrupt": Status.INTERRUPTED,
}


class _Incumbents(pyscipopt.Eventhdlr):
    """An event handler that passes each improving solution, and the bound then, to the caller."""

    def __init__(self, request: Request, variables: list[Any]) -> None:
        self._request = request
        self._variables = variables

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, _: Any) -> None:
        if not self._request.control.stop.is_set():  # the caller may be gone
            self._request.on_incumbent(_best_values(self.model, self._variables))
            self._request.on_bound(self.model.getDualbound())


def solve(request: Request) -> Solved:
    with ExitStack() as held:
        return _solve(request, held)


def _solve(request: Request, held: ExitStack) -> Solved:
    control = request.control
    scip = pyscipopt.Model()
    # Its event handler refers back to it, so only the garbage collector would ever free it.
    held.callback(getattr(scip, "free", scip.freeProb))
    scip.hideOutput()
    with mps_file(request.program) as path:
        scip.readProblem(str(path))
    # SCIP orders its variables by their type.
    by_name = {variable.name: variable for variable in scip.getVars()}
    variables = [by_name[name] for name in column_names(request.program)]
    if control.log:
        scip.setLogfile(str(control.log))
        held.callback(scip.setLogfile, None)
    _configure(scip, request)
    scip.includeEventhdlr(_Incumbents(request, variables), "incumbents", "passes them on")

    def optimise() -> None:
        try:
            scip.optimizeNogil()
        except Exception as error:  # it has no class of its own
            raise SolverError(str(error)) from error

    run_aside(optimise, scip.interruptSolve, control, held)
    return _read_answer(scip, variables)


def _configure(scip: Any, request: Request) -> None:
    scip.setParam("limits/gap", request.control.gap)
    scip.setParam("limits/time", request.seconds)
    scip.setParam("numerics/feastol", 1e-7)  # below that, its LP solver complains on the console
    scip.setParam("misc/catchctrlc", False)
    if request.careful:
        scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)


def _read_answer(scip: Any, variables: list[Any]) -> Solved:
    has_solution = scip.getNSols() > 0
    status = translate("SCIP", scip.getStatus(), _STATUSES, has_solution=has_solution)
    bound = scip.getDualbound()
    if not has_solution:
        return Solved(status, bound=bound)
    values = _best_values(scip, variables)
    return Solved(status, objective=scip.getObjVal(), bound=bound, values=values)


def _best_values(scip: Any, variables: list[Any]) -> Vector:
    solution = scip.getBestSol()
    return np.array([scip.getSolVal(solution, variable) for variable in variables])
