"""An answer as a workbook and as GeoJSON."""

import dataclasses
import io
import json

import pandas as pd
import pytest
from matplotlib.text import Text
from openpyxl import load_workbook

import hubctl
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.summary import Summary
from hubctl.report.export import workbook
from hubctl.report.export.geojson import check_coordinates, to_geojson
from hubctl.report.figures.maps import draw_map
from hubctl.report.html.case_page import to_page
from hubctl.study.store.folder import Store
from tests.api.answers import LINE, NAMES, answer_to, named_line
from tests.support import ROOT, line_network


def test_the_workbook_holds_the_whole_answer_and_no_formula():
    content = workbook.to_workbook(answer_to(named_line(), **LINE))
    book = load_workbook(io.BytesIO(content))
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert ("result", "objective", 1) in rows.pop("Summary")
    assert rows == {
        "Hubs": [(NAMES[2], 3, 4, NAMES[1], None)],
        "Links": [],
        "Routes": [(NAMES[2], NAMES[1], None, NAMES[2], 4, 10, 8)],
        "Unserved": [(NAMES[0], NAMES[2], 10, 10)],
    }
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= set("snb")


@pytest.mark.parametrize(
    "name", ["<r><t>Ash</t></r>", "<r>", "_x0041_", "{=1+1}", "#N/A", "007", "http://example.org"]
)
def test_a_name_stays_text_in_the_workbook(name):
    network = dataclasses.replace(line_network(), names=("A", "B", name))
    content = workbook.to_workbook(answer_to(network, **LINE))
    cell = load_workbook(io.BytesIO(content))["Hubs"]["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)


def test_long_listings_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_A_SHEET", 1)
    content = workbook.to_workbook(answer_to(line_network(), **LINE | {"revenue": 9}))
    sheets = pd.read_excel(io.BytesIO(content), sheet_name=["Routes", "Routes 2"])
    assert sorted(pd.concat(sheets)["flow"]) == [4, 10]


def test_geojson_has_longitude_first_and_is_cut_at_the_date_line():
    network = named_line(coordinates=[[10, 50], [-170, -10], [170, -20]], geographic=True)
    line, *points = json.loads(to_geojson(answer_to(network, **LINE)))["features"]
    assert line["properties"] == {"kind": "allocation", "from": NAMES[1], "to": NAMES[2], "flow": 4}
    assert line["geometry"]["coordinates"] == [[[-170, -10], [-180, -15]], [[180, -15], [170, -20]]]
    assert [
        (point["properties"]["kind"], point["geometry"]["coordinates"]) for point in points
    ] == [
        ("unserved node", [10, 50]),
        ("served node", [-170, -10]),
        ("hub", [170, -20]),
    ]
    assert "not degrees" in check_coordinates(dataclasses.replace(network, geographic=False))[0]
    with pytest.raises(hubctl.InputError, match="needs coordinates"):
        check_coordinates(line_network())


def test_every_model_has_its_files():
    stored = Store(ROOT / "tests/releases/5fe1118/models_demo")
    for path in stored.folder.glob("cases/*"):
        answer = Answer(*stored.load(path.stem))
        features = [feature["properties"] for feature in json.loads(to_geojson(answer))["features"]]
        assert [each["node"] for each in features if each["kind"] == "hub"] == answer.result.hubs
        sheets = pd.read_excel(io.BytesIO(workbook.to_workbook(answer)), sheet_name=None)
        assert sheets["Hubs"]["node"].tolist() == answer.result.hubs
        assert sheets["Routes"]["flow"].sum() == pytest.approx(answer.served.sum())
        findings = Findings(answer)
        assert len(findings.further_sheets()["Nodes"].rows) >= len(answer.names)
        assert f"be for {len(answer.names)} places" in to_page(findings).decode()
        json.dumps(findings.to_json(), allow_nan=False)


def test_the_options_show_in_every_form():
    network = line_network(coordinates=[[0, 0], [1, 0], [3, 0]])
    answer = answer_to(
        network,
        **{"model": "fixed-cost", "alpha": 0.5, "hub_cost": 1, "open_hubs": "B,C"},
        **{"closed_hubs": "A", "capacity": 20, "link_capacity": 28, "max_investment": 48},
        **{"link_types": [{"name": "rail", "alpha": 0.1, "cost_per_distance": 5}], "link_cost": 0},
        **{"handling_cost": 0.25, "handling_time": 1, "max_time": 5},
    )
    text = " ".join(Summary(answer).to_text().split())
    for part in (
        "B 2 14 10 of 20 (50%) A",
        "B to C 10 rail 14 of 28 (50%)",
        "Handling 7.00",
        "Longest time: 5, on A > B > C. Investment: 12 of 48 (25%).",
    ):
        assert part in text
    assert "10 of 20" in answer.result._repr_html_()

    book = load_workbook(io.BytesIO(workbook.to_workbook(answer)))
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert [row[-2:] for row in rows["Hubs"]] == [(10, 20), (4, 20)]
    assert {row[-3:] for row in rows["Links"]} == {("rail", 14, 28)}
    assert [row[-1] for row in rows["Routes"]] == [5, 4]
    assert {("money", "handling", 7), ("measure", "investment", 12)} <= set(rows["Summary"])

    collection = json.loads(to_geojson(answer))
    *_, link, spoke, hub, _ = (feature["properties"] for feature in collection["features"])
    assert (link["type"], link["load"], hub["load"], hub["capacity"]) == ("rail", 14, 10, 20)
    assert (spoke["longest_time_out"], collection["summary"]["investment"]) == (5, 12)

    words = " ".join(each.get_text() for each in draw_map(answer).findobj(Text))
    for part in ("B 50% full", "Rail (widest: flow 14)", "Longest time: 5", "Handling cost: 7"):
        assert part in words
