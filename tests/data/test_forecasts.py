"""A scenario's flows from a file or a column, and settings that read a column of the nodes."""

import gzip
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hubctl
from hubctl.api.running import single_case
from tests.support import command, line_network

NODES = "name,x,y,hub_cost\nAsh,0,0,5\nBay,10,0,5\nCliff,11,0,5\nDale,30,0,5\n"
MATRIX = ",Ash,Bay,Cliff\nAsh,0,50,1\nBay,40,0,0\nCliff,0,2,0\n"
LIST = "from,to,flow,2030\nAsh,Bay,50,7\nAsh,Cliff,1,\nBay,Ash,40,0\nCliff,Bay,2,3.5\n"
FORECAST = [[0, 7, 0], [0, 0, 0], [0, 3.5, 0]]
SETTINGS = {"model": "fixed-cost", "alpha": 0.5, "link_cost": 1, "method": "milp"}


def instance(tmp_path, **tables):
    folder = tmp_path / "net"
    folder.mkdir()
    for name, text in ({"nodes": NODES, "flows": MATRIX} | tables).items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return folder


def saved(tmp_path, text, name="next.csv"):
    (tmp_path / name).write_text(text, "utf-8")
    return str(tmp_path / name)


def case_of(network, flows, **settings):
    return single_case(network, SETTINGS | {"scenarios": [{}, {"flows": flows}]} | settings)


def forecast(network, flows, **settings):
    return case_of(network, flows, **settings).pose().scenarios[1].flows.tolist()


@pytest.mark.parametrize(
    "text",
    [
        ",Cliff,Ash,Bay\nBay,0,0,0\nCliff,0,0,3.5\nAsh,0,0,7\n",
        "0,7,0\n0,0,0\n0,3.5,0\n",
        "origin,destination,trips\ncliff ,BAY,3.5\nAsh,Bay,7\n",
        "\ufeffFrom;To;Tonnes\r\nAsh;Bay;3\r\nAsh;Bay;4\r\nCliff;Bay;3,5\r\n",
        "Forecast\n\n,Ash,Bay,Cliff,Total\nAsh,,7,,7\nBay,,,,0\nCliff,,3.5,,3.5\nTotal,0,10.5,0,10.5\n",
    ],
    ids=["other order", "bare", "list", "repeats and commas", "title and totals"],
)
@pytest.mark.parametrize("is_in_memory", [False, True])
def test_a_file_as_people_save_it(tmp_path, text, is_in_memory):
    folder = instance(tmp_path)
    network = hubctl.load_network(folder) if is_in_memory else folder
    assert forecast(network, saved(tmp_path, text)) == FORECAST


def test_a_workbook_and_a_compressed_file(tmp_path):
    folder = instance(tmp_path)
    frame = pd.DataFrame({"from": ["Ash", "Cliff"], "to": "Bay", "flow": [7, 3.5]})
    with pd.ExcelWriter(tmp_path / "next.xlsx") as book:
        pd.DataFrame({"Remarks": ["a guess"]}).to_excel(book, sheet_name="About", index=False)
        frame.to_excel(book, sheet_name="Flows", index=False)
    (tmp_path / "next.csv.gz").write_bytes(gzip.compress(frame.to_csv(index=False).encode()))
    assert forecast(folder, tmp_path / "next.xlsx") == FORECAST
    assert forecast(folder, tmp_path / "next.csv.gz") == FORECAST


def test_a_file_in_the_instances_folder(tmp_path):
    folder = instance(tmp_path, flows_2030="from,to,flow\nAsh,Bay,7\nCliff,Bay,3.5\n")
    case = case_of(folder, folder / "flows_2030.csv")
    assert case.network.flows.sum() == 93
    assert case.pose().scenarios[1].flows.tolist() == FORECAST


def test_another_column(tmp_path):
    folder = instance(tmp_path, flows=LIST)
    case = case_of(folder, 2030)
    assert case.pose().scenarios[1].flows[:3, :3].tolist() == FORECAST
    assert case.network.scenarios is None
    assert not [note for note in case.notes if "2030" in note]


