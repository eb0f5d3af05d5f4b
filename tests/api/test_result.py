"""A result in the library: names, frames and figures."""

import dataclasses
import json
import pickle

import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import hubctl
from tests.api.answers import LINE, named_line
from tests.support import line_network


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
    assert "no service: A" in hubctl.solve(line_network(), **LINE).text()
    assert "no service" not in hubctl.solve(one_pair, **LINE).text()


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
    assert "Profit 1 (proven optimal" in html and "&lt;b&gt;Ağrı" in html
    assert "<b>" not in html and len(html) < 800


def test_the_results_of_a_run_have_their_network(tmp_path):
    config = tmp_path / "study.yaml"
    config.write_text("{instance: cab5, model: median, p: 2, alpha: 1, method: milp}")
    names = hubctl.load_network("cab5").names
    for _ in ("solved", "recalled"):
        (result,) = hubctl.run(config, out=tmp_path)
        assert result.hub_names == [names[hub - 1] for hub in result.hubs]
        assert result.routes()["cost"].sum() == pytest.approx(result.objective)
