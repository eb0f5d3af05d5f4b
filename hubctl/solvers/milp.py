"""Solve a PuLP model.

PuLP calls a stop at the time limit "Optimal" and leaves scaling to the solver, so it only states
the model. Its arrays go to the solver, and status and bound come from there.
"""

import math
from collections.abc import Callable

import numpy as np
import pulp
from scipy import sparse

from hubctl.network.arrays import Vector
from hubctl.solvers.clock import Stopped, check_clock
from hubctl.solvers.control import Control
from hubctl.solvers.linear import Linear, Solved
from hubctl.solvers.precision import minimise

# Peak memory of PuLP and HiGHS together for each coefficient of the constraints.
BYTES_PER_NONZERO = 900


def require_room(nonzeros: float, control: Control) -> None:
    """Refuse, before it is built, a model that would not fit in memory."""
    what = f"the MILP, with about {nonzeros:,.0f} coefficients,"
    control.require_memory(nonzeros * BYTES_PER_NONZERO / 1e9, what)


def solve_milp(
    model: pulp.LpProblem,
    control: Control,
    *,
    relax: bool = False,
    judge: Callable[[], float | None] | None = None,
    known: float | None = None,
    scale: float = 0.0,
) -> Solved:
    """Solve the model or its LP relaxation, and leave any solution in its variables.

    `judge` is called whenever the variables hold a new solution, and returns what that is really
    worth, or None. `precision.minimise` explains the rest.
    """
    variables, sign = model.variables(), model.sense
    try:
        program = to_linear(model, variables, control, relax=relax)
    except Stopped:
        return Solved(control.status(proven=False))

    def assign(values: Vector) -> None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value

    def signed(value: float | None) -> float | None:
        return None if value is None else sign * value + 0.0

    def worth(values: Vector) -> float | None:
        assign(values)
        return signed(judge()) if judge else None

    best = math.inf if known is None else sign * known
    solved = minimise(program, control, judge=worth if judge else None, known=best, scale=scale)
    if solved.values is not None:
        assign(solved.values)
    return Solved(solved.status, signed(solved.objective), signed(solved.bound))


def is_chosen(variable: pulp.LpVariable) -> bool:
    return (variable.varValue or 0) > 0.5


def to_linear(
    model: pulp.LpProblem,
    variables: list[pulp.LpVariable],
    control: Control,
    *,
    relax: bool = False,
) -> Linear:
    """A maximisation becomes the minimisation of its negative."""
    position = {id(variable): at for at, variable in enumerate(variables)}  # names may repeat
    rows, starts = model.constraints(), [0]
    columns: list[int] = []
    factors: list[float] = []
    for row in rows:
        check_clock(control)
        columns += [position[id(variable)] for variable in row.expr]
        factors += row.expr.values()
        starts.append(len(columns))
    matrix = sparse.csr_array((factors, columns, starts), (len(rows), len(variables)), dtype=float)
    matrix.eliminate_zeros()
    return Linear(
        model.sense * np.array([model.objective.get(v, 0) for v in variables], dtype=float),
        _limits([variable.lowBound for variable in variables], -np.inf),
        _limits([variable.upBound for variable in variables], np.inf),
        np.array([v.cat == pulp.LpInteger and not relax for v in variables], dtype=bool),
        matrix,
        _limits([row.getLb() for row in rows], -np.inf),
        _limits([row.getUb() for row in rows], np.inf),
        model.sense * model.objective.constant,
    )


def _limits(limits: list[float | None], absent: float) -> Vector:
    return np.array([absent if limit is None else limit for limit in limits], dtype=float)
