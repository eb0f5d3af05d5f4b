"""Where the planning options show in an answer, on a network that is worked out by hand."""

import io
import json
import re

import pytest
from matplotlib.text import Text
from openpyxl import load_workbook

from hubctl.api.result import with_case
from hubctl.models.measures import kind_of
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.export.geojson import to_geojson
from hubctl.report.export.workbook import to_workbook
from hubctl.report.figures.maps import draw_map
from hubctl.report.html.case_page import to_page
from hubctl.solving.result import Result
from tests.models.design import plans
from tests.support import line_network

SITES = (
    {"hub_sizes": plans.SIZES, "current_hubs": ["A", "B"], "opening_cost": 5, "closing_cost": 3},
    {"sizes": [[1, 2], [3, 1]]},
)
FLEET = (
    {"vehicles": [plans.VAN | {"available": 5}, plans.TRUCK], "round_trips": True},
    {"vehicles": [["link", 1, 3, [1, 1]], ["collection", 2, 1, [0, 1]]]},
)
LATE = ({"max_time": 3, "late_cost": 2}, {})
UNSERVED = ({"unserved_cost": 2}, {"routes": [plans.A_TO_C]})
PRICED = (
    plans.PROFIT | {"prices": plans.PRICES},
    plans.ONE_WAY | {"prices": [[1, 3, 1], [3, 2, 2]]},
)
REVENUE = (plans.PROFIT | {"max_cost": 40, "maximize": "revenue"}, plans.ONE_WAY)
# A van costs 7 today, and half as much again after the growth.
GROWING = (
    {"scenarios": plans.GROWTH, "vehicles": [plans.VAN], "capacity": 25},
    plans.in_scenarios(
        {"routes": plans.ROUTES, "vehicles": [["link", 1, 3, [3]], ["link", 3, 1, [1]]]},
        {"routes": plans.ROUTES, "vehicles": [["link", 1, 3, [5]], ["link", 3, 1, [2]]]},
    ),
)
BURNING = (
    {"scenarios": plans.FIRE, "criterion": "worst", "allocation": 2, "unserved_cost": 9},
    {"allocation": [[1, 3], [1, 3], [3]]} | plans.in_scenarios(plans.ROUTES, plans.AROUND_A[:1]),
)


def answer_to(settings, change):
    network = line_network(coordinates=[[0, 0], [1, 1], [3, 0]])
    case, solution = plans.planned(settings, change, network)
    audit = case.model.audit(case.pose(), solution)
    result = Result(
        settings={},
        status="optimal",
        objective=audit.objective,
        hubs=solution["hubs"],
        measures=audit.measures,
        solution=solution,
    )
    return Answer(case, result)


def sheets_of(plan):
    book = load_workbook(io.BytesIO(to_workbook(answer_to(*plan))))
    return {sheet.title: list(sheet.values) for sheet in book}


def features_of(plan):
    return [each["properties"] for each in json.loads(to_geojson(answer_to(*plan)))["features"]]


@pytest.mark.parametrize(
    ("plan", "measures"),
    [
        (SITES, {"chosen_sizes": "1:L 3:S", "hubs_opened": 1, "hubs_closed": 1}),
        (SITES, {"total_hub_size_cost": 7, "total_opening_cost": 5, "total_closing_cost": 3}),
        (FLEET, {"vehicle_count": 3, "vehicle_fill_pct": 70, "total_vehicle_cost": 38}),
        (LATE, {"on_time_pct": 1000 / 14, "total_late_flow_cost": 8}),
        (UNSERVED, {"served_flow_pct": 1000 / 14, "total_unserved_flow_cost": 8}),
        (PRICED, {"price1_pairs_pct": 50, "total_revenue": 80}),
        (REVENUE, {"total_cost": 35, "total_profit": 35}),
        (GROWING, {"scenario1_objective": 62, "scenario2_objective": 157.5, "vehicle_count": 7}),
        (GROWING, {"greatest_hub_load_pct": 80, "total_transport_cost": 37.5}),
        (BURNING, {"total_transport_cost": 30, "total_unserved_flow_cost": 36}),
    ],
)
def test_the_columns_of_results(plan, measures):
    found = answer_to(*plan).result.measures
    assert {name: found[name] for name in measures} == pytest.approx(measures)
    assert all(map(kind_of, found))


@pytest.mark.parametrize(
    ("plan", "lines"),
    [
        (SITES, ["A 1 L 14 10 of 20 (50%) B", "Opens: C.", "Closes: B.", "Hub sizes 7"]),
        (FLEET, ["A to C and back link 1 van, 1 truck 10 of 12 (83%)", "Vehicles 38"]),
        (FLEET, ["Vehicles: 1 van (of 5), 2 truck on 2 legs, 70% full."]),
        (LATE, ["On time: 71.4% of the served flow.", "Late flow 8"]),
        (UNSERVED, ["Largest unserved flows: C to B (4).", "Unserved flow 8"]),
        (PRICED, ["price 1 0.8 1.5 1 15 60", "price 2 2 0.5 1 2 20"]),
        (REVENUE, ["Revenue 70 (proven optimal; 0.00 s)", "Profit 35"]),
        (GROWING, ["growth 25.0% 157.50 100.0% 80.0% 7", "A to C link 5 van 20 of 20 (100%)"]),
        (BURNING, ["fire 50.0% 75 71.4% A"]),
        (BURNING, ["Below: the flows and costs of the worst scenario, fire."]),
    ],
)
def test_the_text(plan, lines):
    text = Findings(answer_to(*plan)).to_text()
    assert set(lines) <= {" ".join(line.split()) for line in text.splitlines()}


