"""Kernels: the small LP that mixes routings into the best one that fits the capacities.

It has a row for each dual of Phase I (the revenue scenarios, then the hubs), and a last one that
makes the mix add up to one. Its columns are, in this order:

- the worst score, which is the objective;
- a slack for each dual, and then a purchase for each, whose profits hold it in its trust region;
- the routing that serves nothing;
- the latest routings.

Each row has a unit of its own, so that a small hub counts as much as a large one.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import routine
from hubctl.methods.common.simplex import pivot

LATEST = 0  # in `Mixer.cursor`: the column that was written last
IN_USE = 1  # and the number of columns that have been written


class Mixer(NamedTuple):
    """The LP, with the basis that the simplex method goes on from."""

    scenarios: int  # of revenue
    idle: int  # the column of the routing that serves nothing
    columns: Matrix  # by column and row
    profits: Vector  # by column
    basis: Indices  # by row
    inverse: Matrix  # of the basis
    units: Vector  # by row
    origins: Vector  # by row, what its entries count from; last, the first trial's score
    cursor: Indices


@routine
def new_mixer(dual_count: int, scenarios: int) -> Mixer:
    """An LP without routings. It needs `start` before it is solved."""
    rows = dual_count + 1
    idle = 2 * dual_count + 1
    routings = 8 * dual_count + 20
    columns = np.zeros((idle + routings, rows))
    for row in range(scenarios):
        columns[0, row] = 1.0
    for row in range(dual_count):
        columns[1 + row, row] = 1.0
        columns[1 + dual_count + row, row] = -1.0
    for column in range(idle, len(columns)):
        columns[column, dual_count] = 1.0
    profits = np.zeros(len(columns))
    profits[0] = 1.0
    basis = np.empty(rows, np.int64)
    for row in range(rows):
        basis[row] = row
    cursor = np.empty(2, np.int64)
    cursor[LATEST] = idle
    cursor[IN_USE] = idle + 1
    return Mixer(
        scenarios=scenarios,
        idle=idle,
        columns=columns,
        profits=profits,
        basis=basis,
        inverse=np.zeros((rows, rows)),
        units=np.zeros(rows),
        origins=np.zeros(rows),
        cursor=cursor,
    )


@routine
def start(mixer: Mixer, capacity: Vector, targets: Vector, score: float, gross: float) -> float:
    """Take the units from a first trial, and serve nothing. Return the money per unit of flow.

    `score` is the trial's upper bound, and `gross` the same before the targets.
    """
    money_unit = gross
    worst = 0  # the revenue scenario in which serving nothing scores least
    for scenario, target in enumerate(targets):
        money_unit = max(money_unit, abs(target))
        if target > targets[worst]:
            worst = scenario
    money_unit = money_unit or 1.0
    flow_unit = 0.0
    for room in capacity:
        flow_unit = max(flow_unit, room)
    flow_unit = flow_unit or 1.0

    for row, target in enumerate(targets):
        mixer.units[row] = money_unit
        mixer.origins[row] = score + target
        mixer.columns[mixer.idle, row] = (score + target) / money_unit
    for hub, room in enumerate(capacity):
        row = len(targets) + hub
        mixer.units[row] = room or flow_unit
        mixer.origins[row] = room
        mixer.columns[mixer.idle, row] = -room / mixer.units[row]
    mixer.origins[-1] = score
    mixer.basis[1 + worst] = mixer.idle  # in place of that scenario's slack
    return money_unit / flow_unit


@routine
def _is_basic(basis: Indices, column: int) -> bool:
    found = False
    for other in basis:
        found |= other == column
    return found


@routine
def add_routing(mixer: Mixer, earnings: Vector, loads: Vector) -> int:
    """Write a routing over the oldest one that is not in the basis, and return its column."""
    column = mixer.cursor[LATEST]
    while column == mixer.cursor[LATEST] or _is_basic(mixer.basis, column):
        column += 1
        if column == len(mixer.columns):
            column = mixer.idle + 1
    mixer.cursor[LATEST] = column
    mixer.cursor[IN_USE] = max(mixer.cursor[IN_USE], column + 1)
    for row, earned in enumerate(earnings):
        mixer.columns[column, row] = (mixer.origins[row] - earned) / mixer.units[row]
    for hub, load in enumerate(loads):
        row = len(earnings) + hub
        mixer.columns[column, row] = (load - mixer.origins[row]) / mixer.units[row]
    return column


@routine
def invert_basis(mixer: Mixer) -> bool:
    """Invert the basis afresh, by Gauss-Jordan elimination. Return False if it is singular."""
    size = len(mixer.basis)
    table = np.zeros((size, 2 * size))  # the basis, beside what becomes its inverse
    for row in range(size):
        table[row, size + row] = 1.0
        for at in range(size):
            table[row, at] = mixer.columns[mixer.basis[at], row]
    for at in range(size):
        pivot_row = at
        for row in range(at, size):
            if abs(table[row, at]) > abs(table[pivot_row, at]):
                pivot_row = row
        divisor = table[pivot_row, at]
        if abs(divisor) < 1e-30:
            return False
        for column in range(2 * size):  # swap the pivot row into place, and scale it
            scaled = table[pivot_row, column] / divisor
            table[pivot_row, column] = table[at, column]
            table[at, column] = scaled
        for row in range(size):
            factor = table[row, at]
            if row != at and factor != 0:
                for column in range(2 * size):
                    table[row, column] -= factor * table[at, column]
    for row in range(size):
        for at in range(size):
            mixer.inverse[row, at] = table[row, size + at]
    return True


@routine
def _optimise(mixer: Mixer) -> Vector:
    """Run the simplex method from the present basis, and return the LP's duals."""
    columns = mixer.columns
    profits = mixer.profits
    basis = mixer.basis
    inverse = mixer.inverse
    size = len(basis)
    values = np.empty(size)
    for row in range(size):
        values[row] = inverse[row, size - 1]  # only the last row has a right-hand side
    duals = np.zeros(size)
    for _ in range(20 * size):
        duals = np.zeros(size)
        for row in range(size):
            profit = profits[basis[row]]
            if profit != 0:
                for at in range(size):
                    duals[at] += profit * inverse[row, at]
        entering = -1
        best_gain = 1e-14
        for column in range(1, mixer.cursor[IN_USE]):
            gain = profits[column]
            for row in range(size):
                gain -= duals[row] * columns[column, row]
            if gain > best_gain and not _is_basic(basis, column):
                entering = column
                best_gain = gain
        if entering < 0:
            break
        leaving = pivot(inverse, values, columns[entering], 1)  # the score stays in row 0
        if leaving < 0:
            break
        basis[leaving] = entering
    return duals


