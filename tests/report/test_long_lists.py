"""Pages and workbooks have every item of a list. Only a terminal gets the start of one."""

import io
import re
from html import unescape
from pathlib import Path

import pytest
from openpyxl import load_workbook

import hubctl
from hubctl.report.export.workbook import to_workbook
from tests.cli.test_outputs import invoke, write

CUT_SHORT = re.compile(r"and [\d,]+ more")
TOWNS = [f"Town{number:02}" for number in range(24)]
VILLAGES = [f"Village{number:04}" for number in range(3000)]
SETTINGS = {"model": "median", "p": 1, "alpha": 1, "method": "milp", "candidates": "Town00"}


@pytest.fixture(autouse=True)
def towns_and_villages(tmp_path, monkeypatch):
    """Towns on a line, and villages that are left out with a warning, as no table places them."""
    monkeypatch.chdir(tmp_path)
    flows = [f"{place},Town01,1" for place in TOWNS + VILLAGES]
    nodes = [f"{town},{number},0" for number, town in enumerate(TOWNS)]
    write(
        {
            "flows.csv": "\n".join(["origin,destination,flow", *flows]),
            "nodes.csv": "\n".join(["name,x,y", *nodes]),
            "net.yaml": "flows: {file: flows.csv, unknown_nodes: skip}\nnodes: {file: nodes.csv}",
        }
    )


def page_of(result):
    result.report("page.html")
    return unescape(Path("page.html").read_text("utf-8"))


def test_a_long_warning_is_whole_on_the_page_and_in_the_workbook():
    result = hubctl.solve("net.yaml", **SETTINGS)
    book = load_workbook(io.BytesIO(to_workbook(result._asked().answer)))
    cells = " ".join(str(value) for *_, value in book["Summary"].values)
    for whole in page_of(result), cells:
        assert ", ".join(VILLAGES) in whole and not CUT_SHORT.search(whole)
    assert "3,000 places" in result.text() and VILLAGES[-1] not in result.text()
    assert "and 15 more" in result.text()


def test_a_cause_of_infeasibility_names_every_place():
    page = page_of(hubctl.solve("net.yaml", max_access=0.5, **SETTINGS))
    assert f"22 other places: {', '.join(TOWNS[1:-1])}" in page


def test_a_broken_limit_names_every_place():
    page = page_of(hubctl.solve("net.yaml", baseline={"hubs": TOWNS[1:9]}, **SETTINGS))
    assert f"it has a hub at {', '.join(TOWNS[1:9])}" in page


def test_a_runs_page_lists_every_user_and_leg():
    vans = [{"capacity": 5, "cost": 1, "legs": ["access"]}]
    write({"study.yaml": "instance: net.yaml"})
    hubctl.run("study.yaml", jobs=1, vehicles=vans, **SETTINGS)
    invoke("report", "study.yaml")
    page = Path("results/study/report.html").read_text("utf-8")
    assert not CUT_SHORT.search(page)
    assert all(f"{town} to Town00" in page for town in TOWNS[1:])
