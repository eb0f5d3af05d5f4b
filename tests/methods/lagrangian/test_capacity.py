"""The bound and the tree that take over from Benders cuts when many hubs open."""

import numpy as np
import pytest

import hubctl
from hubctl.core.control import Control
from hubctl.methods.capacity import auto, switching
from hubctl.methods.lagrangian import algorithm
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.capacity import (
    aggregation,
    family,
    heuristic,
    relaxation,
    warm_start,
)
from hubctl.methods.transportation.plans import BestPlan, Box, Plan
from hubctl.models.capacity.milp import SampleFormulation
from hubctl.solvers.milp import solve_milp
from tests.methods.samples import MANY, REGIMES, make
from tests.support import close, optimum, random_network, subsets


def all_profits(sample):
    """Every allowed hub set as a row of a mask, and its profit."""
    sites = sample.problem.sites
    nodes = range(sample.problem.size)
    masks = np.array([np.isin(nodes, hubs) for hubs in subsets(sites.candidates)])
    masks = masks[(masks >= sites.required).all(axis=1)]
    scores = [Plan.of(sample, mask).score for mask in masks]
    return masks, scores - masks @ sites.cost


def first_relaxation(sample, groups, hubs):
    best = BestPlan(sample, Control())
    sites = sample.problem.sites
    best.consider(hubs, np.zeros(len(hubs)))
    aggregations = aggregation.Aggregations(best)
    start = warm_start.first_multipliers(aggregations.of(groups), best)
    return relaxation.CapacityRelaxation(aggregations, Box(sites.required, sites.allowed), start)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", [*REGIMES, "stochastic", "maxmin", "regret"])
def test_every_bound_holds_however_the_iteration_goes(name, seed):
    sample = make(name, seed)
    random = np.random.default_rng(seed)
    masks, profits = all_profits(sample)
    sites = sample.problem.sites
    for groups in range(1, len(sample) + 1):
        node = first_relaxation(sample, groups, masks[random.integers(len(masks))])
        box = node.box
        for turn in range(16):
            if turn in (9, 12):
                draw = random.random(sample.problem.size)
                opened = sites.required | (sites.allowed & (draw < 0.2))
                box = node.box = Box(opened, opened | (sites.allowed & (draw < 0.8)))
                node = node.copy() if turn == 12 else node  # which aggregates for its own hubs
            bounds = Bounds.of(node.evaluate(0))
            inside = (masks >= box.opened).all(axis=1) & (masks <= box.allowed).all(axis=1)
            assert bounds.profit >= profits[inside].max() - 1e-7
            for hub in np.flatnonzero(box.allowed & ~box.opened):
                assert bounds.if_open[hub] >= profits[inside & masks[:, hub]].max() - 1e-7
                assert bounds.if_closed[hub] >= profits[inside & ~masks[:, hub]].max() - 1e-7
            update_multipliers(node, node.temperature * random.uniform(0.3, 1.1), Control())


@pytest.mark.parametrize("name", ["tight", "unlimited", "same sites", "stochastic"])
def test_the_bound_reaches_the_lp_relaxation(name):
    sample = make(name, 0, 6)
    relaxed = solve_milp(SampleFormulation(sample, Control()).model, Control(), relax=True)
    sites = sample.problem.sites
    node = first_relaxation(sample, len(sample), sites.allowed)
    bounds = []
    for _ in range(50):
        bounds.append(Bounds.of(node.evaluate(0)).profit)
        update_multipliers(node, 0.92 * node.temperature, Control())
    assert relaxed.objective - 1e-5 <= min(bounds) <= 1.002 * relaxed.objective < bounds[0]


@pytest.mark.parametrize(
    ("seed", "misses", "stored_bytes"), [(0, 0, 0), (1, 1, 0), (2, 0, 1e9), (3, 1, 1e9)]
)
@pytest.mark.parametrize("name", [*REGIMES, "stochastic", "maxmin", "regret"])
def test_the_tree_alone_finds_the_optimum(name, seed, misses, stored_bytes, monkeypatch):
    monkeypatch.setattr(aggregation, "MISSES", misses)
    monkeypatch.setattr(algorithm, "STORED_BYTES", stored_bytes)
    monkeypatch.setattr(family.CapacityFamily, "round", lambda *_: None)
    sample = make(name, seed)
    masks, profits = all_profits(sample)
    sites = sample.problem.sites
    # From no plan; and from the runner-up, against which the most is eliminated.
    for start in (sites.required, masks[profits.argsort()[-2]]):
        standings = []
        best = BestPlan(sample, Control(gap=1e-9), standings.append)
        best.consider(start, np.zeros(len(start)))
        family.CapacityFamily(best).search(Box(sites.required, sites.allowed))
        assert best.conclude() == "optimal"
        assert best.value == close(profits.max())
        assert min(each.bound for each in standings) >= profits.max() - 1e-7


