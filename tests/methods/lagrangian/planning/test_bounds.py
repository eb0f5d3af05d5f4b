"""No bound of a relaxation falls below the case's optimum.

On small networks local search nearly always finds the optimum, and would hide a bound that did.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.geometry import shortest_paths
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.planning.relaxation import relaxed
from hubctl.methods.lagrangian.design.planning.tuning import Tuning
from hubctl.methods.lagrangian.design.tree.root import root_domain
from tests.models.design.combinations import planning
from tests.support import random_network

TEMPERATURES = 0.3 * 0.7 ** np.arange(16)  # as shares of the optimum


def least_bound(relaxation, hubs, scale, sizes=()):
    """With these hubs given, and with any sizes, which brings the bound nearest to the optimum."""
    domain = root_domain(relaxation)
    if domain is None or not set(hubs) <= set(domain.hubs):
        return -math.inf
    node = DesignRelaxation(domain, Batches(relaxation.pairs, len(domain.hubs), Control()))
    closed, opened = np.zeros((2, len(domain.states)), bool)
    domain.blocks(opened).hubs[:] = np.isin(domain.hubs, hubs)
    domain.blocks(closed).hubs[:] = ~np.isin(domain.hubs, hubs)
    if not node.restrict(closed & node.free, opened & node.free):
        return -math.inf
    for family, steps in enumerate(relaxation.refinements.load_steps):
        for hub, size in () if steps.is_minimum else sizes:
            step = min(size, len(steps.levels) - 1)
            prices = node.refinement_prices.with_step_above(family, hub, step, is_true=False)
            node.refinement_prices = prices.with_step_above(family, hub, step - 1, is_true=True)
    bounds = []
    for temperature in scale * TEMPERATURES:
        update_multipliers(node, temperature, Control())
        bounds.append(Bounds.of(node.evaluate(scale)).profit)
    return min(bounds)


def carrier(seed):
    """Single allocation with round trips, sizes by handled flow, and forecasts."""
    random = np.random.default_rng([seed, 31])
    network = random_network(seed, 5)
    if seed % 2:  # only then do the hardest forecast's loads count in full
        network = replace(network, distances=shortest_paths(network.distances))
    flow = network.flows.sum()
    forecast = network.flows * random.uniform(0.6, 1.3, network.flows.shape)
    truck = {"capacity": flow * random.uniform(0.005, 0.03), "legs": ["links"]}
    truck["cost_per_distance"] = truck["capacity"] * random.uniform(0.2, 0.8)
    hub_sizes = [{"capacity": share * flow, "cost": 60 * share} for share in (0.45, 0.8, 1.4)]
    high = {"flow_scale": 1.3, "transport_scale": random.uniform(0.7, 1.3)}
    scenarios = [[], [{}, high], [{}, high | {"flows": "forecast"}]][seed % 3]
    settings = {"model": "median", "p": 3, "alpha": 0.1, "vehicles": [truck], "round_trips": True}
    settings |= {
        "hub_sizes": hub_sizes,
        "capacity_counts": "handled",
        "scenarios": scenarios or None,
    }
    return replace(network, matrices=network.matrices | {"forecast": forecast}), settings


def check_bounds(network, settings):
    """Returns whether the case had a network to check them with."""
    try:
        problem = single_case(network, settings).pose()
    except hubctl.InputError:
        return False
    best = hubctl.solve(network, method="milp", gap=0.01, time_limit=3, explain=0, **settings)
    if problem.is_plain or not best.hubs:
        return False
    profit = -best.objective if problem.minimises else best.objective
    hubs, scale = [hub - 1 for hub in best.solution["hubs"]], abs(profit) + 1
    sizes = [(hub - 1, size - 1) for hub, size in best.solution.get("sizes", ())]
    for trial in Tuning(problem, Control()).trials[:2]:
        for relaxation in trial.relaxation, relaxed(problem, trial.multipliers, refine=True):
            bound = least_bound(relaxation, hubs, scale, sizes)
            assert bound >= profit - 1e-6 * scale, settings
            assert bound > relaxation.scales.least_profit, settings
    return True


@pytest.mark.parametrize("first", range(0, 40, 10))
def test_bounds_hold_under_random_options(first):
    checked = [check_bounds(*planning(seed)) for seed in range(first, first + 10)]

    assert sum(checked) >= 2


@pytest.mark.parametrize("seed", range(6))
def test_bounds_hold_for_a_carrier(seed):
    assert check_bounds(*carrier(seed))


def test_round_trips_pay_for_running_empty():
    """All flow goes one way between two hubs, so the bound is twice that of balanced flows."""
    network = random_network(0, 2)
    distances = 10.0 * (1 - np.eye(2))
    network = replace(network, flows=np.array([[0.0, 8.0], [0.0, 0.0]]), distances=distances)
    truck = {"capacity": 4, "cost_per_distance": 1}
    settings = {"model": "median", "p": 2, "alpha": 0, "vehicles": [truck], "round_trips": True}
    problem = single_case(network, settings).pose()
    assert Tuning(problem, Control()).best.plan.score == pytest.approx(-2 * 2 * 10)
