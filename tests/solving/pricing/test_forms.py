"""The forms in which a network may be given."""

import json

import numpy as np
import pandas as pd
import pytest

import hubctl
from hubctl import InputError, Network
from hubctl.report.export.workbook import to_workbook
from hubctl.solving.pricing.files import read_given
from hubctl.solving.pricing.given import GivenNetwork
from tests.solving.pricing.test_price import COSTS, LINE, MIDDLE_COST, evaluate
from tests.support import close, command, random_network

ALLOCATION = ((0, 1), (1, 1), (2, 2), (3, 2))
NAMES = ("Ulm; Donau", "Kiel", "=Bonn", "7", "Köln, Rhein")


@pytest.mark.parametrize(
    "parts",
    [
        {"hubs": [2, 3], "allocation": [2, 2, 3, 3], "links": [[2, 3]]},
        {"hubs": "B,C", "allocation": [["B"], "b", "C", [3]], "links": "B>C"},
        {"hubs": {3, 2}, "allocation": {"1": 2, "B": 2, 3: 3, 4: "C"}, "links": [(2, 3)]},
        {
            "hubs": np.array([2, 3]),
            "allocation": np.array([2.0, 2, 3, 3]),
            "links": np.array([[2, 3]]),
        },
    ],
)
def test_nodes_go_by_name_or_number(parts):
    assert read_given(parts, LINE) == GivenNetwork((1, 2), ALLOCATION, ((1, 2),))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([2, 3], "expected a dict"),
        ({"links": []}, "needs the key 'hubs'"),
        ({"hubs": [0, 1]}, "hubs: there is no node 0: nodes are numbered 1 to 4"),
        ({"hubs": [2, "B"]}, "B is listed twice"),
        ({"hubs": [True, False]}, "expected a node's name or number"),
        ({"hubs": [2], "alocation": []}, "did you mean 'allocation'"),
        ({"hubs": [2], "allocation": [2, 2]}, "a list of 4 hubs"),
        ({"hubs": [2], "allocation": {"A": "C"}}, "allocation: C is not one of the hubs"),
        ({"hubs": [2], "links": [[2, 3]]}, "links: C is not one of the hubs"),
        ({"hubs": [2], "links": [[2, 2]]}, "not B to itself"),
        ({"solution": None}, "has no network"),
        ({"solution": {"hubs": [9]}}, "has a node 9, and the instance has 4"),
        ({"solution": []}, "not as hubctl wrote it"),
        ("missing.json", "missing.json"),
    ],
)
def test_a_wrong_network_is_explained(parts, message):
    with pytest.raises(InputError, match=message):
        read_given(parts, LINE)


def test_a_table_gives_the_hubs_and_the_allocation(tmp_path):
    table = pd.DataFrame({"node": list("ABCD"), "hub": list("BBCC")})
    table.to_csv(tmp_path / "today.csv", index=False)
    table.to_excel(tmp_path / "today.xlsx", index=False)
    for name in "today.csv", "today.xlsx":
        assert read_given(name, LINE, tmp_path) == GivenNetwork((1, 2), ALLOCATION)
    assert evaluate(table).objective == close(MIDDLE_COST)


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "profit", "revenue": 14, "allocation": "single", "link_cost": 2, "p": 3},
        {"model": "median", "p": 3, "q": 2, "allocation": 2},
    ],
)
def test_an_answer_is_the_same_network_in_every_form(tmp_path, settings):
    """Under other factors its allocation and its links would not be chosen again."""
    network = random_network(3, 5, names=NAMES)
    settings = settings | {"alpha": 0.3, "method": "milp"}
    best = hubctl.solve(network, **settings)
    (tmp_path / "best.json").write_text(json.dumps(best.to_json()), "utf-16")
    (tmp_path / "best.xlsx").write_bytes(to_workbook(best._answer()))
    for source in best, tmp_path / "best.json", tmp_path / "best.xlsx":
        result = hubctl.evaluate(network, source, **settings)
        assert (result.status, result.objective) == ("feasible", close(best.objective))
        dearer = hubctl.evaluate(network, source, **settings | {"alpha": 3})
        assert dearer.solution["links"] == best.solution["links"]


def test_a_result_finds_its_nodes_by_name():
    backwards = Network(LINE.flows[::-1, ::-1], LINE.distances[::-1, ::-1], tuple("DCBA"))
    result = hubctl.evaluate(backwards, evaluate({"hubs": ["A", "C"]}), **COSTS)
    assert result.hub_names == ["C", "A"]


def test_the_command_lists_violations_and_spares_its_input(tmp_path):
    (tmp_path / "today.csv").write_text("node,hub\n1,4\n2,2\n")
    words = "evaluate", "cab10", "today.csv", "model=median", "p=3", "alpha=0.5", "method=milp"
    answer = json.loads(command(*words, "--json", cwd=tmp_path).stdout)
    assert (answer["status"], answer["hubs"]) == ("violated", [2, 4])
    assert [(each["limit"], each["size"]) for each in answer["violations"]] == [("p", 1)]
    assert command(*words, "--routes", "today.csv", cwd=tmp_path).returncode == 2
