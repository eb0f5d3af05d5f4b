"""A sweep's page and workbook, and its baseline. The network is that of test_baseline.py."""

import json
from html import unescape
from pathlib import Path

import pytest
from openpyxl import load_workbook

import hubctl
from tests.cli.test_outputs import invoke, write
from tests.report.test_baseline import LINE_FILES

# A hub at C takes 3 h at most. With a capacity of 12 the 14 units need a second hub.
STUDY = """
model: fixed-cost
instance: net
method: milp
alpha: 1
hub_cost: 5
link_cost: 0
candidates: [A, C]
speed: 1
units: {money: EUR}
baseline: today.csv
grid:
  capacity: [20, 1, 12]
  max_time: [3h, 4h]
"""


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(LINE_FILES | {"study.yaml": STUDY})
    return hubctl.run("study.yaml", jobs=1)


def test_a_config_prices_its_baseline_in_each_case(results):
    assert [result.baseline.objective for result in results] == [51] * 6
    assert [result.saving for result in results] == [8, 8, None, None, 3, 3]
    rows = hubctl.results("results/study")
    assert rows["saving"].dropna().tolist() == [8, 8, 3, 3]
    assert rows["baseline_violations"].fillna("").tolist()[:2] == ["max_time", ""]
    assert hubctl.verify("results/study") == []

    listing = Path("results/study/results.csv")
    listing.write_text(listing.read_text().replace(",51,", ",52,", 1))
    assert "baseline_objective 52, not 51" in hubctl.verify("results/study")[0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda stored: stored["result"].update(objective=50.0), "stored as 50.0, but comes to 51"),
        (lambda stored: stored["result"].update(status="feasible"), "it is violated"),
        (lambda stored: stored.update(violations=[]), "breaks other limits"),
        (lambda stored: stored["given"].update(hubs=[2], allocation=[]), "hub"),
        (lambda stored: stored["result"].update(solution=None), "no solution"),
        (lambda stored: stored["result"]["solution"].pop("hubs"), "baseline"),
    ],
)
def test_a_stored_baseline_is_costed_again(results, change, fault):
    key = hubctl.results("results/study")["case"][0]
    path = Path(f"results/study/baselines/{key}.json")
    stored = json.loads(path.read_text())
    change(stored)
    path.write_text(json.dumps(stored))
    (found,) = hubctl.verify("results/study")
    assert "its baseline" in found and fault in found
    hubctl.run("study.yaml", jobs=1)
    assert hubctl.verify("results/study") == []


def test_another_baseline_is_priced_and_no_case_is_solved_again(results):
    def written(folder):
        return sorted(path.stat().st_mtime_ns for path in Path("results/study", folder).iterdir())

    cases, baselines = written("cases"), written("baselines")
    hubctl.run("study.yaml", jobs=1)
    assert written("baselines") == baselines
    write({"today.csv": "node,hub\nA,C\nB,C\nC,C"})
    assert hubctl.run("study.yaml", jobs=1)[0].saving == 0
    assert hubctl.run("study.yaml", jobs=1, baseline=None)[0].baseline is None
    assert written("cases") == cases


def test_the_page_and_the_workbook_say_where_the_network_changes(results):
    invoke("report", "study.yaml", "--workbook", "study.xlsx")
    book = load_workbook("study.xlsx")
    assert list(book["Hubs that open"].values)[1:] == [
        ("net", "C", 4, 4, 100),
        ("net", "A", 2, 4, 50),
    ]
    assert list(book["Changes"].values)[1:3] == [
        ("capacity", "max_time: 3 h", "1", "12", "A network is found. Its hubs: A, C."),
        ("capacity", "max_time: 3 h", "12", "20", "Closes: A."),
    ]
    header, first, *_ = book["Cases"].values
    expected = {"capacity": 20, "objective": 43, "hub_names": "C", "saving": 8}
    assert expected.items() <= dict(zip(header, first, strict=True)).items()
    assert "seconds" not in header and ("units", "Units: money in EUR.") in book["Summary"].values

    page = unescape(Path("results/study/report.html").read_text("utf-8"))
    for words in (
        "2 of 4",
        "Closes: A.",
        "Along max_time the hubs stay",
        "saves 8 EUR",
        ">3 h</td>",
    ):
        assert words in page
    assert hubctl.table("results/study", format="csv").splitlines()[1].startswith("20,180,")
