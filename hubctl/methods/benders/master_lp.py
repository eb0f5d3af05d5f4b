"""The master's LP. It only chooses weights for the cuts, so it may see them rounded and clipped.

A tree solves it thousands of times, with other bounds and a few more cuts. In its dual,

    minimise    sum of weight[c] * constant[c] + sum of (above[k] * upper[k] - below[k] * lower[k])
    subject to  sum of weight[c] = 1
                sum of weight[c] * gain[c, k] - above[k] + below[k] = 0     for each hub k,

those are other costs and more columns. So the simplex method goes on from its last basis.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.simplex import duals, pivot

WIDEST = 1e3  # spans; a larger number says no more than this one does
TOLERANCE = 1e-9
LIFETIME = 100  # pivots for each row, after which the inverse has gathered too much rounding


class Basis(NamedTuple):
    columns: Indices  # by row. `above` comes first, then `below`, then the cuts
    inverse: Matrix
    values: Vector


class MasterLp:
    def __init__(self, cost: Vector, floor: float, span: float) -> None:
        """The best profit lies within `span` above `floor`."""
        self.span = span if span > 0 else float(cost.max(initial=0)) or 1.0
        # It sees money from the top of that range, and in hub costs.
        self._origin = floor + max(span, 0)
        self._unit = max(float(np.median(np.minimum(cost, self.span))), 1e-5 * self.span)
        self._cuts = np.zeros((0, len(cost) + 1))  # the constant, then the gains
        self._pivots_left = 0

    def solve(
        self, constants: Vector, gains: Matrix, opened: Mask, allowed: Mask
    ) -> tuple[Vector, Vector]:
        """The LP's hubs and the cuts' weights. The gains are net of cost, and only ever grow."""
        if len(constants) > (known := len(self._cuts)):
            more = np.column_stack([constants[known:] - self._origin, gains[known:]])
            most = WIDEST * self.span
            self._cuts = np.vstack([self._cuts, np.clip(more, -most, most) / self._unit])
        for _ in range(2):
            if self._pivots_left <= 0:
                self._basis = _first_basis(self._cuts[0])
                self._pivots_left = LIFETIME * len(self._basis.values)
            point, weights, self._pivots_left = _optimise(
                self._cuts, opened, allowed, self._basis, self._pivots_left
            )
            if self._pivots_left:
                break
        return point, weights


def _first_basis(cut: Vector) -> Basis:
    """All the weight is on one cut."""
    gains, hubs = cut[1:], len(cut) - 1
    inverse = np.diag(np.append(1.0, np.where(gains > 0, -1.0, 1.0)))
    inverse[1:, 0] = np.abs(gains)
    columns = np.append(2 * hubs, np.arange(hubs) + hubs * (gains <= 0))
    return Basis(columns, inverse, inverse[:, 0].copy())


@kernel
def _optimise(
    cuts: Matrix, opened: Mask, allowed: Mask, basis: Basis, pivots: int
) -> tuple[Vector, Vector, int]:
    """The hubs' values, the cuts' weights, and how many of the `pivots` are left."""
    hubs, (columns, inverse, values) = len(opened), basis
    costs, column = np.empty(2 * hubs + len(cuts)), np.empty(hubs + 1)
    for k in range(hubs):
        costs[k], costs[hubs + k] = allowed[k], -1.0 * opened[k]
    for c in range(len(cuts)):
        costs[2 * hubs + c] = cuts[c, 0]
    while True:
        for row in range(hubs + 1):
            column[row] = costs[columns[row]]
        prices = duals(inverse, column)  # the bound, then minus each hub's value
        entering, least = -1, -TOLERANCE
        for at in range(len(costs)):
            if at < 2 * hubs:
                reduced = costs[at] + (prices[1 + at] if at < hubs else -prices[1 + at - hubs])
            else:
                reduced, size = costs[at] - prices[0], 1.0
                for k in range(1, hubs + 1):
                    reduced -= cuts[at - 2 * hubs, k] * prices[k]
                    size += cuts[at - 2 * hubs, k] ** 2
                reduced /= np.sqrt(size)
            if reduced < least:
                entering, least = at, reduced
        if entering < 0 or pivots == 0:
            break
        for row in range(hubs + 1):
            column[row] = cuts[entering - 2 * hubs, row] if entering >= 2 * hubs else 0.0
        if entering >= 2 * hubs:
            column[0] = 1.0
        else:
            column[1 + entering % hubs] = -1.0 if entering < hubs else 1.0
        row = pivot(inverse, values, column, 0)
        if row >= 0:
            columns[row] = entering
        pivots = pivots - 1 if row >= 0 else 0
    point, weights, total = np.empty(hubs), np.zeros(len(cuts)), 0.0
    for k in range(hubs):
        point[k] = min(max(-prices[1 + k], -costs[hubs + k]), costs[k])
    for row in range(hubs + 1):
        if columns[row] >= 2 * hubs:
            weights[columns[row] - 2 * hubs] = max(values[row], 1e-300)
            total += max(values[row], 1e-300)
    return point, weights / total, pivots
