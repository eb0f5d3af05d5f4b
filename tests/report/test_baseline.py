"""Today's network beside the recommendation, with each one's service and cost to serve.

On the line A, B, C at 0, 1 and 3, A sends 10 to C and C sends 4 to B.
One hub costs 38 at B or C, and 46 at A.
"""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

import hubctl
from hubctl.report.answer.service import time_steps
from hubctl.report.export.workbook import to_workbook
from tests.cli.test_outputs import invoke, write
from tests.support import line_network

MEDIAN = {"model": "median", "p": 1, "alpha": 1, "method": "milp", "candidates": "A,B"}
TIMED = MEDIAN | {"speed": 1, "max_time": "3h", "units": {"money": "EUR", "time": "h"}}
AT_A = {"hubs": ["A"]}
LINE_FILES = {
    "net/flows.csv": "name,A,B,C\nA,0,0,10\nB,0,0,0\nC,0,4,0",
    "net/distances.csv": "name,A,B,C\nA,0,1,3\nB,1,0,2\nC,3,2,0",
    "today.csv": "node,hub\nA,A\nB,A\nC,A",
}
WORDS = ["model=median", "p=1", "alpha=1", "method=milp", "candidates=A,B"]


def solve(settings=TIMED, baseline=AT_A):
    return hubctl.solve(line_network(), baseline=baseline, **settings)


def save_workbook(result, path):
    findings = result._asked()
    path.write_bytes(to_workbook(findings.answer, findings.further_sheets()))
    return load_workbook(path)


def test_a_baseline_is_priced_although_it_breaks_a_limit():
    result = solve()
    assert (result.objective, result.baseline.objective, result.saving) == (38, 46, 8)
    assert [violation.limit for violation in result.baseline.violations] == ["max_time"]
    text = " ".join(result.text().split())
    for part in (
        "saves 8 EUR, which is 17.4% of today's cost of 46 EUR. Today's network breaks 1 limit.",
        "The deadline: C to B with 4 h, against a limit of 3 h.",
        "Longest time 4 h 3 h",
        "C A B",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("settings", "baseline", "saving", "words"),
    [
        (MEDIAN, {"hubs": ["B"]}, 0, "leaves today's cost of 38 as it is"),
        (MEDIAN | {"candidates": "A"}, {"hubs": ["B"]}, -8, "costs 8 more, which is 21.1%"),
        (MEDIAN | {"capacity": 1}, AT_A, None, "Today's cost is 46."),
        (MEDIAN, {"hubs": ["A", "B"], "links": []}, None, "Today's network has no price"),
        (
            {"revenue": 5, "alpha": 1, "hub_cost": 1, "method": "milp"},
            AT_A,
            8,
            "earns 8 more, which is 34.8% of today's profit of 23",
        ),
    ],
)
def test_the_verdict(settings, baseline, saving, words, tmp_path):
    result = solve(settings, baseline)
    assert result.saving == saving and words in result.text()
    result.report(tmp_path / "page.html")
    assert words.replace("'", "&#39;") in (tmp_path / "page.html").read_text("utf-8")


def test_each_nodes_cost_and_time_against_the_baseline():
    nodes = solve().nodes().set_index("node")
    assert nodes["hub"].tolist() == ["B"] * 3 and nodes["used_today"].tolist() == ["A"] * 3
    columns = ["cost_per_unit", "cost_per_unit_difference", "mean_time", "mean_time_today"]
    assert nodes.loc[["A", "C"], columns].to_numpy().tolist() == [
        [3, 0, 180, 180],
        [2, -2, 120, 240],
    ]
    assert nodes.loc["B", columns].isna().all()


