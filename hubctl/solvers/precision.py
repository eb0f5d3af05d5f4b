"""Solve a program so that the proof holds at the scale of its optimum.

A solver tells apart about a millionth of its own unit, so that unit is taken from the best value
known, not from the largest cost. Costs far above that value are capped. As min(c, cap) x <= c x for
x >= 0, the capped program is a relaxation, and its bound holds. Every solution is valued afresh at
the true costs. If value and bound do not meet, or the optimum turns out to be of another size, the
program is solved again; if that does not help, the status is `unproven`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError
from hubctl.core.late_imports import sparse
from hubctl.solvers.linear import Linear, Request, Solved
from hubctl.solvers.scaling import Scaled, power_of_two, rescale

ATTEMPTS = 7
UNITS_IN_OPTIMUM = 2.0**14  # the solver's unit is the expected size of the optimum over this
RESOLVED_UNITS = 2.0**7  # an optimum of this many units is proven to well within the default gap
BLUR_UNITS = 0.01  # what the bound on a smaller optimum may be off by
FINEST_SIZE = 2.0**-12  # the least size that double precision can work in, over the largest gain
SLACK = 5e-7  # the share of a value by which solvers may miss it
NOISE = 4e-12  # the rounding of sums, as a share of the largest gain
SAFE_COEFFICIENT = 1e-3  # a scaled coefficient of this size is far above the tolerances
SOLVER_INFINITY = 1e19  # solvers write an infinite bound as a number beyond this

# The cap on costs, as a multiple of the optimum's expected size.
FIRST_CAP = 2.0**6
CAP_GROWTH = 2.0**8
HIGH_CAP = 2.0**20  # from here on it is raised no further

# Gives the true objective of what these values describe, or None if that breaks a rule.
Judge = Callable[[Vector], float | None]


@dataclass(frozen=True)
class _Attempt:
    """The terms on which the solver is called once."""

    size: float  # that the optimum is expected to have
    cap: float = FIRST_CAP
    careful: bool = False

    @property
    def unit(self) -> float:
        """The amount of the objective that is 1 to the solver."""
        return float(power_of_two(self.size / UNITS_IN_OPTIMUM))


def minimise(
    program: Linear,
    control: Control,
    *,
    judge: Judge | None = None,
    known: float = math.inf,
    scale: float = 0.0,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> Solved:
    """Solve a program, as often as it takes for value and bound to meet.

    `known` is the value of a solution that the caller has. The gap is a share of the best value,
    or of `scale` if that is larger. `on_bound` hears a running solver's bounds, which are no proof.

    The objective and values are those of the best solution that the solver gave. The status may be
    optimal without them, if `known` is.
    """
    if control.expired:
        return Solved(control.status(proven=False))
    scaled = rescale(program)
    if scaled is None:
        return Solved(Status.INFEASIBLE if known == math.inf else Status.UNPROVEN)
    proof = _Proof(scaled, control, judge=judge, known=known, scale=scale, on_bound=on_bound)
    try:
        status = proof.run()
    except Stopped:
        status = control.status(proven=False)
    if status is Status.INFEASIBLE:
        return Solved(status)
    return proof.answer(status)


class _Proof:
    """The best solution and the bounds that the attempts at one program have given so far.

    A column's *gain* is the size of its cost, if it can lower the objective.
    """

    def __init__(
        self,
        scaled: Scaled,
        control: Control,
        *,
        judge: Judge | None,
        known: float,
        scale: float,
        on_bound: Callable[[float], None],
    ) -> None:
        program = scaled.program
        self._scaled = scaled
        self._program = program
        self._control = control
        self._judge = judge
        self._scale = scale
        self._on_bound = on_bound

        self._best = known  # the least value of any solution, the caller's included
        self._found = math.inf  # the least value of a solution that the solver gave
        self._found_values: Vector | None = None
        self._bound_without_rows = _bound_without_rows(program)
        self._solver_bounds: list[float] = []  # one from each attempt

        can_gain = (program.cost != 0) & ((program.cost < 0) | (program.lower < 0))
        self._gains = np.abs(program.cost[can_gain])
        self._largest_gain = float(self._gains.max(initial=0))
        self._noise = NOISE * self._largest_gain

    def run(self) -> Status:
        """Make attempts until the proof closes, or nothing is left to try."""
        attempt: _Attempt | None = self._first_attempt()
        for _ in range(ATTEMPTS):
            if attempt is None or self._control.expired:
                break
            try:
                solved = self._solve(attempt)
            except SolverError:
                if attempt.careful and not self._solver_bounds:
                    raise
                solved = Solved(Status.FAILED)
            if self._is_closed:
                return Status.OPTIMAL
            if solved.status in (Status.TIME_LIMIT, Status.INTERRUPTED):
                return Status.INTERRUPTED if self._control.stop.is_set() else solved.status
            if solved.status is Status.INFEASIBLE and self._trusts_infeasibility(attempt):
                return Status.INFEASIBLE
            attempt = self._next_attempt(attempt, solved)
        if self._control.expired:
            return self._control.status(proven=False)
        return Status.UNPROVEN

    def answer(self, status: Status) -> Solved:
        """The solver's best solution and the best bound, in the caller's units."""
        bound = self._bound
        if self._best - bound <= self._noise:
            bound = self._best
        return Solved(
            status,
            objective=None if self._found_values is None else self._found,
            bound=bound if math.isfinite(bound) else None,
            values=self._found_values,
        )

    @property
    def _bound(self) -> float:
        """The best bound so far. A solver's bound that a known solution beats was wrong."""
        limit = self._best + SLACK * self._size + self._noise
        credible = [bound for bound in self._solver_bounds if bound <= limit]
        return max([self._bound_without_rows, *credible])

    @property
    def _size(self) -> float:
        """The amount that the gap is a share of."""
        return max(abs(self._best), self._scale)

    @property
    def _is_closed(self) -> bool:
        """Whether the best value and the bound meet, within the gap."""
        difference = self._best - self._bound
        allowed = (self._control.gap + SLACK) * max(self._size, abs(self._bound)) + self._noise
        return math.isfinite(difference) and difference <= allowed

    def _trusts_infeasibility(self, attempt: _Attempt) -> bool:
        """Whether to believe a solver that finds no solution.

        Among small coefficients presolve can lose a thin feasible region.
        """
        if self._best != math.inf:
            return False
        smallest = np.abs(self._program.rows.data).min(initial=1)
        return attempt.careful or bool(smallest >= SAFE_COEFFICIENT)

    def _first_attempt(self) -> _Attempt:
        known_size = self._size if self._best < math.inf else self._scale
        largest_cost = float(np.abs(np.append(self._program.cost, self._program.offset)).max())
        return _Attempt(size=max(known_size, self._largest_gain) or largest_cost or 1.0)

    def _next_attempt(self, attempt: _Attempt, solved: Solved) -> _Attempt | None:
        """An attempt that may close the proof that this one left open; None if there is none."""
        size = max(self._size, FINEST_SIZE * self._largest_gain)
        was_misjudged = not attempt.size / 4 <= size <= attempt.size * 4
        if 0 < size < math.inf and was_misjudged:
            return replace(attempt, size=size)
        if solved.values is not None and attempt.cap < HIGH_CAP:
            cut_off = self._program.cost - self._capped_costs(attempt)
            if cut_off @ self._cleaned(solved.values) > 0:
                return replace(attempt, cap=attempt.cap * CAP_GROWTH)
        if not attempt.careful:
            return replace(attempt, careful=True)
        return None

    def _capped_costs(self, attempt: _Attempt) -> Vector:
        cost = self._program.cost
        cap = max(attempt.cap * attempt.size, 2 * self._gains.sum())
        return np.where(self._program.lower >= 0, np.minimum(cost, cap), cost)

    def _solve(self, attempt: _Attempt) -> Solved:
        """Call the solver once, and keep its solutions and its bound."""
        capped = replace(self._program, cost=self._capped_costs(attempt))
        request = Request(
            program=_in_units(capped, attempt.unit),
            control=self._control,
            careful=attempt.careful,
            on_incumbent=self._offer,
            on_bound=lambda bound: self._on_bound(self._trusted(bound, attempt)),
        )
        solved = import_module(f"hubctl.solvers.{self._control.solver}").solve(request)
        if solved.values is not None:
            self._offer(solved.values)
        if solved.bound is not None:
            self._solver_bounds.append(self._trusted(solved.bound, attempt))
        return solved

    def _trusted(self, bound: float, attempt: _Attempt) -> float:
        """A solver's bound in the caller's units, less what the solver may have overlooked."""
        if not abs(bound) < SOLVER_INFINITY:
            return -math.inf
        if not self._is_sharp(bound, attempt):
            bound -= BLUR_UNITS
        return bound * attempt.unit

    def _is_sharp(self, bound: float, attempt: _Attempt) -> bool:
        """Whether the attempt's unit was fine enough to take the solver's bound as it is."""
        if max(abs(bound), self._scale / attempt.unit) >= RESOLVED_UNITS:
            return True
        if not self._largest_gain:
            return False
        # With gains, the optimum may be zero, or a small difference.
        if attempt.size <= 4 * FINEST_SIZE * self._largest_gain:
            return True
        return self._best == 0 and self._gains.min() >= BLUR_UNITS * attempt.unit

    def _offer(self, values: Vector) -> None:
        """Value a solver's solution at the true costs, and keep it if it is the best."""
        values = self._cleaned(values)
        original = self._scaled.restore(values)
        if self._judge:
            value = self._judge(original)
        else:
            value = self._program.offset + float(self._program.cost @ values)
        if value is not None and value < self._found:
            self._best = min(value, self._best)
            self._found = value
            self._found_values = original

    def _cleaned(self, values: Vector) -> Vector:
        """A solver's values without the offset's column, and without what tolerances leave."""
        program = self._program
        values = values[:-1]
        is_whole = program.integer | (np.abs(values - values.round()) < 1e-10)
        return np.clip(np.where(is_whole, values.round(), values), program.lower, program.upper)


def _bound_without_rows(program: Linear) -> float:
    """The objective with each column at the cheaper of its two limits."""
    priced = program.cost != 0
    at_lower = program.cost[priced] * program.lower[priced]
    at_upper = program.cost[priced] * program.upper[priced]
    return program.offset + float(np.minimum(at_lower, at_upper).sum())


def _in_units(program: Linear, unit: float) -> Linear:
    """The program with its objective measured in this unit.

    The offset becomes a last, fixed column, as it counts in the solver's relative gap.
    """
    rows = program.rows
    wider = rows.shape[0], rows.shape[1] + 1
    return Linear(
        cost=np.append(program.cost, program.offset) / unit,
        lower=np.append(program.lower, 1.0),
        upper=np.append(program.upper, 1.0),
        integer=np.append(program.integer, False),
        rows=sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=wider),
        least=program.least,
        most=program.most,
    )
