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
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.common.simplex import duals, pivot

WIDEST = 1e3  # spans; a larger number says no more than this one does
TOLERANCE = 1e-9
LIFETIME = 100  # pivots for each row, after which the inverse has gathered too much rounding


class Basis(NamedTuple):
    """A basis of the dual. Its columns are numbered `above` first, then `below`, then the cuts."""

    columns: Indices  # by row
    inverse: Matrix
    values: Vector  # by row


class MasterLp:
    """The LP of a master whose best value lies within `span` above `floor`."""

    def __init__(self, hub_cost: Vector, floor: float, span: float) -> None:
        if span > 0:
            self.span = span
        else:
            self.span = float(hub_cost.max(initial=0)) or 1.0
        # It sees money from the top of that range, and in typical hub costs.
        self._origin = floor + max(span, 0)
        typical_cost = float(np.median(np.minimum(hub_cost, self.span)))
        self._unit = max(typical_cost, 1e-5 * self.span)
        self._cuts = np.zeros((0, len(hub_cost) + 1))  # the constant, then the gains
        self._pivots_left = 0

    def solve(
        self, constants: Vector, gains: Matrix, opened: Mask, allowed: Mask
    ) -> tuple[Vector, Vector]:
        """The hubs' values in the LP, and the cuts' weights.

        The gains are net of hub costs. The cuts must begin with all those of the last call.
        """
        self._add_new_cuts(constants, gains)
        for _ in range(2):  # again from a fresh basis, if this one wears out on the way
            if self._pivots_left <= 0:
                self._basis = _first_basis(self._cuts[0])
                self._pivots_left = LIFETIME * len(self._basis.values)
            point, weights, self._pivots_left = _optimise(
                self._cuts, opened, allowed, self._basis, self._pivots_left
            )
            if self._pivots_left > 0:
                break
        return point, weights

    def _add_new_cuts(self, constants: Vector, gains: Matrix) -> None:
        known = len(self._cuts)
        if len(constants) > known:
            new = np.column_stack([constants[known:] - self._origin, gains[known:]])
            largest = WIDEST * self.span
            self._cuts = np.vstack([self._cuts, np.clip(new, -largest, largest) / self._unit])


def _first_basis(cut: Vector) -> Basis:
    """The basis that has all the weight on one cut."""
    gains = cut[1:]
    hubs = len(gains)
    above = np.arange(hubs)
    below = hubs + above
    columns = np.append(2 * hubs, np.where(gains > 0, above, below))
    inverse = np.diag(np.append(1.0, np.where(gains > 0, -1.0, 1.0)))
    inverse[1:, 0] = np.abs(gains)
    return Basis(columns=columns, inverse=inverse, values=inverse[:, 0].copy())


@step
def _entering_column(cuts: Matrix, costs: Vector, prices: Vector) -> int:
    """The column with the most negative reduced cost for its length; -1 if there is none."""
    hubs = len(prices) - 1
    entering = -1
    least = -TOLERANCE
    for column in range(len(costs)):
        if column < hubs:
            reduced = costs[column] + prices[1 + column]
        elif column < 2 * hubs:
            reduced = costs[column] - prices[1 + column - hubs]
        else:
            cut = column - 2 * hubs
            reduced = costs[column] - prices[0]
            squared_length = 1.0
            for row in range(1, hubs + 1):
                reduced -= cuts[cut, row] * prices[row]
                squared_length += cuts[cut, row] ** 2
            reduced /= np.sqrt(squared_length)
        if reduced < least:
            entering = column
            least = reduced
    return entering


@kernel
def _optimise(
    cuts: Matrix, opened: Mask, allowed: Mask, basis: Basis, pivots: int
) -> tuple[Vector, Vector, int]:
    """Run the simplex method. Return the hubs' values, the cuts' weights, and the `pivots` left."""
    columns, inverse, values = basis
    hubs = len(opened)
    rows = hubs + 1
    first_cut = 2 * hubs
    costs = np.empty(first_cut + len(cuts))
    for k in range(hubs):
        costs[k] = 1.0 if allowed[k] else 0.0  # the upper limit
        costs[hubs + k] = -1.0 if opened[k] else 0.0  # minus the lower one
    for cut in range(len(cuts)):
        costs[first_cut + cut] = cuts[cut, 0]

    basic_costs = np.empty(rows)
    entries = np.empty(rows)  # of the entering column
    while True:
        for row in range(rows):
            basic_costs[row] = costs[columns[row]]
        prices = duals(inverse, basic_costs)  # the bound, then minus each hub's value
        entering = _entering_column(cuts, costs, prices)
        if entering < 0 or pivots == 0:
            break
        if entering >= first_cut:
            for row in range(1, rows):
                entries[row] = cuts[entering - first_cut, row]
            entries[0] = 1.0
        else:
            for row in range(rows):
                entries[row] = 0.0
            entries[1 + entering % hubs] = -1.0 if entering < hubs else 1.0
        leaving = pivot(inverse, values, entries, 0)
        if leaving < 0:  # only rounding can make it unbounded, so the basis is worn out
            pivots = 0
            break
        columns[leaving] = entering
        pivots -= 1

    point = np.empty(hubs)
    for k in range(hubs):
        point[k] = min(max(-prices[1 + k], -costs[hubs + k]), costs[k])
    weights = np.zeros(len(cuts))
    total = 0.0
    for row in range(rows):
        if columns[row] >= first_cut:
            weight = max(values[row], 1e-300)
            weights[columns[row] - first_cut] = weight
            total += weight
    return point, weights / total, pivots