def test_a_file_is_read_like_the_instances_list(tmp_path):
    header = "a,b,parcels,pallets\n"
    folder = instance(tmp_path, flows=header + "Ash,Bay,1,50\nCliff,Bay,1,2\n")
    columns = {"origin_column": "b", "destination_column": "a", "flow_column": "pallets"}
    alike = saved(tmp_path, header + "Bay,Ash,9,7\nBay,Cliff,9,3.5\n")
    other = saved(tmp_path, "from,to,flow\nAsh,Bay,7\nCliff,Bay,3.5\n", "other.csv")
    for file in alike, other:
        assert np.array(forecast(folder, file, **columns))[:3, :3].tolist() == FORECAST


def test_a_column_with_a_flow_back(tmp_path):
    flows = "from,to,flow,flow back,peak,peak back,low\nAsh,Bay,1,2,3,4,5\n"
    folder = instance(tmp_path, flows=flows)
    assert np.array(forecast(folder, "peak"))[:2, :2].tolist() == [[0, 3], [4, 0]]
    with pytest.raises(hubctl.InputError, match="add one called 'low back'"):
        forecast(folder, "low")


@pytest.mark.parametrize("source", ["file", "column", "memory"])
def test_merged_places_keep_their_flow(tmp_path, source):
    folder = instance(tmp_path, flows=LIST)
    file = saved(tmp_path, "from,to,flow\nAsh,Bay,7\nCliff,Bay,3.5\n")
    network = hubctl.load_network(folder) if source == "memory" else folder
    flows = "2030" if source == "column" else file
    assert forecast(network, flows, busiest=2) == [[0, 7], [0, 3.5]]


def test_a_forecast_has_the_unit_and_the_scale_of_the_flows(tmp_path):
    found = forecast(instance(tmp_path, flows=LIST), "2030", normalize=True, flow_scale=2)
    assert found[0][1] == pytest.approx(2 * 7 / 93)


def test_a_place_that_has_flow_only_in_the_forecast(tmp_path):
    case = case_of(instance(tmp_path), saved(tmp_path, "from,to,flow\nAsh,Dale,6\n"))
    assert case.network.names == ("Ash", "Bay", "Cliff", "Dale")
    assert case.pose().scenarios[1].flows[0].tolist() == [0, 0, 0, 6]


def test_places_by_their_labels(tmp_path):
    nodes = "code,name,x,y,hub_cost\nA,Ash,0,0,5\nB,Bay,10,0,5\nC,Cliff,11,0,5\n"
    folder = instance(tmp_path, nodes=nodes, flows="from,to,flow\nA,B,1\nB,C,1\n")
    assert forecast(folder, saved(tmp_path, "from,to,flow\nAsh,Bay,7\nCliff,Bay,3.5\n")) == FORECAST


def test_places_that_the_description_skips(tmp_path):
    folder = instance(tmp_path, flows=LIST)
    description = "flows: {file: flows.csv, unknown_nodes: skip}\nnodes: {file: nodes.csv}\n"
    (folder / "net.yaml").write_text(description)
    file = saved(tmp_path, "from,to,flow\nAsh,Bay,7\nAsh,Overseas,3\n")
    case = case_of(folder / "net.yaml", file)
    assert case.pose().scenarios[1].flows.sum() == 7
    assert "30.0% of the flow: Overseas" in case.network.warnings[0]


def test_the_first_cities_of_a_benchmark(tmp_path):
    whole = hubctl.load_network("cab25")
    pd.DataFrame(2 * whole.flows, whole.names, whole.names).to_csv(tmp_path / "next.csv")
    found = forecast("cab5", tmp_path / "next.csv", hub_cost=1)
    assert found == (2 * whole.flows[:5, :5]).tolist()


def test_a_matrix_of_a_network_in_python():
    network = replace(line_network(), matrices={"peak": np.ones((3, 3))})
    assert forecast(network, "peak", hub_cost=1) == np.ones((3, 3)).tolist()


