"""A mixed-integer program as arrays, and what a solver is asked and answers."""

from collections.abc import Callable
from dataclasses import dataclass

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError
from hubctl.core.late_imports import sparse

FOREVER = 1e9  # seconds; solvers refuse limits that are far longer


@dataclass(frozen=True)
class Linear:
    """Minimise offset + cost @ x, with lower <= x <= upper and least <= rows @ x <= most."""

    cost: Vector
    lower: Vector
    upper: Vector
    integer: Mask
    rows: "sparse.csr_array"
    least: Vector
    most: Vector
    offset: float = 0.0


@dataclass(frozen=True)
class Solved:
    """How a solve ended. What the solver does not know is None."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    values: Vector | None = None


@dataclass(frozen=True)
class Request:
    """One call of a solver, on a well-scaled program without an offset."""

    program: Linear
    control: Control
    careful: bool  # tight tolerances and no presolve
    on_incumbent: Callable[[Vector], None]  # gets improving solutions, if the solver tells them
    on_bound: Callable[[float], None]  # gets its bound now and then, likewise

    @property
    def tolerance(self) -> float:
        """The most by which a solution may break a row, or miss a whole number."""
        return 1e-9 if self.careful else 1e-7

    @property
    def seconds(self) -> float:
        """The solver's time limit."""
        return min(self.control.remaining, FOREVER)


def translate(solver: str, code: object, statuses: dict, *, has_solution: bool) -> Status:
    """The status for a solver's own code. An unknown code is an error, unless it has a solution.

    A solver in numerical trouble or out of memory may still hold a solution worth checking.
    """
    if code not in statuses and not has_solution:
        raise SolverError(f"{solver} ended with status {code}")
    return statuses.get(code, Status.UNPROVEN)
