"""What `hubctl solve` prints and writes."""

import json

from openpyxl import load_workbook

from hubctl.cli import watching
from hubctl.core.machine import usable_cores
from hubctl.study.workers import timer
from tests.study.workers.unruly import unruly_case
from tests.support import ROOT, command

EXAMPLE = ROOT / "instances/example.xlsx"


def test_solve_compares_and_writes_its_files_in_one_command(tmp_path):
    settings = "revenue=900", "alpha=0.4", "candidates=1,2,6", "method=milp", "closed_hubs=Berlin"
    files = "--geojson", "network.geojson", "--workbook", "answer.xlsx"
    solved = command("solve", EXAMPLE, *settings, "--compare", "--json", *files, cwd=tmp_path)
    answer = json.loads(solved.stdout)
    assert answer["price"] == answer["free_optimum"]["objective"] - answer["objective"] > 0
    assert answer["threads"] == usable_cores()
    assert {"Comparison", "Moves"} <= set(load_workbook(tmp_path / "answer.xlsx").sheetnames)
    assert json.loads((tmp_path / "network.geojson").read_bytes())["type"] == "FeatureCollection"


def test_solve_tells_its_best_and_its_bound_on_standard_error(monkeypatch, capsys):
    monkeypatch.setattr(watching, "FIRST_PAUSE", 0.05)
    monkeypatch.setattr(watching, "LONGEST_PAUSE", 0.05)
    with watching.supervised() as solve:
        monkeypatch.setattr(timer, "OVERRUN_GRACE", 0)
        result = solve("Solving", unruly_case("hang", time_limit=2))
    said = capsys.readouterr()
    assert said.out == ""
    assert f"profit {result.objective:,.2f}, bound {result.bound:,.2f}, gap" in said.err
