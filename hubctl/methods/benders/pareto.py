"""Kernels of Phase II by Pareto-optimal cuts (Magnanti and Wong), an LP per class and pair."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.simplex import duals, pivot
from hubctl.methods.transportation.transport import HubLegs


@kernel
def _route_duals(margins: Matrix, limits: Vector) -> Vector:
    """Duals of: the most margin from routes (a, b), with `limits` on each hub and, last, on all."""
    count = len(margins)
    inverse, values, profits = np.eye(count + 1), limits.copy(), np.zeros(count + 1)
    prices, noise = np.zeros(count + 1), 1e-12 * margins.max()
    for _ in range(50 * count):
        slack = prices.argmin()
        best, first, last = -prices[slack], -1, -1
        for a in range(count):
            for b in range(a + 1):
                gain = margins[a, b] - prices[count] - prices[a] - (prices[b] if b != a else 0.0)
                if gain > best:
                    best, first, last = gain, a, b
        if best <= noise:
            break
        column = np.zeros(count + 1)
        if first < 0:
            column[slack] = 1.0
        else:
            column[first] = column[last] = column[count] = 1.0
        profits[pivot(inverse, values, column, 0)] = 0.0 if first < 0 else margins[first, last]
        prices = duals(inverse, profits)
    prices = np.maximum(prices, 0.0)
    for a in range(count):  # whatever the simplex did, leave the duals feasible
        for b in range(a + 1):
            covered = prices[count] + prices[a] + (prices[b] if b != a else 0.0)
            prices[a] += max(margins[a, b] - covered, 0.0)
    return prices


@kernel
def pareto_duals(
    legs: HubLegs, prices: Vector, revenue: Matrix, demand: Matrix, limits: Vector, origin: int
) -> Vector:
    """One origin's duals times demand: by hub and, last, the cut's constant."""
    (collect, transfer, deliver), totals = legs, np.zeros(len(limits))
    count, size = deliver.shape
    margins, cost = np.empty((count, count)), np.empty((count, count))
    for j in range(size):
        for a in range(count):
            for b in range(a + 1):
                forth = collect[origin, a] + transfer[a, b] + deliver[b, j]
                back = collect[origin, b] + transfer[b, a] + deliver[a, j]
                cost[a, b] = cost[b, a] = (
                    min(forth, back) + prices[a] + (prices[b] if b != a else 0)
                )
        for m in range(len(revenue)):
            commodity = origin * size + j
            margins[:] = revenue[m, commodity] - cost
            if demand[m, commodity] > 0 and margins.max() > 0:
                totals += demand[m, commodity] * _route_duals(margins, limits)
    return totals
