"""Benders cuts, and the kernels of Phase II."""

import numpy as np
import pytest
from scipy.optimize import linprog

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.benders.knapsacks import break_price
from hubctl.methods.benders.matching import least_cover
from hubctl.methods.benders.subproblem import CutKind, Subproblem
from hubctl.models.capacity.sample import Sample
from tests.models.capacity import oracle
from tests.models.capacity.cases import CLASSES, DECOMPOSITIONS, make
from tests.support import close, optimum, random_network


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("regime", ["tight", "loose", "some zero", "recipe"])
def test_cuts_are_valid_everywhere_and_tight_at_home(seed, regime):
    sample = Sample.of(single_case(*make(seed, regime)).pose())
    scores = oracle.scores(sample)
    masks = np.array([np.isin(range(5), hubs) for hubs in scores])
    truth = np.array(list(scores.values()))
    for method in DECOMPOSITIONS:
        subproblem = Subproblem(sample, Control(), CutKind(method))
        cuts = [subproblem.solve(mask, np.ones(5, bool), -np.inf)[1] for mask in masks]
        bounds = np.array([cut.constant + masks @ cut.gains for cut in cuts])
        assert (bounds >= truth - 1e-6).all(), method
        assert bounds.diagonal() == close(truth), method


def test_each_method_makes_cuts_of_its_own():
    sample = Sample.of(single_case(*make(0, "loose", 9)).pose())
    hubs = np.arange(9) < 2
    everyone = np.ones(9, bool)
    cuts = [
        Subproblem(sample, Control(), CutKind(name)).solve(hubs, everyone, -np.inf)[1]
        for name in DECOMPOSITIONS
    ]
    assert len({tuple(cut.gains.round(6)) for cut in cuts}) == 4


@pytest.mark.parametrize("seed", range(4))
def test_methods_agree_across_blocks_of_destinations(seed):
    network = random_network(seed, 36, candidate=np.arange(36) % 4 == 0)
    settings = CLASSES | {"hub_cost_scale": 100, "capacity_scale": 60}
    expected = optimum(network, method="po", **settings)  # it skips no route
    for method, p_q, n_q in (("auto", 1, 1), ("bd1", "50%", 3), ("bd2", 1, 1)):
        assert optimum(network, method=method, p_q=p_q, n_q=n_q, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(10))
def test_the_matching_gives_the_least_cover(seed):
    weights = np.triu(np.random.default_rng(seed).uniform(-3, 5, (7, 7)).clip(0), 1)
    ends = np.argwhere(weights)
    least = linprog(np.ones(7), -np.eye(7)[ends].sum(axis=1), -weights[weights > 0]).fun
    cover = least_cover(weights + weights.T)
    assert cover.sum() == close(least)
    assert (cover[:, None] + cover >= weights - 1e-9).all()


@pytest.mark.parametrize(("capacity", "price"), [(0, 5), (1.5, 3), (2.5, 3), (3.5, 1), (4, 0)])
def test_the_break_item_sets_the_price(capacity, price):
    assert break_price(np.array([3.0, -1, 5, 1, 3]), np.ones(5), capacity, 0.0) == price


@pytest.mark.parametrize("method", DECOMPOSITIONS)
def test_recorded_bounds_enclose_the_optimum(method):
    network, settings = make(0, "tight", 8)
    result = hubctl.solve(network, method=method, **settings)
    lower, upper = np.array([[step["lower"], step["upper"]] for step in result.history]).T
    assert len(lower) == result.measures["iterations"] > 1
    assert (np.diff(lower) >= 0).all() and (np.diff(upper) <= 1e-6).all()
    assert lower[-1] == close(result.objective) == close(upper[-1])
