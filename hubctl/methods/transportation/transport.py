"""Kernels: the best routing over open hubs when capacity has a price and no limit.

A hub is known by its position among the open ones, and a route by first hub * hubs + last hub.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine

LANES = 4  # running sums for each route, as neighbours often share one and would wait on each other


class HubLegs(NamedTuple):
    """The unit costs of the legs to, between and from some hubs."""

    collect: Matrix  # by origin and hub
    transfer: Matrix  # by first and last hub
    deliver: Matrix  # by hub and destination


class DemandScenario(NamedTuple):
    """One demand scenario of a `Sample`, whose fields have the same meanings."""

    flows: Vector
    shares: Vector
    revenues: Cube
    targets: Vector
    deviation: Matrix
    risk_order: Indices
    budget: int


@kernel
def cheapest_routes(legs: HubLegs, prices: Vector, cost: Vector, route: Indices) -> None:
    """Fill in each commodity's least unit cost with these prices, and the route that has it."""
    collect, transfer, deliver = legs
    size, hubs = collect.shape
    for commodity in range(len(cost)):
        cost[commodity] = np.inf
        route[commodity] = 0
    for i in range(size):
        cost_to = cost[i * size : (i + 1) * size]
        route_to = route[i * size : (i + 1) * size]
        for last in range(hubs):
            first = last
            to_last = collect[i, last]
            for k in range(hubs):
                over_k = collect[i, k] + prices[k] + transfer[k, last]
                if over_k < to_last:
                    first = k
                    to_last = over_k
            to_last += prices[last]
            new_route = first * hubs + last
            onward = deliver[last]
            for j in range(size):  # without a branch, so that it vectorises
                new_cost = to_last + onward[j]
                old_cost = cost_to[j]
                old_route = route_to[j]
                route_to[j] = new_route if new_cost < old_cost else old_route
                cost_to[j] = new_cost if new_cost < old_cost else old_cost


@kernel
def blend(revenues: Cube, weights: Vector) -> Matrix:
    """The weighted mean of the revenue scenarios, by class and commodity."""
    if len(weights) == 1:
        return revenues[0]
    blended = np.zeros(revenues[0].shape)
    classes, commodities = blended.shape
    for scenario, weight in enumerate(weights):
        if weight > 0:
            for m in range(classes):
                for commodity in range(commodities):
                    blended[m, commodity] += weight * revenues[scenario, m, commodity]
    return blended


@kernel
def serve(demand: DemandScenario, revenue: Matrix, cost: Matrix, served: Matrix) -> float:
    """Fill in the flow served by class and commodity, and return its surplus over `cost`.

    `cost` has a row for each class, or one for all. The surplus is net of what the adversary
    takes: it spends its budget in the order of risk, and never more than wipes out a margin.
    """
    flows = demand.flows
    commodities = len(flows)
    surplus = 0.0
    for m, share in enumerate(demand.shares):
        costs = cost[m % len(cost)]
        for commodity in range(commodities):
            margin = revenue[m, commodity] - costs[commodity]
            served[m, commodity] = share * flows[commodity] if margin > 0 else 0.0
            surplus += share * flows[commodity] * max(margin, 0.0)
    if demand.budget == 0:
        return surplus

    revenues = revenue.ravel()  # these three are by item
    deviations = demand.deviation.ravel()
    amounts = served.ravel()
    budget_left = float(demand.budget)
    risk_level = 0.0  # what is at risk in the item at which the budget runs out
    wiped_out = np.empty(len(demand.risk_order), np.int64)
    wiped_count = 0
    for item in demand.risk_order:
        at_risk = deviations[item] * amounts[item]
        if at_risk <= 0:
            continue
        m = 0
        while item >= (m + 1) * commodities:  # faster than a division, with so few classes
            m += 1
        margin = revenues[item] - cost[m % len(cost), item - m * commodities]
        spent = min(1.0, margin / deviations[item])
        surplus -= min(spent, budget_left) * at_risk
        if spent >= budget_left:
            risk_level = at_risk
            break
        budget_left -= spent
        if spent < 1:
            wiped_out[wiped_count] = item
            wiped_count += 1
    for item in wiped_out[:wiped_count]:  # serve just so much that the adversary looks elsewhere
        amounts[item] = risk_level / deviations[item]
    return surplus


@routine
def hub_loads(served: Matrix, route: Indices, hubs: int) -> Vector:
    """The flow through each hub, where `route` is by commodity."""
    commodities = len(route)
    carried = np.zeros(commodities)
    for m in range(len(served)):
        for commodity in range(commodities):
            carried[commodity] += served[m, commodity]
    by_route = np.zeros(LANES * hubs * hubs)
    for commodity in range(commodities):
        lane = commodity & (LANES - 1)
        by_route[LANES * route[commodity] + lane] += carried[commodity]
    loads = np.zeros(hubs)
    for first in range(hubs):
        for last in range(hubs):
            at = LANES * (first * hubs + last)
            flow = 0.0
            for lane in range(LANES):
                flow += by_route[at + lane]
            loads[first] += flow
            if last != first:
                loads[last] += flow
    return loads


@routine
def total_revenues(revenues: Cube, served: Matrix) -> Vector:
    """The revenue of the served flow in each revenue scenario."""
    totals = np.zeros(len(revenues))
    classes, commodities = served.shape
    for scenario in range(len(revenues)):
        total = 0.0
        for m in range(classes):
            for commodity in range(commodities):
                total += revenues[scenario, m, commodity] * served[m, commodity]
        totals[scenario] = total
    return totals
