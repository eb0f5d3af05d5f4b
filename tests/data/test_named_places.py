"""A place that the user names is a node, and an answer on merged places is costed on all."""

import json

import numpy as np
import pytest
from pydantic import BaseModel

import hubctl
from hubctl import InputError, load_network
from hubctl.api.asking import Questions
from hubctl.api.running import networks_of, single_case
from hubctl.core.control import Control
from hubctl.models.common.places import Place, named_places
from hubctl.solving.execute import execute
from tests.data.towns import described, square, write

TRIANGLE = {
    "flows": ",A,B,C\nA,0,10,10\nB,10,0,10\nC,10,10,0\n",
    "nodes": "name,x,y,hub_cost,candidate\n"
    "Site,500,289,100,yes\nA,0,0,500,yes\nB,1000,0,500,yes\nFar,9,9,1,no\nC,500,866,500,yes\n",
}
LISTED = "o,d,flow\nA,B,10\nA,C,10\nB,A,10\nB,C,10\nC,A,10\nC,B,10\n"
CORNERS = square(1000 * (1 - np.eye(3)), "ABC")
# A and C are the busiest. B is next to A, and D and E are next to C.
LINE = {
    "flows": "o,d,flow\nA,C,60\nB,C,10\nC,D,5\nD,A,25\nE,A,1\n",
    "nodes": "code,name,x,y\nA,Ash,0,0\nB,Bay,2,0\nC,Cove,10,0\nD,Dale,13,0\nE,Elm,14,0\n",
}
MEDIAN = {"model": "median", "p": 2, "alpha": 1, "busiest": 2}


def names(instance, **settings):
    return "".join(single_case(instance, MEDIAN | settings).network.names)


@pytest.mark.parametrize("flows", [TRIANGLE["flows"], LISTED], ids=["matrix", "list"])
def test_a_candidate_without_flow_may_be_the_best_hub(tmp_path, flows):
    write(tmp_path, TRIANGLE | {"flows": flows})
    result = hubctl.solve(tmp_path, model="fixed-cost", link_cost=0, alpha=1, p=1, method="milp")
    assert result.hub_names == ["Site"]
    assert result.objective == pytest.approx(100 + 40 * (2 * np.hypot(500, 289) + 577))


def test_such_a_candidate_is_numbered_last_and_needs_no_revenue(tmp_path):
    network = load_network(write(tmp_path, TRIANGLE | {"revenue": CORNERS}))
    assert network.names == ("A", "B", "C", "Site")
    assert network.hub_cost.tolist() == [500, 500, 500, 100]
    assert "nodes.csv: places without flow are not used: Far" in network.notes
    assert described(tmp_path).digest == network.digest
    write(tmp_path, {"due": CORNERS})
    case = single_case(tmp_path, {"alpha": 1, "max_time": tmp_path / "due.csv"})
    assert np.isinf(case.pose().commodities.deadlines.max_time[3]).all()


@pytest.mark.parametrize("flows", [TRIANGLE["flows"], LISTED], ids=["matrix", "list"])
@pytest.mark.parametrize("nodes", ["nodes", "locations"])
@pytest.mark.parametrize("distances", [CORNERS, "0,9,9\n9,0,9\n9,9,0\n"], ids=["named", "bare"])
def test_distances_that_lack_a_candidate_are_refused(tmp_path, flows, nodes, distances):
    write(tmp_path, {"flows": flows, nodes: TRIANGLE["nodes"], "distances": distances})
    with pytest.raises(InputError, match=r"distances\.csv: .*(not name Site|has no names)"):
        load_network(tmp_path)


def test_a_setting_names_a_place_without_flow(tmp_path):
    write(tmp_path, TRIANGLE)
    assert names(tmp_path, busiest=None, open_hubs="far") == "ABCSiteFar"
    assert load_network(tmp_path, keep="Far").names[-1] == "Far"
    with pytest.raises(InputError, match="there is no node 'Nowhere'"):
        names(tmp_path, open_hubs="Nowhere")


def test_a_setting_names_a_junction(tmp_path):
    roads = "from,to,km\nA,J,1\nB,J,2\nC,J,3\n"
    write(tmp_path, {"flows": TRIANGLE["flows"], "roads": roads})
    network = single_case(
        tmp_path, {"model": "median", "p": 1, "alpha": 1, "open_hubs": "J"}
    ).network
    assert network.distances[network.index("J")].tolist() == [1, 2, 3, 0]


@pytest.mark.parametrize("in_memory", [False, True])
@pytest.mark.parametrize(
    ("settings", "kept"),
    [
        ({}, "AC"),
        ({"open_hubs": [2], "closed_hubs": "others", "candidates": "all"}, "AC"),
        ({"candidates": ["A", "Dale"]}, "ACD"),
        ({"open_hubs": "B"}, "ACB"),
        ({"closed_hubs": "Elm"}, "ACE"),
        ({"open_links": "B>D"}, "ACBD"),
        ({"closed_links": "A>E"}, "ACE"),
        ({"assign": "Bay>Dale"}, "ACBD"),
        ({"assign": "plan"}, "ACBD"),
        ({"candidates": ["B", "D", "E"]}, "ACBDE"),
    ],
)
def test_busiest_keeps_what_any_setting_names(tmp_path, settings, kept, in_memory):
    (tmp_path / "net").mkdir()
    folder = write(tmp_path / "net", LINE)
    if settings.get("assign") == "plan":
        settings = {"assign": write(tmp_path, {"plan": "node,hub\nBay,D\nE,\n"}) / "plan.csv"}
    network = single_case(load_network(folder) if in_memory else folder, MEDIAN | settings).network
    assert "".join(network.names) == kept
    assert network.flows.sum() == 101
    assert network.merged_from == (5 if len(kept) < 5 else None)


