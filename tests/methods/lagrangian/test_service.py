"""The Lagrangian method for Alibeyg's models: its bounds, its tree and its sub-MIPs."""

from itertools import product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.service import family
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.listing import list_routes
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.lagrangian.service.routing import route
from hubctl.methods.lagrangian.service.submip import solve_submip
from hubctl.methods.starts.service import start
from tests.models.service.enumeration import COSTS, MODELS, design_profit, designs
from tests.support import close, optimum, random_network


@pytest.fixture(autouse=True)
def branch_even_on_few_routes(monkeypatch):
    monkeypatch.setattr(family, "FEW_ROUTES", -1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", ["po1", "po2", "so1", "so2"])
def test_branching_equals_the_milp(seed, model):
    network = random_network(seed, 6)
    settings = COSTS | MODELS[model] | {"model": model, "lp_gap": True}
    ours, theirs = (hubctl.solve(network, method=method, **settings) for method in ("auto", "milp"))
    assert (ours.status, ours.objective) == ("optimal", close(theirs.objective))
    assert ours.measures["lp_gap_pct"] == pytest.approx(theirs.measures["lp_gap_pct"], abs=0.01)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", MODELS)
def test_the_tree_alone_finds_the_optimum(seed, model, monkeypatch):
    monkeypatch.setattr(family, "THRESHOLDS", ())
    monkeypatch.setattr(family.ServiceFamily, "dives", -1)
    network = random_network(seed, 5)
    settings = COSTS | MODELS[model] | {"model": model}
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"open_hubs": [1], "closed_hubs": [2], "gap": 0}])
def test_a_milp_finishes_the_designs_that_the_bound_leaves(seed, settings, monkeypatch):
    network = random_network(seed, 5)
    settings = COSTS | MODELS["pom2"] | settings
    expected = optimum(network, model="pom2", method="milp", **settings | {"gap": 1e-6})
    monkeypatch.setattr(family, "THRESHOLDS", ())
    monkeypatch.setattr(family.ServiceFamily, "dives", -1)
    for routes in (40, 10_000):
        monkeypatch.setattr(family, "FEW_ROUTES", routes)
        assert optimum(network, model="pom2", **settings) == close(expected)


@pytest.mark.parametrize("seed", range(6))
def test_a_submip_is_bounded_by_its_own_best_design(seed):
    problem = single_case(
        random_network(seed, 3), COSTS | MODELS["pom2"] | {"model": "pom2"}
    ).pose()
    groups = Groups(problem)
    rng = np.random.default_rng(seed)
    allowed = groups.worthwhile & (rng.random(len(groups.cost)) < 0.7)
    allowed |= groups.last(groups.worthwhile) & (groups.total(allowed) == 0)[groups.group]
    relaxation = ServiceRelaxation(groups, list_routes(groups, Control())).within(allowed)
    members = np.split(np.arange(len(allowed)), groups.starts[1:])
    each = product(*(group[relaxation.allowed[group]] for group in members))
    fixed = (relaxation.within(np.isin(np.arange(len(allowed)), design)) for design in each)
    expected = max(route(design, Control()).bound for design in fixed)
    assert solve_submip(relaxation, start(problem, Control())) == close(expected)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS)
def test_no_bound_falls_below_a_design_with_that_option(seed, model):
    network = random_network(seed, 3, candidate=np.arange(3) >= (model == "pom2"))
    problem = single_case(network, COSTS | MODELS[model] | {"model": model}).pose()
    groups = Groups(problem)
    best_with = np.full(len(groups.cost), -np.inf)
    for hubs, levels, links, access in designs(problem):
        built = [(groups.hub if i in hubs else groups.served)[i, -1 - t] for i, t in levels.items()]
        built += [groups.link[edge] for edge in links] + [groups.access[edge] for edge in access]
        chosen = groups.last(np.isin(np.arange(len(groups.cost)), [*groups.starts, *built]))
        profit = design_profit(problem, hubs, levels, links, access)
        best_with[chosen] = np.maximum(best_with[chosen], profit)
    relaxation = ServiceRelaxation(groups, list_routes(groups, Control()))
    relaxation.step_rule = relaxation.step_rule._replace(rounds=4)
    for temperature in (30.0, 10.0, 3.0, 1.0):  # converged or not
        update_multipliers(relaxation, temperature, Control())
        bounds = Bounds.of(relaxation.evaluate(1e3))
        assert bounds.profit >= best_with.max() - 1e-9
        assert (bounds.if_open >= best_with - 1e-9)[relaxation.allowed].all()
    assert (bounds.if_open[relaxation.allowed] < bounds.profit - 1).any()


def test_fifteen_cities_equal_the_milp():
    settings = {
        "normalize": True,
        "revenue": "random",
        "alpha": 0.2,
        "hub_cost": 10,
        "model": "po1",
    }
    settings |= {"served_cost": "10%", "access_cost": "8%", "link_cost": "50%"}
    assert optimum("cab100-15", **settings) == close(
        optimum("cab100-15", method="milp", **settings)
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("model", MODELS)
def test_local_search_alone_comes_close(model, seed):
    network = random_network(seed, 6)
    settings = COSTS | MODELS[model] | {"model": model}
    expected = optimum(network, **settings)
    found = hubctl.solve(network, method="heuristic", **settings)
    assert found.status == "unproven", found.message
    assert expected - 0.1 * abs(expected) <= found.objective <= expected + 1e-6 * abs(expected)
