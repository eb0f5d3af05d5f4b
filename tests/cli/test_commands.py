import csv
import json
import os
import subprocess
import sys

import pytest

import hubctl
from tests.support import ROOT, command

EXAMPLE = ROOT / "instances/example.xlsx"
SETTINGS = ("revenue=900", "alpha=0.4", "link_cost=100000")


def test_help_imports_nothing_heavy():
    code = "import sys, hubctl.cli; print({'numpy', 'pydantic', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert command("--version").stdout == f"hubctl {hubctl.__version__}\n"


def test_solve_prints_one_json_object():
    answer = json.loads(
        command(
            "solve",
            "cab6",
            "revenue=900",
            "alpha=0.4",
            "hub_cost=1e7",
            "method=milp",
            "solver=cbc",
            "--json",
        ).stdout
    )
    expected = hubctl.solve("cab6", revenue=900, alpha=0.4, hub_cost=1e7)
    assert (answer["status"], answer["hubs"], answer["alpha"]) == ("optimal", expected.hubs, 0.4)
    assert answer["objective"] == pytest.approx(expected.objective)


def test_solve_explains_a_proposal_and_writes_its_routes(tmp_path):
    proposal = "open_hubs=Berlin,wien", "closed_hubs=others"
    solved = command("solve", EXAMPLE, *SETTINGS, *proposal, "--routes", tmp_path / "routes.csv")
    for words in ("proven optimal", "Berlin to Wien", "Revenue", "Largest unserved flows"):
        assert words in solved.stdout
    with (tmp_path / "routes.csv").open(encoding="utf-8-sig") as file:
        routes = list(csv.DictReader(file))
    assert {route["via"] for route in routes} == {
        "Berlin",
        "Wien",
        "Berlin > Wien",
        "Wien > Berlin",
    }
    assert f"{sum(float(route['revenue']) for route in routes):,.0f}" in solved.stdout


@pytest.mark.parametrize(
    "words",
    [
        ("run", "nowhere.yaml"),
        ("run", ROOT / "configs/example.yaml", ROOT / "configs/cab_table2.yaml", "alpah=1"),
        ("solve", "cab25", "revenue"),
        ("solve", "cab25", "revenue=1"),
        ("export", "cab5", "-o", "model.txt"),
        ("table", "nowhere"),
        ("verify", "."),
        ("plot", "nowhere"),
        ("report", "nowhere"),
        ("data", "show", "nowhere"),
        ("data", "import", "."),
    ],
    ids=lambda words: words[0],
)
def test_bad_input_gets_one_line_and_status_2(tmp_path, words):
    refused = command(*words, cwd=tmp_path)
    assert (refused.returncode, refused.stdout, refused.stderr.count("\n")) == (2, "", 1)
    assert refused.stderr.startswith("error: ")
    assert not list(tmp_path.iterdir())


def test_init_keeps_existing_files_and_a_dry_run_writes_nothing(tmp_path):
    (tmp_path / "configs").mkdir()
    (tmp_path / "configs/example.yaml").write_text("mine")
    assert "kept 1" in command("init", cwd=tmp_path).stdout
    assert (tmp_path / "configs/example.yaml").read_text() == "mine"
    assert "72 cases" in command("run", "configs/cab_table2.yaml", "--dry-run", cwd=tmp_path).stdout
    assert not (tmp_path / "results").exists()


def test_data_show_warns_when_nothing_can_pay():
    shown = [command("data", "show", EXAMPLE, f"revenue={revenue}").stdout for revenue in (1, 900)]
    assert ["nothing can pay" in text for text in shown] == [True, False]
    assert "15: Berlin" in shown[1] and "great-circle" in shown[1]


def test_redirected_output_is_utf_8_whatever_the_locale():
    legacy = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    assert "α" in command("table", ROOT / "results/reference/cab_table2", **legacy).stdout
    assert "Ağrı" in command("table", "Ağrı", **legacy).stderr
