"""Small cases of Alibeyg's models, and every design of one, straight from the definition."""

from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

from tests.support import subsets

COSTS = {"revenue": 6.5, "alpha": 0.4, "hub_cost_scale": 0.2, "served_cost": "20%"}


COSTS |= {"link_cost": "40%", "access_cost": "25%"}


MODELS = {
    "po1": {},
    "po2": {},
    "so1": {"beta": 0.9},
    "so2": {"beta": "85%"},
    "pom1": {"levels": 3, "level_demand": 0.6, "level_price": 1.3},
    "pom2": {
        "levels": 2,
        "level_demand": 0.6,
        "capacity": 14,
        "capacity_levels": 2,
        "level_cost": 0.5,
    },
}


def designs(problem):
    """Roles are 0 for unserved, 1 for served and 2 for a hub."""
    for roles in product(range(3), repeat=problem.size):
        hubs, active = ([i for i, role in enumerate(roles) if role >= least] for least in (2, 1))
        possible = [edge for edge in combinations(active, 2) if set(edge) & set(hubs)]
        if problem.sites.allowed[hubs].all():
            sizes = product(range(len(problem.cost_levels)), repeat=len(active))
            for links, access, levels in product(
                subsets(combinations(hubs, 2)), subsets(possible), sizes
            ):
                yield hubs, dict(zip(active, levels, strict=True)), links, access


def design_profit(problem, hubs, levels, links, access):
    legs, routes = problem.legs, []
    for i, j, k, l, v in product(levels, levels, hubs, hubs, range(len(problem.demand_levels))):
        uses = ((i, k, access), (k, l, links), (l, j, access))
        if problem.flows[i, j] and all(
            a == b or (min(a, b), max(a, b)) in edges for a, b, edges in uses
        ):
            flow = problem.flows[i, j] * problem.demand_levels[v]
            cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
            routes.append(
                (
                    (i, j),
                    {k, l},
                    flow,
                    flow * (problem.revenue[i, j] * problem.price_levels[v] - cost),
                )
            )
    costs = sum(problem.link_cost[e] for e in links) + sum(problem.access_cost[e] for e in access)
    costs += sum(
        (problem.sites.cost if i in hubs else problem.served_cost)[i] * problem.cost_levels[t]
        for i, t in levels.items()
    )
    best = {}
    for pair, *_, profit in routes:
        best[pair] = max(profit, best.get(pair, -np.inf))
    if problem.model == "po2":
        owed = [pair for pair in product(levels, levels) if problem.flows[pair]]
        return sum(best.get(pair, -np.inf) for pair in owed) - costs
    if problem.model == "pom2" and routes:
        rows = [[pair == route[0] for route in routes] for pair in best]
        rows += [
            [flow * (i in via if i in hubs else pair.count(i)) for pair, via, flow, _ in routes]
            for i in levels
        ]
        room = [
            problem.capacity[i] * problem.capacity_levels[t] * (1 if i in hubs else 0.5)
            for i, t in levels.items()
        ]
        return -linprog([-route[-1] for route in routes], rows, [1] * len(best) + room).fun - costs
    total, owed = 0, problem.beta
    for pair in sorted(best, key=lambda pair: -best[pair] / problem.commitment[pair]):
        share = 1 if best[pair] > 0 else np.clip(owed / problem.commitment[pair], 0, 1)
        total, owed = total + share * best[pair], owed - share * problem.commitment[pair]
    return total - costs if owed < 1e-12 else -np.inf
