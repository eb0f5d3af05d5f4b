"""Small cases of Alibeyg's models, and every design of one, straight from the definition."""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from tests.support import subsets

COSTS = {
    "revenue": 6.5,
    "alpha": 0.4,
    "hub_cost_scale": 0.2,
    "served_cost": "20%",
    "link_cost": "40%",
    "access_cost": "25%",
}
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


class Way(NamedTuple):
    """A route of one pair, at one demand level."""

    pair: tuple[int, int]
    hubs: set[int]
    flow: float
    profit: float


def designs(problem):
    """Each design as its hubs, its active nodes' levels, its hub edges and its access edges."""
    for roles in product(("absent", "served", "hub"), repeat=problem.size):
        hubs = [i for i, role in enumerate(roles) if role == "hub"]
        active = [i for i, role in enumerate(roles) if role != "absent"]
        if not problem.sites.allowed[hubs].all():
            continue
        link_sets = subsets(combinations(hubs, 2))
        access_sets = subsets(edge for edge in combinations(active, 2) if set(edge) & set(hubs))
        level_sets = product(range(len(problem.cost_levels)), repeat=len(active))
        for links, access, levels in product(link_sets, access_sets, level_sets):
            yield hubs, dict(zip(active, levels, strict=True)), links, access


def design_profit(problem, hubs, levels, links, access):
    """The most that a design earns; -inf if it cannot serve what it must."""
    costs = sum(problem.link_cost[edge] for edge in links)
    costs += sum(problem.access_cost[edge] for edge in access)
    for i, level in levels.items():
        cost = problem.sites.cost[i] if i in hubs else problem.served_cost[i]
        costs += cost * problem.cost_levels[level]
    ways = list(_ways(problem, hubs, levels, links, access))
    best = {}
    for way in ways:
        best[way.pair] = max(way.profit, best.get(way.pair, -np.inf))
    if problem.model == "po2":
        owed = [pair for pair in product(levels, levels) if problem.flows[pair]]
        return sum(best.get(pair, -np.inf) for pair in owed) - costs
    if problem.model == "pom2" and ways:
        return _earned_within_capacities(problem, hubs, levels, ways) - costs
    return _earned_under_commitment(problem, best) - costs


def _ways(problem, hubs, active, links, access):
    def joins(edges, a, b):
        return a == b or (min(a, b), max(a, b)) in edges

    legs = problem.legs
    for i, j, k, l in product(active, active, hubs, hubs):
        is_built = joins(access, i, k) and joins(links, k, l) and joins(access, l, j)
        if not is_built or not problem.flows[i, j]:
            continue
        cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
        for demand, price in zip(problem.demand_levels, problem.price_levels, strict=True):
            flow = problem.flows[i, j] * demand
            profit = flow * (problem.revenue[i, j] * price - cost)
            yield Way(pair=(i, j), hubs={k, l}, flow=flow, profit=profit)


def _earned_within_capacities(problem, hubs, levels, ways):
    pairs = sorted({way.pair for way in ways})
    rows = [[1 if way.pair == pair else 0 for way in ways] for pair in pairs]
    limits = [1] * len(pairs)
    for i, level in levels.items():
        capacity = problem.capacity[i] * problem.capacity_levels[level]
        if i in hubs:
            rows.append([way.flow if i in way.hubs else 0 for way in ways])
            limits.append(capacity)
        else:
            rows.append([way.flow * way.pair.count(i) for way in ways])
            limits.append(0.5 * capacity)
    return -linprog([-way.profit for way in ways], rows, limits).fun


def _earned_under_commitment(problem, best):
    """All pairs that pay, and then those that lose least for their weight, as far as is owed."""
    weights = problem.commitment
    earned = 0
    owed = problem.beta
    for pair in sorted(best, key=lambda pair: -best[pair] / weights[pair]):
        share = 1 if best[pair] > 0 else np.clip(owed / weights[pair], 0, 1)
        earned += share * best[pair]
        owed -= share * weights[pair]
    return earned if owed < 1e-12 else -np.inf
