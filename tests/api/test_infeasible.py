"""Why a case has no network."""

import re
from itertools import combinations

import pytest

import hubctl
from hubctl.analysis.infeasibility.probes import Prober
from tests import every_model
from tests.models.design.combinations import combination
from tests.support import line_network, optimum, random_network

# A, B and C lie at 0, 1 and 3. There are 10 units from A to C, and 4 from C to B.
LINE = {"model": "fixed-cost", "alpha": 1, "hub_cost": 5, "link_cost": 1}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"max_time": 3.5, "handling_time": 1, "candidates": "B"},
            "A to C cannot arrive within max_time = 3.5: its fastest route, A > B > C, takes 4",
        ),
        (
            {"max_access": 1.5, "candidates": "A,B"},
            "C has no candidate hub in reach: the nearest, B, is 2 away, and max_access is 1.5",
        ),
        ({"capacity": 9}, "A alone sends 10, but the hubs that it may use have a capacity of 9"),
        ({"capacity": 12, "p": 1}, "the flow is 14 in all, but the capacity of 1 hub, the most"),
        ({"capacity": 12, "assign": "A>B,C>B"}, "the nodes assigned to B send 14, but its"),
        ({"max_investment": 9, "p": 2}, "the cheapest hubs (A, B) cost 10"),
        ({"open_links": "A>B", "p": 1}, "2 hubs must open under open_links (A, B), but p = 1"),
        (
            {"max_access": 0.5, "max_investment": 12, "capacity": 99},
            "conflict: max_access=0.5 and max_investment=12. max_access=1 is the nearest value",
        ),
        (
            {"model": "median", "p": 1, "max_access": 1, "max_time": 9},
            "conflict: max_access=1 and p=1. max_access=2 is the nearest value",
        ),
        ({"link_capacity": 1, "p": 3, "q": 3}, "link_capacity=7 is the nearest"),
    ],
)
def test_the_cause_is_told_by_name(settings, message):
    result = hubctl.solve(line_network(), **LINE | settings)
    assert result.status == "infeasible"
    assert message in result.message


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"speed": 1, "max_time": "2h59min", "handling_time": 0.25, "candidates": "B"},
            "max_time = 2 h 59 min: its fastest route, A > B > C, takes 3 h 0.25 min",
        ),
        (
            {"max_time": 2.5, "units": {"time": "h"}},
            "2 h 30 min: its fastest route, A > C, takes 3 h",
        ),
        ({"max_time": 170, "speed": 1, "units": {"time": "min"}}, "A > C, takes 180 min"),
        ({"max_time": 2, "units": {"time": "shifts"}}, "A > C, takes 3 shifts"),
        ({"max_access": 1.5, "candidates": "A,B"}, "is 2 km away, and max_access is 1.5 km"),
        (
            {"capacity": 9},
            "A alone sends 10 t, but the hubs that it may use have a capacity of 9 t",
        ),
        ({"min_load": 9, "p": 2}, "min_load = 9 t each, since the flow is 14 t in all"),
        (
            {"max_investment": 9, "p": 2},
            "9 EUR is too little: even the cheapest hubs (A, B) cost 10 EUR",
        ),
        ({"min_hub_distance": 2, "open_hubs": "A,B"}, "1 km apart, and min_hub_distance is 2 km"),
        (
            {"max_access": 0.5, "max_investment": 12},
            "max_access=0.5 km and max_investment=12 EUR. max_access=1 km is the nearest",
        ),
        (
            {"speed": 1, "max_time": "3h30min", "handling_time": 0.5, "p": 1, "open_hubs": "A"},
            "max_time=4h0.5min is the nearest value that works",
        ),
    ],
)
def test_the_cause_is_told_in_the_users_units(settings, message):
    units = {"money": "EUR", "flow": "t", "distance": "km"}
    result = hubctl.solve(line_network(), method="milp", **LINE | {"units": units} | settings)
    assert message in result.message


def test_the_instance_s_capacities_get_a_factor():
    network = hubctl.Network(
        [[0, 4, 0], [0, 0, 4], [4, 0, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]], capacity=[7, 7, 7]
    )
    result = hubctl.solve(network, **LINE, capacity="instance", max_hubs=2)
    assert "1.1429 times the capacities is the nearest" in result.message


@pytest.mark.parametrize("seed", range(12))
def test_a_conflict_is_smallest_and_its_remedy_is_nearest(seed):
    network = random_network(seed, 5)
    base = {"model": "fixed-cost", "alpha": 0.5, "link_cost": 5}
    options = {
        "max_access": 0.15 * network.distances.max(),
        "max_investment": 2.5 * network.hub_cost.mean(),
        "capacity": 0.6 * network.flows.sum(),
        "max_hubs": 2 + seed % 2,
    }
    message = hubctl.solve(network, **base | options).message
    conflict, _, remedy = message.partition(". ")
    named = [key for key in options if key in conflict]
    assert named and optimum(network, **base, **{key: options[key] for key in named}) is None
    for fewer in combinations(options, len(named) - 1):
        assert optimum(network, **base, **{key: options[key] for key in fewer}) is not None
    key, value = re.match(r"(\w+)=([\d.]+) is the nearest", remedy).groups()
    kept = {key: options[key] for key in (named if "still conflict" in remedy else options)}
    assert optimum(network, **base | kept | {key: value}) is not None
    less = int(value) - 1 if key == "max_hubs" else float(value) * (1 - 2e-4)
    assert optimum(network, **base | kept | {key: less}) is None


def test_any_infeasible_options_get_a_cause():
    messages = []
    for network, settings in map(combination, range(200, 290)):
        try:
            result = hubctl.solve(network, **settings)
        except hubctl.InputError:
            continue
        messages += [result.message] * (result.status == "infeasible")
    assert len(messages) > 10
    assert [message for message in messages if "under these settings" in message] == []


def test_another_model_s_promise():
    network, settings = every_model.case("covering", 0)
    message = hubctl.solve(network, **settings | {"beta": 1}).message
    least = optimum(network, model="center", alpha=0.5, p=4)
    assert float(re.search(r"beta=([\d.]+) is the nearest", message)[1]) <= least * 1.0001


def test_the_search_has_a_limit_of_its_own():
    settings = LINE | {"max_access": 0.5, "max_investment": 12}
    assert "under these settings" in hubctl.solve(line_network(), explain=0, **settings).message
    assert "too short to tell" in hubctl.solve(line_network(), explain=1e-9, **settings).message


@pytest.mark.filterwarnings("error")
def test_a_case_without_costs_is_proven_infeasible():
    settings = {"model": "fixed-cost", "rate": 0, "alpha": 1, "hub_cost": 0, "link_cost": 0, "p": 4}
    closed = [[k, l] for k, l in combinations(range(1, 6), 2) if (k, l) not in ((3, 4), (1, 2))]
    assert (
        optimum(random_network(0, 5), **settings, closed_links=closed, allocation="multiple")
        is None
    )


def test_the_nearest_value_is_found_in_few_solves(monkeypatch):
    """Each network that a probe finds here needs only a little less than it was allowed."""
    probes = []
    network_of = Prober.network_of
    monkeypatch.setattr(
        Prober, "network_of", lambda self, case: probes.append(case) or network_of(self, case)
    )
    result = hubctl.solve("cab100", model="median", p=4, alpha=0.8, max_access=100, explain=100)
    assert "is the nearest value that works" in result.message
    assert len(probes) < 25
