"""Small cases of `capacity`."""

from dataclasses import replace

import numpy as np

from tests.support import random_network

DECOMPOSITIONS = ("auto", "bd1", "bd2", "po")


CLASSES = {"model": "capacity", "alpha": 0.4, "shares": [0.3, 0.7], "revenue": [16, 8]}


REGIMES = {
    "tight": {"capacity_scale": 0.5, "hub_cost_scale": 0.7},
    "loose": {"capacity": "unlimited"},
    "some zero": {},
    "all zero": {"capacity": 0},
    "no hub pays": {"hub_cost": 1e5},
    "free hubs": {"hub_cost": 0},
    "recipe": {"revenue": "random", "shares": None, "revenue_scale": 0.1, "collection": 2},
}


def make(seed, regime, size=5):
    network = random_network(seed, size)
    if regime == "some zero":
        network = replace(network, capacity=network.capacity * (np.arange(size) % 2))
    return network, CLASSES | REGIMES[regime]
