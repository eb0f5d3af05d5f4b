"""Kernels: the small LP that mixes routings into the best one that fits the capacities.

It has a row for each dual (revenue scenarios, then hubs) and one that makes the mix add up to one.
Its columns are the worst score, a slack and a purchase for each dual (their profits hold the dual
in its trust region), the routing that serves nothing, and the latest routings. Each row has a unit
of its own, so that a small hub counts as much as a large one.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import routine
from hubctl.methods.common.simplex import pivot


class Mixer(NamedTuple):
    scenarios: int
    empty: int  # the column of the routing that serves nothing
    columns: Matrix
    profits: Vector
    basis: Indices
    inverse: Matrix
    units: Vector  # by row
    origins: Vector  # by row: scores count from the first trial's, in the last place
    cursor: Indices  # the last column written, and the count of columns in use


@routine
def new_mixer(count: int, scenarios: int) -> Mixer:
    empty, rows = 2 * count + 1, count + 1
    columns = np.zeros((empty + 8 * count + 20, rows))
    basis, cursor = np.empty(rows, np.int64), np.empty(2, np.int64)
    for at in range(count):
        columns[0, at] = at < scenarios
        columns[1 + at, at], columns[1 + count + at, at] = 1.0, -1.0
    for column in range(empty, len(columns)):
        columns[column, count] = 1.0
    for row in range(rows):
        basis[row] = row
    cursor[0], cursor[1] = empty, empty + 1
    profits, inverse = np.zeros(len(columns)), np.zeros((rows, rows))
    profits[0] = 1.0
    return Mixer(
        scenarios, empty, columns, profits, basis, inverse, np.zeros(rows), np.zeros(rows), cursor
    )


@routine
def start(mixer: Mixer, capacity: Vector, targets: Vector, value: float, gross: float) -> float:
    """Take the units from a first trial, and serve nothing. Return the money per unit of flow."""
    money, flow, worst = gross, 0.0, 0
    for scenario, target in enumerate(targets):
        money = max(money, abs(target))
        worst = scenario if target > targets[worst] else worst
    for room in capacity:
        flow = max(flow, room)
    money, flow = money or 1.0, flow or 1.0
    for row, target in enumerate(targets):
        mixer.units[row], mixer.origins[row] = money, value + target
        mixer.columns[mixer.empty, row] = (value + target) / money
    for hub, room in enumerate(capacity):
        row = len(targets) + hub
        mixer.units[row], mixer.origins[row] = room or flow, room
        mixer.columns[mixer.empty, row] = -room / mixer.units[row]
    mixer.origins[-1], mixer.basis[worst + 1] = value, mixer.empty
    return money / flow


@routine
def _is_basic(basis: Indices, column: int) -> bool:
    found = False
    for other in basis:
        found |= other == column
    return found


@routine
def add_routing(mixer: Mixer, earnings: Vector, loads: Vector) -> int:
    """In place of the oldest that is not in the basis. Return its column."""
    column = mixer.cursor[0]
    while column == mixer.cursor[0] or _is_basic(mixer.basis, column):
        column = column + 1 if column + 1 < len(mixer.columns) else mixer.empty + 1
    mixer.cursor[0], mixer.cursor[1] = column, max(mixer.cursor[1], column + 1)
    for row, earned in enumerate(earnings):
        mixer.columns[column, row] = (mixer.origins[row] - earned) / mixer.units[row]
    for hub, load in enumerate(loads):
        row = len(earnings) + hub
        mixer.columns[column, row] = (load - mixer.origins[row]) / mixer.units[row]
    return column


@routine
def invert_basis(mixer: Mixer) -> bool:
    """Afresh, by Gauss and Jordan. False if the basis has become singular."""
    size = len(mixer.basis)
    table = np.zeros((size, 2 * size))
    for row in range(size):
        table[row, size + row] = 1.0
        for at in range(size):
            table[row, at] = mixer.columns[mixer.basis[at], row]
    for at in range(size):
        lead = at
        for row in range(at, size):
            lead = row if abs(table[row, at]) > abs(table[lead, at]) else lead
        divisor = table[lead, at]
        if abs(divisor) < 1e-30:
            return False
        for column in range(2 * size):
            moved = table[lead, column] / divisor
            table[lead, column] = table[at, column]
            table[at, column] = moved
        for row in range(size):
            factor = table[row, at]
            for column in range(2 * size if row != at and factor else 0):
                table[row, column] -= factor * table[at, column]
    for row in range(size):
        for at in range(size):
            mixer.inverse[row, at] = table[row, size + at]
    return True


@routine
def _optimise(mixer: Mixer) -> Vector:
    """Run the simplex from the present basis, and return the duals."""
    columns, profits, basis, inverse = mixer.columns, mixer.profits, mixer.basis, mixer.inverse
    size = len(basis)
    values, duals = np.empty(size), np.zeros(size)
    for row in range(size):
        values[row] = inverse[row, size - 1]
    for _ in range(20 * size):
        duals = np.zeros(size)
        for row in range(size):
            profit = profits[basis[row]]
            for at in range(size if profit else 0):
                duals[at] += profit * inverse[row, at]
        entering, best = -1, 1e-14
        for column in range(1, mixer.cursor[1]):
            gain = profits[column]
            for row in range(size):
                gain -= duals[row] * columns[column, row]
            if gain > best and not _is_basic(basis, column):
                entering, best = column, gain
        leaving = pivot(inverse, values, columns[entering], 1) if entering >= 0 else -1
        if leaving < 0:
            break
        basis[leaving] = entering
    return duals


@routine
def best_duals(mixer: Mixer, centre: Vector, widths: tuple[float, float], trial: Vector) -> float:
    """Fill in the duals that the routings rate best near the centre, and return that rating.

    The widths of the trust region are for weights and for prices.
    """
    count, money = len(centre), mixer.units[0]
    for at in range(count):
        width, unit = widths[0] if at < mixer.scenarios else widths[1], mixer.units[at] / money
        mixer.profits[1 + at] = max(centre[at] - width, 0.0) * unit
        mixer.profits[1 + count + at] = -(centre[at] + width) * unit
    duals, total = _optimise(mixer), 0.0
    for at in range(count):
        trial[at] = max(duals[at], 0.0) * money / mixer.units[at]
        total += trial[at] if at < mixer.scenarios else 0.0
    for at in range(mixer.scenarios):
        trial[at] = trial[at] / total if total else centre[at]
    return mixer.origins[-1] + duals[count] * money


@routine
def feasible_mix(mixer: Mixer, mix: Vector) -> float:
    """Fill in the weights of the basis's routings, scaled down to fit. Return their worst score."""
    count, nothing, total = len(mix) - 1, mixer.columns[mixer.empty], 0.0
    for row, column in enumerate(mixer.basis):
        mix[row] = max(mixer.inverse[row, count], 0.0) if column >= mixer.empty else 0.0
        total += mix[row]
    if total == 0:
        return -np.inf
    activity, fit, worst = np.zeros(count), 1.0, -np.inf
    for row, column in enumerate(mixer.basis):
        for at in range(count):
            activity[at] += mix[row] / total * mixer.columns[column, at]
    for at in range(mixer.scenarios, count):
        if activity[at] > 1e-12:  # over capacity
            fit = min(fit, -nothing[at] / (activity[at] - nothing[at]))
    for row in range(len(mix)):
        mix[row] *= fit / total
    for at in range(mixer.scenarios):
        worst = max(worst, fit * activity[at] + (1 - fit) * nothing[at])
    return mixer.origins[-1] - worst * mixer.units[0]
