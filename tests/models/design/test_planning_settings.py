"""The planning options as a user meets them: refusals, case keys, exports and feasibility."""

from dataclasses import replace

import highspy
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.solving.execute import execute
from tests.models.design.combinations import planning
from tests.models.design.plans import GROWTH, PROFIT, SETTINGS, SIZES, TRUCK
from tests.support import close, line_network


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vehicles": 900}, "vehicles: expected a list such as"),
        ({"vehicles": [TRUCK, {"cost": 1}]}, "vehicles: vehicle 2 needs its capacity$"),
        (
            {"vehicles": [{"capacity": 0}]},
            "capacity of vehicle 1: expected greater than 0, found '0'$",
        ),
        ({"vehicles": [{"capacity:9": None}]}, "put a space after the colon$"),
        ({"vehicles": [{"capacity": 9, "legs": []}]}, "legs of vehicle 1: expected some of links"),
        ({"vehicles": [TRUCK, TRUCK]}, "vehicles: their names must differ"),
        ({"round_trips": True}, "round_trips: it needs vehicles"),
        ({"hub_sizes": [{"capacity": 9, "cost": "x"}]}, "hub_sizes: cost of size 1: .* found 'x'$"),
        ({"min_load": -1}, "min_load: expected"),
        ({"current_hubs": "D"}, "current_hubs: there is no node 'D'"),
        ({"current_hubs": "instance"}, "current_hubs: the nodes' table has no column"),
        ({"closing_cost": 1}, "closing_cost: it needs current_hubs"),
        ({"max_changes": 0}, "max_changes: it needs current_hubs"),
        ({"on_time": 0.8}, "on_time: it needs max_time"),
        ({"on_time": 80, "max_time": 3}, "on_time: expected less than or equal to 1"),
        ({"on_time_by": "origin", "max_time": 3}, "on_time_by: it says where"),
        ({"late_cost": 1}, "late_cost: it needs max_time"),
        ({"link_speed": 1}, "link_speed: give `speed` or `times`"),
        ({"flow_scale": 0}, "flow_scale: expected greater than 0"),
        ({"scenarios": "instance"}, "scenarios: the instance has no scenarios"),
        ({"scenarios": [{"probability": 1}, {}]}, "scenarios: give each of them a probability"),
        ({"scenarios": [{"failed_hubs": "D"}]}, "scenarios: there is no node 'D'"),
        ({"scenarios": [{"revenue_scale": 2}]}, "scenarios: fixed-cost has no revenue"),
        ({"criterion": "worst"}, "criterion: it needs scenarios"),
        ({"max_cost": 5}, "max_cost: it is for model: profit"),
        (PROFIT | {"maximize": "revenue"}, "maximize: the most revenue needs"),
        (PROFIT | {"prices": [{"name": "a"}] * 2}, "prices: their names must differ"),
    ],
)
def test_a_setting_that_makes_no_sense(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        single_case(line_network(), SETTINGS | settings)


def key(**settings):
    return single_case(line_network(), SETTINGS | settings).key


def test_defaults_leave_the_key_of_a_case_as_it_is():
    lists = {"vehicles": None, "hub_sizes": [], "scenarios": [], "prices": []}
    others = {"flow_scale": 1, "opening_cost": 0, "round_trips": False, "criterion": "expected"}
    assert key(**lists, **others) == key()
    assert key(vehicles={"capacity": 9}) == key(vehicles=[{"capacity": 9, "legs": "Links"}])
    assert key(vehicles={"capacity": 9}) != key()


def test_a_share_may_be_a_percentage():
    assert key(max_time=3, on_time="80%") == key(max_time=3, on_time=0.8)
    assert key(scenarios=[{"probability": "25%"}]) == key(scenarios=[{"probability": 0.25}])


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_the_optimum(tmp_path, suffix):
    settings = SETTINGS | {"vehicles": [TRUCK], "hub_sizes": SIZES, "scenarios": GROWTH}
    settings |= {"current_hubs": "B", "closing_cost": 3, "max_time": 2.5, "late_cost": 1}
    path = tmp_path / f"case.{suffix}"
    hubctl.export(line_network(), path, **settings)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    expected = hubctl.solve(line_network(), method="milp", **settings).objective
    assert solver.getObjectiveValue() == close(expected)


@pytest.mark.parametrize("seed", range(40))
def test_a_case_has_a_network_without_costs_just_if_it_has_one_with_them(seed):
    network, settings = planning(seed)
    try:
        case = single_case(network, settings | {"method": "milp", "gap": 1.0})
    except hubctl.InputError:
        pytest.skip("these settings contradict each other")
    costed = execute(case, Control())
    free = execute(replace(case, seeks_any_network=True), Control())
    assert "failed" not in (costed.status, free.status), (costed.message, free.message)
    assert (costed.status == "infeasible") == (free.status == "infeasible")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"capacity": 12}, "in growth, A alone sends 20"),
        ({"open_hubs": "A,B", "max_hubs": 1}, "2 hubs must open"),
    ],
)
def test_a_cause_names_a_scenario_only_if_it_is_to_blame(settings, cause):
    result = hubctl.solve(line_network(), **SETTINGS, **settings, scenarios=GROWTH, method="milp")
    assert result.message.startswith(cause)
