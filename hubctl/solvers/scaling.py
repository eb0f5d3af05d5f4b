"""Restate a program in the units of what can happen in it.

Solvers have absolute tolerances, so each column is measured in the largest value that the rows
leave it, and each row in its terms at those values. The caller's units then make no difference, and
a huge coefficient only says that its variable is tiny or zero. All units are powers of two, so
nothing is rounded.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.core.late_imports import sparse
from hubctl.solvers.linear import Linear

PASSES = 8  # the most times that bounds are passed from rows to columns
ROUNDING = 1e-12  # the error of a sum, as a share of its terms
ROW_TOLERANCE = 1e-9  # a row is broken if it is missed by more than this share of its terms
INTEGER_TOLERANCE = 1e-6
INVISIBLE = 2e-9  # solvers drop smaller coefficients


@dataclass(frozen=True)
class Scaled:
    """A program in new units and without its fixed columns, with the way back to the original."""

    program: Linear
    free: Mask  # by original column: whether `program` has it
    fixed: Vector  # by original column: its value, if it is not free
    units: Vector  # by free column

    def restore(self, values: Vector) -> Vector:
        """The original columns' values, for a solution of the scaled program."""
        original = self.fixed.copy()
        original[self.free] = values * self.units
        return original


class _Activities(NamedTuple):
    """By row: the range of its value, within the bounds of the columns."""

    low: Vector
    high: Vector
    low_size: Vector  # the sum of the sizes of the finite terms of `low`


def rescale(program: Linear) -> Scaled | None:
    """The program in units that suit a solver; None if the columns' bounds already break a row."""
    program = _with_implied_bounds(program)
    activities = _activities(program.rows, program.lower, program.upper)
    if _breaks_a_row(program, activities):
        return None
    free = program.lower < program.upper
    fixed = np.where(free, 0.0, program.lower)
    scaled, units = _in_own_units(_reduced(program, activities, free, fixed))
    return Scaled(program=_without_invisible_terms(scaled), free=free, fixed=fixed, units=units)


def power_of_two(size: Vector | float) -> Vector:
    """The least power of two that is not below `size`; 1 for 0."""
    fraction, exponent = np.frexp(size)
    is_power = fraction == 0.5
    return np.ldexp(1.0, np.where(is_power, exponent - 1, exponent))


def _breaks_a_row(program: Linear, activities: _Activities) -> bool:
    high_size = _activities(-program.rows, program.lower, program.upper).low_size
    tolerance = ROW_TOLERANCE * (activities.low_size + high_size)
    is_over = activities.low > program.most + tolerance
    is_under = activities.high < program.least - tolerance
    return bool((is_over | is_under).any())


def _reduced(program: Linear, activities: _Activities, free: Mask, fixed: Vector) -> Linear:
    """The program over its free columns, without the limits and rows that can never bind."""
    taken = program.rows @ fixed
    least = np.where(activities.low < program.least, program.least - taken, -np.inf)
    most = np.where(activities.high > program.most, program.most - taken, np.inf)
    rows = program.rows[:, free]
    has_terms = np.diff(rows.indptr) > 0
    may_bind = (np.isfinite(least) | np.isfinite(most)) & has_terms
    return Linear(
        cost=program.cost[free],
        lower=program.lower[free],
        upper=program.upper[free],
        integer=program.integer[free],
        rows=rows[may_bind],
        least=least[may_bind],
        most=most[may_bind],
        offset=program.offset + float(program.cost @ fixed),
    )


def _in_own_units(program: Linear) -> tuple[Linear, Vector]:
    """The program with each column and row in a unit of its own, and the columns' units."""
    units = np.where(program.integer, 1.0, _column_units(program))
    rows = program.rows.copy()
    rows.data *= units[rows.indices]
    row_units = _row_units(rows)
    rows.data /= row_units[_row_of_entries(rows)]
    scaled = replace(
        program,
        cost=program.cost * units,
        lower=program.lower / units,
        upper=program.upper / units,
        rows=rows,
        least=program.least / row_units,
        most=program.most / row_units,
    )
    return scaled, units


