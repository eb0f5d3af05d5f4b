"""Kernels of Phase II by the Pareto-optimal cuts of Magnanti and Wong, with an LP for each item.

The LP sends an item over the routes (a, b) for the most margin. It has a row that limits each hub,
and a last one that limits the total.
"""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.simplex import duals, pivot
from hubctl.methods.transportation.transport import HubLegs


@kernel
def _route_duals(margins: Matrix, limits: Vector) -> Vector:
    """The duals of one item's LP, for symmetric margins by route and limits by row."""
    hubs = len(margins)
    total_row = hubs
    inverse = np.eye(hubs + 1)
    values = limits.copy()
    basic_margins = np.zeros(hubs + 1)
    prices = np.zeros(hubs + 1)
    noise = 1e-12 * margins.max()
    for _ in range(50 * hubs):
        # The best slack enters, unless a route gains more.
        slack_row = prices.argmin()
        best_gain = -prices[slack_row]
        first = last = -1
        for a in range(hubs):
            for b in range(a + 1):
                second_price = prices[b] if b != a else 0.0
                gain = margins[a, b] - prices[total_row] - prices[a] - second_price
                if gain > best_gain:
                    best_gain = gain
                    first, last = a, b
        if best_gain <= noise:
            break
        column = np.zeros(hubs + 1)
        if first < 0:
            column[slack_row] = 1.0
            margin = 0.0
        else:
            column[first] = column[last] = column[total_row] = 1.0
            margin = margins[first, last]
        leaving = pivot(inverse, values, column, 0)
        basic_margins[leaving] = margin
        prices = duals(inverse, basic_margins)

    # Whatever the simplex method did, leave the duals feasible.
    prices = np.maximum(prices, 0.0)
    for a in range(hubs):
        for b in range(a + 1):
            second_price = prices[b] if b != a else 0.0
            covered = prices[total_row] + prices[a] + second_price
            prices[a] += max(margins[a, b] - covered, 0.0)
    return prices


@kernel
def pareto_duals(
    legs: HubLegs, prices: Vector, revenue: Matrix, demand: Matrix, limits: Vector, origin: int
) -> Vector:
    """The sum of demand times duals over one origin's items: by hub and, last, the constant."""
    collect, transfer, deliver = legs
    hubs, size = deliver.shape
    totals = np.zeros(len(limits))
    cost = np.empty((hubs, hubs))  # of the cheaper way through two hubs
    margins = np.empty((hubs, hubs))
    for j in range(size):
        for a in range(hubs):
            for b in range(a + 1):
                forth = collect[origin, a] + transfer[a, b] + deliver[b, j]
                back = collect[origin, b] + transfer[b, a] + deliver[a, j]
                second_price = prices[b] if b != a else 0.0
                cost[a, b] = cost[b, a] = min(forth, back) + prices[a] + second_price
        commodity = origin * size + j
        for m in range(len(revenue)):
            margins[:] = revenue[m, commodity] - cost
            if demand[m, commodity] > 0 and margins.max() > 0:
                totals += demand[m, commodity] * _route_duals(margins, limits)
    return totals
