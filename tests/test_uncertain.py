import copy
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.errors import VerificationError
from hubctl.experiment.execute import execute
from hubctl.methods.benders.subproblem import Subproblem
from hubctl.methods.capacity.auto import Hybrid
from hubctl.methods.sampling.solver import make_sample
from hubctl.models.capacity.sample import Sample
from hubctl.solvers.control import Control
from tests import capacity_oracle as oracle
from tests.support import close, line_network, optimum, random_network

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
    flows, best = problem.sample_flows(), None
    if settings["model"] == "regret":
        best = np.array(
            [
                [
                    oracle.best_value(Sample.of(problem.nominal, row[None], r))
                    for r in problem.revenues
                ]
                for row in flows
            ]
        )
    return make_sample(problem, settings["model"], flows, best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", MODELS)
def test_decomposition_equals_extensive_form_and_enumeration(seed, name):
    network, settings = with_scenarios(seed), BASE | MODELS[name]
    expected = oracle.best_value(sample_of(network, settings)) * (-1 if "regret" in name else 1)
    assert optimum(network, **settings) == close(expected)
    assert optimum(network, method="milp", **settings) == close(expected)


@pytest.mark.parametrize("name", MODELS)
def test_fresh_and_reused_cuts_are_valid(name):
    sample = sample_of(with_scenarios(1, count=2), BASE | MODELS[name])
    scores = oracle.scores(sample)
    masks, truth = (
        np.array([np.isin(range(4), hubs) for hubs in scores]),
        np.array([*scores.values()]),
    )
    subproblem, everyone = Subproblem(sample, Control()), np.ones(4, bool)
    for mask, score in zip(masks, truth, strict=True):
        plan, loose = subproblem.solve(mask, everyone, -np.inf)
        tight = subproblem.tight_cut(plan, everyone)
        assert tight.constant + tight.gains @ mask == close(score)
        assert all(
            (cut.constant + masks @ cut.gains >= truth - 1e-6).all() for cut in (loose, tight)
        )
    # Cuts made for other demands, some of them zero, and for other revenues.
    donor = Hybrid(
        Sample.of(sample.problem, sample.flows[:1], 1.3 * sample.revenues[0]), Control(), keep=True
    )
    donor.run()
    assert donor.subproblem.kept
    for cut in (prices.cut(sample) for prices in donor.subproblem.kept):
        assert (cut.constant + masks @ cut.gains >= truth - 1e-6).all()


@pytest.mark.parametrize("seed", range(4))
def test_limiting_cases(seed):
    plain, network = random_network(seed, 6), with_scenarios(seed, 6)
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


@pytest.mark.parametrize("name", ["stochastic", "maxmin", "regret"])
def test_sampling_is_labelled_and_does_not_depend_on_the_method(name):
    settings = BASE | MODELS[name] | SMALL
    results = [
        hubctl.solve(random_network(0, 4), **settings | change)
        for change in ({}, {"reuse_cuts": False}, {"method": "milp"})
    ]
    for result in results:
        assert (result.status, result.estimate, result.bound, result.gap) == (
            "optimal",
            True,
            None,
            None,
        )
        assert result.objective == close(results[0].objective)
        assert result.measures["saa_gap"] == pytest.approx(results[0].measures["saa_gap"], abs=1e-3)
    assert hubctl.solve(random_network(0, 4), seed=1, **settings).objective != results[0].objective


@pytest.mark.parametrize("name", ["stochastic", "regret"])
def test_a_resumed_case_gives_the_same_numbers(name):
    case, stop, saved = single_case(random_network(0, 6), BASE | MODELS[name] | SMALL), Event(), []

    def stop_after_two(state):
        saved.append(copy.deepcopy(state))
        if len(state) == 2:
            stop.set()

    assert execute(case, Control(stop=stop, save=stop_after_two)).status == "interrupted"
    later = []
    resumed = execute(case, Control(saved=saved[-1], save=lambda state: later.append(len(state))))
    assert later == [3, 4]
    assert resumed.solution == execute(case, Control()).solution


def test_the_interval_covers_the_true_gap_about_as_often_as_it_claims():
    # One pair, so the true value is an integral: 2 * E[min(demand, 12)] - 3, with the hub open.
    network = replace(line_network(), flows=[[0, 0, 10], [0, 0, 0], [0, 0, 0]])
    settings = {"model": "stochastic", "revenue": 5, "alpha": 1, "hub_cost": 3, "capacity": 12}
    settings |= {"candidates": [2], "samples": 4, "replications": 5, "evaluation": 40}
    results = [hubctl.solve(network, seed=seed, **settings) for seed in range(200)]
    assert all(result.hubs == [2] for result in results)  # the best choice, so the true gap is zero
    covered = sum(r.measures["ci95_low"] <= 0 <= r.measures["ci95_high"] for r in results)
    assert 180 <= covered <= 198
    z = np.linspace(-8, 8, 100_001)
    truth = 2 * np.average(np.clip(10 + 5 * z, 0, 12), weights=np.exp(-z * z / 2)) - 3
    assert np.mean([result.objective for result in results]) == pytest.approx(truth, abs=0.25)


def test_the_comparison_of_the_three_solutions():
    settings = BASE | {
        "model": "comparison",
        "samples": 3,
        "revenue_scenario_count": 3,
        "budget": "50%",
    }
    network, names = with_scenarios(0, 5), ("nominal", "maxmin", "regret")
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


def test_a_resumed_case_remembers_a_replication_that_was_not_proven():
    case, saved = single_case(random_network(0, 4), BASE | MODELS["stochastic"] | SMALL), []
    assert execute(case, Control(save=saved.append)).status == "optimal"
    doubtful = [saved[-1][0] | {"unproven": True}]
    assert execute(case, Control(saved=doubtful)).status == "unproven"
