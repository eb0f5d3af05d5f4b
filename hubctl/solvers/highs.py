"""HiGHS over arrays: models that a method changes and solves again many times."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from hubctl.errors import SolverError
from hubctl.network.arrays import Indices, Vector
from hubctl.solvers.control import Control, Status

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    # Every model here is bounded.
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
    highspy.HighsModelStatus.kInterrupt: Status.INTERRUPTED,
}


@dataclass(frozen=True)
class Solved:
    """How a solve ended. What the solver does not know is None."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    values: Vector | None = None


class Program:
    """Minimise cost @ x, with each x and each row of constraints between two limits."""

    def __init__(self, cost: Vector, lower: Vector, upper: Vector, control: Control) -> None:
        self._control = control
        self._is_integer = False
        self._columns = np.arange(len(cost), dtype=np.int32)
        # Without this, the thread count of the process's first solve would stick.
        highspy.Highs.resetGlobalScheduler(True)
        self._highs = highspy.Highs()
        self.configure(
            output_flag=False, threads=control.threads, mip_rel_gap=control.gap, mip_abs_gap=1e-9
        )
        self._check(self._highs.addVars(len(cost), lower, upper))
        self._check(self._highs.changeColsCost(len(cost), self._columns, cost))

    def configure(self, **options: float | str) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    def keep_log(self) -> None:
        if self._control.log:
            self.configure(log_to_console=False, output_flag=True, log_file=str(self._control.log))

    def add_rows(self, rows: Any, lower: Vector, upper: Vector) -> None:
        """`rows` is a dense or sparse matrix."""
        rows = sparse.csr_array(rows)
        self._check(
            self._highs.addRows(
                len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data
            )
        )

    def set_bounds(self, lower: Vector, upper: Vector) -> None:
        self._check(self._highs.changeColsBounds(len(lower), self._columns, lower, upper))

    def require_integers(self, columns: Indices) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._check(self._highs.changeColsIntegrality(len(columns), columns, kinds))
        if len(columns) and not self._is_integer:
            self._is_integer = True
            stop = self._control.stop
            self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))

    def start_from(self, columns: Indices, values: Vector) -> None:
        self._check(self._highs.setSolution(len(columns), columns, values))

    def solve(self) -> Solved:
        highs = self._highs
        self._run()
        if highs.getModelStatus() not in _STATUSES:
            highs.clearSolver()  # a stale basis is the usual cause
            self._run()
        status = _STATUSES.get(highs.getModelStatus())
        if status is None:
            raise SolverError(f"HiGHS: {highs.modelStatusToString(highs.getModelStatus())}")
        if status is Status.INFEASIBLE or not (self._is_integer or status is Status.OPTIMAL):
            return Solved(status)
        objective = highs.getObjectiveValue()
        if not self._is_integer:
            self._solution = highs.getSolution()
            return Solved(status, objective, objective, np.array(self._solution.col_value))
        info = highs.getInfo()
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solved(status, bound=bound)
        return Solved(status, objective, bound, np.array(highs.getSolution().col_value))

    def approximate(self) -> Vector | None:
        """Values of an LP by a first-order method. They and its duals prove nothing alone.

        None if time ran out.
        """
        self.configure(solver="pdlp")
        self._run()
        self._solution = self._highs.getSolution()
        if self._highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            return None
        if self._solution.value_valid and self._solution.dual_valid:
            return np.array(self._solution.col_value)
        self.configure(solver="simplex")
        return self.solve().values

    def row_duals(self) -> Vector:
        """Of the last LP that gave values."""
        return np.array(self._solution.row_dual)

    def _run(self) -> None:
        if self._control.deadline < math.inf:
            # An LP's time limit counts all earlier runs; a MIP's does not.
            spent = 0 if self._is_integer else self._highs.getRunTime()
            self.configure(time_limit=spent + self._control.remaining)
        self._highs.run()

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model; its numbers may span too wide a range")
