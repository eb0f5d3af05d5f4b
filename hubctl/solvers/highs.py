"""HiGHS over arrays: models that a method changes and solves again many times."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any

import highspy
import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.core.clock import Stopped, run_aside
from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError
from hubctl.core.late_imports import sparse
from hubctl.solvers.linear import Request, Solved

QUICK_LP_NONZEROS = 20_000  # a smaller LP is over before anyone could press Ctrl-C

_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    # Every model here is bounded.
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
    highspy.HighsModelStatus.kInterrupt: Status.INTERRUPTED,
}


@dataclass
class _Signals:
    """What a program shares with HiGHS's callbacks, which must not hold the program in a cycle."""

    cancelled: Event = field(default_factory=Event)
    latest_bound: float = -math.inf  # of a MIP, as HiGHS last told it
    tell_bound: Callable[[float], None] | None = None


class Program:
    """Minimise cost @ x, with each x and each row of constraints between two limits."""

    def __init__(self, cost: Vector, lower: Vector, upper: Vector, control: Control) -> None:
        self._control = control
        self._is_integer = False
        self._is_listening = False
        self._signals = _Signals()
        self._columns = np.arange(len(cost), dtype=np.int32)
        self._highs = highspy.Highs()
        self.configure(
            output_flag=False, threads=control.threads, mip_rel_gap=control.gap, mip_abs_gap=1e-9
        )
        self._check(self._highs.addVars(len(cost), lower, upper))
        self._check(self._highs.changeColsCost(len(cost), self._columns, cost))

    @property
    def latest_bound(self) -> float:
        """The last bound that HiGHS told of a MIP. It may be read while HiGHS runs."""
        return self._signals.latest_bound

    def configure(self, **options: float | str) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    def keep_log(self) -> None:
        if self._control.log:
            self.configure(log_to_console=False, output_flag=True, log_file=str(self._control.log))

    def add_rows(self, rows: Any, lower: Vector, upper: Vector) -> None:
        """Require lower <= rows @ x <= upper, for a dense or sparse matrix."""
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
        if len(columns):
            self._is_integer = True

    def on_incumbent(self, tell: Callable[[Vector], None]) -> None:
        """Have `tell` called with each improving solution of a MIP."""
        cancelled = self._signals.cancelled

        def pass_on(event: Any) -> None:
            if not cancelled.is_set():  # the caller may be gone
                tell(np.array(event.data_out.mip_solution))

        self._highs.cbMipImprovingSolution.subscribe(pass_on)

    def on_bound(self, tell: Callable[[float], None]) -> None:
        """Have `tell` called with each new bound of a MIP."""
        self._signals.tell_bound = tell

    def solve(self) -> Solved:
        """Solve the program as it now stands. Raises Stopped if HiGHS ignores a stop."""
        self._run()
        is_settled = self._highs.getModelStatus() in _STATUSES
        if not is_settled and not self._signals.cancelled.is_set():
            self._highs.clearSolver()  # a stale basis is the usual cause
            self._run()
        status = self._status()
        if status is Status.INFEASIBLE:
            return Solved(status)
        return self._mip_answer(status) if self._is_integer else self._lp_answer(status)

    def row_duals(self) -> Vector:
        """The dual values of the rows, in the last LP that was solved to optimality."""
        return np.array(self._solution.row_dual)

    def _status(self) -> Status:
        code = self._highs.getModelStatus()
        status = _STATUSES.get(code)
        if self._signals.cancelled.is_set() and status in (None, Status.TIME_LIMIT):
            return Status.INTERRUPTED
        if status is None:
            raise SolverError(f"HiGHS: {self._highs.modelStatusToString(code)}")
        return status

    def _lp_answer(self, status: Status) -> Solved:
        if status is not Status.OPTIMAL:
            return Solved(status)
        objective = self._highs.getObjectiveValue()
        self._solution = self._highs.getSolution()
        values = np.array(self._solution.col_value)
        return Solved(status, objective=objective, bound=objective, values=values)

    def _mip_answer(self, status: Status) -> Solved:
        info = self._highs.getInfo()
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solved(status, bound=bound)
        values = np.array(self._highs.getSolution().col_value)
        return Solved(status, objective=self._highs.getObjectiveValue(), bound=bound, values=values)

    def _run(self) -> None:
        if self._control.deadline < math.inf:
            # An LP's time limit counts all earlier runs; a MIP's does not.
            spent = 0 if self._is_integer else self._highs.getRunTime()
            self.configure(time_limit=spent + self._control.remaining)
        if self._is_integer or self._highs.getNumNz() > QUICK_LP_NONZEROS:
            self._listen()
            run_aside(self._run_here, self._signals.cancelled.set, self._control)
        else:
            self._run_here()

    def _run_here(self) -> None:
        # Without this, the thread count of an earlier solve would stick.
        highspy.Highs.resetGlobalScheduler(True)
        self._highs.run()
        # As highspy does: on Windows, a thread that ends with a scheduler may deadlock.
        highspy.Highs.resetGlobalScheduler(False)

    def _listen(self) -> None:
        """Subscribe to HiGHS's callbacks, the only safe way to reach it while it runs."""
        if self._is_listening:
            return
        self._is_listening = True
        signals = self._signals

        def check_in(event: Any) -> None:
            event.interrupt(signals.cancelled.is_set())

        def note_bound(event: Any) -> None:
            bound = event.data_out.mip_dual_bound
            if signals.tell_bound and bound != signals.latest_bound:
                signals.tell_bound(bound)
            signals.latest_bound = bound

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
    program.on_bound(request.on_bound)
    try:
        solved = program.solve()
    except Stopped:
        return Solved(Status.INTERRUPTED, bound=program.latest_bound)
    program.configure(log_file="")  # HiGHS 1.12 would leave it open
    return solved
