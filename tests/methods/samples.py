"""Samples of the capacitated models in which many hubs open."""

import numpy as np

from hubctl.api.running import single_case
from hubctl.methods.sampling.solver import make_sample
from hubctl.models.capacity.sample import Sample
from tests.models.uncertain.cases import BASE, MODELS, with_scenarios
from tests.support import random_network

MANY = BASE | {"model": "capacity", "hub_cost_scale": 1.5}


REGIMES = {
    "tight": {},
    "unlimited": {"capacity": "unlimited", "hub_cost_scale": 0.8},
    "same sites": {"capacity": 30, "hub_cost": 40},
    "forced": {"open_hubs": [2], "closed_hubs": [3]},
    "recipe": {"revenue": "random", "shares": None, "revenue_scale": 0.05, "capacity_scale": 3},
}


def make(name, seed, size=8):
    """A sample of the capacity model in one regime, or of an uncertain model."""
    if name in REGIMES:
        return Sample.of(single_case(random_network(seed, size), MANY | REGIMES[name]).pose())
    problem = single_case(with_scenarios(seed, size - 1), MANY | MODELS[name]).pose()
    flows = problem.sample_flows()
    targets = np.random.default_rng(seed).uniform(300, 600, (len(flows), 3))
    return make_sample(problem, problem.criterion, flows, targets)