@pytest.mark.parametrize(
    ("round_trips", "costs"),
    [
        # A fills a van to B for 1 and one on to C for 2. C needs one to B for 2.
        (False, [0.3 + 1, 0.5 + 1]),
        # The round trip between B and C costs 4, and carries the 14 units of both.
        (True, [0.2 + 4 / 14 + 1, 4 / 14 + 1]),
    ],
)
def test_a_node_bears_its_share_of_vehicles_and_hubs(round_trips, costs):
    van = {"capacity": 10, "cost_per_distance": 1, "legs": ["access"]}
    settings = {"model": "fixed-cost", "alpha": 1, "hub_cost": 14, "link_cost": 0, "rate": 0}
    settings |= {"candidates": "B", "method": "milp", "round_trips": round_trips}
    nodes = hubctl.solve(line_network(), vehicles=[van], **settings).nodes()
    assert nodes["cost_per_unit"].dropna().tolist() == pytest.approx(costs)


@pytest.mark.parametrize(
    ("longest", "minutes_per_time", "steps"),
    [(180, 1, [60, 120, 180]), (2.5, 60, [1, 2, 3]), (0, 1, [60]), (0, None, [1])],
)
def test_arrivals_are_counted_by_the_hour(longest, minutes_per_time, steps):
    assert time_steps(longest, minutes_per_time) == steps


def test_the_command_gives_json_and_keeps_the_baselines_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINE_FILES)
    command = ["solve", "net", *WORDS, "speed=1", "max_time=3h", "--baseline", "today.csv"]
    answer = json.loads(invoke(*command, "--json").stdout)
    today = answer["baseline"]
    assert (today["objective"], today["hubs"], answer["saving"]) == (46, [1], 8)
    assert answer["saving_pct"] == pytest.approx(100 * 8 / 46)
    assert [(each["limit"], each["size"]) for each in today["violations"]] == [("max_time", 60)]
    arrived = [each["flow_pct"] for each in answer["service"]["arrived_by"]]
    assert arrived == pytest.approx([0, 100 * 4 / 14, 100])
    assert answer["service"]["mean_time"] == pytest.approx((10 * 180 + 4 * 120) / 14)

    invoke(*command, "units={money: EUR}", "--routes", "routes.csv")
    assert Path("routes.csv").read_text("utf-8-sig").splitlines()[1].endswith(",EUR")

    with pytest.raises(hubctl.InputError, match=r"today\.csv"):
        invoke(*command, "--routes", "today.csv")
    assert Path("today.csv").read_text() == LINE_FILES["today.csv"]


def test_a_baseline_that_cannot_be_read_is_refused_by_name():
    with pytest.raises(hubctl.InputError, match=r"^baseline: .*Z"):
        solve(baseline={"hubs": ["Z"]})


def test_the_workbook_has_formats_and_differences_and_no_counters(tmp_path):
    book = save_workbook(solve(), tmp_path / "answer.xlsx")
    assert ("Cost", "EUR", 46, 38, -8) in book["Against today"].values
    header = [cell.value for cell in book["Nodes"][1]]
    cell = book["Nodes"].cell(2, header.index("cost_per_unit") + 1)
    assert (cell.value, cell.number_format) == (3, '#,##0.00 "EUR"')
    items = {item for _, item, _ in book["Summary"].values}
    assert {"against today", "money", "max_time"} <= items
    assert items.isdisjoint({"seconds", "seconds_to_best", "branch_nodes", "threads", "method"})


@pytest.mark.parametrize("allocation", ["single", "multiple"])
def test_an_edited_sheet_of_nodes_is_a_baseline(allocation, tmp_path):
    settings = MEDIAN | {"allocation": allocation}
    path = tmp_path / "answer.xlsx"
    book = save_workbook(solve(settings), path)
    assert solve(settings, path).saving == 0
    for row, spelling in zip(book["Nodes"].iter_rows(min_row=2), ["A", "a", " A "], strict=True):
        row[1].value = spelling
    book.save(path)
    edited = solve(settings, path).baseline
    assert (edited.hub_names, edited.objective) == (["A"], 46)

    book["Nodes"].delete_rows(2, 3)
    book.save(path)
    with pytest.raises(hubctl.InputError, match="Nodes gives no node a hub"):
        solve(settings, path)
