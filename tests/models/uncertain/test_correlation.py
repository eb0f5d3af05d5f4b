"""Demand under which a node's flows rise and fall together."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import InputError
from hubctl.models.capacity.streams import Stream
from tests.models.uncertain.cases import BASE, with_scenarios
from tests.support import random_network


def posed(**settings):
    network = replace(random_network(0, 4), flows=np.ones((4, 4)))
    return single_case(network, BASE | {"model": "stochastic", "nu": 0.1} | settings)


def test_without_correlation_the_draws_and_the_key_are_as_ever():
    noise = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(3, 1))).normal(size=(5, 16))
    for case in (posed(), posed(correlation=0), posed(correlation="none")):
        assert np.array_equal(case.pose().draw(Stream.SAMPLE, 1, 5), 1 + 0.1 * noise)
        assert case.key == posed().key != posed(correlation=0.5).key


@pytest.mark.parametrize("correlation", [0.6, 1])
def test_a_nodes_flows_move_together_and_each_keeps_its_distribution(correlation):
    problem = posed(correlation=correlation).pose()
    flows = problem.draw(Stream.SAMPLE, 0, 20_000)
    assert flows.mean(axis=0) == pytest.approx(np.ones(16), abs=0.003)
    assert flows.std(axis=0) == pytest.approx(np.full(16, 0.1), rel=0.03)
    with_first_to_second = np.corrcoef(flows.T)[1].reshape(4, 4)
    pairs = {(1, 0): correlation, (0, 2): correlation / 2, (3, 1): correlation / 2, (2, 3): 0}
    assert {pair: with_first_to_second[pair] for pair in pairs} == pytest.approx(pairs, abs=0.03)
    assert np.array_equal(np.vstack([*problem.draws(Stream.SAMPLE, 0, 10, 3)]), flows[:10])


def test_correlation_costs_profit_when_capacity_binds():
    settings = BASE | {"model": "stochastic", "capacity": 60, "open_hubs": "all", "nu": 0.7}
    settings |= {"samples": 2, "replications": 2, "evaluation": 1000, "revenue": [16, 15]}
    apart, together = (
        hubctl.solve(random_network(0, 7), correlation=each, **settings) for each in (0, "100%")
    )
    error = np.sqrt(sum(each.measures["evaluation_variance"] for each in (apart, together)))
    assert together.objective < apart.objective - 3 * error


def test_given_scenarios_cannot_be_correlated():
    with pytest.raises(InputError, match="own scenarios"):
        hubctl.solve(with_scenarios(0), model="stochastic", correlation=0.5, **BASE)
