"""Prices and violations, on a network that can be costed by hand."""

from itertools import combinations

import pytest

import hubctl
from hubctl import InputError, Network
from hubctl.solving.pricing.price import price
from hubctl.study.store.baselines import StoredBaseline, load_baseline, save_baseline
from hubctl.study.store.folder import Store
from tests import every_model
from tests.support import close, random_network

# A, B, C, D lie at 0, 1, 4 and 6. Ten units go from A to D, and four from D to B.
PLACES = [0, 1, 4, 6]
LINE = Network(
    flows=[[0, 0, 0, 10], [0] * 4, [0] * 4, [0, 4, 0, 0]],
    distances=[[abs(x - y) for y in PLACES] for x in PLACES],
    names=tuple("ABCD"),
)
COSTS = {"model": "fixed-cost", "alpha": 0.5, "hub_cost": 5, "link_cost": 1, "method": "milp"}
MIDDLE = {"hubs": ["B", "C"], "allocation": {"A": "B", "D": "C"}, "links": [["B", "C"]]}
MIDDLE_COST = 10 * (1 + 1.5 + 2) + 4 * (2 + 1.5) + 2 * 5 + 1


@pytest.fixture(autouse=True)
def each_price_passes_the_check_of_a_stored_one(tmp_path, monkeypatch):
    def price_and_recheck(case, given, solve):
        priced = price(case, given, solve)
        save_baseline(Store(tmp_path), "key", StoredBaseline.of(given, priced))
        load_baseline(Store(tmp_path), "key").recheck(case)
        return priced

    monkeypatch.setattr("hubctl.api.evaluating.price", price_and_recheck)


def evaluate(network, **settings):
    return hubctl.evaluate(LINE, network, **COSTS | settings)


def sizes(result):
    return [(violation.limit, violation.size) for violation in result.violations]


def test_a_network_is_costed_and_never_called_optimal():
    result = evaluate(MIDDLE)
    assert (result.status, result.bound, result.violations) == ("feasible", None, [])
    assert result.objective == close(MIDDLE_COST)
    assert result.settings["open_hubs"] == []


def test_what_is_given_is_kept_and_the_rest_is_chosen():
    assert evaluate({"hubs": [2, 3]}).objective == close(MIDDLE_COST)
    detour = evaluate({"hubs": [2, 3], "allocation": {"A": "C"}})
    assert detour.objective == close(10 * (4 + 2) + 4 * (2 + 1.5) + 11)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"p": 3}, [("p", 1)]),
        ({"max_hubs": 1}, [("max_hubs", 1)]),
        ({"p": 1, "max_hubs": 1}, [("p", 1), ("max_hubs", 1)]),
        ({"q": 3}, [("q", 2)]),
        ({"candidates": ["A", "D"]}, [("candidates", 2)]),
        ({"open_hubs": ["A"]}, [("open_hubs", 1)]),
        ({"closed_hubs": ["B"]}, [("closed_hubs", 1)]),
        ({"open_links": [["A", "B"]]}, [("open_links", 1)]),
        ({"closed_links": [["C", "B"]]}, [("closed_links", 1)]),
        ({"assign": {"A": "D"}}, [("assign", 1)]),
        ({"hub_rules": [{"among": ["B", "C"], "at_most": 1}]}, [("hub_rules", 1)]),
        ({"min_hub_distance": 5}, [("min_hub_distance", 2)]),
        ({"max_investment": 7}, [("max_investment", 4)]),
        ({"capacity": 3}, [("capacity", 7), ("capacity", 1)]),
        ({"link_capacity": 1}, [("link_capacity", 13)]),
        ({"max_access": 1.5}, [("max_access", 0.5)]),
        ({"max_time": 5.5}, [("max_time", 0.5)]),
        ({"p": 1, "capacity": 9, "max_time": 9}, [("p", 1), ("capacity", 1)]),
    ],
)
def test_each_broken_limit_is_listed_with_its_size(limits, expected):
    result = evaluate(MIDDLE, **limits)
    assert result.status == "violated"
    assert sizes(result) == expected
    assert result.objective == close(MIDDLE_COST)
    assert f"It breaks {expected[0][0]}: " in result.text()


VAN = {"name": "van", "capacity": 4, "cost": 1, "available": 3}
SIZES = [{"name": "S", "capacity": 5, "cost": 1}, {"name": "L", "capacity": 8, "cost": 3}]
GROWTH = [{"name": "today"}, {"name": "growth", "flow_scale": 2}]


