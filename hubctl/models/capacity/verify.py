"""Check and re-cost routed flows in plain NumPy, with none of the methods' code."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.errors import VerificationError
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import TOLERANCE, checked_hubs, percent, require
from hubctl.models.common.routes import Route, Routes

LOAD_TOLERANCE = 1e-9  # of a capacity, and of all flow


class StoredFlows(NamedTuple):
    """A solution's table of flows, by column. Nodes and classes count from 0."""

    origin: Indices
    destination: Indices
    demand_class: Indices
    first_hub: Indices
    last_hub: Indices
    amount: Vector


@dataclass(frozen=True)
class Routing:
    """Flows that have passed every check against one demand."""

    hubs: list[int]
    flows: StoredFlows
    costs: Vector  # of transport, by flow
    served: Matrix  # by class and commodity
    loads: Vector  # by node

    @property
    def transport_cost(self) -> float:
        return float(self.costs.sum())


def audit(problem: CapacityProblem, solution: Solution) -> Audit:
    routing = check_routing(problem, problem.flows, solution)
    revenue = float((routing.served * problem.revenue).sum())
    earnings = revenue - routing.transport_cost
    hub_cost = float(problem.sites.cost[routing.hubs].sum())

    earnings_bound = dual_value(problem, problem.flows, problem.revenue, solution)
    revenue_on_offer = (problem.revenue @ problem.flows).sum()
    require(
        earnings_bound - earnings <= TOLERANCE * max(revenue, 1e-3 * revenue_on_offer),
        "the capacity prices do not prove that the flows are the best for these hubs",
    )

    measures: Measures = {
        "hub_count": len(routing.hubs),
        "total_revenue": revenue,
        "total_transport_cost": routing.transport_cost,
        "total_hub_cost": hub_cost,
    }
    demand = problem.shares * problem.flows.sum()
    measures |= service_measures(routing.served.sum(axis=1), demand)
    return Audit(earnings - hub_cost, measures, stake=revenue)


def check_routing(problem: CapacityProblem, demanded: Vector, solution: Solution) -> Routing:
    """Check a solution's hubs and flows against the flow `demanded` of each commodity."""
    size = problem.size
    hubs = checked_hubs(problem.sites, solution)
    flows = _checked_flows(solution, hubs, size)

    served = np.zeros((len(problem.shares), size * size))
    np.add.at(served, (flows.demand_class, flows.origin * size + flows.destination), flows.amount)
    demand = np.outer(problem.shares, demanded)
    require((served <= demand * (1 + TOLERANCE)).all(), "more is served than is demanded")

    loads = _loads(flows, size)
    slack = LOAD_TOLERANCE * demanded.sum()
    overloaded = np.flatnonzero(loads > problem.capacity * (1 + LOAD_TOLERANCE) + slack)
    if len(overloaded):
        raise VerificationError(f"hub {overloaded[0] + 1} is over its capacity")
    require(np.allclose(loads[hubs], solution["loads"], atol=slack), "the stated loads are wrong")

    legs = problem.legs
    costs = flows.amount * (
        legs.collect[flows.origin, flows.first_hub]
        + legs.transfer[flows.first_hub, flows.last_hub]
        + legs.deliver[flows.last_hub, flows.destination]
    )
    require(np.isfinite(costs).all(), "a flow takes a leg that is not available")
    return Routing(hubs=hubs, flows=flows, costs=costs, served=served, loads=loads)


def _checked_flows(solution: Solution, hubs: list[int], size: int) -> StoredFlows:
    table = solution["flows"]
    names = ("origin", "destination", "class", "first_hub", "last_hub")
    positions = np.array([table[name] for name in names], dtype=np.int64) - 1
    origin, destination, demand_class, first_hub, last_hub = positions
    amount = np.array(table["amount"], dtype=float)

    are_amounts = amount.shape == origin.shape and (amount >= 0).all()
    require(are_amounts, "an amount is missing or negative")
    are_nodes = (positions >= 0).all() and (origin < size).all() and (destination < size).all()
    require(are_nodes, "a flow has no such node")
    require(np.isin([first_hub, last_hub], hubs).all(), "a flow passes a node that is not a hub")
    return StoredFlows(origin, destination, demand_class, first_hub, last_hub, amount)


