"""Small cases of the network design problem."""

from dataclasses import replace
from itertools import product

import numpy as np

from tests.support import random_network

LINE = {"revenue": 5, "alpha": 0.5, "hub_cost": 4, "link_cost": 1}


def variant(seed, size=6):
    random = np.random.default_rng([seed, 1])
    network = random_network(seed, size)
    matrices = {
        "revenue": random.uniform(4, 14, (size, size)),
        "link_cost": random.uniform(0, 12, (size, size)) * (random.random((size, size)) > 0.1),
        "direct_cost": random.uniform(2, 25, (size, size)),
    }
    candidate = random.random(size) > 0.15
    settings = {"alpha": random.uniform(0.1, 0.8), "hub_cost_scale": random.choice([0.1, 0.4, 1])}
    settings |= {
        "collection": random.choice([1, 1.3]),
        "route_hubs": ["any", "any", 2][seed // 3 % 3],
    }
    if seed % 5 == 4:
        settings["open_hubs"] = [1]
    return replace(network, matrices=matrices, candidate=candidate), settings


FORMULATIONS = ("thesis", "pairs")


RULES = list(product(["single", 2, "multiple"], ["any", 2]))
