"""Kernels: the best routing over open hubs when capacity has a price and no limit."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine


class HubLegs(NamedTuple):
    """Unit costs, with a hub known by its position among some hubs."""

    collect: Matrix  # by origin and hub
    transfer: Matrix
    deliver: Matrix  # by hub and destination


class Demand(NamedTuple):
    """One demand scenario of a `Sample`."""

    flows: Vector
    shares: Vector
    revenues: Cube
    targets: Vector
    deviation: Matrix
    exposure: Indices  # classes of commodities, those with the most revenue at risk first
    budget: int


@kernel
def cheapest_routes(legs: HubLegs, prices: Vector, cost: Vector, route: Indices) -> None:
    """Fill in each commodity's unit cost with prices, and its route as first * hubs + last."""
    collect, transfer, deliver = legs
    size, hubs = collect.shape
    for commodity in range(len(cost)):
        cost[commodity], route[commodity] = np.inf, 0
    for i in range(size):
        costs, routes = cost[i * size : (i + 1) * size], route[i * size : (i + 1) * size]
        for l in range(hubs):
            reach, first = collect[i, l], l
            for k in range(hubs):
                lead = collect[i, k] + prices[k] + transfer[k, l]
                if lead < reach:
                    reach, first = lead, k
            reach, name, onward = reach + prices[l], first * hubs + l, deliver[l]
            for j in range(size):
                total, best, chosen = reach + onward[j], costs[j], routes[j]
                routes[j] = name if total < best else chosen
                costs[j] = total if total < best else best


@kernel
def blend(revenues: Cube, weights: Vector) -> Matrix:
    if len(weights) == 1:
        return revenues[0]
    blended = np.zeros(revenues[0].shape)
    for scenario, weight in enumerate(weights):
        for m in range(len(blended) if weight > 0 else 0):
            for k in range(blended.shape[1]):
                blended[m, k] += weight * revenues[scenario, m, k]
    return blended


@kernel
def serve(demand: Demand, revenue: Matrix, cost: Matrix, served: Matrix) -> float:
    """Fill in the flow served by class and commodity, and return its surplus over `cost`.

    `cost` has a row for each class, or one for all. The surplus is net of what the adversary
    takes: it spends its budget in the order of `exposure`, and never more than wipes out a margin.
    """
    flows, shares, _, _, deviation, exposure, budget = demand
    surplus = 0.0
    for m, share in enumerate(shares):
        costs = cost[m % len(cost)]
        for k in range(len(flows)):
            margin = revenue[m, k] - costs[k]
            served[m, k] = share * flows[k] if margin > 0 else 0.0
            surplus += share * flows[k] * max(margin, 0.0)
    if budget == 0:
        return surplus
    left, threshold, reached = float(budget), 0.0, 0
    revenues, deviations, amounts = revenue.ravel(), deviation.ravel(), served.ravel()
    wiped_out = np.empty(len(exposure), np.int64)
    for item in exposure:
        at_risk = deviations[item] * amounts[item]
        if at_risk > 0:
            m = 0
            while item >= (m + 1) * len(flows):
                m += 1
            margin = revenues[item] - cost[m % len(cost), item - m * len(flows)]
            spent = min(1.0, margin / deviations[item])
            surplus -= min(spent, left) * at_risk
            if spent >= left:
                threshold = at_risk
                break
            left -= spent
            if spent < 1:
                wiped_out[reached] = item
                reached += 1
    for item in wiped_out[:reached]:  # serve just so much that the adversary looks elsewhere
        amounts[item] = threshold / deviations[item]
    return surplus


@routine
def tally(served: Matrix, route: Indices, hubs: int) -> Vector:
    """Each hub's load."""
    carried = np.zeros(len(route))
    for m in range(len(served)):
        for k in range(len(route)):
            carried[k] += served[m, k]
    # Four running sums per route, as neighbours often share one and would wait on each other.
    by_route = np.zeros(4 * hubs * hubs)
    for k in range(len(route)):
        by_route[4 * route[k] + (k & 3)] += carried[k]
    loads = np.zeros(hubs)
    for k in range(hubs):
        for l in range(hubs):
            at = 4 * (k * hubs + l)
            flow = by_route[at] + by_route[at + 1] + by_route[at + 2] + by_route[at + 3]
            loads[k] += flow
            loads[l] += flow if l != k else 0.0
    return loads


@routine
def takings(revenues: Cube, served: Matrix) -> Vector:
    totals = np.zeros(len(revenues))
    for scenario in range(len(revenues)):
        total = 0.0
        for m in range(len(served)):
            for k in range(served.shape[1]):
                total += revenues[scenario, m, k] * served[m, k]
        totals[scenario] = total
    return totals
