"""Kernel: the revised simplex step, for LPs so small that calling a solver would be the cost."""

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel


@kernel
def pivot(inverse: Matrix, values: Vector, column: Vector, first_row: int) -> int:
    """Bring a column into the basis, and return its row; -1 if no row limits it.

    `inverse` and `values` are updated in place. Rows before `first_row` hold free variables.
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
    # Harris's two passes: of the rows that almost block first, take the safest to divide by.
    reach, leaving = 1e300, -1
    for row in range(first_row, size):
        if direction[row] > 1e-11 * largest:
            reach = min(reach, (max(values[row], 0.0) + 1e-13) / direction[row])
    for row in range(first_row, size):
        blocks = direction[row] > 1e-11 * largest and values[row] <= reach * direction[row]
        if blocks and (leaving < 0 or direction[row] > direction[leaving]):
            leaving = row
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
    prices = basic_profits * 0.0
    for row, profit in enumerate(basic_profits):
        if profit != 0:
            for at in range(len(prices)):
                prices[at] += profit * inverse[row, at]
    return prices
