"""The capacity and uncertain models on numbers that strain their arithmetic."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl import Network
from hubctl.api.running import single_case
from hubctl.core.errors import InputError
from hubctl.methods.capacity import switching
from hubctl.methods.sampling.solver import make_sample
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.models.capacity.sample import Sample
from tests.models.uncertain.cases import BASE, MODELS, with_scenarios
from tests.support import line_network, optimum, random_network, subsets

FAMILY = {"capacity": {"model": "capacity"}} | {
    name: MODELS[name] for name in ("stochastic", "maxmin", "regret")
}
SEEDS = range(2)


@pytest.fixture(params=FAMILY)
def settings(request):
    return BASE | FAMILY[request.param]


@pytest.fixture
def every_way(monkeypatch):
    """The optimum by each method, and by `auto` when the Lagrangian method takes over at once."""

    def solve(network, **settings):
        methods = ["auto", "milp"]
        if settings["model"] == "capacity":
            methods += ["bd1", "bd2", "po"]
        found = {method: optimum(network, method=method, **settings) for method in methods}
        with monkeypatch.context() as patch:
            patch.setattr(switching, "CUTS", (0,))
            patch.setattr(switching, "ROBUST_CUTS", 0)
            return found | {"lagrangian": optimum(network, **settings)}

    return solve


def all_equal(found, expected, least=0.0):
    assert found == pytest.approx(dict.fromkeys(found, expected), rel=2e-6, abs=least)


def rescaled(network, settings, money, flow):
    parts = {
        "flows": network.flows * flow,
        "scenarios": network.scenarios * flow,
        "capacity": network.capacity * flow,
        "distances": network.distances * money,
        "hub_cost": network.hub_cost * money * flow,
    }
    return replace(network, **parts), settings | {"revenue_scale": money}


def enumerated(sample):
    """The best profit, where each set's score is enclosed by a routing and by prices."""
    profits = []
    for hubs in map(list, subsets(sample.problem.sites.candidates)):
        priced = price_each(OpenHubs(sample, np.array(hubs, dtype=np.int64)))
        lower = np.mean([each.lower for each in priced])
        upper = np.mean([each.upper for each in priced])
        assert upper - lower <= 1e-8 * (abs(upper) + np.abs(sample.targets).max())
        profits.append(lower - sample.problem.sites.cost[hubs].sum())
    return max(profits)


def by_enumeration(network, settings):
    """And the size of the profits of which a regret is a difference."""
    problem = single_case(network, settings).pose()
    if settings["model"] == "capacity":
        return enumerated(Sample.of(problem)), 0
    flows = problem.sample_flows()
    if settings["model"] != "regret":
        return enumerated(make_sample(problem, problem.criterion, flows)), 0
    best = np.array(
        [
            [enumerated(Sample.of(problem.nominal, row[None], each)) for each in problem.revenues]
            for row in flows
        ]
    )
    return -enumerated(make_sample(problem, problem.criterion, flows, best)), best.max()


@pytest.mark.parametrize(("money", "flow"), [(1e-9, 1), (1e9, 1e-8), (1e3, 1e9), (1e-6, 1e-7)])
def test_units_do_not_matter(settings, money, flow, every_way):
    network = with_scenarios(0, count=2)
    expected = optimum(network, **settings) * money * flow
    network, settings = rescaled(network, settings, money, flow)
    all_equal(every_way(network, **settings), expected)


@pytest.mark.parametrize("huge", [1e12, np.inf])
def test_a_huge_hub_cost_closes_the_site(settings, huge, every_way):
    network = with_scenarios(1, count=2)
    dearest = hubctl.solve(network, **settings).hubs[0]
    expected = optimum(network, closed_hubs=[dearest], **settings)
    cost = np.where(np.arange(1, 5) == dearest, huge, network.hub_cost)
    all_equal(every_way(replace(network, hub_cost=cost), **settings), expected, 1e-6)


