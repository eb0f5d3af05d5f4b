"""Every model and method on networks where there is next to nothing to decide."""

import numpy as np
import pytest

import hubctl
from hubctl.methods import METHODS
from hubctl.models import NAMES
from tests.support import close, exact_methods

SAMPLING = {"revenue": 9, "samples": 2, "replications": 2, "evaluation": 3}
TIMED = {"beta": 50, "link_cost": 1}
NEEDS = {
    "stochastic": SAMPLING,
    "maxmin": SAMPLING | {"phi": 0.5, "budget": 1},
    "regret": SAMPLING | {"revenue_scenarios": [9, 4]},
    "comparison": {
        "revenue": 9,
        "samples": 2,
        "phi": 0.5,
        "budget": 1,
        "revenue_scenario_count": 2,
    },
    "so1": {"revenue": 9, "beta": 0.5},
    "so2": {"revenue": 9, "beta": 0.5},
    "pom2": {"revenue": 9, "levels": 2, "capacity_levels": 2},
    "median": {"p": 1},
    "fixed-cost": {"link_cost": 1},
    "covering": TIMED,
    "three-stop": TIMED,
    "center": {"p": 1},
    "multimodal": TIMED | {"p": 1, "q": 0, "air_speed": 100},
}
APART = 2 - 2 * np.eye(3)
NETWORKS = {
    "two nodes": ([[0, 3], [1, 0]], [[0, 2], [2, 0]], {}),
    "no flow": (0 * APART, APART, {}),
    "only loops": (np.eye(3), APART, {}),
    "one place": (APART, 0 * APART, {}),
    "no candidate": (APART, APART, {"candidates": []}),
    "one candidate": (APART, APART, {"candidates": [2]}),
    "all free": (APART, APART, {"hub_cost": 0, "alpha": 0}),
    "forced": (APART, APART, {"hub_cost": 1000, "open_hubs": [1]}),
}


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("model", NAMES)
def test_all_methods_agree(model, name):
    flows, distances, settings = NETWORKS[name]
    network = hubctl.Network(flows, distances, capacity=[5] * len(flows))
    settings = (
        {"model": model, "alpha": 0.5, "hub_cost": 2} | NEEDS.get(model, {"revenue": 9}) | settings
    )
    first, *others = (hubctl.solve(network, method=m, **settings) for m in exact_methods(model))
    assert first.status in ("optimal", "infeasible"), first.message
    for other in others:
        assert (other.status, other.objective) == (first.status, close(first.objective)), (
            other.message
        )
    if "heuristic" in METHODS[model]:
        quick = hubctl.solve(network, method="heuristic", **settings)
        assert quick.status in ("unproven", first.status), quick.message
        assert (quick.objective is None) == (first.objective is None)
