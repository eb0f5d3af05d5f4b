"""A small case of every model."""

from functools import cache

import numpy as np

import hubctl
from tests.support import random_network

SAMPLED = {"samples": 2, "replications": 2, "evaluation": 4}
ROBUST = {"deviation": 0.3, "budget": 2}
SERVICE = {"served_cost": 1.5, "access_cost": 0.8}
LEVELS = SERVICE | {"levels": 2, "level_demand": 0.6, "level_price": 1.4}
# A model's settings. Costs, prices and capacities that are not here are the network's.
CASES = {
    "profit": {"allocation": 2, "direct": True},
    "profit with capacities": {"capacity": "instance", "formulation": "pairs"},
    "capacity": {},
    "stochastic": SAMPLED,
    "maxmin": SAMPLED | ROBUST,
    "regret": SAMPLED | ROBUST | {"revenue_scenarios": "intervals", "revenue_scenario_count": 2},
    "comparison": ROBUST | {"samples": 2, "revenue_scenario_count": 2, "revenue_draws": 5},
    "po1": SERVICE,
    "po2": SERVICE,
    "so1": SERVICE | {"beta": 0.9},
    "so2": SERVICE | {"beta": 1},
    "pom1": LEVELS,
    "pom2": LEVELS | {"capacity": "instance", "capacity_levels": 2},
    "median": {"p": 3, "q": 2},
    "fixed-cost": {"allocation": 2, "route_hubs": 2},
    "covering": {"beta": 11},
    "three-stop": {"beta": 11},
    "center": {"p": 3, "q": 2},
    "multimodal": {"p": 2, "q": 1, "beta": 14, "air_speed": 200, "air_cost_scale": 2},
}


def case(name, seed, money=1.0, flow=1.0, time=1.0):
    """Five nodes, with all amounts of money, of flow and of time so many times larger."""
    size = 5
    plain, random = random_network(seed, size), np.random.default_rng([seed, 2])
    matrices = {
        "revenue": random.uniform(6, 14, (size, size)) * money / flow,
        "link_cost": random.uniform(1, 8, (size, size)) * money,
        "direct_cost": random.uniform(10, 40, (size, size)) * money,
        "times": plain.distances * time,
    }
    network = hubctl.Network(
        plain.flows * flow,
        plain.distances * money / flow,
        hub_cost=plain.hub_cost / 3 * money,
        capacity=plain.capacity * flow,
        candidate=np.arange(size) < 4,
        matrices=matrices,
    )
    settings = {"model": name.split()[0], "alpha": 0.5} | CASES[name]
    units = {"served_cost": money, "access_cost": money, "air_speed": money / flow / time}
    units["beta"] = 1 if name in ("so1", "so2") else time
    return network, settings | {key: settings[key] * units[key] for key in units.keys() & settings}


@cache
def plain_result(name, seed):
    network, settings = case(name, seed)
    result = hubctl.solve(network, gap=1e-9, **settings)
    assert result.status == "optimal" and result.objective > 0, result.message
    return result
