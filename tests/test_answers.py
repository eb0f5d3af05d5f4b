"""What comes back from a solve: names, frames, figures, files and the price of a choice."""

import dataclasses
import io
import json
import pickle

import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from openpyxl import load_workbook

import hubctl
from hubctl.api.running import single_case
from hubctl.cli import watching
from hubctl.experiment import process
from hubctl.experiment.store import Store
from hubctl.report import workbook
from hubctl.report.answer import Answer
from hubctl.report.geojson import check_coordinates, to_geojson
from hubctl.report.price import Price, free_case
from hubctl.solvers.resources import usable_cores
from tests.support import ROOT, command, line_network
from tests.unruly import unruly_case

EXAMPLE = ROOT / "instances/example.xlsx"
# On the line A, B, C: with the hub C, the 4 units to B earn 0.5 each and those from A would lose.
LINE = {"revenue": 2.5, "alpha": 1, "hub_cost": 1, "candidates": [3], "method": "milp"}
NAMES = ("=A1", "<b>Ağrı</b>", "#N/A")


def answer_to(network, **settings):
    return Answer(single_case(network, settings), hubctl.solve(network, **settings))


def named_line(**parts):
    return dataclasses.replace(line_network(**parts), names=NAMES)


def test_a_result_names_its_hubs_and_routes_and_draws_its_map():
    result = hubctl.solve(line_network(), **LINE)
    assert (result.hubs, result.hub_names) == ([3], ["C"])
    route = {"origin": "C", "destination": "B", "class": "", "via": "C"}
    assert result.routes().to_dict("records") == [route | {"flow": 4, "revenue": 10, "cost": 8}]
    figure = result.plot()
    assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG")
    assert {"A", "B", "C"} <= {text.get_text() for text in figure.findobj(Text)}


def test_nodes_with_codes_go_by_their_labels():
    result = hubctl.solve(line_network(labels=("Paris", "Rome", "Paris")), **LINE)
    assert (result.hub_names, result.routes()["destination"][0]) == (["Paris (C)"], "Rome")


def test_a_frame_in_place_of_a_network_is_pointed_to_load_network():
    with pytest.raises(hubctl.InputError, match="load_network"):
        hubctl.solve(pd.DataFrame(), **LINE)


def test_a_node_without_demand_is_not_called_unserved():
    one_pair = dataclasses.replace(line_network(), flows=[[0, 0, 0], [0, 0, 0], [0, 4, 0]])
    assert "no service: A" in answer_to(line_network(), **LINE).to_text()
    assert "no service" not in answer_to(one_pair, **LINE).to_text()


def test_a_result_is_still_a_plain_record():
    result = hubctl.solve(line_network(), **LINE)
    assert hubctl.Result(**json.loads(json.dumps(dataclasses.asdict(result)))) == result
    assert pickle.loads(pickle.dumps(result)).hub_names == ["C"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.objective = 0


def test_a_result_without_a_solution():
    result = hubctl.solve(
        line_network(), model="median", p=2, alpha=1, candidates=[1], method="milp"
    )
    assert (result.hub_names, len(result.routes()), result.routes()["flow"].dtype) == ([], 0, float)
    assert "No solution (infeasible)" in result._repr_html_()
    with pytest.raises(hubctl.InputError, match="infeasible"):
        result.plot()


def test_the_notebook_summary_is_short_and_escaped():
    html = hubctl.solve(named_line(), **LINE)._repr_html_()
    assert "Profit 1.00 (proven optimal" in html and "&lt;b&gt;Ağrı" in html
    assert "<b>" not in html and len(html) < 800


def test_the_results_of_a_run_have_their_network(tmp_path):
    config = tmp_path / "study.yaml"
    config.write_text("{instance: cab5, model: median, p: 2, alpha: 1, method: milp}")
    names = hubctl.load_network("cab5").names
    for _ in ("solved", "recalled"):
        (result,) = hubctl.run(config, out=tmp_path)
        assert result.hub_names == [names[hub - 1] for hub in result.hubs]
        assert result.routes()["cost"].sum() == pytest.approx(result.objective)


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


def price_of(network, **settings):
    chosen = answer_to(network, **settings)
    free = {key: value for key, value in settings.items() if not key.endswith("_hubs")}
    assert free_case(chosen.case).key == single_case(network, free).key
    return Price(chosen, answer_to(network, **free))


@pytest.mark.parametrize(
    ("choice", "price", "verdict"),
    [
        # One hub costs 38 at B or C, and 46 at A.
        ({"open_hubs": "A"}, 8, "raises the cost by 8.00 (21.05%)."),
        ({"closed_hubs": "A"}, 0, "leaves the cost as it is."),
        ({"open_hubs": "B", "candidates": "A"}, -8, "(17.39%). It opens a hub that is not a"),
        ({"open_hubs": "A,B"}, None, "No network meets"),
    ],
)
def test_the_price_of_a_choice(choice, price, verdict):
    found = price_of(line_network(), model="median", p=1, alpha=1, method="milp", **choice)
    assert found.to_json()["price"] == pytest.approx(price)
    assert verdict in found.to_text()


def test_an_unproven_price_is_a_range():
    price = price_of(line_network(), **LINE | {"closed_hubs": "C"})
    assert price.verdict() == "The choice lowers the profit by 1.00 (100.00%)."
    price.chosen.result = dataclasses.replace(price.chosen.result, status="time_limit", bound=0.25)
    price.free.result = dataclasses.replace(price.free.result, status="time_limit", bound=3)
    assert price.verdict().endswith("lies between 0.75 and 3.00.")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"revenue": 1}, "give open_hubs or closed_hubs"),
        ({"model": "so1", "revenue": 1, "beta": "po1", "open_hubs": 1}, "a number for beta"),
    ],
)
def test_a_comparison_that_would_mislead_is_refused(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        free_case(single_case("cab5", settings | {"alpha": 1, "hub_cost": 1}))


def test_solve_compares_and_writes_its_files_in_one_command(tmp_path):
    settings = "revenue=900", "alpha=0.4", "candidates=1,2,6", "method=milp", "closed_hubs=Berlin"
    files = "--geojson", "network.geojson", "--workbook", "answer.xlsx"
    solved = command("solve", EXAMPLE, *settings, "--compare", "--json", *files, cwd=tmp_path)
    answer = json.loads(solved.stdout)
    assert answer["price"] == answer["free_optimum"]["objective"] - answer["objective"] > 0
    assert answer["threads"] == usable_cores()
    assert load_workbook(tmp_path / "answer.xlsx").sheetnames[-1] == "Comparison"
    assert json.loads((tmp_path / "network.geojson").read_bytes())["type"] == "FeatureCollection"


def test_solve_tells_its_best_and_its_bound_on_standard_error(monkeypatch, capsys):
    monkeypatch.setattr(watching, "PAUSES", (0.05, 0.05))
    with watching.supervised() as solve:
        monkeypatch.setattr(process, "OVERRUN_GRACE", 0)
        result = solve(unruly_case("hang", time_limit=2), "Solving")
    said = capsys.readouterr()
    assert said.out == ""
    assert f"profit {result.objective:,.2f}, bound {result.bound:,.2f}, gap" in said.err
