"""The options, alone and together.

The optima in `options/cases.json` come from a MILP that was written apart from this package.
"""

import json
from pathlib import Path

import pytest

import hubctl
from hubctl.api.running import single_case
from tests.models.design.cases import LINE
from tests.models.design.combinations import agree, awkward, combination, optima
from tests.support import close, line_network, optimum

FOLDER = Path(__file__).with_name("options")
CASES = json.loads((FOLDER / "cases.json").read_text())
MEDIAN = {"model": "median", "p": 2, "alpha": 0.5}


@pytest.mark.parametrize("case", CASES)
def test_the_independent_optima(case):
    assert optimum(
        FOLDER / case["instance"], gap=1e-7, time_limit=200, **case["settings"]
    ) == close(case["optimum"])


@pytest.mark.parametrize("seed", range(45))
def test_random_combinations_as_in_the_milp(seed):
    milp = {"method": "milp", "formulation": "pairs" if seed % 4 else "thesis"}
    ours, theirs = optima(combination(seed, (4,)), ({}, milp))
    assert agree(ours, theirs), (ours, theirs)


@pytest.mark.parametrize("seed", range(100, 136))
def test_awkward_combinations_as_in_the_milp(seed, tmp_path):
    ours, theirs = optima(awkward(seed, tmp_path, (4,)))
    assert agree(ours, theirs), (ours, theirs)
    (without_empty_cells,) = optima(awkward(seed, tmp_path, (4,), unlimited=["inf"]), [{}])
    assert agree(ours, without_empty_cells)


def test_a_network_of_wide_ties_under_link_capacities_is_proven():
    ours, theirs = optima(combination(13541, (4, 5, 6)))
    assert ours == close(theirs)


def test_flows_that_cost_next_to_nothing_are_routed_under_link_capacities():
    """With an alpha of 0, the costs in this case's LPs are rounding errors."""
    ours, theirs = optima(combination(10843, (4, 5, 6)))
    assert ours == close(theirs)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({}, 23),  # hubs A and C: 10 * 1.5 + 4 * 2
        ({"rate": 2}, 46),
        ({"handling_cost": 0.25}, 23 + 0.25 * (10 * 2 + 4)),
        ({"closed_links": [["A", "C"]]}, 10 * (1 + 1) + 4 * 1),
        ({"open_links": [["A", "B"]]}, 10 * 2.5 + 4 * 2),
        ({"link_types": [{"alpha": 0.1, "cost_per_distance": 5}]}, 10 * 1.2 + 4 * 0.2 + 10),
        ({"link_types": [{"alpha": 0.1, "cost_per_distance": 6}]}, 23),
        ({"max_time": 3}, 23),
        ({"max_time": 3, "handling_time": 0.1}, None),
        ({"max_access": 0.5}, None),
        ({"capacity": 10}, 23),
        ({"capacity": 9}, None),
        ({"capacity": 13, "capacity_counts": "handled"}, None),
        ({"link_capacity": 9}, 10 * 3 + 4 * 1),  # hubs B and C, with A at C
    ],
)
def test_by_hand_on_a_line(options, cost, method):
    assert optimum(line_network(), method=method, **MEDIAN | options) == close(cost)


def test_handling_from_the_table_of_nodes(tmp_path):
    (tmp_path / "flows.csv").write_text("origin,destination,flow\nA,C,10\nC,B,4\n")
    (tmp_path / "nodes.csv").write_text(
        "name,x,y,Handling cost,Handling time (min)\nA,0,0,1,0\nB,1,0,0.5,2\nC,3,0,0,5\n"
    )
    settings = MEDIAN | {"open_hubs": ["B", "C"], "handling_time": "instance"}
    result = hubctl.solve(tmp_path, handling_cost="instance", **settings)
    assert (result.objective, result.measures["longest_time"]) == (24 + 14 * 0.5, 10)
    assert result.measures["total_handling_cost"] == 7


def test_defaults_and_unused_handling_columns_leave_the_case_key():
    plain = single_case(line_network(), LINE).key
    defaults = {"rate": 1, "handling_cost": 0, "link_types": [], "open_links": []}
    network = line_network(handling_cost=[1, 2, 3])
    assert single_case(network, LINE | defaults).key == plain
    keys = {
        single_case(line_network(handling_cost=own), LINE | {"handling_cost": "instance"}).key
        for own in ([1, 2, 3], [1, 2, 4])
    }
    assert len(keys | {plain}) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity_counts": "handled"}, "capacity_counts.*`capacity`"),
        ({"capacity": 5, "capacity_counts": "sorted"}, "capacity_counts"),
        ({"capacity": "instance"}, "capacity.*instance has no"),
        ({"max_hubs": 1}, "max_hubs.*less than p"),
        ({"rate": -1}, "rate"),
        ({"handling_cost": "instance"}, "handling_cost.*instance has no"),
        ({"max_time": -1}, "max_time"),
        ({"direct": True}, "direct_cost.*need a cost"),
        ({"link_types": [{"alpha": 0.2}]}, "link_types.*type 1 needs its cost_per_distance"),
        ({"link_types": [{"alfa": 1, "cost_per_distance": 1}]}, "unknown key alfa.*alpha"),
        ({"link_types": [{"alpha": 0, "cost_per_distance": 1, "name": "x"}] * 2}, "must differ"),
        ({"open_links": [["A", "A"]]}, "open_links.*itself"),
        ({"open_links": [["A", "D"]]}, "open_links.*D"),
        ({"open_links": [["A", "B", "C"]]}, "open_links.*pairs of nodes"),
        ({"open_links": "A>B", "closed_links": "B>A"}, "open_links.*also in closed_links"),
        ({"open_links": "A>B", "closed_hubs": ["B"]}, "open_links.*closed_hubs"),
    ],
)
def test_settings_that_make_no_sense_are_named(options, message):
    with pytest.raises(hubctl.InputError, match=message):
        hubctl.solve(line_network(), **MEDIAN | options)


def test_a_flow_discount_takes_the_place_of_link_types_and_their_costs():
    """Ten of the 14 units cross the link from A to C, which is 3 long."""
    network, rail = line_network(), [{"alpha": 0.1, "cost_per_distance": 2}]
    case = {"revenue": 9, "hub_cost": 1, "link_cost": 1, "alpha": 1, "link_types": rail}
    result = hubctl.solve(network, open_links=[["A", "C"]], closed_links="others", **case)
    discount = 1 - 0.9 * (10 / 14) ** 0.1
    assert result.objective == close(14 * 9 - 3 - 2 * 3 - 10 * 0.3 - 4 * 2)
    assert result.measures["flow_discount_profit"] == close(14 * 9 - 3 - 30 * discount - 4 * 2)
