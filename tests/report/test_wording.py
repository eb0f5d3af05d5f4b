"""The user's title and units, times with units, and hubs by name."""

import io
import json
import math
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.text import Text

import hubctl
from hubctl.api.running import single_case
from hubctl.models.common.units import Units
from hubctl.report.answer.findings import Findings
from hubctl.report.export.geojson import to_geojson
from hubctl.report.wording import Wording
from tests.api.answers import answer_to
from tests.cli.test_outputs import DISTANCES, FLOWS, invoke, write
from tests.support import line_network

MEDIAN = {"model": "median", "p": 1, "alpha": 1, "method": "milp"}
WORDS = {"title": "Plan 2030", "units": {"money": "EUR", "flow": "parcels"}}
STUDY = "model: median\ninstance: net\nalpha: 0.5\nmethod: milp\np: 3\n"


def key_of(**settings):
    return single_case(line_network(), MEDIAN | settings).key


def test_words_do_not_change_a_key():
    assert key_of(**WORDS) == key_of()
    timed = {"speed": 70, "max_time": 1320}
    assert key_of(units={"time": "h"}, **timed) == key_of(**timed)


@pytest.mark.parametrize(
    ("written", "others", "number"),
    [
        ("22h", {"speed": 70}, 1320),
        ("1.1 H", {"speed": 70}, 66),
        ("1h30min", {"speed": 70, "units": {"time": "h"}}, 90),
        ("90min", {"units": {"time": "hours"}}, 1.5),
        ("2 days", {"units": {"time": "min"}}, 2880),
    ],
)
def test_a_time_with_a_unit_is_the_same_case_as_its_number(written, others, number):
    assert key_of(max_time=written, **others) == key_of(max_time=number, **others)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"max_time": "22h"}, "22h needs the unit of the legs' times"),
        ({"max_time": "22 weeks", "speed": 1}, "max_time: expected a number"),
        ({"units": {"mony": "EUR"}}, "no unit of 'mony'; did you mean 'money'"),
        ({"units": "EUR"}, "expected {money: EUR"),
    ],
)
def test_unclear_units_are_refused(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        key_of(**settings)


def test_a_plain_number_that_may_mean_hours_gets_a_warning():
    settings = MEDIAN | {"speed": 60, "max_time": "2h", "handling_time": 1, "units": {"time": "h"}}
    (warning,) = hubctl.solve(line_network(), **settings).warnings
    assert warning.startswith("handling_time=1 is read as minutes")


@pytest.mark.parametrize(
    ("unit", "minutes", "value", "shown"),
    [
        ("", 1, 1300.2, "21 h 40 min"),
        ("h", 1, 119.9, "2 h"),
        ("h", 60, -0.5, "-30 min"),
        ("min", 1, 1300, "1,300 min"),
        ("shifts", None, 3, "3 shifts"),
        ("", 1, math.inf, "inf"),
    ],
)
def test_how_a_time_is_shown(unit, minutes, value, shown):
    assert Wording(Units(time=unit), minutes).time(value) == shown


def test_every_form_has_the_words_and_says_first_what_was_fixed():
    network = line_network(coordinates=[[0, 0], [1, 0], [3, 0]])
    answer = answer_to(network, open_hubs="A", **MEDIAN, **WORDS)
    headline = "Cost 46 EUR (proven optimal only with the fixed hubs"
    assert answer.result.text().startswith(f"Plan 2030: {headline}")
    texts = [text.get_text() for text in answer.result.plot().findobj(Text)]
    assert f"{headline})\nPlan 2030" in texts
    assert "Units: money in EUR, flow in parcels." in texts
    expected = {"fixed": ["hubs"], **WORDS}
    assert expected.items() <= Findings(answer).to_json().items()
    assert expected.items() <= json.loads(to_geojson(answer))["summary"].items()


def test_a_run_takes_new_words_without_solving_and_names_its_hubs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"study.yaml": STUDY, "net/flows.csv": FLOWS, "net/distances.csv": DISTANCES})
    hubctl.run("study.yaml", jobs=1)
    (stored,) = Path("results/study/cases").iterdir()
    written = stored.stat().st_mtime_ns

    (result,) = hubctl.run("study.yaml", jobs=1, **WORDS)
    assert [path.stat().st_mtime_ns for path in stored.parent.iterdir()] == [written]
    assert result.text().startswith("Plan 2030: Cost") and "EUR" in result.text()
    assert hubctl.verify("results/study") == []
    row = hubctl.results("results/study").iloc[0]
    assert (row["hubs"], row["hub_names"], row["money_unit"]) == ([1, 2, 3], "A; B; C", "EUR")
    table = hubctl.table("results/study")
    assert "A, B, C" in table and "money in EUR" in table

    hubctl.run("study.yaml", jobs=1, open_hubs="A", table={"columns": "hubs", "hubs": "numbers"})
    table = hubctl.table("results/study")
    assert table.startswith("study (best only with fixed hubs)") and "1,2,3" in table


