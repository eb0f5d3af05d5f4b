"""Check and re-cost routed flows in plain NumPy, with none of the methods' code."""

from dataclasses import dataclass

import numpy as np

from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import TOLERANCE, checked_hubs, percent, require
from hubctl.models.common.routes import Route, Routes
from hubctl.network.arrays import Matrix, Vector


@dataclass(frozen=True)
class Routing:
    """Flows that have passed every check against one demand."""

    hubs: list[int]
    served: Matrix  # by class and commodity
    transport: float
    loads: np.ndarray  # by node
    rows: tuple[np.ndarray, ...]  # origin, destination, class, first hub, last hub, amount, cost


def check_routing(problem: CapacityProblem, flows: Vector, solution: Solution) -> Routing:
    size, legs, table = problem.size, problem.legs, solution["flows"]
    hubs = checked_hubs(problem.sites, solution)
    names = ("origin", "destination", "class", "first_hub", "last_hub")
    i, j, m, k, l = indices = np.array([table[name] for name in names], dtype=np.int64) - 1
    amount = np.array(table["amount"], dtype=float)
    require(amount.shape == i.shape and (amount >= 0).all(), "an amount is missing or negative")
    require((indices >= 0).all() and (indices[:2] < size).all(), "a flow has no such node")
    require(np.isin(indices[3:], hubs).all(), "a flow passes a node that is not a hub")
    served = np.zeros((len(problem.shares), size * size))
    np.add.at(served, (m, i * size + j), amount)
    demand = np.outer(problem.shares, flows)
    require((served <= demand * (1 + TOLERANCE)).all(), "more is served than is demanded")
    loads = np.bincount(k, amount, size) + np.bincount(l[l != k], amount[l != k], size)
    slack = 1e-9 * flows.sum()
    for hub in np.flatnonzero(loads > problem.capacity * (1 + 1e-9) + slack):
        require(False, f"hub {hub + 1} is over its capacity")
    require(np.allclose(loads[hubs], solution["loads"], atol=slack), "the stated loads are wrong")
    cost = amount * (legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j])
    require(np.isfinite(cost).all(), "a flow takes a leg that is not available")
    return Routing(hubs, served, float(cost.sum()), loads, (i, j, m, k, l, amount, cost))


def audit(problem: CapacityProblem, solution: Solution) -> Audit:
    routing = check_routing(problem, problem.flows, solution)
    revenue, hubs = float((routing.served * problem.revenue).sum()), routing.hubs
    earnings, hub_cost = revenue - routing.transport, float(problem.sites.cost[hubs].sum())
    ceiling = dual_value(problem, problem.flows, problem.revenue, solution)
    require(
        ceiling - earnings
        <= TOLERANCE * max(revenue, 1e-3 * (problem.revenue @ problem.flows).sum()),
        "the capacity prices do not prove that the flows are the best for these hubs",
    )
    demand = problem.shares * problem.flows.sum()
    measures: Measures = {
        "hub_count": len(hubs),
        "total_revenue": revenue,
        "total_transport_cost": routing.transport,
        "total_hub_cost": hub_cost,
    }
    measures |= service_measures(routing.served.sum(axis=1), demand)
    return Audit(earnings - hub_cost, measures, stake=revenue)


def service_measures(served: Vector, demand: Vector) -> Measures:
    by_class = [percent(*amounts) for amounts in zip(served, demand, strict=True)]
    return {
        "served_flow_pct": percent(served.sum(), demand.sum()),
        **{f"served_class{m}_pct": share for m, share in enumerate(by_class, start=1)},
        "served_class_mean_pct": float(np.mean(by_class)),
    }


def describe(problem: CapacityProblem, solution: Solution) -> Design:
    return describe_routing(problem, problem.flows, solution)


def describe_routing(problem: CapacityProblem, flows: Vector, solution: Solution) -> Design:
    routing = check_routing(problem, flows, solution)
    hubs, size = routing.hubs, problem.size
    routes = [
        Route(
            i,
            j,
            (k,) if k == l else (k, l),
            flow,
            flow * problem.revenue[m, i * size + j],
            cost,
            str(m + 1),
        )
        for i, j, m, k, l, flow, cost in zip(*(row.tolist() for row in routing.rows), strict=True)
    ]
    money = {
        "revenue": sum(route.revenue for route in routes),
        "transport": -routing.transport,
        "hubs": -problem.sites.cost[hubs].sum(),
    }
    notes = {
        hub: f"{percent(routing.loads[hub], problem.capacity[hub]):.0f}% of capacity"
        + f"; one more unit is worth {price:,.2f}" * bool(price > 0)
        for hub, price in zip(hubs, solution["prices"], strict=True)
    }
    links = sorted({(route.hubs[0], route.hubs[1]) for route in routes if len(route.hubs) == 2})
    return Design(hubs, links, Routes.of(routes), money, notes, demand=flows.reshape(size, size))


def dual_value(problem: CapacityProblem, flows: Vector, revenue: Matrix, priced: Solution) -> float:
    """What the hubs would earn if they could trade capacity at these prices: an upper bound."""
    hubs, prices = checked_hubs(problem.sites, priced), np.array(priced["prices"], dtype=float)
    require(prices.shape == (len(hubs),) and (prices >= 0).all(), "a price is missing or negative")
    legs, cheapest = problem.legs, np.full((problem.size, problem.size), np.inf)
    for last, price in zip(hubs, prices, strict=True):
        onto = legs.transfer[hubs, last] + prices * (np.array(hubs) != last)
        reach = (legs.collect[:, hubs] + onto).min(axis=1) + price
        cheapest = np.minimum(cheapest, reach[:, None] + legs.deliver[last])
    margins = np.maximum(revenue - cheapest.ravel(), 0)
    demand = np.outer(problem.shares, flows)
    capacity = np.minimum(problem.capacity[hubs], demand.sum())
    return float((margins * np.minimum(demand, capacity.sum())).sum() + prices @ capacity)
