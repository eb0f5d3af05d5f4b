"""The master's LP. It only chooses weights for the cuts, so it may see them rounded and clipped."""

import numpy as np

from hubctl.errors import SolverError
from hubctl.network.arrays import Mask, Matrix, Vector
from hubctl.solvers.control import Control, Status
from hubctl.solvers.highs import Program

WIDEST = 1e3  # spans; a larger number says no more than this one does


class MasterLp:
    def __init__(self, cost: Vector, floor: float, span: float) -> None:
        """The best profit lies within `span` above `floor`."""
        self.span = span if span > 0 else float(cost.max(initial=0)) or 1.0
        self._cost = np.minimum(cost, self.span)
        # Near 1e8 the LP fails, so it sees money from the top of that range, and in hub costs.
        self._origin = floor + max(span, 0)
        self._unit = max(float(np.median(self._cost)), 1e-5 * self.span)
        self._lower, self._upper = np.full((2, len(cost) + 1), [[-np.inf], [np.inf]])
        objective = np.append(self._cost / self._unit, -1.0)
        self._lp = Program(objective, self._lower, self._upper, Control())
        self._lp.configure(presolve="off")
        self._rows = 0

    def solve(
        self, constants: Vector, gains: Matrix, opened: Mask, allowed: Mask
    ) -> tuple[Vector, Vector]:
        """The LP's hubs and the cuts' weights. The gains are net of cost, and only ever grow."""
        if len(constants) > self._rows:
            self._add(constants[self._rows :], gains[self._rows :])
        self._lower[:-1], self._upper[:-1] = opened, allowed
        self._lp.set_bounds(self._lower, self._upper)
        solved = self._lp.solve()
        if solved.status is not Status.OPTIMAL or solved.values is None:
            raise SolverError(f"the master's LP ended as {solved.status}")
        weights = np.maximum(-self._lp.row_duals(), 0)
        return solved.values[:-1], weights / weights.sum()

    def _add(self, constants: Vector, gains: Matrix) -> None:
        most = WIDEST * self.span
        takings = np.maximum(np.minimum(gains, most) + self._cost, -most) / self._unit
        limits = np.minimum(constants - self._origin, most) / self._unit
        rows = np.column_stack([-takings, np.ones(len(limits))])
        self._lp.add_rows(rows, np.full(len(limits), -np.inf), limits)
        self._rows += len(limits)
