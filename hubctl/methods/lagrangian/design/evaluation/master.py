"""The restricted master LP of `flows`: the shares of the ways known so far.

Each pair's first column is its base, and takes whatever the others leave. Most pairs never get a
second, and so stay out of the LP.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.errors import SolverError
from hubctl.methods.local_search.work import WorkLimit
from hubctl.solvers.highs import Program
from hubctl.solvers.linear import Linear
from hubctl.solvers.precision import minimise


class Columns(NamedTuple):
    """The bases come first, in the order of their pairs."""

    pair: Indices
    way: Indices
    cost: Vector  # of a unit, like the next
    usage: Matrix  # by column and limit

    def joined(self, more: "Columns") -> "Columns":
        is_new = ~np.isin((more.way << 32) + more.pair, (self.way << 32) + self.pair)
        return Columns._make(
            np.concatenate([own, new[is_new]]) for own, new in zip(self, more, strict=True)
        )


class Master(NamedTuple):
    shares: Vector  # by column
    prices: Vector  # by limit
    least_cost: float = -np.inf  # a bound, of the MILP only


def solve_master(
    columns: Columns,
    flow: Vector,
    room: Vector,
    penalties: Vector | None,
    work: WorkLimit,
    scale: float = 0.0,
) -> Master | None:
    """A unit over a limit costs its penalty. Without penalties none may be, and shares are whole.

    `scale` is the size of the objective that the gap is a share of. None if there is no answer.
    """
    count, pair = len(flow), columns.pair[len(flow) :]
    cost = (columns.cost[count:] - columns.cost[pair]) * flow[pair]
    usage = (columns.usage[count:] - columns.usage[pair]) * flow[pair, None]
    left, unit = room - flow @ columns.usage[:count], np.where(room > 0, room, flow.min(initial=1))
    _, row, sizes = np.unique(pair, return_inverse=True, return_counts=True)
    once = sparse.csr_array(
        (np.ones(len(pair)), (row, np.arange(len(pair)))), (len(sizes), len(pair))
    )[sizes > 1]
    rows = sparse.vstack([sparse.csr_array((usage / unit).T), once], "csr")
    most = np.append(left / unit, np.ones(once.shape[0]))
    work.spend_on_lp(len(pair))
    if not len(pair):
        prices = np.zeros(len(room)) if penalties is None else penalties * (left < 0)
        return Master(np.ones(count), prices, float(flow @ columns.cost))
    if penalties is None:
        program = Linear(cost, 0 * cost, 0 * cost + 1, cost == cost, rows, most - np.inf, most)
        control = replace(work.control, solver="highs", log=None, gap=work.control.gap / 4)
        solved = minimise(program, control, scale=scale)
        if solved.values is None or solved.bound is None:
            return None
        master = Master(solved.values, 0 * room, float(flow @ columns.cost[:count]) + solved.bound)
    elif (relaxed := _with_overruns(cost, rows, most, penalties * unit, work)) is None:
        return None
    else:
        master = relaxed._replace(prices=relaxed.prices / unit)
    others = master.shares.clip(0, 1)
    return master._replace(shares=np.append((1 - np.bincount(pair, others, count)).clip(0), others))


def _with_overruns(
    cost: Vector, rows: sparse.csr_array, most: Vector, penalties: Vector, work: WorkLimit
) -> Master | None:
    """In the finest unit of money that HiGHS can work with. None leaves a bound open."""
    limits = len(penalties)
    upper = np.append(np.ones(len(cost)), np.full(limits, np.inf))
    for share in (1e-9, 1e-6, 1e-3):
        money = max(1e-4 * np.abs(cost).max(), share * penalties.max()) or 1.0
        program = Program(
            np.append(cost, penalties) / money, np.zeros(len(upper)), upper, work.control
        )
        program.configure(
            primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9, presolve="off"
        )
        with suppress(SolverError):
            program.add_rows(
                sparse.hstack([rows, -sparse.eye(len(most), limits)]), most - np.inf, most
            )
            if (values := program.solve().values) is not None:
                return Master(
                    values[: len(cost)], np.maximum(-program.row_duals()[:limits], 0) * money
                )
    return None