def _with_implied_bounds(program: Linear) -> Linear:
    """The program with tighter bounds: no column can take more than the others leave of a row."""
    rows, sides = _as_upper_limits(program)
    lower, upper = program.lower, program.upper
    for _ in range(PASSES):
        rise, fall = _room_to_move(rows, sides, lower, upper)
        rise[program.integer] = np.floor(rise[program.integer] + INTEGER_TOLERANCE)
        width = upper - lower
        shrinks = rise < width / 2
        is_forced_up = program.integer & (fall < 1 - INTEGER_TOLERANCE) & (width > 0)
        if not (shrinks | is_forced_up).any():
            break
        upper = np.add(lower, rise, out=upper.copy(), where=shrinks)
        lower = np.where(is_forced_up, upper, lower)
    return replace(program, lower=lower, upper=upper)


def _as_upper_limits(program: Linear) -> tuple["sparse.csr_array", Vector]:
    """The constraints in the form rows @ x <= sides."""
    sides = np.concatenate([program.most, -program.least])
    is_finite = sides < np.inf
    rows = sparse.csr_array(sparse.vstack([program.rows, -program.rows], "csr"))[is_finite]
    rows.eliminate_zeros()
    return rows, sides[is_finite]


def _room_to_move(
    rows: "sparse.csr_array", sides: Vector, lower: Vector, upper: Vector
) -> tuple[Vector, Vector]:
    """By column: how far it can rise from its lower bound, and fall from its upper one."""
    activities = _activities(rows, lower, upper)
    slack = np.maximum(sides - activities.low, ROUNDING * (activities.low_size + np.abs(sides)))
    room = slack[_row_of_entries(rows)] / abs(rows.data)
    is_positive = rows.data > 0
    is_negative = rows.data < 0
    rise = np.full(len(lower), np.inf)
    fall = np.full(len(lower), np.inf)
    np.minimum.at(rise, rows.indices[is_positive], room[is_positive])
    np.minimum.at(fall, rows.indices[is_negative], room[is_negative])
    return rise, fall


def _activities(rows: "sparse.csr_array", lower: Vector, upper: Vector) -> _Activities:
    row_of = _row_of_entries(rows)

    def by_row(terms: Vector) -> Vector:
        return np.bincount(row_of, weights=terms, minlength=rows.shape[0]).astype(float)

    at_lower = rows.data * lower[rows.indices]
    at_upper = rows.data * upper[rows.indices]
    low = np.minimum(at_lower, at_upper)
    high = np.maximum(at_lower, at_upper)
    sizes = np.where(np.isinf(low), 0, np.abs(low))
    return _Activities(low=by_row(low), high=by_row(high), low_size=by_row(sizes))


def _column_units(program: Linear) -> Vector:
    """By column: about the largest size that it can have.

    A column without a bound is as large as the largest term that it may have to balance.
    """
    rows = program.rows
    row_of = _row_of_entries(rows)
    sizes = np.maximum(np.abs(program.lower), np.abs(program.upper))
    is_unbounded = np.isinf(sizes)
    sizes[is_unbounded] = 0
    largest_term = np.zeros(rows.shape[0])
    np.maximum.at(largest_term, row_of, np.abs(rows.data) * sizes[rows.indices])
    entries = is_unbounded[rows.indices]
    balancing = largest_term[row_of[entries]] / np.abs(rows.data[entries])
    np.maximum.at(sizes, rows.indices[entries], balancing)
    return power_of_two(sizes)


def _row_units(rows: "sparse.csr_array") -> Vector:
    """By row: a unit midway between its extremes, so that small terms count, but near the top."""
    sizes = np.abs(rows.data)
    largest = np.maximum.reduceat(sizes, rows.indptr[:-1])
    smallest = np.minimum.reduceat(sizes, rows.indptr[:-1])
    return power_of_two(largest * np.maximum(np.sqrt(smallest / largest), 2.0**-8))


def _without_invisible_terms(program: Linear) -> Linear:
    """The program without the terms that a solver would drop.

    Each row is widened by all that they could add to it, so that no solution is lost.
    """
    is_bounded = np.isfinite(program.upper - program.lower)
    is_invisible = (np.abs(program.rows.data) < INVISIBLE) & is_bounded[program.rows.indices]
    dropped = _activities(_only(program.rows, is_invisible), program.lower, program.upper)
    return replace(
        program,
        rows=_only(program.rows, ~is_invisible),
        least=program.least - dropped.high,
        most=program.most - dropped.low,
    )


def _only(rows: "sparse.csr_array", entries: Mask) -> "sparse.csr_array":
    """A copy of the matrix with just these of its stored entries."""
    kept = rows.copy()
    kept.data[~entries] = 0
    kept.eliminate_zeros()
    return kept


def _row_of_entries(rows: "sparse.csr_array") -> Indices:
    """By stored entry of the matrix: its row."""
    return np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