def test_the_routes_file_has_the_words_and_what_was_fixed_in_last_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"net/flows.csv": FLOWS, "net/distances.csv": DISTANCES})
    command = "solve net model=median p=1 alpha=1 method=milp --routes routes.csv"
    invoke(*command.split())
    plain = pd.read_csv("routes.csv")
    assert plain.columns[-1] == "cost"

    invoke(*command.split(), "title=Plan, 2030", "units={money: EUR}", "open_hubs=A")
    added = pd.read_csv("routes.csv").drop(columns=plain.columns).drop_duplicates()
    assert added.to_dict("records") == [
        {"money_unit": "EUR", "title": "Plan, 2030", "best_only_with_fixed": "hubs"}
    ]


def test_a_tables_csv_says_which_rows_had_parts_fixed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = STUDY + "grid:\n  choice: {free: {}, kept: {open_hubs: A}}\n"
    write({"study.yaml": study, "net/flows.csv": FLOWS, "net/distances.csv": DISTANCES})
    hubctl.run("study.yaml", jobs=1, **WORDS)
    table = pd.read_csv("results/study/table.csv", keep_default_na=False)
    assert table.iloc[:, -4:].to_dict("list") == {
        "money_unit": ["EUR", "EUR"],
        "flow_unit": ["parcels", "parcels"],
        "title": ["Plan 2030", "Plan 2030"],
        "best_only_with_fixed": ["", "hubs"],
    }
    hubctl.run("study.yaml", jobs=1, choice="free")
    plain = pd.read_csv(io.StringIO(hubctl.table("results/study", format="csv")))
    assert plain.columns[-1] == "seconds"


def test_a_stored_cause_of_infeasibility_follows_the_units(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"study.yaml": STUDY, "net/flows.csv": FLOWS, "net/distances.csv": DISTANCES})
    for unit in ("parcels", "tonnes"):
        (result,) = hubctl.run("study.yaml", jobs=1, capacity=0.5, units={"flow": unit})
        assert f"a capacity of 0.5 {unit}" in result.message
        assert hubctl.verify("results/study") == []


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"max_time": "3h", "speed": 1}, "C to B with 4 h, against a limit of 3 h"),
        ({"max_time": 239.9, "speed": 1}, "C to B with 4 h, against a limit of 3 h 59.9 min"),
        ({"max_access": 2}, "C to A with 3 km, against a limit of 2 km"),
        ({"min_load": 20}, "A with 14 parcels, against a limit of 20 parcels"),
        ({"capacity": 9}, "A with 14 parcels, against a limit of 9 parcels"),
    ],
)
def test_a_broken_limit_is_told_in_the_users_units(limit, words):
    units = {"flow": "parcels", "distance": "km"}
    result = hubctl.evaluate(line_network(), {"hubs": ["A"]}, units=units, **MEDIAN, **limit)
    assert words in result.text()
