"""The restricted master LP of `flows`: the shares of the ways known so far.

Each pair's first column is its *base*, and takes whatever the others leave. So the LP's variables
are the shares of the other columns. Most pairs never get a second, and stay out of the LP.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.errors import SolverError
from hubctl.core.late_imports import sparse
from hubctl.methods.local_search.work import WorkLimit
from hubctl.solvers.highs import Program
from hubctl.solvers.linear import Linear
from hubctl.solvers.precision import minimise

# Units of money to try, the finest first, as shares of the greatest penalty
MONEY_UNITS = (1e-9, 1e-6, 1e-3)


class Columns(NamedTuple):
    """The ways that the pairs may take. The bases come first, in the order of their pairs."""

    pair: Indices
    way: Indices
    cost: Vector  # for each unit of flow
    usage: Matrix  # by column and limit, for each unit of flow

    def joined(self, more: "Columns") -> "Columns":
        """These columns, followed by those of `more` that are new."""
        is_new = ~np.isin(_keys(more), _keys(self))
        return Columns._make(
            np.concatenate([own, new[is_new]]) for own, new in zip(self, more, strict=True)
        )


def _keys(columns: Columns) -> Indices:
    """One number for each column, that tells its way and its pair."""
    return (columns.way << 32) + columns.pair


class Master(NamedTuple):
    """A solution of the master problem."""

    shares: Vector  # by column
    prices: Vector  # by limit
    least_cost: float = -np.inf  # a lower bound, which only the MILP gives


class _Shifts(NamedTuple):
    """The problem of shifting flow off the bases: minimise cost @ x, with rows @ x <= most.

    The limits' rows come first. Then each pair with several variables has one that sums them.
    """

    cost: Vector
    rows: "sparse.csr_array"
    most: Vector


def solve_master(
    columns: Columns,
    flow: Vector,
    room: Vector,
    penalties: Vector | None,
    work: WorkLimit,
    scale: float = 0.0,
) -> Master | None:
    """The cheapest shares for the pairs' `flow`, given each limit's `room`; None if none is found.

    A unit over a limit costs its penalty. Without penalties none may be over, and shares are whole.
    `scale` is the size of the objective that the gap is a share of.
    """
    bases = len(flow)
    pair = columns.pair[bases:]  # by variable
    room_left = room - flow @ columns.usage[:bases]
    base_cost = float(flow @ columns.cost[:bases])
    work.spend_on_lp(len(pair))
    if len(pair) == 0:
        prices = np.zeros(len(room))
        if penalties is not None:
            prices = np.where(room_left < 0, penalties, 0.0)
        return Master(shares=np.ones(bases), prices=prices, least_cost=base_cost)

    row_units = np.where(room > 0, room, flow.min(initial=1))
    shifts = _shifts(columns, flow, room_left, row_units)
    if penalties is None:
        solved = _solve_whole(shifts, len(room), work, scale)
    else:
        solved = _solve_with_overruns(shifts, penalties * row_units, work)
    if solved is None:
        return None

    other_shares = solved.shares.clip(0, 1)
    base_shares = (1 - np.bincount(pair, weights=other_shares, minlength=bases)).clip(0)
    return Master(
        shares=np.append(base_shares, other_shares),
        prices=solved.prices / row_units,
        least_cost=base_cost + solved.least_cost,
    )


def _shifts(columns: Columns, flow: Vector, room_left: Vector, row_units: Vector) -> _Shifts:
    """The master problem without the bases, with each limit's row in its own unit."""
    bases = len(flow)
    pair = columns.pair[bases:]  # by variable; also the column of its base
    extra_cost = (columns.cost[bases:] - columns.cost[pair]) * flow[pair]
    extra_usage = (columns.usage[bases:] - columns.usage[pair]) * flow[pair, None]
    limit_rows = sparse.csr_array((extra_usage / row_units).T)

    _, row_of, row_sizes = np.unique(pair, return_inverse=True, return_counts=True)
    entries = (np.ones(len(pair)), (row_of, np.arange(len(pair))))
    pair_rows = sparse.csr_array(entries, shape=(len(row_sizes), len(pair)))
    pair_rows = pair_rows[row_sizes > 1]  # a single variable's upper bound does the same
    return _Shifts(
        cost=extra_cost,
        rows=sparse.vstack([limit_rows, pair_rows], format="csr"),
        most=np.append(room_left / row_units, np.ones(pair_rows.shape[0])),
    )


def _solve_whole(shifts: _Shifts, limits: int, work: WorkLimit, scale: float) -> Master | None:
    """The best whole shifts that keep every limit, by a MILP. It gives no prices."""
    variables = len(shifts.cost)
    program = Linear(
        cost=shifts.cost,
        lower=np.zeros(variables),
        upper=np.ones(variables),
        integer=np.ones(variables, bool),
        rows=shifts.rows,
        least=np.full(len(shifts.most), -np.inf),
        most=shifts.most,
    )
    control = replace(work.control, solver="highs", log=None, gap=work.control.gap / 4)
    solved = minimise(program, control, scale=scale)
    if solved.values is None or solved.bound is None:
        return None
    return Master(shares=solved.values, prices=np.zeros(limits), least_cost=solved.bound)


def _solve_with_overruns(shifts: _Shifts, penalties: Vector, work: WorkLimit) -> Master | None:
    """The best fractional shifts if each limit may be overrun at its penalty.

    It is solved in the finest unit of money that HiGHS can work with; None if there is none.
    """
    variables = len(shifts.cost)
    limits = len(penalties)
    overruns = -sparse.eye(len(shifts.most), limits)
    rows = sparse.hstack([shifts.rows, overruns])
    least = np.full(len(shifts.most), -np.inf)
    cost = np.append(shifts.cost, penalties)
    lower = np.zeros(variables + limits)
    upper = np.append(np.ones(variables), np.full(limits, np.inf))
    for share in MONEY_UNITS:
        money = max(1e-4 * np.abs(shifts.cost).max(), share * penalties.max()) or 1.0
        program = Program(cost / money, lower, upper, work.control)
        program.configure(
            primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9, presolve="off"
        )
        with suppress(SolverError):
            program.add_rows(rows, least, shifts.most)
            values = program.solve().values
            if values is not None:
                prices = np.maximum(-program.row_duals()[:limits], 0) * money
                return Master(shares=values[:variables], prices=prices)
    return None
