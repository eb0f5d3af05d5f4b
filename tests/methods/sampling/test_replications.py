"""Sample average approximation: its labels, its intervals, and resuming it."""

import copy
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.solving.execute import execute
from tests.models.uncertain.cases import BASE, MODELS, SMALL
from tests.support import close, line_network, random_network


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
    case = single_case(random_network(0, 6), BASE | MODELS[name] | SMALL)
    stop = Event()
    saved = []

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


def test_a_resumed_case_remembers_a_replication_that_was_not_proven():
    case = single_case(random_network(0, 4), BASE | MODELS["stochastic"] | SMALL)
    saved = []
    assert execute(case, Control(save=saved.append)).status == "optimal"
    doubtful = [saved[-1][0] | {"unproven": True}]
    assert execute(case, Control(saved=doubtful)).status == "unproven"