def test_these_cases_open_many_hubs():
    for sample in (make("tight", 0), make("same sites", 1)):
        masks, profits = all_profits(sample)
        assert masks[profits.argmax()].sum() >= 4


def test_the_heuristic_moves_only_the_hubs_that_the_lp_is_in_doubt_about():
    sample = make("tight", 0)
    masks, profits = all_profits(sample)
    optimal = masks[profits.argmax()]
    missing = np.flatnonzero(optimal)[0]
    start = optimal.copy()
    start[missing] = False

    def best_hubs(value_of_missing):
        values = np.where(start, 1.0, 0.0)
        values[missing] = value_of_missing
        best = BestPlan(sample, Control())
        heuristic.LpHeuristic(best).search(start, values, np.zeros(len(start)))
        return best.leader.hubs

    assert np.array_equal(best_hubs(0.3), optimal)
    assert np.array_equal(best_hubs(0.0), start)


@pytest.mark.parametrize("seed", range(2))
def test_auto_equals_the_milp_on_twelve_nodes(seed):
    network = random_network(seed, 12)
    settings = MANY | {"hub_cost_scale": 3, "capacity_scale": 2}
    result = hubctl.solve(network, **settings)
    assert len(result.hubs) >= len(switching.CUTS) - 1
    assert result.objective == close(optimum(network, method="milp", **settings))


def test_threads_and_the_warm_up_change_no_result(monkeypatch):
    network = random_network(0, 30)
    settings = MANY | {"hub_cost_scale": 25, "capacity_scale": 20}
    monkeypatch.setattr(switching, "CUTS", (2,))
    monkeypatch.setattr(switching, "ROBUST_CUTS", 0)
    plain = hubctl.solve(network, **settings)
    monkeypatch.setattr(family, "WARM_UP_SIZE", 0)
    monkeypatch.setattr(warm_start, "CHUNK", 5000)
    monkeypatch.setattr(relaxation, "THREADED", 0)
    one, two = (hubctl.solve(network, threads=count, **settings) for count in (1, 2))
    assert (one.solution, one.history) == (two.solution, two.history)
    assert (one.status, one.objective) == ("optimal", close(plain.objective))


def test_cuts_are_the_same_in_threads(monkeypatch):
    monkeypatch.setattr("hubctl.methods.benders.phase_two.THREADED", 0)
    network = random_network(0, 12)
    settings = MANY | {"hub_cost_scale": 9, "capacity_scale": 20}
    one, two = (hubctl.solve(network, method="bd2", threads=count, **settings) for count in (1, 2))
    assert (one.status, one.solution, one.history) == ("optimal", two.solution, two.history)


@pytest.mark.parametrize("seed", range(3))
def test_local_search_finds_the_optimum_and_may_come_first(seed, monkeypatch):
    network = random_network(seed, 12)
    settings = MANY | {"hub_cost_scale": 3, "capacity_scale": 4}
    expected = optimum(network, **settings)
    alone = hubctl.solve(network, method="heuristic", **settings)
    assert (alone.status, alone.objective) == ("unproven", close(expected))
    assert "seeks no proof" in alone.message
    monkeypatch.setattr(auto, "LEAST_SEARCH", 0)
    monkeypatch.setattr(auto, "SEARCH", 1e4)
    assert optimum(network, **settings) == close(expected)


def test_nine_hubs_on_ap(benchmark_data):
    settings = {"shares": [0.2, 0.3, 0.5], "revenue": [110, 90, 70], "hub_cost_scale": 0.25}
    found = optimum("ap20LL", model="capacity", collection=2, distribution=3, **settings)
    assert found == pytest.approx(180_282.12, abs=0.005)