def test_busiest_keeps_the_candidates(tmp_path):
    nodes = "name,x,y,candidate\nA,0,0,no\nB,2,0,no\nC,10,0,yes\nD,13,0,no\nE,14,0,yes\n"
    write(tmp_path, LINE | {"nodes": nodes})
    network = load_network(tmp_path, busiest=2)
    assert network.flows.tolist() == [[0, 70, 0], [0, 0, 5], [26, 0, 0]]
    assert "the 2 busiest of 5 places, and 1 more that you named," in network.warnings[0]
    assert names(tmp_path, open_hubs="B") == names(load_network(tmp_path), open_hubs="B") == "ACEB"


def test_a_number_that_names_a_merged_place_is_not_taken_for_another_node(tmp_path):
    nodes = "id,x,y\n2,0,0\n30,5,0\n40,9,0\n50,10,0\n"
    write(tmp_path, {"flows": "o,d,flow\n30,40,9\n2,50,1\n", "nodes": nodes})
    assert names(tmp_path, open_hubs=[50]) == "304050"
    with pytest.raises(InputError, match="2 is one node's number and another's name"):
        names(tmp_path, open_hubs=[2])


def test_the_type_of_a_setting_says_that_it_names_places():
    class Rule(BaseModel):
        among: tuple[Place, ...]
        most: int

    class Rules(BaseModel):
        title: str
        rules: tuple[Rule, ...] = ()
        sizes: dict[Place, int] | None = None

    settings = Rules(title="Ash", rules=[{"among": ["Bay", 3], "most": 1}], sizes={"Cove": 2})
    assert named_places(settings) == ["Bay", 3, "Cove"]


def findings(instance, **settings):
    """Solved by the MILP throughout, which needs no compiling."""

    def solve(task, case):
        return execute(case.but(method="milp"), Control())

    case = single_case(instance, MEDIAN | settings)
    questions = Questions(case, networks_of(instance), alternatives=None, compare=False, explain=0)
    return questions.answered(solve)


def test_the_answer_gives_the_cost_on_the_full_network(tmp_path):
    result = hubctl.solve(write(tmp_path, LINE), **MEDIAN)
    by_hand = 60 * 10 + 10 * 8 + 5 * 3 + 25 * 13 + 1 * 14  # Bay goes straight to Cove
    assert result.objective == pytest.approx(960)
    assert result.full_network.objective == pytest.approx(by_hand)
    assert result.full_network.hub_names == ["Ash", "Cove"]
    line = "On the full network of 5 places, the cost with these hubs is 1,034"
    result.report(tmp_path / "page.html")
    assert line in result.text()
    assert line in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_full_network_in_json(tmp_path):
    found = json.loads(json.dumps(findings(write(tmp_path, LINE)).to_json()))
    cost = pytest.approx(1034)
    expected = {"places": 5, "status": "optimal", "objective": cost, "bound": cost}
    assert found["full_network"] == expected
    assert "full_network" not in findings(tmp_path, busiest=5).to_json()


@pytest.mark.parametrize("in_file", [False, True])
def test_numbers_mean_the_same_places_on_the_full_network(tmp_path, in_file):
    (tmp_path / "net").mkdir()
    folder = write(tmp_path / "net", LINE)
    plan = write(tmp_path, {"plan": "node,hub\n3,1\n"}) / "plan.csv"
    found = findings(folder, busiest=3, open_hubs=[2], assign=plan if in_file else "3>1")
    # Dale is node 3 of those kept, and goes by way of Ash.
    assert found.full_network.answer.result.objective == pytest.approx(1034 + 5 * (23 - 3))


def test_a_description_that_merges(tmp_path):
    description = "flows: {file: flows.csv}\nnodes: {file: nodes.csv}\nbusiest: 2\n"
    write(tmp_path, LINE | {"net.yaml": description})
    found = findings(tmp_path / "net.yaml", busiest=None)
    assert found.full_network.answer.result.objective == pytest.approx(1034)


def test_hubs_that_fail_on_the_full_network(tmp_path):
    found = findings(write(tmp_path, LINE), max_time=10)
    assert found.answer.result.status == "optimal"
    assert "these hubs cannot meet the requirements" in found.to_text()


def test_a_full_network_that_cannot_be_read(tmp_path):
    rows = "".join(f"{k},{k + 1},{k + 1},{k},0,{k + 1},0\n" for k in range(2500))
    path = write(tmp_path, {"legs": "o,d,flow,o_x,o_y,d_x,d_y\n" + rows}) / "legs.csv"
    assert "not costed on the full network of 2,501 places" in findings(path).to_text()
    found = findings(load_network("cab10", busiest=3), busiest=None)
    assert found.to_json()["full_network"]["objective"] is None
