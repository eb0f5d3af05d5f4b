"""What must hold for every model and method: units, huge costs and loose gaps change no answer."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.methods import METHODS
from hubctl.models import NAMES, find_model
from tests.every_model import CASES, SAMPLED, case, plain_result
from tests.support import exact_methods, optimum

UNPRICED = ("median", "center")
SEEDS = (0, 1)

every_method = pytest.mark.parametrize(
    ("name", "method"),
    [(name, method) for name in CASES for method in exact_methods(name.split()[0])],
)


def same(value):
    return value if value is None else pytest.approx(value, rel=2e-6, abs=0)


def test_the_table_has_every_model():
    assert {name.split()[0] for name in CASES} == set(NAMES)


@every_method
@pytest.mark.parametrize(
    ("seed", "money", "flow", "time"), [(0, 1e11, 1e9, 1e-7), (1, 1e-10, 1e-8, 1e7), (1, 1, 1e9, 1)]
)
def test_units_change_nothing(name, method, seed, money, flow, time):
    network, settings = case(name, seed, money, flow, time)
    expected = plain_result(name, seed).objective * (time if name == "center" else money)
    assert optimum(network, method=method, **settings) == same(expected)


@every_method
@pytest.mark.parametrize(("seed", "huge"), [(0, 1e9), (1, 1e18), (0, np.inf)])
def test_a_huge_hub_cost_closes_the_site(name, method, seed, huge):
    network, settings = case(name, seed)
    hub = plain_result(name, seed).hubs[0]
    expected = optimum(network, closed_hubs=[hub], **settings)
    if name in UNPRICED and huge < np.inf:
        expected = plain_result(name, seed).objective
    elif expected is None and huge < np.inf:  # no network does without the site
        expected = huge
    marked = replace(network, hub_cost=np.where(np.arange(5) == hub - 1, huge, network.hub_cost))
    assert optimum(marked, method=method, **settings) == same(expected)


@pytest.mark.parametrize(
    "name", [name for name in CASES if "heuristic" in METHODS[name.split()[0]]]
)
@pytest.mark.parametrize(("money", "flow"), [(1e11, 1e9), (1e-10, 1e-8)])
def test_units_do_not_mislead_the_heuristic(name, money, flow):
    plain, scaled = (
        hubctl.solve(network, method="heuristic", **settings)
        for network, settings in (case(name, 0), case(name, 0, money, flow))
    )
    assert scaled.objective == same(plain.objective * money)
    low, high = sorted([plain.objective, plain.bound])
    assert low * (1 - 1e-6) <= plain_result(name, 0).objective <= high * (1 + 1e-6)
    assert plain.objective == pytest.approx(plain_result(name, 0).objective, rel=0.1)


def without_roads(network, huge):
    """The road between nodes 1 and 2, one from 3 to 5, and the link between nodes 3 and 4."""
    distances, matrices = network.distances.copy(), {**network.matrices}
    for key, places in {"times": [(0, 1), (1, 0), (2, 4)], "link_cost": [(2, 3), (3, 2)]}.items():
        matrices[key] = matrices[key].copy()
        matrices[key][tuple(np.transpose(places))] = huge
    distances[matrices["times"] == huge] = huge
    matrices["direct_cost"] = np.where(np.tri(5), huge, matrices["direct_cost"])
    return replace(network, distances=distances, matrices=matrices)


@every_method
@pytest.mark.parametrize(("seed", "huge"), [(0, 1e12), (1, np.inf)])
def test_a_huge_cost_closes_a_road_or_a_link(name, method, seed, huge):
    network, settings = case(name, seed)
    if name in ("covering", "three-stop", "multimodal"):
        settings["beta"] *= 1.5
    expected = optimum(without_roads(network, 1e4), **settings)
    assert 0 < expected < 1e4
    assert optimum(without_roads(network, huge), method=method, **settings) == same(expected)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", CASES)
def test_methods_agree_on_flows_over_seven_orders_of_magnitude(name, seed):
    network, settings = case(name, seed)
    spread = 10.0 ** np.random.default_rng(seed).permutation(np.arange(25) % 8 - 4).reshape(5, 5)
    skewed = replace(network, flows=network.flows * spread)
    first, *others = (
        optimum(skewed, method=m, **settings) for m in exact_methods(settings["model"])
    )
    assert others == [same(first)] * len(others)


@every_method
@pytest.mark.parametrize(("seed", "gap"), [(0, 0.3), (1, 0.02)])
def test_a_loose_gap_encloses_the_optimum(name, method, seed, gap):
    network, settings = case(name, seed)
    loose = hubctl.solve(network, method=method, gap=gap, **settings)
    assert loose.status == "optimal", loose.message
    if loose.estimate:  # of the network found, so there is nothing to enclose
        assert loose.bound is None
        return
    best, sign = plain_result(name, seed).objective, 2 * find_model(settings["model"]).maximises - 1
    assert sign * (loose.objective - best) <= 1e-6 * best >= sign * (best - loose.bound)
    assert loose.gap <= gap + 1e-6


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("name", ["stochastic", "maxmin", "regret"])
@pytest.mark.parametrize("seed", SEEDS)
def test_an_empty_scenario_halves_all_but_the_hub_costs(name, method, seed):
    network, settings = case(name, seed)
    settings = {key: value for key, value in settings.items() if key not in SAMPLED}
    both = replace(network, scenarios=[network.flows, 0 * network.flows])
    found = optimum(both, method=method, **settings)
    if name == "regret":  # the empty scenario's best is to open nothing
        hubs = hubctl.solve(both, **settings).hubs
        assert found >= network.hub_cost[np.array(hubs, int) - 1].sum() / 2 * (1 - 1e-6)
        assert found == same(optimum(both, **settings))
    else:
        alone = replace(network, scenarios=[network.flows], hub_cost=2 * network.hub_cost)
        assert found == same(optimum(alone, **settings) / 2)


@every_method
def test_a_limit_that_passes_at_once_leaves_a_network(name, method):
    network, settings = case(name, 0)
    if name in ("covering", "three-stop", "multimodal"):
        settings["beta"] *= 1.5
    stopped = hubctl.solve(network, method=method, time_limit=1e-9, **settings)
    assert stopped.solution is not None, stopped.message
    assert stopped.status == "time_limit" or stopped.gap == 0  # the first bound may be enough
    if stopped.bound is not None or "samples" not in settings:
        best, sign = optimum(network, **settings), 2 * find_model(settings["model"]).maximises - 1
        assert sign * (stopped.objective - best) <= 1e-6 * best >= sign * (best - stopped.bound)
