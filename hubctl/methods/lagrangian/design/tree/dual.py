"""The Lagrangian at the present multipliers, summed in double precision.

Beside the pairs' multipliers, each row A v <= b has a price t >= 0, and each load limit a price on
each unit that counts against it. The value gains t b, and the costs of the resources t A.
"""

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.methods.lagrangian.design.pairwise.subproblem import PairSums
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.family import Dual


def dual_of(domain: Domain, pairs: PairSums, costs: Vector, row_prices: Vector) -> Dual:
    """`costs` are the resources', less what their room earns."""
    rows = domain.rows
    costs = costs + rows.charges(row_prices, len(costs))
    paid = domain.problem.base_cost + costs[domain.states == OPEN].sum()
    value = pairs.earnings[0] + row_prices @ rows.limit - paid
    reduced_costs = np.where(domain.free, costs - pairs.paid, 0.0)
    of_hubs, is_free = domain.blocks(reduced_costs).hubs, domain.free_hubs
    if domain.problem.hub_count is not None and is_free.any():
        # Of all prices for the row of exactly p hubs, take the best.
        missing = domain.problem.hub_count - np.count_nonzero(~is_free)
        margin = np.sort(of_hubs[is_free])[missing - 1]
        of_hubs[is_free] -= margin
        value -= margin * missing
    closing = np.zeros_like(reduced_costs)
    domain.blocks(closing).hubs[:] = pairs.avoiding
    in_rows = np.abs(row_prices) @ np.abs(rows.limit)
    return Dual(
        value=value,
        reduced_costs=reduced_costs,
        opening=_opening(domain, np.maximum(of_hubs, 0), pairs),
        closing=closing,
        turnover=pairs.paid.sum() + in_rows - np.minimum(costs, 0).sum(),
    )


def _opening(domain: Domain, unpaid_hubs: Vector, pairs: PairSums) -> Vector:
    """How far the bound falls if a resource is open, beyond its own reduced cost.

    Its multipliers may then be zero. A pair gains from that only the multiplier less its slack, so
    the bound falls by what is idle. A link or an allocation also opens its hubs. A node that has
    one hub must use it, which is worth more than the idle multipliers.
    """
    falls = pairs.idle.copy()
    hubs, _, allocations, _, links = domain.blocks(falls)
    if domain.problem.limits_allocation and domain.problem.hubs_per_node == 1:
        allocations[:] = pairs.forced
        np.maximum(hubs, pairs.forced[domain.hubs, np.arange(len(hubs))], out=hubs)
    allocations += unpaid_hubs
    links += unpaid_hubs + unpaid_hubs[:, None]
    return falls
