"""Kernels: the revised simplex step, for LPs so small that calling a solver would be the cost."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel, step

PIVOT_TOLERANCE = 1e-11  # the least pivot, as a share of the direction's largest entry
FEASIBILITY_TOLERANCE = 1e-13  # how far a step may take a basic variable below zero


@step
def _leaving_row(values: Vector, direction: Vector, first_row: int, least_pivot: float) -> int:
    """Harris's ratio test: of the rows that almost block first, the safest to divide by; or -1."""
    longest_step = 1e300
    for row in range(first_row, len(values)):
        if direction[row] > least_pivot:
            room = max(values[row], 0.0) + FEASIBILITY_TOLERANCE
            longest_step = min(longest_step, room / direction[row])
    leaving = -1
    for row in range(first_row, len(values)):
        blocks = direction[row] > least_pivot and values[row] <= longest_step * direction[row]
        if blocks and (leaving < 0 or direction[row] > direction[leaving]):
            leaving = row
    return leaving


@kernel
def pivot(inverse: Matrix, values: Vector, column: Vector, first_row: int) -> int:
    """Bring a column into the basis, and return its row; -1 if no row limits it.

    The basis's `inverse` and the basic variables' `values` are updated in place. Rows before
    `first_row` hold free variables, which never leave.
    """
    size = len(values)
    direction = values.copy()
    largest = 0.0
    for row in range(size):
        total = 0.0
        for at in range(size):
            total += inverse[row, at] * column[at]
        direction[row] = total
        largest = max(largest, abs(total))

    leaving = _leaving_row(values, direction, first_row, PIVOT_TOLERANCE * largest)
    if leaving < 0:
        return leaving

    values[leaving] = max(values[leaving], 0.0) / direction[leaving]
    for at in range(size):
        inverse[leaving, at] /= direction[leaving]
    for row in range(size):
        factor = direction[row]
        if row != leaving and factor != 0:
            values[row] -= factor * values[leaving]
            for at in range(size):
                inverse[row, at] -= factor * inverse[leaving, at]
    return leaving


@kernel
def duals(inverse: Matrix, basic_profits: Vector) -> Vector:
    """The rows' dual prices: the basic variables' profits times the inverse of the basis."""
    prices = np.zeros(len(basic_profits))
    for row, profit in enumerate(basic_profits):
        if profit != 0:
            for at in range(len(prices)):
                prices[at] += profit * inverse[row, at]
    return prices
