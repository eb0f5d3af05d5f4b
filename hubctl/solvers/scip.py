"""SCIP, through PySCIPOpt."""

from contextlib import ExitStack
from typing import Any

import numpy as np
import pyscipopt

from hubctl.errors import SolverError
from hubctl.network.arrays import Vector
from hubctl.solvers.clock import run_aside
from hubctl.solvers.control import Status
from hubctl.solvers.linear import Request, Solved, translate
from hubctl.solvers.mps import mps_file

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "inforunbd": Status.INFEASIBLE,
    "timelimit": Status.TIME_LIMIT,
    "userinterrupt": Status.INTERRUPTED,
}


class _Incumbents(pyscipopt.Eventhdlr):
    def __init__(self, request: Request, variables: list[Any]) -> None:
        self._request, self._variables = request, variables

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, _: Any) -> None:
        if not self._request.control.stop.is_set():  # the caller may be gone
            self._request.on_incumbent(_best(self.model, self._variables))


def solve(request: Request) -> Solved:
    with ExitStack() as held:
        return _solve(request, held)


def _solve(request: Request, held: ExitStack) -> Solved:
    control, scip = request.control, pyscipopt.Model()
    # Its event handler refers back to it, so only the garbage collector would ever free it.
    held.callback(getattr(scip, "free", scip.freeProb))
    scip.hideOutput()
    with mps_file(request.program) as path:
        scip.readProblem(str(path))
    variables = sorted(scip.getVars(), key=lambda variable: int(variable.name[1:]))
    if control.log:
        scip.setLogfile(str(control.log))
        held.callback(scip.setLogfile, None)
    # Below 1e-7 its LP solver complains on the console.
    scip.setParams({"limits/gap": control.gap, "numerics/feastol": 1e-7, "misc/catchctrlc": False})
    scip.setParam("limits/time", request.seconds)
    if request.careful:
        scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    scip.includeEventhdlr(_Incumbents(request, variables), "incumbents", "passes them on")

    def optimise() -> None:
        try:
            scip.optimizeNogil()
        except Exception as error:  # it has no class of its own
            raise SolverError(str(error)) from error

    run_aside(optimise, scip.interruptSolve, control, held)
    status = translate("SCIP", scip.getStatus(), _STATUSES, has_solution=scip.getNSols() > 0)
    if not scip.getNSols():
        return Solved(status, bound=scip.getDualbound())
    return Solved(status, scip.getObjVal(), scip.getDualbound(), _best(scip, variables))


def _best(scip: Any, variables: list[Any]) -> Vector:
    solution = scip.getBestSol()
    return np.array([scip.getSolVal(solution, variable) for variable in variables])
