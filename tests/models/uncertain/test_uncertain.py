"""The uncertain models against enumeration, by hand, and in their limits."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.errors import VerificationError
from hubctl.solving.execute import execute
from tests.models.capacity import oracle
from tests.models.uncertain.cases import BASE, MODELS, SMALL, sample_of, with_scenarios
from tests.support import close, line_network, optimum, random_network


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", MODELS)
def test_decomposition_equals_extensive_form_and_enumeration(seed, name):
    network = with_scenarios(seed)
    settings = BASE | MODELS[name]
    value = oracle.best_value(sample_of(network, settings))
    expected = -value if settings["model"] == "regret" else value
    assert optimum(network, **settings) == close(expected)
    assert optimum(network, method="milp", **settings) == close(expected)


@pytest.mark.parametrize("seed", range(4))
def test_limiting_cases(seed):
    plain = random_network(seed, 6)
    network = with_scenarios(seed, 6)
    assert optimum(plain, model="stochastic", nu=0, **BASE) == close(
        optimum(plain, model="capacity", **BASE)
    )
    maxmin = BASE | {"model": "maxmin", "deviation": 0.25}
    assert optimum(network, budget=0, **maxmin) == close(
        optimum(network, model="stochastic", **BASE)
    )
    lowest = optimum(network, model="stochastic", **BASE | {"revenue": [12, 6]})
    assert optimum(network, budget="100%", **maxmin) == close(lowest)
    assert optimum(
        with_scenarios(seed, 6, 1), model="regret", revenue_scenarios=[[16, 8]], **BASE
    ) == close(0)


def test_the_value_of_the_stochastic_solution_by_hand():
    # 10 units on average would earn 20 and pay for hub B. But they come as 0 or 20, and only
    # 10 fit: the hub earns 10 on average and loses 5.
    flows = np.array([[0, 0, 10], [0, 0, 0], [0, 0, 0]])
    network = replace(line_network(), flows=flows, scenarios=[0 * flows, 2 * flows])
    result = hubctl.solve(
        network, model="stochastic", revenue=5, alpha=1, hub_cost=15, capacity=10, candidates=[2]
    )
    assert (result.objective, result.hubs, result.estimate) == (0, [], False)
    assert (result.measures["vss"], result.measures["mean_value_hubs"]) == (close(5), "2")


def test_the_comparison_of_the_three_solutions():
    settings = BASE | {
        "model": "comparison",
        "samples": 3,
        "revenue_scenario_count": 3,
        "budget": "50%",
    }
    network = with_scenarios(0, 5)
    names = ("nominal", "maxmin", "regret")
    certain = hubctl.solve(network, deviation=0, **settings).measures
    assert [certain[f"{name}_profit"] for name in names] == close(
        [optimum(network, model="stochastic", **BASE)] * 3
    )
    risky = hubctl.solve(network, phi=1, **settings)
    assert sum(risky.measures[f"{name}_best_pct"] for name in names) == close(100)
    assert (
        risky.objective
        == max(risky.measures[f"{name}_profit"] for name in names)
        < certain["nominal_profit"]
    )


def test_the_verifier_refuses_changed_values():
    for network, settings, tamper in (
        (random_network(0, 4), MODELS["maxmin"] | SMALL, lambda s: s["evaluation"]["values"]),
        (with_scenarios(0), MODELS["regret"], lambda s: s["scenarios"][1]["targets"]),
    ):
        case = single_case(network, BASE | settings)
        solution = execute(case, Control()).solution
        tamper(solution)[0] -= 1
        with pytest.raises(VerificationError):
            case.model.audit(case.pose(), solution)