@routine
def best_duals(
    mixer: Mixer, centre: Vector, weight_radius: float, price_radius: float, trial: Vector
) -> float:
    """Fill in the duals that the routings rate best near the centre, and return that rating."""
    dual_count = len(centre)
    money_unit = mixer.units[0]
    for at in range(dual_count):
        radius = weight_radius if at < mixer.scenarios else price_radius
        unit = mixer.units[at] / money_unit
        mixer.profits[1 + at] = max(centre[at] - radius, 0.0) * unit
        mixer.profits[1 + dual_count + at] = -(centre[at] + radius) * unit
    duals = _optimise(mixer)
    for at in range(dual_count):
        trial[at] = max(duals[at], 0.0) * money_unit / mixer.units[at]

    total_weight = 0.0
    for at in range(mixer.scenarios):
        total_weight += trial[at]
    for at in range(mixer.scenarios):
        trial[at] = trial[at] / total_weight if total_weight else centre[at]
    return mixer.origins[-1] + duals[dual_count] * money_unit


@routine
def feasible_mix(mixer: Mixer, mix: Vector) -> float:
    """Fill in the weights of the basis's routings, scaled down to fit. Return their worst score."""
    dual_count = len(mix) - 1
    total = 0.0
    for row, column in enumerate(mixer.basis):
        is_routing = column >= mixer.idle
        mix[row] = max(mixer.inverse[row, dual_count], 0.0) if is_routing else 0.0
        total += mix[row]
    if total == 0:
        return -np.inf
    activity = np.zeros(dual_count)
    for row, column in enumerate(mixer.basis):
        for at in range(dual_count):
            activity[at] += mix[row] / total * mixer.columns[column, at]

    idle = mixer.columns[mixer.idle]
    fit = 1.0  # the share of the mix that the capacities allow; the rest serves nothing
    for at in range(mixer.scenarios, dual_count):
        if activity[at] > 1e-12:  # over capacity
            fit = min(fit, -idle[at] / (activity[at] - idle[at]))
    for row in range(len(mix)):
        mix[row] *= fit / total
    shortfall = -np.inf
    for at in range(mixer.scenarios):
        shortfall = max(shortfall, fit * activity[at] + (1 - fit) * idle[at])
    return mixer.origins[-1] - shortfall * mixer.units[0]
