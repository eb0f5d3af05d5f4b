"""Solve a PuLP model.

PuLP calls a stop at the time limit "Optimal" and leaves scaling to the solver, so it only states
the model. Its arrays go to the solver, and status and bound come from there.
"""

import math
from collections.abc import Callable

import numpy as np
import pulp

from hubctl.core.arrays import Vector
from hubctl.core.clock import Stopped, check_clock
from hubctl.core.control import Control
from hubctl.core.late_imports import sparse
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
    on_bound: Callable[[float], None] = lambda bound: None,
) -> Solved:
    """Solve the model or its LP relaxation, and leave any solution in its variables.

    `judge` is called whenever the variables hold a new solution, and returns what that is really
    worth, or None. `precision.minimise` explains the rest.
    """
    variables = model.variables()
    sign = model.sense  # 1 to minimise, -1 to maximise
    try:
        program = to_linear(model, variables, control, relax=relax)
    except Stopped:
        return Solved(control.status(proven=False))

    def assign(values: Vector) -> None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value

    def signed(value: float | None) -> float | None:
        """Between the model's terms and the minimisation's. Adding 0.0 turns -0.0 into 0.0."""
        return None if value is None else sign * value + 0.0

    def worth(values: Vector) -> float | None:
        assert judge is not None
        assign(values)
        return signed(judge())

    solved = minimise(
        program,
        control,
        judge=worth if judge else None,
        known=math.inf if known is None else sign * known,
        scale=scale,
        on_bound=lambda bound: on_bound(sign * bound),
    )
    if solved.values is not None:
        assign(solved.values)
    return Solved(solved.status, objective=signed(solved.objective), bound=signed(solved.bound))


def is_chosen(variable: pulp.LpVariable) -> bool:
    """Whether a binary variable is 1 in the solution that it holds."""
    return (variable.varValue or 0) > 0.5


def to_linear(
    model: pulp.LpProblem,
    variables: list[pulp.LpVariable],
    control: Control,
    *,
    relax: bool = False,
) -> Linear:
    """A PuLP model as arrays. A maximisation becomes the minimisation of its negative."""
    constraints = model.constraints()
    rows = _coefficients(constraints, variables, control)
    objective = np.array([model.objective.get(variable, 0) for variable in variables], dtype=float)
    is_integer = [variable.cat == pulp.LpInteger and not relax for variable in variables]
    return Linear(
        cost=model.sense * objective,
        lower=_limits([variable.lowBound for variable in variables], absent=-np.inf),
        upper=_limits([variable.upBound for variable in variables], absent=np.inf),
        integer=np.array(is_integer, dtype=bool),
        rows=rows,
        least=_limits([constraint.getLb() for constraint in constraints], absent=-np.inf),
        most=_limits([constraint.getUb() for constraint in constraints], absent=np.inf),
        offset=model.sense * model.objective.constant,
    )


def _coefficients(
    constraints: list[pulp.LpConstraint], variables: list[pulp.LpVariable], control: Control
) -> "sparse.csr_array":
    """The matrix with a row for each constraint, and a column for each variable."""
    column_of = {id(variable): at for at, variable in enumerate(variables)}  # names may repeat
    starts = [0]
    columns: list[int] = []
    factors: list[float] = []
    for constraint in constraints:
        check_clock(control)
        columns += [column_of[id(variable)] for variable in constraint.expr]
        factors += constraint.expr.values()
        starts.append(len(columns))
    shape = len(constraints), len(variables)
    matrix = sparse.csr_array((factors, columns, starts), shape=shape, dtype=float)
    matrix.eliminate_zeros()
    return matrix


def _limits(limits: list[float | None], *, absent: float) -> Vector:
    return np.array([absent if limit is None else limit for limit in limits], dtype=float)
