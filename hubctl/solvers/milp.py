"""Solve a PuLP model, and take status and bound from the solver itself.

PuLP calls a stop at the time limit "Optimal", so its own status is never used.
"""

import math
import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pulp
from scipy import sparse

from hubctl.errors import SolverError
from hubctl.solvers.control import Control, Status
from hubctl.solvers.highs import Program, Solved

# Peak memory of PuLP and HiGHS together for each coefficient of the constraints.
BYTES_PER_NONZERO = 900


def require_room(nonzeros: float, control: Control) -> None:
    """Refuse, before it is built, a model that would not fit in memory."""
    what = f"the MILP, with about {nonzeros:,.0f} coefficients,"
    control.require_memory(nonzeros * BYTES_PER_NONZERO / 1e9, what)


def solve_milp(model: pulp.LpProblem, control: Control, *, relax: bool = False) -> Solved:
    """Solve the model or its LP relaxation, and leave any solution in its variables."""
    if control.expired:
        return Solved(control.status(proven=False))
    objective, sense = model.objective, model.sense
    integers = [v for v in model.variables() if v.cat == pulp.LpInteger] if relax else []
    # Solvers differ on signs and constants, and fail on huge costs: each gets the same plain form.
    largest = max(map(abs, objective.values()), default=0) or 1
    unit = sense * 2.0 ** (math.frexp(largest)[1] - 12)
    terms = dict.fromkeys(model.variables()[:1], 0.0) | dict(objective)
    model.objective = pulp.LpAffineExpression({v: cost / unit for v, cost in terms.items()})
    model.sense = pulp.LpMinimize
    for variable in integers:
        variable.cat = pulp.LpContinuous
    try:
        solved = _SOLVERS[control.solver](model, control)
    except pulp.PulpSolverError as error:
        raise SolverError(f"{control.solver}: {error}") from error
    finally:
        model.objective, model.sense = objective, sense
        for variable in integers:
            variable.cat = pulp.LpInteger

    def restore(value: float | None) -> float | None:
        return None if value is None or abs(value) >= 1e19 else value * unit + objective.constant

    return Solved(solved.status, restore(solved.objective), restore(solved.bound))


def write_model(model: pulp.LpProblem, path: Path) -> None:
    if path.suffix.lower() == ".lp":
        model.writeLP(str(path))
    else:
        model.writeMPS(str(path), with_objsense=True)


def is_chosen(variable: pulp.LpVariable) -> bool:
    return (variable.varValue or 0) > 0.5


def _highs(model: pulp.LpProblem, control: Control) -> Solved:
    variables = model.variables()
    position = {variable.name: at for at, variable in enumerate(variables)}
    program = Program(
        np.array([model.objective.get(variable, 0) for variable in variables], dtype=float),
        _limits([variable.lowBound for variable in variables], -np.inf),
        _limits([variable.upBound for variable in variables], np.inf),
        control,
    )
    program.keep_log()
    rows = model.constraints()
    starts = np.cumsum([0, *(len(row.expr) for row in rows)])
    columns = [position[variable.name] for row in rows for variable in row.expr]
    factors = np.array([factor for row in rows for factor in row.expr.values()], dtype=float)
    program.add_rows(
        sparse.csr_array((factors, columns, starts), shape=(len(rows), len(variables))),
        _limits([row.getLb() for row in rows], -np.inf),
        _limits([row.getUb() for row in rows], np.inf),
    )
    program.require_integers(np.flatnonzero([v.cat == pulp.LpInteger for v in variables]))
    solved = program.solve()
    if solved.values is not None:
        for variable, value in zip(variables, solved.values.tolist(), strict=True):
            variable.varValue = value
    return solved


def _limits(limits: list[float | None], absent: float) -> np.ndarray:
    return np.array([absent if limit is None else limit for limit in limits], dtype=float)


