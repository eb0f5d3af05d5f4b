"""Descriptions that users write, and those that hubctl prints."""

import numpy as np
import pytest
import yaml

import hubctl
from hubctl import InputError, load_network
from tests.data.test_workbooks import book
from tests.data.towns import (
    CODES,
    DISTANCES,
    FLOWS,
    NAMES,
    PLAIN,
    assert_noted,
    assert_towns,
    described,
    listed,
    places,
    square,
    text,
    write,
)
from tests.support import command

FILES = {
    "trips": listed("year,src,to,flow,tonnes", "2020,{o},{d},1,{flow}\n2021,{o},{d},1,7", CODES),
    "zones": places("zone,label,y_coord,x_coord,cost", "{code},{name},{lat},{lon},9"),
    "ways": listed("destination,origin,cost,length", "{o},{d},1,{km}", CODES),
    "plain": PLAIN,
    "km": square(DISTANCES),
}


def load(folder, description, settings=None, **files):
    path = write(folder, FILES | files | {"net.yaml": description}) / "net.yaml"
    network = load_network(path, **settings or {})
    assert described(path, **settings or {}).digest == network.digest
    return network


def test_every_choice_is_the_user_s(tmp_path):
    network = load(
        tmp_path,
        "flows: {file: trips.csv, origin: src, destination: to, value: tonnes,\n"
        "  where: {year: 2020}}\n"
        "nodes: {file: zones.csv, id: zone, name: label, lat: y_coord, lon: x_coord}\n"
        "distances: {file: ways.csv, origin: destination, destination: origin, value: length,\n"
        "  directed: true}",
    )
    assert_towns(network, "zones.csv: the column 'cost' is not used", "only the 12 of 24 rows")
    assert (network.names, network.labels, network.geographic, network.hub_cost) == (
        CODES,
        NAMES,
        True,
        None,
    )
    assert not any(str(tmp_path) in note for note in network.notes)


@pytest.mark.parametrize(
    ("keys", "table"),
    [
        ("rows: destinations", square(FLOWS.T)),
        ("range: B2:F6", [[9] * 7, *([9, *row, 9] for row in square(FLOWS)), ["end"]]),
        ("skip: [Other]", square(np.pad(FLOWS, (0, 1), constant_values=3), (*NAMES, "Other"))),
        ("header: false, origin: 4, destination: 2, value: 1", listed("", "{flow},{d},{i},{o}")),
        ("header: 2, origin: 1, destination: 2, value: 3", "a,b,c\n" + PLAIN),
        ("separator: '!', decimal: comma", listed("o!d!flow", "{o}!{d}!{flow},000")),
        ("repeats: mean", listed("o,d,flow", "{o},{d},{flow}\n{o},{d},{flow}")),
        ("repeats: median", listed("o,d,flow", "{o},{d},0\n{o},{d},{flow}\n{o},{d},999")),
        ("repeats: least", listed("o,d,flow", "{o},{d},999\n{o},{d},{flow}")),
        (
            "where: {mode: [Rail, 007]}",
            listed("o,d,flow,mode", "{o},{d},0,rail\n{o},{d},{flow},007\n{o},{d},1,air"),
        ),
        ("where: {paid: true}", listed("o,d,flow,paid", "{o},{d},{flow},1\n{o},{d},5,0")),
        ("blank_ends: skip", PLAIN + "Ash,,5\n"),
    ],
)
def test_keys_of_a_table(tmp_path, keys, table):
    assert_towns(load(tmp_path, f"flows: {{file: own.csv, {keys}}}\ndistances: km.csv", own=table))


def test_places_named_by_two_columns(tmp_path):
    network = load(
        tmp_path,
        "flows: {file: own.csv, origin: [a, b], destination: [c, d]}\n"
        "nodes: {file: at.csv, id: [state, town], x: e, y: n}",
        own="a,b,c,d,flow\nN,Ash,S,Ash,5\n",
        at="state,town,e,n\nN,Ash,0,0\nS,Ash,3,4\n",
    )
    assert (network.names, network.distances[0, 1]) == (("N Ash", "S Ash"), 5)


def test_sheets_scenarios_and_other_tables(tmp_path):
    book(tmp_path, Now=square(FLOWS), Later=square(2 * FLOWS), Legs=square(DISTANCES))
    network = load(
        tmp_path,
        "flows: {file: book.xlsx, sheet: now}\ndistances: times\n"
        "times: {file: book.xlsx, sheet: Legs}\n"
        "scenarios: [plain.csv, {file: book.xlsx, sheet: Later}]\n"
        "link_cost: km.csv\ncapacity: room.csv",
        room=[[1], [2], [3], [4]],
    )
    assert_towns(network)
    assert np.array_equal(network.scenarios, [FLOWS, 2 * FLOWS])
    assert (network.capacity[3], network.matrices["link_cost"][0, 1]) == (4, 30)


