"""Small cases of the uncertain models."""

from dataclasses import replace

import numpy as np

from hubctl.api.running import single_case
from hubctl.methods.sampling.solver import make_sample
from hubctl.models.capacity.sample import Sample
from tests.models.capacity import oracle
from tests.support import random_network

BASE = {"alpha": 0.4, "shares": [0.3, 0.7], "revenue": [16, 8], "hub_cost_scale": 0.7}


MODELS = {
    "stochastic": {"model": "stochastic"},
    "maxmin": {"model": "maxmin", "phi": 0.9, "budget": "25%"},
    "maxmin fixed": {"model": "maxmin", "deviation": 0.6, "budget": 3},
    "regret": {"model": "regret", "revenue_scenarios": [[16, 8], [7, 12], 9]},
    "regret drawn": {
        "model": "regret",
        "revenue_scenarios": "random",
        "revenue_floor": 0.2,
        "revenue_scenario_count": 3,
    },
}


SMALL = {"samples": 4, "replications": 4, "evaluation": 30}


def with_scenarios(seed, size=4, count=3):
    """Capacities bind, and about a fifth of the demands are zero."""
    network = random_network(seed, size)
    factors = np.random.default_rng(seed).normal(1, 1.2, (count, size, size)).clip(0)
    return replace(network, scenarios=network.flows * factors)


def sample_of(network, settings):
    problem = single_case(network, settings).pose()
    flows = problem.sample_flows()
    best = None
    if settings["model"] == "regret":
        best = np.array([_best_profits(problem, demand) for demand in flows])
    return make_sample(problem, problem.criterion, flows, best)


def _best_profits(problem, demand):
    samples = [Sample.of(problem.nominal, demand[None], revenue) for revenue in problem.revenues]
    return [oracle.best_value(sample) for sample in samples]
