"""HiGHS over arrays: models that a method changes and solves again many times."""

import math
from collections.abc import Callable
from threading import Event
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from hubctl.errors import SolverError
from hubctl.network.arrays import Indices, Vector
from hubctl.solvers.clock import Stopped, run_aside
from hubctl.solvers.control import Control, Status
from hubctl.solvers.linear import Request, Solved

QUICK = 20_000  # coefficients: a smaller LP is over before anyone could press Ctrl-C

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    # Every model here is bounded.
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
    highspy.HighsModelStatus.kInterrupt: Status.INTERRUPTED,
}


class Program:
    """Minimise cost @ x, with each x and each row of constraints between two limits."""

    def __init__(self, cost: Vector, lower: Vector, upper: Vector, control: Control) -> None:
        self._control = control
        self._is_integer = self._is_listening = False
        self._cancelled = Event()
        self.latest_bound = [-math.inf]  # of a MIP, as HiGHS last told it
        self._columns = np.arange(len(cost), dtype=np.int32)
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
        self._is_integer |= len(columns) > 0

    def on_incumbent(self, tell: Callable[[Vector], None]) -> None:
        """`tell` gets each improving solution."""
        cancelled = self._cancelled

        def pass_on(event: Any) -> None:
            if not cancelled.is_set():  # the caller may be gone
                tell(np.array(event.data_out.mip_solution))

        self._highs.cbMipImprovingSolution.subscribe(pass_on)

    def solve(self) -> Solved:
        highs = self._highs
        self._run()
        if highs.getModelStatus() not in _STATUSES and not self._cancelled.is_set():
            highs.clearSolver()  # a stale basis is the usual cause
            self._run()
        status = _STATUSES.get(highs.getModelStatus())
        if self._cancelled.is_set() and status in (None, Status.TIME_LIMIT):
            status = Status.INTERRUPTED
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

    def row_duals(self) -> Vector:
        """Of the last LP that gave values."""
        return np.array(self._solution.row_dual)

    def _run(self) -> None:
        if self._control.deadline < math.inf:
            # An LP's time limit counts all earlier runs; a MIP's does not.
            spent = 0 if self._is_integer else self._highs.getRunTime()
            self.configure(time_limit=spent + self._control.remaining)
        if self._is_integer or self._highs.getNumNz() > QUICK:
            self._listen()
            run_aside(self._run_here, self._cancelled.set, self._control)
        else:
            self._run_here()

    def _run_here(self) -> None:
        # Without this, the thread count of an earlier solve would stick.
        highspy.Highs.resetGlobalScheduler(True)
        self._highs.run()
        # As highspy does: on Windows, a thread that ends with a scheduler may deadlock.
        highspy.Highs.resetGlobalScheduler(False)

    def _listen(self) -> None:
        """Callbacks are the only safe way to reach HiGHS while it runs."""
        if self._is_listening:
            return
        self._is_listening = True
        cancelled, bounds = self._cancelled, self.latest_bound  # not self: no cycle to collect

        def check_in(event: Any) -> None:
            event.interrupt(cancelled.is_set())

        def note_bound(event: Any) -> None:
            bounds[:] = [event.data_out.mip_dual_bound]

        highs = self._highs
        highs.cbMipInterrupt.subscribe(note_bound)
        for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            callback.subscribe(check_in)

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model; its numbers may span too wide a range")


def solve(request: Request) -> Solved:
    given = request.program
    program = Program(given.cost, given.lower, given.upper, request.control)
    program.keep_log()
    program.add_rows(given.rows, given.least, given.most)
    program.require_integers(np.flatnonzero(given.integer))
    program.configure(
        mip_feasibility_tolerance=request.tolerance, primal_feasibility_tolerance=request.tolerance
    )
    if request.careful:
        program.configure(presolve="off")
    program.on_incumbent(request.on_incumbent)
    try:
        solved = program.solve()
    except Stopped:
        return Solved(Status.INTERRUPTED, bound=program.latest_bound[0])
    program.configure(log_file="")  # HiGHS 1.12 would leave it open
    return solved