@pytest.mark.parametrize(("directed", "back"), [("true", 9), ("false", 1)])
def test_one_way_roads(tmp_path, directed, back):
    ring = "a,b,km\nAsh,Bay,1\nBay,Cove,2\nCove,Dale,3\nDale,Ash,4\n"
    network = load(
        tmp_path, f"flows: plain.csv\ndistances: {{file: own.csv, directed: {directed}}}", own=ring
    )
    assert network.distances[1, 0] == back


def test_settings_name_the_ends_and_override_a_description(tmp_path):
    own = listed("n,u,k,v,m", "{flow},{d},{i},{o},1")
    settings = {"origin_column": "v", "destination_column": "u", "flow_column": "n"}
    assert_towns(
        load(tmp_path, "flows: {file: own.csv, value: m}\ndistances: km.csv", settings, own=own)
    )
    result = hubctl.solve(tmp_path / "net.yaml", model="median", p=4, alpha=1, **settings)
    assert result.objective == (FLOWS * DISTANCES).sum()


def test_the_numbers_after_a_layout(tmp_path):
    path = (
        write(tmp_path, {"net.txt": text([4, *FLOWS, *DISTANCES, [50, 60, 70, 80]], " ")})
        / "net.txt"
    )
    assert "node_values=capacity" in load_network(path).warnings[0]
    for network in (
        load_network(path, node_values="capacity"),
        described(path, node_values=("capacity",)),
    ):
        assert (network.hub_cost, network.capacity[3], network.warnings) == (None, 80, ())


def test_a_column_that_is_left_out_may_be_a_slip(tmp_path):
    nodes, keys = (
        places("name,candidate", "{name},no"),
        "flows: plain.csv\ndistances: km.csv\nnodes: ",
    )
    assert (
        "'candidate' is not used"
        in load(tmp_path, keys + "{file: own.csv, id: name}", own=nodes).warnings[0]
    )
    write(tmp_path, {"net.yaml": keys + "{file: own.csv, id: name, candidate: null}"})
    assert not load_network(tmp_path / "net.yaml").warnings


@pytest.mark.parametrize(
    ("description", "message"),
    [
        ("", "expected a description"),
        ("instance: cab25", "this is a config"),
        ("flow: plain.csv", "line 1: unknown key 'flow'; did you mean 'flows'"),
        (
            "flows:\n  file: plain.csv\n  orign: a",
            "line 3: flows: unknown key 'orign'; did you mean 'origin'",
        ),
        ("flows: {origin: a}", "`file` is required"),
        ("flows: plain.csv\ndistances: [km.csv]", "expected a file's name"),
        ("flows: plane.csv", "no such file; did you mean 'plain.csv'"),
        ("flows: {file: plain.csv, value: flwo}", "`value` is 'flwo'.*did you mean 'flow'"),
        (
            "flows: {file: plain.csv, origin: orign, destination: destination}",
            "did you mean 'origin'",
        ),
        ("flows: {file: plain.csv, repeats: add}", "`repeats`: expected 'sum'"),
        ("flows: {file: plain.csv, range: A1}", "B3:G8"),
        ("flows: {file: plain.csv, sheet: x}", "no sheet 'x'"),
        ("flows: {file: plain.csv, rows: origins, value: flow}", "`value` is for a list"),
        (
            "flows: {file: trips.csv, value: flow, where: {year: 1999}}",
            "'year' is 1999; it has 2020, 2021",
        ),
        ("flows: plain.csv\nnodes: {file: zones.csv, lat: y_coord}", "both `lat` and `lon`"),
        ("flows: plain.csv\ndistances: coordinates", "no table gives them"),
        ("flows: plain.csv\ndistances: times", "no table of times"),
        ("flows: plain.csv\ndistances: {file: km.csv, key: code}", "no table of nodes"),
        ("flows: plain.csv", "`distances: {file: FILE}`"),
    ],
)
def test_faults_name_their_cause(tmp_path, description, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, description)


def test_the_printed_description_lists_what_is_open(tmp_path):
    (folder := tmp_path / "data").mkdir()
    write(
        folder,
        {"flows": listed("o,d,pax,freight", "{o},{d},1,{flow}"), "distances": square(DISTANCES)},
    )
    printed = command("data", "show", "data", "--describe", cwd=tmp_path).stdout
    assert yaml.safe_load(printed)["flows"] == {
        "file": "flows.csv",
        "origin": "o",
        "destination": "d",
    }
    assert "#   flows: {value: freight}" in printed
    for place in (tmp_path, folder):
        write(place, {"net.yaml": printed.replace("  origin:", "  value: freight\n  origin:")})
        assert_towns(load_network(place / "net.yaml"))
    assert_noted(
        load_network(folder, flow_column="pax"), "net.yaml is a description, and is not used"
    )