@pytest.mark.parametrize("huge", [1e13, np.inf])
def test_a_huge_distance_closes_the_road(settings, huge, every_way):
    network = with_scenarios(2, count=2)
    closed = np.zeros((4, 4), bool)
    closed[0, 1:] = closed[2, 3] = closed[3, 1] = True
    near, far = (np.where(closed, each, network.distances) for each in (100, huge))
    expected = optimum(replace(network, distances=near), **settings)  # no revenue pays for 100
    all_equal(every_way(replace(network, distances=far), **settings), expected, 1e-6)


def skewed(seed):
    network = with_scenarios(seed, count=2)
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform(0, 7, (4, 4))
    room = 10 ** random.uniform(0, 7 * random.random(), 4)
    return replace(
        network,
        flows=network.flows * sizes,
        scenarios=network.scenarios * sizes,
        capacity=network.capacity * room,
        hub_cost=network.hub_cost * room ** random.random(),
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_flows_over_seven_orders_of_magnitude(settings, seed, every_way):
    network = skewed(seed)
    expected, size = by_enumeration(network, settings)
    all_equal(every_way(network, **settings), expected, 3e-9 * size)


def test_revenue_out_of_reach_does_not_blunt_the_gap(every_way):
    network = random_network(0, 5, "metric")
    settings = BASE | {"model": "capacity"}
    distances = network.distances.copy()
    flows = network.flows.copy()
    distances[4, :4] = distances[:4, 4] = 1000
    flows[4] = 0
    flows[:, 4] = 0
    expected = optimum(replace(network, distances=distances, flows=flows), **settings)
    flows[0, 4] = 1e12
    all_equal(every_way(replace(network, distances=distances, flows=flows), **settings), expected)


@pytest.mark.parametrize("name", ["stochastic", "maxmin", "regret"])
def test_an_empty_scenario(name, every_way):
    network = with_scenarios(0, count=2)
    settings = BASE | MODELS[name]
    network = replace(network, scenarios=network.scenarios * [[[1]], [[0]]])
    expected, size = by_enumeration(network, settings | {"hub_cost_scale": 0.2})
    network, settings = rescaled(network, settings | {"hub_cost_scale": 0.2}, 1, 1e8)
    assert expected > 1
    all_equal(every_way(network, **settings), expected * 1e8, size)


def test_no_demand_at_all(settings, every_way):
    network = with_scenarios(0)
    network = replace(network, flows=0 * network.flows, scenarios=0 * network.scenarios)
    all_equal(every_way(network, **settings), 0)
    assert optimum(network, open_hubs=[1], **settings | {"hub_cost": 10}) == pytest.approx(
        0 if settings["model"] == "regret" else -7
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("gap", [0.01, 0.2])
def test_a_loose_gap_encloses_the_optimum(settings, seed, gap):
    network = with_scenarios(seed, 8, 2)
    settings = settings | {"hub_cost_scale": 1.5}
    best = optimum(network, **settings)
    result = hubctl.solve(network, gap=gap, **settings)
    assert result.status == "optimal", result.message
    low, high = sorted([result.objective, result.bound])
    assert low - 1e-6 <= best <= high + 1e-6
    assert result.gap <= gap


def test_shares_a_little_over_one_do_not_fill_an_unlimited_hub(every_way):
    # At the middle node, 6,000 units earn 500 each and travel 8,000 in all, times 1.0008.
    network = Network(1000 * (1 - np.eye(3)), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    settings = {"model": "capacity", "alpha": 1, "revenue": 500, "shares": [0.3336] * 3}
    found = every_way(network, capacity="unlimited", hub_cost=1000, **settings)
    all_equal(found, 1.0008 * (3_000_000 - 8000) - 1000)


def test_random_revenue_needs_finite_distances():
    network = line_network()
    network = replace(network, distances=np.where(network.distances == 3, np.inf, 1))
    with pytest.raises(InputError, match="grows with distance"):
        hubctl.solve(network, model="capacity", revenue="random", alpha=1, hub_cost=1, capacity=1)