def _cbc(model: pulp.LpProblem, control: Control) -> Solved:
    with tempfile.TemporaryDirectory(dir=_folder_without_spaces(), prefix="hubctl-") as folder:
        log = control.log or Path(folder) / "cbc.log"
        solver = pulp.COIN_CMD(
            path=pulp.PULP_CBC_CMD.pulp_cbc_path,
            msg=False,
            timeLimit=_time_limit(control),
            gapRel=control.gap,
            gapAbs=1e-9,
            threads=control.threads if control.threads > 1 else None,
            logPath=str(log),
            options=["increment 1e-9"],
        )
        solver.tmpDir = folder
        model.solve(solver)
        text = log.read_text()
    result = found[1] if (found := re.search(r"^Result - (.*)", text, re.MULTILINE)) else ""
    lower = re.search(r"^Lower bound:\s+(\S+)", text, re.MULTILINE)
    bound = float(lower[1]) if lower else None
    if result.startswith("Optimal") or (not result and model.status == pulp.LpStatusOptimal):
        # The log rounds its bound to three decimals; the gap it met may say more.
        value = model.objective.valueOrDefault()
        proven = value if bound is None else max(bound - 1e-3, value - control.gap * abs(value))
        return Solved(Status.OPTIMAL, value, proven)
    # When time runs out in preprocessing, CBC claims infeasibility.
    if result.startswith("Stopped on time") or control.remaining == 0:
        incumbent = result.startswith("Stopped") and "Objective value:" in text
        value = model.objective.valueOrDefault() if incumbent else None
        return Solved(Status.TIME_LIMIT, value, None if bound is None else bound - 1e-3)
    if model.status == pulp.LpStatusInfeasible:
        return Solved(Status.INFEASIBLE)
    raise SolverError(f"CBC: {result or 'no result in its log'}")


def _folder_without_spaces() -> str:
    """PuLP splits CBC's command line at spaces."""
    folders = (tempfile.gettempdir(), "/tmp", "/var/tmp")
    return next((name for name in folders if " " not in name and Path(name).is_dir()), ".")


def _scip(model: pulp.LpProblem, control: Control) -> Solved:
    solver = pulp.SCIP_PY(msg=False, timeLimit=_time_limit(control), gapRel=control.gap)
    solver.buildSolverModel(model)
    scip = model.solverModel
    if control.log:
        scip.setLogfile(str(control.log))
    if control.deadline < math.inf:
        scip.setParam("limits/time", control.remaining)
    scip.optimizeNogil()  # the worker must stay able to notice that its parent is gone
    statuses = {
        "optimal": Status.OPTIMAL,
        "gaplimit": Status.OPTIMAL,
        "infeasible": Status.INFEASIBLE,
        "inforunbd": Status.INFEASIBLE,
        "timelimit": Status.TIME_LIMIT,
        "userinterrupt": Status.INTERRUPTED,
    }
    status = _translate("SCIP", scip.getStatus(), statuses)
    if not scip.getNSols():
        return Solved(status, bound=scip.getDualbound())
    solution = scip.getBestSol()
    for variable in model.variables():
        variable.varValue = solution[variable.solverVar]
    return Solved(status, scip.getObjVal(), scip.getDualbound())


def _gurobi(model: pulp.LpProblem, control: Control) -> Solved:
    model.solve(
        pulp.GUROBI(
            msg=False, timeLimit=_time_limit(control), gapRel=control.gap, Threads=control.threads
        )
    )
    gurobi = model.solverModel
    statuses = {
        2: Status.OPTIMAL,
        3: Status.INFEASIBLE,
        4: Status.INFEASIBLE,
        9: Status.TIME_LIMIT,
        11: Status.INTERRUPTED,
    }
    status = _translate("Gurobi", gurobi.Status, statuses)
    value = gurobi.ObjVal if gurobi.SolCount else None
    if gurobi.IsMIP:
        return Solved(status, value, getattr(gurobi, "ObjBound", None))
    return Solved(status, value, value) if status is Status.OPTIMAL else Solved(status)


def _cplex(model: pulp.LpProblem, control: Control) -> Solved:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model.solve(
            pulp.CPLEX_PY(
                msg=False,
                timeLimit=_time_limit(control),
                gapRel=control.gap,
                threads=control.threads,
            )
        )
    solution = model.solverModel.solution
    statuses = (
        dict.fromkeys((1, 101, 102), Status.OPTIMAL)
        | dict.fromkeys((3, 4, 103, 119), Status.INFEASIBLE)
        | dict.fromkeys((11, 107, 108), Status.TIME_LIMIT)
        | dict.fromkeys((13, 113, 114), Status.INTERRUPTED)
    )
    status = _translate("CPLEX", solution.get_status(), statuses)
    if status is Status.INFEASIBLE:
        return Solved(status)
    value = solution.get_objective_value() if solution.is_primal_feasible() else None
    if solution.get_status() > 100:  # a MIP's codes
        return Solved(status, value, solution.MIP.get_best_objective())
    return Solved(status, value, value) if status is Status.OPTIMAL else Solved(status)


def _time_limit(control: Control) -> float | None:
    return None if control.deadline == math.inf else max(control.remaining, 0.01)


def _translate(solver: str, code: object, statuses: dict) -> Status:
    if code not in statuses:
        raise SolverError(f"{solver} ended with status {code}")
    return statuses[code]


_SOLVERS: dict[str, Callable[[pulp.LpProblem, Control], Solved]] = {
    "highs": _highs,
    "cbc": _cbc,
    "scip": _scip,
    "gurobi": _gurobi,
    "cplex": _cplex,
}