def test_the_workbook_has_a_sheet_for_each_option():
    assert sheets_of(SITES)["Sites"] == [
        ("hub", "node", "change", "size"),
        ("A", 1, "stays", "L"),
        ("B", 2, "closes", None),
        ("C", 3, "opens", "S"),
    ]
    assert sheets_of(FLEET)["Vehicles"][1] == ("collection", "B", "A", True, 0, 1, 4, 8, 50, 6)
    assert sheets_of(PRICED)["Prices"][1:] == [
        ("A", "C", "price 1", 4, 15, 15),
        ("C", "B", "price 2", 10, 2, 2),
    ]
    assert list(sheets_of(LATE)) == ["Summary", "Hubs", "Links", "Routes", "Unserved"]


def test_listings_go_by_scenario():
    assert sheets_of(BURNING)["Unserved"][1:] == [("fire", "C", "B", 4, 4)]
    answer = answer_to(*GROWING)
    result = with_case(answer.case, answer.result)
    assert result.routes().groupby("scenario")["cost"].sum().to_dict() == {
        "today": 25,
        "growth": 75,
    }
    assert result.plan()["vehicles"]["van count"].tolist() == [3, 1, 5, 2]
    assert result.plan()["scenarios"]["vehicles"].tolist() == [28, 73.5]


@pytest.mark.parametrize(
    ("plan", "column", "values"),
    [(LATE, "late", [False, True]), (PRICED, "price", ["price 1", "price 2"])],
)
def test_the_routes(plan, column, values):
    answer = answer_to(*plan)
    assert with_case(answer.case, answer.result).routes()[column].tolist() == values


@pytest.mark.parametrize(
    ("plan", "tables"),
    [
        (SITES, ["sites"]),
        (FLEET, ["vehicles"]),
        (PRICED, ["prices"]),
        (GROWING, ["scenarios", "vehicles"]),
        (LATE, []),
    ],
)
def test_json_has_the_same_tables(plan, tables):
    printed = json.loads(json.dumps(Findings(answer_to(*plan)).to_json(), allow_nan=False))
    assert list(printed.get("plan", [])) == tables


def test_geojson():
    nodes = [each for each in features_of(SITES) if "name" in each]
    assert [(each.get("size"), each["change"]) for each in nodes] == [
        ("L", "stays"),
        (None, "closes"),
        ("S", "opens"),
    ]
    lines = {(each["from"], each["to"]): each for each in features_of(FLEET) if "from" in each}
    assert (lines["B", "A"]["vehicles"], lines["B", "A"]["vehicles_full_pct"]) == (1, 50)
    assert lines["A", "C"]["vehicles"] == lines["C", "A"]["vehicles"] == 2
    summary = json.loads(to_geojson(answer_to(*GROWING)))["summary"]
    assert summary["scenarios"] == {"today": 62, "growth": 157.5}


def test_the_longest_time_is_of_any_scenario():
    scenarios = [{"probability": 1}, {"probability": 0}]
    settings = {"scenarios": scenarios, "allocation": 2, "speed": 60}
    plan = settings, BURNING[1] | plans.in_scenarios(plans.AROUND_A, plans.ROUTES)
    assert "Longest time: 4 min, on C > A > B." in Findings(answer_to(*plan)).to_text()
    assert features_of(plan)[-1]["longest_time_out"] == 4


def test_the_page_switches_between_scenarios():
    page = to_page(Findings(answer_to(*GROWING))).decode()
    buttons = re.findall(r'<button data-scenario="\d?">([^<]*)', page)
    assert buttons == ["Average", "today", "growth"]
    assert "A to C: 3 van; load 10 of 12 (83%)" in page
    assert "<summary>Scenarios (2)</summary>" in page


def test_a_name_stays_text_on_the_page():
    settings = {"scenarios": [{"name": "<i>a"}], "vehicles": [plans.VAN | {"name": "<i>b"}]}
    change = plans.in_scenarios(GROWING[1]["scenarios"][0])
    assert b"<i>" not in to_page(Findings(answer_to(settings, change)))


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (SITES, ["C (new, S) 80% full", "Hub that closes"]),
        (LATE, ["On time: 71.4%"]),
        (GROWING, ["Cost in 2 scenarios: 62.00 to 157.50", "at most 7 van"]),
    ],
)
def test_the_map(plan, words):
    written = "\n".join(each.get_text() for each in draw_map(answer_to(*plan)).findobj(Text))
    assert [each for each in words if each not in written] == []
