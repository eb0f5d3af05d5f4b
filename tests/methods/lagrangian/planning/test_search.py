"""`auto` and `heuristic` under each planning option, against the MILP of the whole case."""

from functools import cache

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.methods.lagrangian.design.planning.hub_sets import HubSets
from tests.models.design.combinations import agree, optima, planning
from tests.support import close, random_network

NETWORK = random_network(seed=5, size=6)
VOLUME = NETWORK.flows.sum()
LENGTH = NETWORK.distances.mean()
MONEY = VOLUME * LENGTH

COSTS = {"alpha": 0.5, "hub_cost": 0.08 * MONEY, "link_cost": 0.01 * MONEY, "candidates": [1, 2, 4]}
MODELS = {
    "profit": COSTS | {"revenue": 2 * LENGTH},
    "single": COSTS | {"model": "fixed-cost"},
    "multiple": COSTS | {"model": "fixed-cost", "allocation": "multiple"},
}
FORECASTS = [
    {"probability": 0.7, "flow_scale": 0.8, "transport_scale": 1.4},
    {"probability": 0.3, "flow_scale": 1.5},
]
FIRE = [{"probability": 0.8}, {"probability": 0.2, "failed_hubs": [2]}]
TRUCK = {"capacity": VOLUME / 5, "cost_per_distance": VOLUME / 10}
OPTIONS = {
    "sizes": {
        "hub_sizes": [{"capacity": 0.4 * VOLUME}, {"capacity": VOLUME, "cost": 0.1 * MONEY}],
        "capacity_counts": "handled",
    },
    "sizes within a budget, for forecasts": {
        "hub_sizes": [{"capacity": 0.8 * VOLUME}, {"capacity": 2 * VOLUME, "cost": 0.1 * MONEY}],
        "max_investment": 0.3 * MONEY,
        "scenarios": FORECASTS,
    },
    "min_load": {"min_load": 0.45 * VOLUME},
    "late_cost": {"max_time": 1.2 * LENGTH, "late_cost": LENGTH},
    "on_time": {"max_time": 1.6 * LENGTH, "on_time": 0.7},
    "forecasts": {"scenarios": FORECASTS},
    "forecasts with handling": {"scenarios": FORECASTS, "handling_cost": 0.2 * LENGTH},
    "worst": {"scenarios": FORECASTS, "criterion": "worst"},
    "fire": {"scenarios": FIRE},
    "fire with new allocations": {"scenarios": FIRE, "reallocate": True},
    "vehicles": {"rate": 0.5, "vehicles": [TRUCK], "round_trips": True},
}
PRICES = [{"revenue_scale": 0.8, "flow_scale": 1.6}, {}, {"revenue_scale": 1.4, "flow_scale": 0.5}]
CASES = {
    f"{model}, {option}": settings | values
    for model, settings in MODELS.items()
    for option, values in OPTIONS.items()
} | {
    "prices": MODELS["profit"] | {"prices": PRICES, "unserved_cost": 0.1 * LENGTH},
    "max_cost": MODELS["profit"] | {"max_cost": 0.5 * MONEY},
    "revenue": MODELS["profit"] | {"max_cost": 0.5 * MONEY, "maximize": "revenue"},
}


@cache
def by_milp(name):
    return hubctl.solve(NETWORK, method="milp", **CASES[name])


@pytest.mark.parametrize("name", CASES)
def test_auto_proves_the_optimum(name):
    result = hubctl.solve(NETWORK, **CASES[name])

    assert result.status == by_milp(name).status == "optimal"
    assert result.objective == close(by_milp(name).objective)


@pytest.mark.parametrize("name", CASES)
def test_the_heuristic_brackets_the_optimum(name):
    result = hubctl.solve(NETWORK, method="heuristic", **CASES[name])
    optimum = by_milp(name).objective

    low, high = sorted([result.objective, result.bound])
    assert low * (1 - 1e-6) <= optimum <= high * (1 + 1e-6)
    assert result.objective == pytest.approx(optimum, rel=0.1)


@pytest.mark.parametrize("name", ["single, forecasts", "profit, forecasts", "prices"])
def test_forecasts_and_prices_need_no_milp(name, monkeypatch):
    monkeypatch.delattr(HubSets, "solve")

    assert hubctl.solve(NETWORK, **CASES[name]).status == "optimal"


@pytest.mark.parametrize("name", ["max_cost", "revenue"])
def test_a_cost_limit_is_kept_without_a_milp(name, monkeypatch):
    monkeypatch.setattr(HubSets, "solve", lambda *_: False)

    result = hubctl.solve(NETWORK, method="heuristic", **CASES[name])

    assert result.objective == pytest.approx(by_milp(name).objective, rel=0.05)


@pytest.mark.parametrize("name", ["single, sizes", "profit, vehicles", "multiple, forecasts"])
def test_alternatives_are_the_best_hub_sets(name):
    settings = CASES[name]
    hub_sets = [[1], [2], [4], [1, 2], [1, 4], [2, 4], [1, 2, 4]]
    each = [
        hubctl.solve(NETWORK, method="milp", **settings | {"candidates": hubs, "open_hubs": hubs})
        for hubs in hub_sets
    ]
    values = [result.objective for result in each if result.objective is not None]
    best_first = sorted(values, reverse="revenue" in settings)

    ranked = hubctl.solve(NETWORK, alternatives=3, **settings).alternatives

    assert [result.objective for result in ranked] == [close(value) for value in best_first[:3]]


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_scenario_that_does_not_count_is_run_without_waste(method):
    settings = CASES["single, vehicles"]
    twins = [{"probability": 1}, {"probability": 0}]

    result = hubctl.solve(NETWORK, method=method, scenarios=twins, **settings)

    case = single_case(NETWORK, settings | {"scenarios": twins})
    design = case.model.describe(case.pose(), result.solution)
    costs = [-sum(scenario.design.money.values()) for scenario in design.scenarios]
    assert costs == [close(result.objective)] * 2


def test_the_heuristic_opens_the_hubs_that_a_share_on_time_needs():
    """With the one hub that is cheapest, most flow would go a long way round."""
    network = random_network(seed=3, size=9)
    settings = {
        "model": "fixed-cost",
        "hub_cost": 1e5,
        "link_cost": 0,
        "alpha": 0.5,
        "max_time": np.quantile(network.distances, 0.95),
    }

    result = hubctl.solve(network, method="heuristic", on_time=0.9, **settings)

    assert len(result.hubs) > 1
    assert result.measures["on_time_pct"] >= 90


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_tree_whose_first_bound_meets_the_incumbent_needs_no_multipliers():
    """Its temperature would be zero."""
    assert agree(*optima(planning(6025, sizes=(4, 4, 5))))