def _loads(flows: StoredFlows, size: int) -> Vector:
    """The flow through each node. A route over one hub loads it once."""
    has_two_hubs = flows.last_hub != flows.first_hub
    as_first = np.bincount(flows.first_hub, flows.amount, size)
    as_last = np.bincount(flows.last_hub[has_two_hubs], flows.amount[has_two_hubs], size)
    return (as_first + as_last).astype(float)


def dual_value(problem: CapacityProblem, flows: Vector, revenue: Matrix, priced: Solution) -> float:
    """An upper bound on some hubs' earnings: what they earn if capacity trades at their prices."""
    hubs = checked_hubs(problem.sites, priced)
    prices = np.array(priced["prices"], dtype=float)
    require(prices.shape == (len(hubs),) and (prices >= 0).all(), "a price is missing or negative")

    legs = problem.legs
    cheapest = np.full((problem.size, problem.size), np.inf)
    for last, last_price in zip(hubs, prices, strict=True):
        first_prices = np.where(np.array(hubs) == last, 0.0, prices)  # a lone hub is paid once
        onto_last = legs.transfer[hubs, last] + first_prices
        to_last = (legs.collect[:, hubs] + onto_last).min(axis=1) + last_price
        cheapest = np.minimum(cheapest, to_last[:, None] + legs.deliver[last])

    margins = np.maximum(revenue - cheapest.ravel(), 0)
    demand = np.outer(problem.shares, flows)
    capacity = np.minimum(problem.capacity[hubs], demand.sum())
    servable = np.minimum(demand, capacity.sum())
    return float((margins * servable).sum() + prices @ capacity)


def service_measures(served: Vector, demand: Vector) -> Measures:
    """The percentages of the demand that are served, from both amounts by class."""
    by_class = [percent(part, whole) for part, whole in zip(served, demand, strict=True)]
    measures: Measures = {"served_flow_pct": percent(served.sum(), demand.sum())}
    for number, share in enumerate(by_class, start=1):
        measures[f"served_class{number}_pct"] = share
    measures["served_class_mean_pct"] = float(np.mean(by_class))
    return measures


def describe(problem: CapacityProblem, solution: Solution) -> Design:
    return describe_routing(problem, problem.flows, solution)


def describe_routing(problem: CapacityProblem, demanded: Vector, solution: Solution) -> Design:
    """The design of a solution whose flows are for the given demand, by commodity."""
    routing = check_routing(problem, demanded, solution)
    routes = _routes(problem, routing)
    links = {(route.hubs[0], route.hubs[1]) for route in routes if len(route.hubs) == 2}
    money = {
        "revenue": sum(route.revenue for route in routes),
        "transport": -routing.transport_cost,
        "hubs": -problem.sites.cost[routing.hubs].sum(),
    }
    hub_notes = {
        hub: _hub_note(routing.loads[hub], problem.capacity[hub], price)
        for hub, price in zip(routing.hubs, solution["prices"], strict=True)
    }
    return Design(
        hubs=routing.hubs,
        links=sorted(links),
        routes=Routes.of(routes),
        money=money,
        hub_notes=hub_notes,
        demand=demanded.reshape(problem.size, problem.size),
    )


def _routes(problem: CapacityProblem, routing: Routing) -> list[Route]:
    columns = [column.tolist() for column in (*routing.flows, routing.costs)]
    return [
        Route(
            origin=i,
            destination=j,
            hubs=(first,) if first == last else (first, last),
            flow=amount,
            revenue=amount * problem.revenue[demand_class, i * problem.size + j],
            cost=cost,
            kind=str(demand_class + 1),
        )
        for i, j, demand_class, first, last, amount, cost in zip(*columns, strict=True)
    ]


def _hub_note(load: float, capacity: float, price: float) -> str:
    note = f"{percent(load, capacity):.0f}% of capacity"
    if price > 0:
        note += f"; one more unit is worth {price:,.2f}"
    return note
