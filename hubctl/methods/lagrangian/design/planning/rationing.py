"""The pairs that a network serves when `max_cost` does not pay for all."""

from collections.abc import Iterator, Sequence

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution, Route, Shipment


def most_fixed_cost(problem: DesignProblem, network: DesignSolution) -> float:
    """With each hub at its dearest size."""
    by_size = [size.cost[list(network.hubs)] for size in problem.resources.hub_sizes]
    return fixed_cost_without_sizes(problem, network) + float(np.max(by_size or 0.0, axis=0).sum())


def fixed_cost_without_sizes(problem: DesignProblem, network: DesignSolution) -> float:
    """Two-way links are counted once."""
    resources, hubs = problem.resources, list(network.hubs)
    cost = problem.sites.cost[hubs].sum() + np.delete(resources.closing_cost, hubs).sum()
    for link in network.arcs(problem):
        if link[0] < link[1] or not resources.two_way:
            cost += resources.links.cost[link]
            if link in network.link_types:
                cost += resources.link_types[network.link_types[link]].cost[link]
    if resources.direct_cost is not None:
        cost += sum(resources.direct_cost[pair] for pair in network.direct_links)
    return float(cost)


def rationed(
    routes: Sequence[Route], flows: Matrix, revenue: Matrix, unserved_cost: float, money: float
) -> Iterator[Shipment]:
    """Direct links first, and then the most revenue for each unit of money, as in a knapsack."""

    def money_for_revenue(route: Route) -> float:
        i, j, cost, path = route
        return (cost - unserved_cost) / max(revenue[i, j], 1e-300) if path else -np.inf

    money -= unserved_cost * flows.sum()
    for i, j, cost, path in sorted(routes, key=money_for_revenue):
        further_cost = flows[i, j] * (cost - unserved_cost)
        if further_cost > max(money, 0):
            if money > 0:
                yield i, j, float(money / further_cost), path
            return
        money -= further_cost
        yield i, j, 1, path