@pytest.mark.parametrize(
    ("limits", "expected", "further_cost"),
    [
        ({"hub_sizes": SIZES}, [("hub_sizes", 2)], 3 + 1),
        ({"hub_sizes": SIZES, "flow_scale": 0.5}, [], 1 + 1 - 29.5),
        ({"vehicles": [VAN]}, [("vehicles", 1)], 3 + 1),
        ({"min_load": 5}, [("min_load", 1)], 0),
        ({"current_hubs": ["A"], "max_changes": 1, "closing_cost": 2}, [("max_changes", 2)], 2),
        ({"max_time": 5.5, "late_cost": 2}, [], 20),
        ({"max_time": 5.5, "on_time": 0.5}, [("on_time", close(0.5 - 4 / 14))], 0),
        ({"scenarios": GROWTH, "capacity": 15}, [("capacity", 5)], 29.5),
        ({"scenarios": GROWTH, "max_investment": 7}, [("max_investment", 4)], 29.5),
    ],
)
def test_the_planning_options_are_priced(limits, expected, further_cost):
    result = evaluate(MIDDLE, **limits)
    assert sizes(result) == expected
    assert result.objective == close(MIDDLE_COST + further_cost)
    assert result.status in result.text()


def test_the_measures_are_taken_against_the_broken_limits():
    assert evaluate(MIDDLE, capacity=8).measures["greatest_hub_load_pct"] == 125


def test_a_node_with_too_many_hubs_breaks_the_allocation_rule():
    result = evaluate(MIDDLE | {"allocation": {"A": ["B", "C"], "B": "B", "C": "C", "D": "C"}})
    assert sizes(result) == [("allocation", 1)]
    assert result.violations[0].nodes == (1,)


def test_a_chain_of_links_breaks_route_hubs():
    chain = {"hubs": ["A", "C", "D"], "links": [["A", "C"], ["C", "D"]]}
    assert sizes(evaluate(chain, route_hubs=2)) == [("route_hubs", 1)] * 2  # there and back


def test_limits_that_can_be_kept_are_kept_beside_a_broken_one():
    """Two of A's ten units must go straight to C."""
    result = evaluate({"hubs": ["B", "C"]}, allocation="multiple", capacity=8, max_investment=7)
    assert sizes(result) == [("max_investment", 4)]
    assert result.objective == close(MIDDLE_COST + 2 * (4 - 2.5))


def test_a_network_without_routes_has_no_price():
    result = evaluate(MIDDLE | {"links": []})
    assert (result.status, result.objective) == ("violated", None)
    assert sizes(result) == [("routes", None)]


def test_median_takes_p_from_the_network():
    result = evaluate(MIDDLE, model="median", link_cost=None)
    assert (result.status, result.settings["p"]) == ("feasible", 2)
    assert result.objective == close(MIDDLE_COST - 11)


def test_no_hubs_earn_nothing():
    result = evaluate({"hubs": []}, model="profit", revenue=9)
    assert (result.status, result.objective) == ("feasible", 0)


def test_the_best_of_all_hub_sets_is_the_optimum():
    network = random_network(4, 5)
    settings = {"model": "median", "p": 2, "alpha": 0.4, "method": "milp", "capacity": 70}
    results = [
        hubctl.evaluate(network, {"hubs": hubs}, **settings)
        for hubs in combinations(range(1, 6), 2)
    ]
    best = min(result.objective for result in results if result.status == "feasible")
    assert best == close(hubctl.solve(network, **settings).objective)


@pytest.mark.parametrize(
    "name", ["capacity", "stochastic", "po1", "so1", "covering", "center", "multimodal"]
)
def test_other_models_price_their_own_optimum(name):
    network, settings = every_model.case(name, 1)
    settings["method"] = "milp"
    best = hubctl.solve(network, **settings)
    result = hubctl.evaluate(network, best, **settings)
    assert result.status == "feasible"
    assert result.objective == close(best.objective)
    closed = hubctl.evaluate(network, best, **settings, closed_hubs=best.hubs[:1])
    assert sizes(closed) == [("closed_hubs", 1)]
    assert "It breaks closed_hubs" in closed.text()


def test_covering_tells_how_late_a_network_is():
    result = evaluate({"hubs": ["B"]}, model="covering", beta=9)
    assert sizes(result) == [("beta", 1)]


def test_covering_keeps_a_whole_network_as_it_is():
    """By way of C, the journey from A to A takes 8."""
    detour = MIDDLE | {"allocation": {"A": "C", "D": "C"}}
    assert evaluate(MIDDLE, model="covering", beta=7).status == "feasible"
    result = evaluate(detour, model="covering", beta=7)
    assert (sizes(result), result.objective) == ([("beta", 1)], 11)


def test_a_model_refuses_parts_that_it_cannot_fix():
    with pytest.raises(InputError, match="covering takes only hubs, or also both"):
        evaluate(MIDDLE | {"links": None}, model="covering", beta=20)
    network, settings = every_model.case("po1", 1)
    with pytest.raises(InputError, match="po1 cannot be given links"):
        hubctl.evaluate(network, {"hubs": [1, 2], "links": [[1, 2]]}, **settings)