@pytest.mark.parametrize("is_own_table", [False, True])
def test_a_pair_that_has_flow_only_in_the_forecast_needs_a_revenue(tmp_path, is_own_table):
    revenue = "from,to,revenue\nAsh,Bay,9\nBay,Ash,9\nAsh,Cliff,9\n"
    tables = {"flows": "from,to,flow\nAsh,Bay,1\nAsh,Cliff,1\n"}
    settings = {"model": "profit"}
    if is_own_table:
        tables["revenue"] = revenue
    else:
        settings["revenue"] = saved(tmp_path, revenue, "revenue.csv")
    file = saved(tmp_path, "from,to,flow\nCliff,Bay,3\n")
    with pytest.raises(hubctl.InputError, match=r"revenue.*Cliff"):
        case_of(instance(tmp_path, **tables), file, **settings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,flow\nAsh,Bay,7\nClif,Bay,1\n", "Clif"),
        ("from,to,flow\nAsh,Bay,-7\n", "negative"),
        ("from,to,low,high\nAsh,Bay,7,9\n", "cannot tell which numeric column"),
        (",Ash,Bay\nAsh,0,1\nBay,1,0\n", "'Cliff' of .* is missing"),
        ("", "empty"),
    ],
)
@pytest.mark.parametrize("is_in_memory", [False, True])
def test_a_bad_file(tmp_path, text, message, is_in_memory):
    folder = instance(tmp_path)
    network = hubctl.load_network(folder) if is_in_memory else folder
    with pytest.raises(hubctl.InputError, match=rf"^scenarios: (?=.*next\.csv).*{message}"):
        forecast(network, saved(tmp_path, text))


@pytest.mark.parametrize(
    ("flows", "name", "message"),
    [
        (LIST, "2031", "no column is"),
        (MATRIX, "2030", "no list of flows"),
        (MATRIX, "absent.csv", "absent.csv: no such file"),
        (LIST, "revenue", "cannot serve as flows"),
    ],
)
def test_flows_that_are_not_there(tmp_path, flows, name, message):
    with pytest.raises(hubctl.InputError, match=f"^scenarios: .*({message})"):
        forecast(instance(tmp_path, flows=flows), name)


def test_a_run_follows_its_file_and_verifies_without_it(tmp_path):
    instance(tmp_path)
    config = "instance: net\nmodel: median\np: 1\nalpha: 1\nmethod: milp\n"
    config = saved(tmp_path, config + "scenarios: [{flows: next.csv}]\n", "study.yaml")
    objectives = []
    for flow in 7, 9:
        saved(tmp_path, f"from,to,flow\nAsh,Bay,{flow}\n")
        (result,) = hubctl.run(config, out=tmp_path / "out", jobs=1)
        objectives.append(result.objective)
    assert objectives == pytest.approx([70, 90])
    (tmp_path / "next.csv").unlink()
    assert command("verify", tmp_path / "out" / "study").returncode == 0


def test_the_instances_own_scenarios(tmp_path):
    folder = instance(tmp_path)
    (folder / "scenarios").mkdir()
    for number, flow in enumerate([2, 4]):
        saved(folder / "scenarios", f"from,to,flow\nAsh,Bay,{flow}\n", f"{number}.csv")
    result = hubctl.solve(folder, **SETTINGS, p=1, scenarios="instance")
    assert result.objective == pytest.approx(5 + 10 * 3)
    case = case_of(folder, saved(tmp_path, "from,to,flow\nAsh,Bay,7\nCliff,Bay,3.5\n"))
    assert case.pose().scenarios[1].flows.tolist() == FORECAST
    assert case.network.scenarios.sum(axis=(1, 2)).tolist() == [2, 4]


SITES = (
    "name;x;y;hub_cost;Current;Opening cost;closing_cost\n"
    "Ash;0;0;5,5;no;1.200,5;\nBay;10;0;5,5;;2.000;\nCliff;11;0;5,5;Yes;;3,5\nDale;30;0;5,5;x;;4\n"
)


@pytest.mark.parametrize("busiest", [None, 2])
def test_current_hubs_and_their_costs_from_columns(tmp_path, busiest):
    columns = dict.fromkeys(["current_hubs", "opening_cost", "closing_cost"], "instance")
    case = single_case(instance(tmp_path, nodes=SITES), SETTINGS | columns | {"busiest": busiest})
    assert case.network.names == ("Ash", "Bay", "Cliff", "Dale")
    resources = case.pose().resources
    assert resources.sites.cost.tolist() == [1206, 2005.5, 5.5, 5.5]
    assert resources.closing_cost.tolist() == [0, 0, 3.5, 4]


def test_only_a_case_that_reads_a_column_depends_on_it(tmp_path):
    folder = instance(tmp_path, nodes=SITES)
    reading = {"current_hubs": "instance", "closing_cost": "instance"}
    before = [single_case(folder, SETTINGS | more).key for more in ({}, reading)]
    (folder / "nodes.csv").write_text(SITES.replace(";3,5", ";9,5"))
    after = [single_case(folder, SETTINGS | more).key for more in ({}, reading)]
    assert before[0] == after[0]
    assert before[1] != after[1]
