"""`covering`, `three-stop` and `center` against enumeration and the MILP."""

from itertools import product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.covering.journeys import add_journeys
from hubctl.methods.starts.covering import start
from tests.models.incomplete.enumeration import METHODS, fixed, longest, networks
from tests.support import close, optimum, random_network


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", ["covering", "three-stop"])
def test_covering(seed, model):
    network = random_network(seed, 5, hub_cost=np.arange(5.0) + 1)
    per_distance = seed % 2
    options = [
        (
            longest(network, 0.6, hubs, linked, hub_of, model == "three-stop"),
            fixed(network, hubs, links, per_distance),
        )
        for hubs, links, linked, hub_of in networks(5)
    ]
    tightest = min(options)[0]
    for beta, method in product(tightest * np.array([0.99, 1, 1.2, 1.7]), METHODS):
        least = min((cost for time, cost in options if time <= beta * (1 + 1e-9)), default=None)
        link_cost = "distance" if per_distance else 9
        found = optimum(
            network, model=model, alpha=0.6, beta=beta, link_cost=link_cost, method=method
        )
        assert found == close(least)


@pytest.mark.parametrize("seed", range(4))
def test_covering_through_extra_hubs_equals_the_milp(seed):
    settings = {"model": "covering", "alpha": 0.5, "hub_cost": 0.2, "link_cost": "distance"}
    settings |= {"beta": "center", "beta_hubs": 3}
    network = random_network(seed, 7)
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))


@pytest.mark.parametrize("seed", range(6))
def test_journeys_added_pair_by_pair_equal_the_tree_search(seed, monkeypatch):
    settings = {"model": "covering", "alpha": 0.8, "hub_cost": 0.2, "link_cost": "distance"}
    settings |= {"beta": "center", "beta_hubs": 3 + seed % 2}
    network = random_network(seed, 7, candidate=np.arange(7) >= seed // 3)
    expected = optimum(network, **settings)
    monkeypatch.setattr("hubctl.methods.covering.journeys.FIRST_PAIRS", 1)
    center = hubctl.solve(network, model="center", alpha=0.8, p=settings.pop("beta_hubs"))
    problem = single_case(network, settings | {"beta": center.objective}).pose()
    best = start(problem, Control())
    add_journeys(problem, best, Control())
    assert (best.objective, -best.bound) == (close(expected), close(expected))


@pytest.mark.parametrize("letters", ["none", "B", "C", "D", "ABCD"])
def test_valid_inequalities_cut_off_no_optimum(letters):
    network = random_network(2, 5)
    settings = {"model": "center", "p": 4, "q": 3, "alpha": 0.8}
    assert optimum(network, method="milp", inequalities=letters, **settings) == close(
        optimum(network, **settings)
    )


def test_center_on_cab():
    found = [
        optimum("cab25", model="center", p=2, alpha=alpha) for alpha in (0.2, 0.4, 0.6, 0.8, 1)
    ]
    assert found == pytest.approx([2131.2, 2402.5, 2558.7, 2714.9, 2827.2], abs=0.05)
